package sparse

import (
	"context"
	"errors"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/solve/expr"
)

// planted is a program of whole numbers that is built around a point and duals which prove each other optimal, and is
// then put in units of many sizes. Most bounds pass through the point and most duals are 0, so it is very degenerate.
type planted struct {
	Problem
	minimum float64
	point   []float64
}

func plant(r *rand.Rand, n, m, orders int) planted {
	unit := func() float64 { return math.Pow10(r.IntN(2*orders+1) - orders) }
	// around returns bounds that hold the value, and a dual that they allow.
	around := func(value, unit float64) (lower, upper, dual float64) {
		widths := []float64{0, 0, 0, 3, math.Inf(1), math.Inf(1), math.Inf(1)}
		below, above := widths[r.IntN(len(widths))], widths[r.IntN(len(widths))]
		if dual = float64(r.IntN(7) - 3); (dual > 0 && below > 0) || (dual < 0 && above > 0) {
			dual = 0
		}
		return (value - below) * unit, (value + above) * unit, dual
	}
	var p planted
	x, units, cost := make([]float64, n), make([]float64, n), make([]float64, n)
	for j := range n {
		x[j], units[j] = float64(r.IntN(9)-4), unit()
		lower, upper, dual := around(x[j], units[j])
		p.Lower, p.Upper, cost[j] = append(p.Lower, lower), append(p.Upper, upper), dual
		p.point = append(p.point, x[j]*units[j])
	}
	for range m {
		whole, value, rowUnit := map[int]float64{}, 0.0, unit()
		for range 1 + r.IntN(5) {
			whole[r.IntN(n)] = float64(1+r.IntN(4)) * float64(2*r.IntN(2)-1)
		}
		var row Row
		for j := range n {
			if a := whole[j]; a != 0 {
				row.Coefs = append(row.Coefs, expr.Coef{Var: j, Value: a * rowUnit / units[j]})
				value += a * x[j]
			}
		}
		var dual float64
		row.Lower, row.Upper, dual = around(value, rowUnit)
		for j, a := range whole {
			cost[j] += dual * a
		}
		p.Rows = append(p.Rows, row)
	}
	for j, c := range cost {
		if c != 0 {
			p.Cost = append(p.Cost, expr.Coef{Var: j, Value: c / units[j]})
			p.minimum += c * x[j]
		}
	}
	return p
}

