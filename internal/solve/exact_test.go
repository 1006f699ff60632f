package solve

import (
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/solve/continuous/linear"
	"github.com/tropic-lang/tropic/internal/solve/expr"
	"github.com/tropic-lang/tropic/internal/solve/model"
)

// inequality is r[0]·z[0] + … + r[n-1]·z[n-1] + r[n] <= 0, in exact arithmetic.
type inequality []*big.Rat

// eliminate is one step of Fourier and Motzkin's method.
func eliminate(rows []inequality, i int) (rest []inequality) {
	for _, p := range rows {
		if p[i].Sign() == 0 {
			rest = append(rest, p)
		}
		for _, q := range rows {
			if p[i].Sign() <= 0 || q[i].Sign() >= 0 {
				continue
			}
			sum := make(inequality, len(p))
			for k := range sum {
				sum[k] = new(big.Rat).Quo(p[k], p[i])
				sum[k].Sub(sum[k], new(big.Rat).Quo(q[k], q[i]))
			}
			rest = append(rest, sum)
		}
	}
	return rest
}

// exactRange returns the range of z[i], with nil for an infinite end.
func exactRange(rows []inequality, i int) (lower, upper *big.Rat, feasible bool) {
	n := len(rows[0]) - 1
	for k := range n {
		if k != i {
			rows = eliminate(rows, k)
		}
	}
	for _, r := range rows {
		if r[i].Sign() == 0 {
			if r[n].Sign() > 0 {
				return nil, nil, false
			}
			continue
		}
		end := new(big.Rat).Quo(r[n], r[i])
		end.Neg(end)
		if r[i].Sign() > 0 && (upper == nil || end.Cmp(upper) < 0) {
			upper = end
		} else if r[i].Sign() < 0 && (lower == nil || end.Cmp(lower) > 0) {
			lower = end
		}
	}
	return lower, upper, lower == nil || upper == nil || lower.Cmp(upper) <= 0
}

func floatOr(r *big.Rat, infinity int) float64 {
	if r == nil {
		return math.Inf(infinity)
	}
	v, _ := r.Float64()
	return v
}

// wildNumbers returns a source of numbers k·10^e, for a few e from -9 to 15.
func wildNumbers(r *rand.Rand) func() *big.Rat {
	exponents := []int{0, r.IntN(25) - 9, r.IntN(25) - 9, []int{-9, 15}[r.IntN(2)]}
	return func() *big.Rat {
		v, _ := new(big.Rat).SetString(fmt.Sprintf("%de%d", r.IntN(13)-6, exponents[r.IntN(len(exponents))]))
		return v
	}
}

// plane returns the row's function of x.
func (row inequality) plane() *expr.Expr {
	var dir expr.Linear
	for i, coef := range row[:len(row)-2] {
		dir = expr.Combine(1, dir, floatOr(coef, 0), expr.Axis(i, 1))
	}
	return expr.Plane(dir, floatOr(row[len(row)-1], 0))
}

// plus returns row + k·other.
func (row inequality) plus(k int64, other inequality) inequality {
	sum := make(inequality, len(row))
	for i := range sum {
		sum[i] = new(big.Rat).Mul(big.NewRat(k, 1), other[i])
		sum[i].Add(sum[i], row[i])
	}
	return sum
}

// wildProblem draws a model of wild numbers beside its rows in x and θ.
// With differences, most rows are bounds or differences, which have closed forms.
func wildProblem(r *rand.Rand, differences bool) (*model.Model, []inequality) {
	m := &model.Model{Dim: 1 + r.IntN(3)}
	number := wildNumbers(r)
	var rows []inequality
	for terms := 1 + r.IntN(3); len(rows) < terms+r.IntN(3)+m.Dim; {
		row := make(inequality, m.Dim+2)
		for i := range row {
			row[i] = new(big.Rat)
			if i == m.Dim+1 || (i < m.Dim && !differences && r.IntN(3) > 0) {
				row[i] = number()
			}
		}
		if differences {
			row[r.IntN(m.Dim)] = number()
			if i, k := r.IntN(m.Dim), r.IntN(m.Dim); row[k].Sign() == 0 && r.IntN(3) > 0 {
				row[k].Mul(row[i], big.NewRat([]int64{-1, -1, 1}[r.IntN(3)], 1))
			}
		}
		e := row.plane()
		if len(rows) < terms {
			m.Terms = append(m.Terms, e)
			row[m.Dim].SetInt64(-1)
		} else {
			m.Constraints = append(m.Constraints, e)
		}
		rows = append(rows, row)
	}
	return m, rows
}

