package primal

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/solve/expr"
	"github.com/tropic-lang/tropic/internal/solve/model"
)

// A sum of distances to whole numbers is least at a whole number of the interval, so trying each gives the minimum.
func TestLeastAbsoluteDeviationsInAnInterval(t *testing.T) {
	row := func(slope, constant float64, level int) Row {
		return Row{expr.Tangent{Dir: expr.Axis(0, slope), Const: constant, Size: math.Abs(constant)}, level}
	}
	for seed := range uint64(500) {
		r := rand.New(rand.NewPCG(seed, 1))
		lo, hi := float64(r.IntN(9)-6), float64(r.IntN(9)-2)
		rows := []Row{row(-1, lo, NoLevel), row(1, -hi, NoLevel)}
		points := make([]float64, 1+r.IntN(8))
		var cost expr.Linear
		for j := range points {
			points[j] = float64(r.IntN(13) - 6)
			rows = append(rows, row(1, -points[j], 1+j), row(-1, points[j], 1+j))
			cost = append(cost, expr.Coef{Var: 1 + j, Value: float64(1 + r.IntN(3))})
		}
		want, wantStatus := math.Inf(1), model.Infeasible
		for x := lo; x <= hi; x++ {
			sum := 0.0
			for j, point := range points {
				sum += cost[j].Value * math.Abs(x-point)
			}
			want, wantStatus = min(want, sum), model.Optimal
		}

		p, err := New(budget.Unlimited(t.Context()), 1, 1+len(points), rows)
		if err != nil {
			t.Fatal(err)
		}
		status, err := p.Minimize(cost)
		if err != nil || status != wantStatus {
			t.Fatalf("seed %d: %s, %v; want %s", seed, status, err, wantStatus)
		}
		if got, _ := p.Minimum(); status == model.Optimal && math.Abs(got-want) > 1e-12 {
			t.Fatalf("seed %d: the minimum is %v, want %v", seed, got, want)
		}
	}
}