func start(t *testing.T, problem *Problem) *Program {
	t.Helper()
	p, err := New(budget.NewLedger(budget.Unlimited(t.Context())), problem)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func polished(p *Program) (Status, error) {
	status, err := p.Solve(NoLimits)
	if err == nil && status == Optimal {
		return p.Polish()
	}
	return status, err
}

// worstViolation returns how far the point is outside any bound, as a share of the numbers there, in exact arithmetic.
func worstViolation(problem *Problem, p *Program) (worst float64) {
	rows := slices.Clone(problem.Rows)
	for j := range problem.Lower {
		rows = append(rows, Row{Coefs: expr.Axis(j, 1), Lower: problem.Lower[j], Upper: problem.Upper[j]})
	}
	for _, row := range rows {
		sum, size := new(big.Rat), math.SmallestNonzeroFloat64
		for _, c := range row.Coefs {
			product := new(big.Rat).SetFloat64(c.Value)
			sum.Add(sum, product.Mul(product, new(big.Rat).SetFloat64(p.Value(c.Var))))
			size += math.Abs(c.Value * p.Value(c.Var))
		}
		value, _ := sum.Float64()
		worst = max(worst, (row.Lower-value)/size, (value-row.Upper)/size)
	}
	return worst
}

func checkMinimum(t *testing.T, seed uint64, want planted, p *Program) {
	t.Helper()
	status, err := polished(p)
	if status != Optimal || err != nil {
		t.Fatalf("seed %d: status %v, %v", seed, status, err)
	}
	bound, noise := p.Bound()
	isRight := math.Abs(p.Objective()-want.minimum) < 1e-9 && math.Abs(bound-want.minimum) <= noise+1e-9
	if worst := worstViolation(&want.Problem, p); !isRight || worst > 1e-12 {
		t.Fatalf("seed %d: cost %v, bound %v, violation %g; want %v", seed, p.Objective(), bound, worst, want.minimum)
	}
}

func TestDegenerateAndBadlyScaledProgramsReachTheirPlantedMinimum(t *testing.T) {
	for seed := range uint64(1500) {
		r := rand.New(rand.NewPCG(seed, 1))
		size := 8
		if seed%25 == 0 {
			size = 300
		}
		want := plant(r, 1+r.IntN(size), r.IntN(2*size), 3*int(seed%4))
		checkMinimum(t, seed, want, start(t, &want.Problem))
	}
}

func TestAProgramRestartsAfterEveryKindOfChange(t *testing.T) {
	for seed := range uint64(400) {
		r := rand.New(rand.NewPCG(seed, 2))
		want := plant(r, 2+r.IntN(30), 2+r.IntN(40), int(seed%3))
		half, n := len(want.Rows)/2, len(want.Lower)
		first := want.Problem
		first.Rows, first.Cost = want.Rows[:half], nil
		p := start(t, &first)
		solve := func() {
			if _, err := p.Solve(NoLimits); err != nil {
				t.Fatalf("seed %d: %v", seed, err)
			}
		}
		solve()
		p.SetCost(want.Cost)
		solve()
		if err := p.AddRows(want.Rows[half:]); err != nil {
			t.Fatal(err)
		}
		checkMinimum(t, seed, want, p)

		var saved Basis
		p.Save(&saved)
		j := r.IntN(n)
		p.SetBounds(j, want.point[j]+1, want.point[j]+1)
		solve()
		p.SetBounds(j, want.Lower[j], want.Upper[j])
		if seed%2 == 0 {
			p.Restore(&saved)
		}
		checkMinimum(t, seed, want, p)

		var dropped []Row
		isDropped := make([]bool, len(want.Rows))
		for i, row := range want.Rows {
			if isDropped[i] = p.IsBasic(n + i); isDropped[i] {
				dropped = append(dropped, row)
			}
		}
		p.DropRows(isDropped)
		solve()
		if err := p.AddRows(dropped); err != nil {
			t.Fatal(err)
		}
		checkMinimum(t, seed, want, p)
	}
}

func TestEachStatusComesWithItsProof(t *testing.T) {
	for seed := range uint64(400) {
		r := rand.New(rand.NewPCG(seed, 3))
		want := plant(r, 2+r.IntN(20), 1+r.IntN(30), 2*int(seed%3))
		n := len(want.Lower)

		// No point is below the minimum, so a solve that is allowed only such costs is cut off or infeasible.
		p := start(t, &want.Problem)
		status, err := p.Solve(Limits{Cutoff: want.minimum - 0.5})
		if bound, noise := p.Bound(); err != nil || bound-noise > want.minimum+1e-9 || status == Infeasible {
			t.Fatalf("seed %d: %v with the bound %v, %v; the minimum is %v", seed, status, bound, err, want.minimum)
		}
		below := want.Problem
		below.Rows = append(slices.Clip(want.Rows), Row{Coefs: want.Cost, Lower: math.Inf(-1), Upper: want.minimum - 1})
		p = start(t, &below)
		if status, err := polished(p); status != Infeasible || err != nil {
			t.Fatalf("seed %d: below the minimum, status %v, %v", seed, status, err)
		}
		p.RefineFarkas()
		sums, sizes := make([]float64, n), make([]float64, n)
		for i, row := range below.Rows {
			for _, c := range row.Coefs {
				sums[c.Var] += p.Farkas(n+i) * c.Value
				sizes[c.Var] += math.Abs(p.Farkas(n+i) * c.Value)
			}
		}
		for j, sum := range sums {
			if math.Abs(sum+p.Farkas(j)) > 1e-12*sizes[j] {
				t.Fatalf("seed %d: the proof leaves %g of variable %d", seed, sum+p.Farkas(j), j)
			}
		}

		// A new variable that pays, and that any row lets grow along with another.
		endless := want.Problem
		endless.Lower = append(slices.Clip(want.Lower), 0, 0)
		endless.Upper = append(slices.Clip(want.Upper), math.Inf(1), math.Inf(1))
		endless.Cost = append(slices.Clip(want.Cost), expr.Coef{Var: n, Value: -1})
		endless.Rows = slices.Clone(want.Rows)
		last := &endless.Rows[len(want.Rows)-1].Coefs
		*last = append(slices.Clip(*last), expr.Coef{Var: n, Value: 2}, expr.Coef{Var: n + 1, Value: -3})
		p = start(t, &endless)
		ray := make([]float64, n+2)
		if status, err := polished(p); status != Unbounded || err != nil {
			t.Fatalf("seed %d: with a ray, status %v, %v", seed, status, err)
		}
		p.Ray(ray)
		if !(endless.Cost.Dot(ray) < 0) {
			t.Fatalf("seed %d: the cost does not fall along %v", seed, ray)
		}
	}
}

func TestASingularBasisIsRepaired(t *testing.T) {
	twice := expr.Linear{{Var: 0, Value: 1}, {Var: 1, Value: 1}}
	p := start(t, &Problem{
		Cost: expr.Linear{{Var: 0, Value: 1}, {Var: 1, Value: 2}}, Lower: []float64{0, 0}, Upper: []float64{2, 9},
		Rows: []Row{{Coefs: twice, Lower: 3, Upper: 9}, {Coefs: twice.Times(2), Lower: 2, Upper: 20}},
	})
	p.Restore(&Basis{basis: []int32{0, 1}, x: make([]float64, 4), weight: []float64{1, 1, 1, 1}})
	if status, err := polished(p); status != Optimal || err != nil || p.Objective() != 4 {
		t.Errorf("status %v, cost %v, %v", status, p.Objective(), err)
	}
}

func TestASolveEndsWithItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	want := plant(rand.New(rand.NewPCG(1, 4)), 300, 400, 0)
	p, err := New(budget.NewLedger(budget.Unlimited(ctx)), &want.Problem)
	cancel()
	if err == nil {
		_, err = p.Solve(NoLimits)
	}
	if !errors.Is(err, context.Canceled) {
		t.Errorf("the error is %v", err)
	}
}
