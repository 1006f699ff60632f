package linear

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/solve/expr"
	"github.com/tropic-lang/tropic/internal/solve/model"
)

// forEachEngine runs the driver over each engine alone, so that none can stand in for another.
func forEachEngine(t *testing.T, test func(t *testing.T, solverFor func(*model.Model) solver)) {
	for name, start := range map[string]newEngine{
		"generated": newGenerated, "listed": newListed, "factored": newFactored, "extended": refiner(nil, nil).start,
	} {
		t.Run(name, func(t *testing.T) {
			test(t, func(m *model.Model) solver { return solver{Model: m, start: start} })
		})
	}
}

// atLeast is the constraint that sign times unknown i is at least the limit.
func atLeast(i int, sign, limit float64) *expr.Expr { return expr.Plane(expr.Axis(i, -sign), limit) }

// A sum of rectilinear distances in a box parts into one problem for each coordinate, whose ends are whole numbers.
func TestEachEngineFindsTheRangesOfAMedian(t *testing.T) {
	forEachEngine(t, func(t *testing.T, solverFor func(*model.Model) solver) {
		for seed := range uint64(100) {
			r := rand.New(rand.NewPCG(seed, 5))
			m := &model.Model{Dim: 1 + r.IntN(4)}
			var summands []*expr.Expr
			var value float64
			var lower, upper []float64
			for i := range m.Dim {
				lo, hi := r.IntN(5), 4+r.IntN(5)
				m.Constraints = append(m.Constraints, atLeast(i, 1, float64(lo)), atLeast(i, -1, -float64(hi)))
				sums := make([]float64, hi+1-lo)
				for range 1 + r.IntN(6) {
					point, weight := float64(r.IntN(9)), float64(1+r.IntN(2))
					summands = append(summands, expr.Absolute(expr.Plane(expr.Axis(i, weight), -weight*point)))
					for k := range sums {
						sums[k] += weight * math.Abs(float64(lo+k)-point)
					}
				}
				least := slices.Min(sums)
				value += least
				lower = append(lower, float64(lo+slices.Index(sums, least)))
				slices.Reverse(sums)
				upper = append(upper, float64(hi-slices.Index(sums, least)))
			}
			m.Terms = []*expr.Expr{expr.Total(summands)}

			answer, set, err := checked(budget.Unlimited(t.Context()), solverFor(m))
			if err != nil {
				t.Fatalf("seed %d: %v", seed, err)
			}
			near := func(a, b float64) bool { return math.Abs(a-b) <= 1e-12 }
			isSameSet := slices.EqualFunc(set.Lower, lower, near) && slices.EqualFunc(set.Upper, upper, near)
			if !near(answer.Value, value) || !isSameSet {
				t.Fatalf("seed %d: %v on %+v, want %v from %v to %v", seed, answer.Value, set, value, lower, upper)
			}
		}
	})
}

func TestEachEngineProvesEachStatus(t *testing.T) {
	forEachEngine(t, func(t *testing.T, solverFor func(*model.Model) solver) {
		solve := func(want model.Status, constraints ...*expr.Expr) *model.Answer {
			t.Helper()
			m := &model.Model{Dim: 2, Terms: []*expr.Expr{expr.Var(0)}, Constraints: constraints}
			answer, set, err := checked(budget.Unlimited(t.Context()), solverFor(m))
			if err != nil || answer.Status != want {
				t.Fatalf("%+v, %v; want %s", answer, err, want)
			}
			if want == model.Optimal && (set.Bounded() || set.Point[1] != 0) {
				t.Errorf("the second unknown is free, so 0 should stand for it: %+v", set)
			}
			return answer
		}
		if answer := solve(model.Optimal, atLeast(0, 1, 3)); answer.Value != 3 {
			t.Errorf("the minimum is %v", answer.Value)
		}
		if answer := solve(model.Unbounded, atLeast(0, -1, 3)); answer.Ray[0] >= 0 {
			t.Errorf("the ray is %v", answer.Ray)
		}
		answer := solve(model.Infeasible, atLeast(0, 1, 3), atLeast(1, 1, 0), atLeast(0, -1, -2))
		want := []model.Ref{{Constraint: true, Part: 0}, {Constraint: true, Part: 2}}
		if !slices.Equal(model.Distinct(answer.Conflict), want) {
			t.Errorf("the conflict is %v", answer.Conflict)
		}
	})
}

func TestRecognizeDeclinesWhatIsNotLinear(t *testing.T) {
	for name, term := range map[string]*expr.Expr{
		"curved":     expr.Weighted(expr.Euclidean, []float64{0, 0}, []float64{1}, []float64{0}),
		"not convex": expr.Least([]*expr.Expr{expr.Var(0), expr.Var(1)}),
	} {
		m := &model.Model{Dim: 2, Terms: []*expr.Expr{term}}
		if s, err := Recognize(budget.Unlimited(t.Context()), m); s != nil || err != nil {
			t.Errorf("a model that is %s gave %v, %v", name, s, err)
		}
	}
}

// BenchmarkEngines shows why both engines for listed rows are kept: each is far the quicker on its own kind of model.
func BenchmarkEngines(b *testing.B) {
	r := rand.New(rand.NewPCG(1, 2))
	const sites, depots, customers = 60, 12, 60
	var links []*expr.Expr
	for i := range sites {
		links = append(links, expr.Scaled(expr.Absolute(atLeast(i, 1, r.Float64())), expr.Constant(sites/4), 1))
		for k := range i {
			gap := expr.Plane(expr.Combine(1, expr.Axis(i, r.Float64()), -1, expr.Axis(k, r.Float64())), 0)
			links = append(links, expr.Absolute(gap))
		}
	}
	transport := &model.Model{Dim: depots * customers}
	var cost expr.Linear
	sent, received := make([]expr.Linear, depots), make([]expr.Linear, customers)
	for v := range transport.Dim {
		cost = append(cost, expr.Coef{Var: v, Value: r.Float64()})
		sent[v/customers] = append(sent[v/customers], expr.Coef{Var: v, Value: 1})
		received[v%customers] = append(received[v%customers], expr.Coef{Var: v, Value: -1})
		transport.Constraints = append(transport.Constraints, atLeast(v, 1, 0))
	}
	transport.Terms = []*expr.Expr{expr.Plane(cost, 0)}
	for _, dir := range sent {
		transport.Constraints = append(transport.Constraints, expr.Plane(dir, -1.1*customers/depots))
	}
	for _, dir := range received {
		transport.Constraints = append(transport.Constraints, expr.Plane(dir, 1))
	}
	linked := &model.Model{Dim: sites, Terms: []*expr.Expr{expr.Total(links)}}
	for kind, m := range map[string]*model.Model{"linked sites": linked, "transport": transport} {
		for name, start := range map[string]newEngine{"listed": newListed, "factored": newFactored} {
			b.Run(kind+"/"+name, func(b *testing.B) {
				for b.Loop() {
					if _, err := (solver{Model: m, start: start}).Solve(budget.Unlimited(b.Context())); err != nil {
						b.Fatal(err)
					}
				}
			})
		}
	}
}
