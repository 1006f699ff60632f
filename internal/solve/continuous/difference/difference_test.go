package difference

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/solve/expr"
	"github.com/tropic-lang/tropic/internal/solve/model"
)

func mustSolve(t *testing.T, m *model.Model) *model.Answer {
	t.Helper()
	meter := budget.From(t.Context())
	s, err := Recognize(meter, m)
	if s == nil {
		t.Fatalf("the model was declined: %v", err)
	}
	answer, err := s.Solve(meter)
	if err != nil {
		t.Fatal(err)
	}
	return answer
}

// On a line, the minimum is the greatest of those for two points. Both metrics are two such problems.
func TestTheMinimumIsThatOfTheWorstPair(t *testing.T) {
	axes := map[expr.Metric][2][2]float64{expr.Chebyshev: {{1, 0}, {0, 1}}, expr.Rectilinear: {{1, 1}, {1, -1}}}
	r := rand.New(rand.NewPCG(1, 2))
	for trial := range 300 {
		metric := []expr.Metric{expr.Chebyshev, expr.Rectilinear}[trial%2]
		n := 1 + r.IntN([]int{3, 30, 300}[trial%3])
		unit := math.Pow(10, float64(r.IntN(19)-9))
		draw := func() float64 { return unit * float64(r.IntN(20)) }
		var pairs, w, h []float64
		for range n {
			pairs = append(pairs, draw(), draw())
			w = append(w, float64(1+r.IntN(9)))
			h = append(h, draw())
		}
		answer := mustSolve(t, &model.Model{Dim: 2, Terms: []*expr.Expr{expr.Weighted(metric, pairs, w, h)}})
		want, reached := 0.0, 0.0
		for _, axis := range axes[metric] {
			along := func(p []float64) float64 { return axis[0]*p[0] + axis[1]*p[1] }
			for i := range n {
				reached = max(reached, w[i]*math.Abs(along(answer.Point)-along(pairs[2*i:]))+h[i])
				for j := range n {
					apart := along(pairs[2*i:]) - along(pairs[2*j:])
					want = max(want, (w[i]*w[j]*apart+w[j]*h[i]+w[i]*h[j])/(w[i]+w[j]))
				}
			}
		}
		if answer.Status != model.Optimal || max(math.Abs(answer.Value-want), reached-want) > 1e-11*unit {
			t.Fatalf("trial %d: got %+v, whose point gives %v, want %v", trial, answer, reached, want)
		}
	}
}

// greatestCycleMean is Karp's formula, for a matrix stored by columns.
func greatestCycleMean(columns [][]float64) float64 {
	n := len(columns)
	walks := [][]float64{make([]float64, n)}
	for length := range n {
		next := slices.Repeat([]float64{math.Inf(-1)}, n)
		for k, column := range columns {
			for j, a := range column {
				next[j] = max(next[j], walks[length][k]+a)
			}
		}
		walks = append(walks, next)
	}
	greatest := math.Inf(-1)
	for j := range n {
		least := math.Inf(1)
		for length := range n {
			least = min(least, (walks[n][j]-walks[length][j])/float64(n-length))
		}
		greatest = max(greatest, least)
	}
	return greatest
}

func TestATableOfDifferencesGivesTheGreatestCycleMean(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	for trial := range 20 {
		n := 32 + r.IntN(10)
		unit := math.Pow(10, float64(r.IntN(19)-9))
		columns := make([][]float64, n)
		var product, negated []*expr.Expr
		for k := range columns {
			for range n {
				columns[k] = append(columns[k], unit*float64(r.IntN([]int{30, 1e4}[trial%2])))
			}
			product = append(product, expr.Shifted(expr.Var(k), expr.Values(columns[k]), n))
			negated = append(negated, expr.Negated(expr.Var(k)))
		}
		term := expr.Add(expr.Envelope(product), expr.Gathered(negated))
		if _, isTable := expr.LinksOf(term); !isTable {
			t.Fatal("the term is not a table")
		}
		answer := mustSolve(t, &model.Model{Dim: n, Terms: []*expr.Expr{term}})
		if want := greatestCycleMean(columns); math.Abs(answer.Value-want) > 1e-11*want {
			t.Fatalf("trial %d: got %v, want %v", trial, answer.Value, want)
		}
	}
}

func TestAConflictNamesItsCycle(t *testing.T) {
	atMost := func(i, k int, limit float64) *expr.Expr {
		return expr.Plane(expr.Combine(1, expr.Axis(i, 1), -1, expr.Axis(k, 1)), -limit)
	}
	constraints := []*expr.Expr{atMost(0, 1, 1), atMost(1, 0, 5), atMost(1, 2, 1), atMost(2, 0, -3)}
	answer := mustSolve(t, model.Feasibility(3, constraints))
	want := []model.Ref{{Constraint: true}, {Constraint: true, Part: 2}, {Constraint: true, Part: 3}}
	if answer.Status != model.Infeasible || !slices.Equal(model.Distinct(answer.Conflict), want) {
		t.Errorf("got %+v, want the conflict %v", answer, want)
	}
}

func TestAnUnboundedModelHasAFeasiblePointAndARay(t *testing.T) {
	x := expr.Var(0)
	belowMinusFive := expr.Shifted(x, expr.Constant(5), 1)
	answer := mustSolve(t, &model.Model{Dim: 1, Terms: []*expr.Expr{x}, Constraints: []*expr.Expr{belowMinusFive}})
	if answer.Status != model.Unbounded || answer.Point[0] > -5 || answer.Ray[0] >= 0 {
		t.Errorf("got %+v", answer)
	}
}

func TestOtherModelsAreDeclined(t *testing.T) {
	distance := func(metric expr.Metric) []*expr.Expr {
		return []*expr.Expr{expr.Weighted(metric, []float64{0, 0, 3, 4}, []float64{1, 1}, []float64{0, 0})}
	}
	square := distance(expr.Chebyshev)
	for name, m := range map[string]*model.Model{
		"curved":     {Dim: 2, Terms: distance(expr.Euclidean)},
		"a sum":      {Dim: 2, Terms: []*expr.Expr{expr.Total(square)}},
		"not convex": {Dim: 2, Terms: square, Constraints: []*expr.Expr{expr.Opposed(square[0])}},
		"sites":      {Dim: 2, Terms: square, Choice: &model.Choice{}},
	} {
		if s, err := Recognize(budget.From(t.Context()), m); s != nil || err != nil {
			t.Errorf("%s: got %T, %v", name, s, err)
		}
	}
}