// isRight lets 0 stand for what is within the rounding of numbers near 1.
func isRight(got, want float64) bool {
	return got == want || math.Abs(got-want) <= 1e-7*math.Abs(want) || (got*want == 0 && math.Abs(got-want) <= 1e-9)
}

func compareWithExact(
	methods []model.Method, meter budget.Meter, m *model.Model, rows []inequality,
) (*Solution, error) {
	solution, err := solveBy(methods, meter, m)
	if err != nil {
		return nil, err
	}
	minimum, _, feasible := exactRange(rows, m.Dim)
	want := model.Optimal
	if !feasible {
		want = model.Infeasible
	} else if minimum == nil {
		want = model.Unbounded
	}
	if solution.Status != want || (want == model.Optimal && !isRight(solution.Value, floatOr(minimum, 0))) {
		return nil, fmt.Errorf("%s gives %s %v, want %s %v",
			solution.Method, solution.Status, solution.Value, want, floatOr(minimum, -1))
	}
	if want != model.Optimal {
		return solution, nil
	}
	set, err := solution.Optima(meter)
	if err != nil {
		return nil, err
	}
	level := inequality(slices.Repeat([]*big.Rat{new(big.Rat)}, m.Dim+2))
	level[m.Dim], level[m.Dim+1] = big.NewRat(1, 1), new(big.Rat).Neg(minimum)
	for i := range m.Dim {
		lower, upper, _ := exactRange(append(slices.Clip(rows), level), i)
		from, to := floatOr(lower, -1), floatOr(upper, 1)
		if !isRight(set.Lower[i], from) || !isRight(set.Upper[i], to) {
			return nil, fmt.Errorf("%s gives %+v, but coordinate %d runs from %v to %v",
				solution.Method, set, i, from, to)
		}
	}
	return solution, checkPoint(rows, append(slices.Clone(set.Point), solution.Value, 1))
}

func checkPoint(rows []inequality, z []float64) error {
	for _, row := range rows {
		excess, size := 0.0, 0.0
		for i, coef := range row {
			excess, size = excess+floatOr(coef, 0)*z[i], size+math.Abs(floatOr(coef, 0)*z[i])
		}
		if excess > 1e-7*size+1e-9 {
			return fmt.Errorf("the point and value %v break %v by %v", z, row, excess)
		}
	}
	return nil
}

func TestWildlyScaledProblemsAgreeWithExactArithmetic(t *testing.T) {
	seen := map[string]int{}
	// The first seeds are those of rare problems whose small coefficients vanish beside their large ones.
	seeds := []uint64{46032, 67605, 94645, 109537}
	for seed := range uint64(4000) {
		seeds = append(seeds, seed)
	}
	for _, seed := range seeds {
		m, rows := wildProblem(rand.New(rand.NewPCG(seed, 11)), seed%2 == 0)
		solution, err := compareWithExact(methods, budget.Unlimited(t.Context()), m, rows)
		if err != nil {
			t.Fatalf("seed %d: %v\n%v", seed, err, show(rows))
		}
		for i, method := range []model.Method{linear.Listing, linear.Factoring} {
			if _, err = compareWithExact([]model.Method{method}, budget.Unlimited(t.Context()), m, rows); err != nil {
				t.Fatalf("seed %d, engine %d: %v\n%v", seed, i, err, show(rows))
			}
		}
		seen[string(solution.Status)]++
		seen[solution.How]++
	}
	if len(seen) < 9 {
		t.Errorf("not every status and method came up: %v", seen)
	}
}

