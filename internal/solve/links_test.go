package solve

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/solve/expr"
	"github.com/tropic-lang/tropic/internal/solve/model"
)

// links returns A ⊗ x - x, for a matrix with entries up to most. Each entry of the product has at least two terms.
func (g grid) links(n, most int) *expr.Expr {
	x, density := unknowns(n), []int{1, 1, 4, n}[g.IntN(4)]
	from, to := make([]*expr.Expr, n), make([]*expr.Expr, n)
	for k := range from {
		column := slices.Repeat([]float64{math.Inf(-1)}, n)
		for j := range column {
			if g.IntN(density) == 0 || j == k || j == (k^1) {
				column[j] = g.length(most-200, most)
			}
		}
		from[k], to[k] = expr.Shifted(x[k], expr.Values(column), n), expr.Negated(x[k])
	}
	return expr.Add(expr.Envelope(from), expr.Gathered(to))
}

// apart returns each entry of the parts on its own.
func apart(parts []*expr.Expr) (entries []*expr.Expr) {
	for _, e := range parts {
		for j := range e.Len {
			entries = append(entries, e.Entry(j))
		}
	}
	return entries
}

func TestATableOfDifferencesAgreesWithItsEntries(t *testing.T) {
	const n = 32
	seen := map[string]int{}
	for seed := range uint64(60) {
		origin, unit := []float64{0, 0, 5e6}[seed%3], []float64{1, 0.1, 1e-9, 1e7 / 3}[seed%4]
		g := grid{rand.New(rand.NewPCG(seed, 13)), origin, unit}
		if g.origin > 0 {
			g.unit = max(g.unit, 0.1)
		}
		m := g.location(expr.Chebyshev, n, 2)
		m.Constraints = nil
		if g.IntN(3) > 0 {
			m.Terms = append(m.Terms[:g.IntN(2)], g.links(n, 50))
		}
		if g.IntN(2) == 0 {
			m.Constraints = append(m.Constraints, g.links(n, g.IntN(3)-1))
		}
		for range g.IntN(3) {
			g.sides(m, pair(g.IntN(n), 1, g.IntN(n), []float64{0, 0, 0, -1, 2}[g.IntN(5)]))
		}
		solution, err := compareWithEntries(budget.Unlimited(t.Context()), m, 1e-9*g.unit+1e-13*g.origin)
		if err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		seen[solution.Method]++
		seen[string(solution.Status)]++
	}
	if seen["spectral"] == 0 || seen["chebyshev"] == 0 || seen["linear"] == 0 || seen["infeasible"] == 0 {
		t.Errorf("not every method and status came up: %v", seen)
	}
}

func compareWithEntries(meter budget.Meter, m *model.Model, tolerance float64) (*Solution, error) {
	got, err := Solve(meter, m)
	if err != nil {
		return nil, err
	}
	want, err := Solve(meter, &model.Model{Dim: m.Dim, Terms: apart(m.Terms), Constraints: apart(m.Constraints)})
	if err != nil {
		return nil, err
	}
	near := func(a, b float64) bool { return a == b || math.Abs(a-b) <= tolerance }
	if got.Method != want.Method || got.Status != want.Status || !near(got.Value, want.Value) {
		return nil, fmt.Errorf("%s gives %s %v, want %s %s %v",
			got.Method, got.Status, got.Value, want.Method, want.Status, want.Value)
	}
	if got.Status != model.Optimal {
		return got, nil
	}
	gotSet, err := got.Optima(meter)
	if err != nil {
		return nil, err
	}
	wantSet, err := want.Optima(meter)
	if err != nil || !slices.EqualFunc(gotSet.Lower, wantSet.Lower, near) ||
		!slices.EqualFunc(gotSet.Upper, wantSet.Upper, near) {
		return nil, fmt.Errorf("the optima are %+v, want %+v, %w", gotSet, wantSet, err)
	}
	if closed, ok := got.Detail.(model.Parametric); ok {
		gotFamily, err := closed.Family(meter)
		wantFamily, _ := want.Detail.(model.Parametric).Family(meter)
		if err != nil || fmt.Sprint(gotFamily) != fmt.Sprint(wantFamily) {
			return nil, fmt.Errorf("the family differs, %w", err)
		}
	}
	return got, nil
}
