package solve

import (
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/solve/convex"
	"github.com/tropic-lang/tropic/internal/solve/linear"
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
		if end.Neg(end); r[i].Sign() > 0 && (upper == nil || end.Cmp(upper) < 0) {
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

// wildProblem draws a model whose numbers are k·10^e, for e from -9 to 15, beside its rows in x and θ.
// With differences, most rows are bounds or differences, which have closed forms.
func wildProblem(r *rand.Rand, differences bool) (*model.Model, []inequality) {
	m := &model.Model{Dim: 1 + r.IntN(3)}
	exponents := []int{0, r.IntN(25) - 9, r.IntN(25) - 9, []int{-9, 15}[r.IntN(2)]}
	number := func() *big.Rat {
		v, _ := new(big.Rat).SetString(fmt.Sprintf("%de%d", r.IntN(13)-6, exponents[r.IntN(len(exponents))]))
		return v
	}
	var rows []inequality
	for terms := 1 + r.IntN(3); len(rows) < terms+r.IntN(3)+m.Dim; {
		row := make(inequality, m.Dim+2)
		for i := range row {
			if row[i] = new(big.Rat); i == m.Dim+1 || (i < m.Dim && !differences && r.IntN(3) > 0) {
				row[i] = number()
			}
		}
		if differences {
			row[r.IntN(m.Dim)] = number()
			if i, k := r.IntN(m.Dim), r.IntN(m.Dim); row[k].Sign() == 0 && r.IntN(3) > 0 {
				row[k].Mul(row[i], big.NewRat([]int64{-1, -1, 1}[r.IntN(3)], 1))
			}
		}
		var dir convex.Linear
		for i, coef := range row[:m.Dim] {
			dir = convex.Combine(1, dir, floatOr(coef, 0), convex.Axis(i, 1))
		}
		if e := convex.Plane(dir, floatOr(row[m.Dim+1], 0)); len(rows) < terms {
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

func compareWithExact(methods []model.Method, meter budget.Meter, m *model.Model, rows []inequality) (*Solution, error) {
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
		return nil, fmt.Errorf("%s gives %s %v, want %s %v", solution.Method, solution.Status, solution.Value, want, floatOr(minimum, -1))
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
		if from, to := floatOr(lower, -1), floatOr(upper, 1); !isRight(set.Lower[i], from) || !isRight(set.Upper[i], to) {
			return nil, fmt.Errorf("%s gives %+v, but coordinate %d runs from %v to %v", solution.Method, set, i, from, to)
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
		if _, err := compareWithExact([]model.Method{linear.Listing}, budget.Unlimited(t.Context()), m, rows); err != nil {
			t.Fatalf("seed %d, with the rows listed: %v\n%v", seed, err, show(rows))
		}
		seen[string(solution.Status)]++
		seen[solution.How]++
	}
	if len(seen) < 9 {
		t.Errorf("not every status and method came up: %v", seen)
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
