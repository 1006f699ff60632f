package simplex

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/solve/expr"
	"github.com/tropic-lang/tropic/internal/solve/model"
)

// halfPlane is a·x + b·y <= c in small whole numbers, which brute force handles exactly.
type halfPlane struct{ a, b, c float64 }

// bruteForce tries every crossing of two sides within a box.
func bruteForce(cost halfPlane, sides []halfPlane, box float64) float64 {
	sides = append([]halfPlane{{1, 0, box}, {-1, 0, box}, {0, 1, box}, {0, -1, box}}, sides...)
	least := math.Inf(1)
	for _, p := range sides {
		for _, q := range sides {
			det, x, y := p.a*q.b-p.b*q.a, p.c*q.b-p.b*q.c, p.a*q.c-p.c*q.a
			feasible := det > 0
			for _, r := range sides {
				feasible = feasible && r.a*x+r.b*y <= r.c*det
			}
			if feasible {
				least = min(least, (cost.a*x+cost.b*y)/det)
			}
		}
	}
	return least
}

func TestMinimumAgreesWithBruteForceInAnyUnits(t *testing.T) {
	seen := map[model.Status]int{}
	for seed := range uint64(4000) {
		r := rand.New(rand.NewPCG(seed, 2))
		draw := func() halfPlane {
			return halfPlane{float64(r.IntN(7) - 3), float64(r.IntN(7) - 3), float64(r.IntN(13) - 4)}
		}
		units := [2]float64{math.Pow(10, float64(r.IntN(7)-3)), math.Pow(10, float64(r.IntN(7)-3))}
		inUnits := func(h halfPlane) expr.Linear {
			return expr.Combine(h.a, expr.Axis(0, units[0]), h.b, expr.Axis(1, units[1]))
		}
		cost, sides := draw(), make([]halfPlane, r.IntN(7))
		for i := range sides {
			sides[i] = draw()
		}
		want, wantStatus := bruteForce(cost, sides, 1e4), model.Optimal
		if math.IsInf(want, 1) {
			wantStatus = model.Infeasible
		} else if bruteForce(cost, sides, 1e5) < want-1 {
			wantStatus = model.Unbounded
		}

		p, err := New(budget.Unlimited(t.Context()), 2, 1, nil)
		if err != nil {
			t.Fatal(err)
		}
		status, err := p.Minimize(inUnits(cost), func(p *Program) (added bool, err error) {
			for _, side := range sides {
				added = p.Offer(&Row{Coefs: inUnits(side), RHS: side.c, Size: math.Abs(side.c)}) || added
			}
			return added, nil
		})
		if err != nil || status != wantStatus {
			t.Fatalf("seed %d: %s, %v; want %s", seed, status, err, wantStatus)
		}
		seen[status]++
		if status != model.Optimal {
			continue
		}
		proved := 0.0
		for _, dual := range p.Duals() {
			proved -= dual.Value * dual.Row.RHS
		}
		if got, _ := p.Minimum(); math.Abs(got-want) > 1e-9 || math.Abs(proved-want) > 1e-9 {
			t.Fatalf("seed %d: the minimum is %v and the duals prove %v, want %v", seed, got, proved, want)
		}
	}
	if len(seen) != 3 {
		t.Errorf("not every status came up: %v", seen)
	}
}