// wildSums draws a model whose term and constraints are sums of absolute values, beside a row for each choice of signs.
func wildSums(r *rand.Rand) (*model.Model, []inequality) {
	m, number := &model.Model{Dim: 1 + r.IntN(2)}, wildNumbers(r)
	draw := func() inequality {
		row := make(inequality, m.Dim+2)
		for i := range row {
			row[i] = new(big.Rat)
			if i != m.Dim && r.IntN(4) > 0 {
				row[i] = number()
			}
		}
		return row
	}
	var rows []inequality
	for part := range 1 + r.IntN(3) {
		pieces := []inequality{draw()}
		sum := pieces[0].plane()
		for range 2 - min(part, 1) {
			inner := draw()
			if inner.plane().IsFixed() {
				// Folding it into the constant would round the model itself.
				continue
			}
			sum = expr.Add(sum, expr.Absolute(inner.plane()))
			for i, piece := range pieces {
				pieces[i] = piece.plus(1, inner)
			}
			for _, piece := range pieces {
				pieces = append(pieces, piece.plus(-2, inner))
			}
		}
		rows = append(rows, pieces...)
		if part > 0 {
			m.Constraints = append(m.Constraints, sum)
			continue
		}
		m.Terms = append(m.Terms, sum)
		for _, piece := range pieces {
			piece[m.Dim].SetInt64(-1)
		}
	}
	return m, rows
}

// wildMedian draws a long sum of weight·|x - point|, beside a row for each gap between the points.
func wildMedian(r *rand.Rand) (*model.Model, []inequality) {
	const n = 64
	number, points, weights := wildNumbers(r), make([]float64, n), make([]float64, n)
	piece := inequality{new(big.Rat), big.NewRat(-1, 1), new(big.Rat)}
	var gaps []inequality
	for j := range n {
		point, weight := number(), new(big.Rat).Abs(number())
		points[j], weights[j] = floatOr(point, 0), floatOr(weight, 0)
		if weight.Sign() > 0 {
			gap := inequality{weight, new(big.Rat), point.Neg(point.Mul(point, weight))}
			gaps, piece = append(gaps, gap), piece.plus(-1, gap)
		}
	}
	slices.SortFunc(gaps, func(a, b inequality) int {
		return new(big.Rat).Quo(b[2], b[0]).Cmp(new(big.Rat).Quo(a[2], a[0]))
	})
	rows := []inequality{piece}
	for _, gap := range gaps {
		rows = append(rows, rows[len(rows)-1].plus(2, gap))
	}
	distances := expr.Scaled(expr.Distance(expr.Rectilinear, unknowns(1), points, n), expr.Values(weights), n)
	return &model.Model{Dim: 1, Terms: []*expr.Expr{expr.Total([]*expr.Expr{distances})}}, rows
}

func TestWildlyScaledSumsAgreeWithExactArithmetic(t *testing.T) {
	// The first seeds are those of rare problems in which one summand is lost beside another.
	seeds := []uint64{892, 1039, 1379, 2216, 3091, 3788, 5359, 5806}
	for seed := range uint64(600) {
		seeds = append(seeds, seed)
	}
	for _, seed := range append(seeds, 2625, 5276) {
		draw := wildSums
		if seed%200 == 0 {
			draw = wildMedian
		}
		m, rows := draw(rand.New(rand.NewPCG(seed, 12)))
		for i, method := range []model.Method{linear.Recognize, linear.Listing, linear.Factoring} {
			if _, err := compareWithExact([]model.Method{method}, budget.Unlimited(t.Context()), m, rows); err != nil {
				t.Errorf("seed %d, method %d: %v\n%v", seed, i, err, show(rows))
			}
		}
	}
}

func show(rows []inequality) (shown [][]float64) {
	for _, row := range rows {
		var numbers []float64
		for _, coef := range row {
			numbers = append(numbers, floatOr(coef, 0))
		}
		shown = append(shown, numbers)
	}
	return shown
}
