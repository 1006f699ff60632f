package solve

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/optima"
	"github.com/tropic-lang/tropic/internal/solve/continuous/linear"
	"github.com/tropic-lang/tropic/internal/solve/expr"
	"github.com/tropic-lang/tropic/internal/solve/model"
)

// grid draws small whole numbers, so that ties, duplicates and collinear points are common, and maps them to
// origin + unit·k, so that they meet rounding.
type grid struct {
	*rand.Rand
	origin, unit float64
}

func (g grid) length(lo, hi int) float64 { return g.unit * float64(lo+g.IntN(hi-lo+1)) }

func unknowns(n int) []*expr.Expr {
	x := make([]*expr.Expr, n)
	for i := range x {
		x[i] = expr.Var(i)
	}
	return x
}

// halfSpace returns dir·(x - origin) <= bound.
func (g grid) halfSpace(dir expr.Linear, bound float64) *expr.Expr {
	for _, c := range dir {
		bound += c.Value * g.origin
	}
	e := expr.Plane(dir, -bound)
	e.Cancelled = g.origin
	return e
}

func (g grid) sides(stated *model.Model, dir expr.Linear) {
	lo := g.IntN(9) - 6
	if g.IntN(3) > 0 {
		stated.Constraints = append(stated.Constraints, g.halfSpace(dir.Times(-1), -g.unit*float64(lo)))
	}
	if g.IntN(3) > 0 {
		stated.Constraints = append(stated.Constraints, g.halfSpace(dir, g.unit*float64(lo+g.IntN(4)*g.IntN(4))))
	}
}

func (g grid) location(kind expr.Kind, n, m int) *model.Model {
	points, w, h, d := make([]float64, m*n), make([]float64, m), make([]float64, m), make([]float64, m)
	for i := range points {
		points[i] = g.origin + g.length(-4, 4)
	}
	for j := range m {
		w[j], h[j], d[j] = float64(g.IntN(4)), g.length(0, 3)*float64(g.IntN(8)), -g.length(5, 14)
	}
	distance := expr.Distance(kind, unknowns(n), points, m)
	terms := expr.Shifted(expr.Scaled(distance, expr.Values(w), m), expr.Values(h), m)
	stated := &model.Model{Dim: n, Terms: []*expr.Expr{terms}}
	if g.IntN(2) == 0 {
		stated.Constraints = append(stated.Constraints, expr.Shifted(distance, expr.Values(d), m))
	}
	return stated
}

func pair(i int, a float64, k int, b float64) expr.Linear {
	return expr.Combine(a, expr.Axis(i, 1), b, expr.Axis(k, 1))
}

func (g grid) closedFormModel() *model.Model {
	m := 1 + g.IntN(6)
	if g.IntN(50) == 0 {
		m = 5000
	}
	if g.IntN(2) == 0 {
		stated := g.location(expr.Rectilinear, 2, m)
		g.sides(stated, pair(0, 1, 1, []float64{1, -1}[g.IntN(2)]))
		g.sides(stated, pair(0, float64(g.IntN(5)-2), 1, float64(g.IntN(3)-1)))
		return stated
	}
	n := 1 + g.IntN(4)
	stated, c := g.location(expr.Chebyshev, n, m), slices.Repeat([]float64{1}, n)
	switch g.IntN(3) {
	case 0:
		for i := range c {
			c[i] = []float64{-3, -1, 1, 2}[g.IntN(4)]
		}
	case 1:
		stated.Terms = stated.Terms[:g.IntN(2)]
		for range 1 + g.IntN(2*n) {
			dir := pair(g.IntN(n), 1, g.IntN(n), -float64(g.IntN(4)%3%2))
			stated.Terms = append(stated.Terms, g.halfSpace(dir, g.length(-5, 5)))
		}
	}
	for range g.IntN(n + 1) {
		i, k := g.IntN(n), g.IntN(n)
		g.sides(stated, pair(i, c[i], k, -c[k]*float64(g.IntN(2))))
	}
	return stated
}

func TestLinearMethodAgreesWithTheClosedForms(t *testing.T) {
	for _, scale := range []grid{{nil, 0, 1}, {nil, 0, 0.1}, {nil, 5e6, 0.1}, {nil, 0, 1e-9}, {nil, 0, 1e7 / 3}} {
		t.Run(fmt.Sprintf("origin %g unit %g", scale.origin, scale.unit), func(t *testing.T) {
			seen := map[string]int{}
			for seed := range uint64(1500) {
				g := grid{rand.New(rand.NewPCG(seed, 1)), scale.origin, scale.unit}
				tolerance := 1e-9*g.unit + 1e-13*g.origin
				closed, fault := compareMethods(budget.Unlimited(t.Context()), g.closedFormModel(), tolerance)
				if fault != nil {
					t.Fatalf("seed %d: %v", seed, fault)
				}
				seen[string(closed.Status)]++
				seen[closed.Method]++
			}
			if len(seen) != 8 || seen["linear"] > 0 {
				t.Errorf("not every closed form and status came up: %v", seen)
			}
		})
	}
}

func compareMethods(meter budget.Meter, stated *model.Model, tolerance float64) (*Solution, error) {
	closed, err := Solve(meter, stated)
	if err != nil {
		return nil, err
	}
	general, err := solveBy([]model.Method{linear.Recognize}, meter, stated)
	if err != nil {
		return nil, err
	}
	near := func(a, b float64) bool { return a == b || math.Abs(a-b) <= tolerance }
	if closed.Status != general.Status || !near(closed.Value, general.Value) {
		return nil, fmt.Errorf("%s gives %s %v, linear gives %s %v",
			closed.Method, closed.Status, closed.Value, general.Status, general.Value)
	}
	if closed.Status != model.Optimal {
		return closed, nil
	}
	want, _ := closed.Optima(meter)
	got, err := general.Optima(meter)
	if err != nil {
		return nil, err
	}
	isSameVertex := func(a, b optima.Vertex) bool { return near(a[0], b[0]) && near(a[1], b[1]) }
	if want.Unique != got.Unique || !slices.EqualFunc(want.Vertices, got.Vertices, isSameVertex) ||
		!slices.EqualFunc(want.Lower, got.Lower, near) || !slices.EqualFunc(want.Upper, got.Upper, near) {
		return nil, fmt.Errorf("%s gives %+v, linear gives %+v", closed.Method, want, got)
	}
	for _, s := range []*Solution{closed, general} {
		for _, x := range [][]float64{want.Point, got.Point} {
			if ok, err := s.Contains(meter, x, 0); !ok || err != nil {
				return nil, errors.Join(fmt.Errorf("the solution by %s does not contain %v", s.Method, x), err)
			}
		}
	}
	return closed, nil
}

// Weights a million times apart make the simplex basis ill-conditioned, while the closed form stays exact.
func TestLinkedFacilitiesWithVeryUnequalWeights(t *testing.T) {
	const n, facilities = 3, 3
	for seed := range uint64(400) {
		g := grid{rand.New(rand.NewPCG(seed, 9)), 1e6 * float64(seed%2), 0.1}
		x, stated := unknowns(n*facilities), &model.Model{Dim: n * facilities}
		for k := range facilities {
			for range 1 + g.IntN(4) {
				point := []float64{
					g.origin + g.length(0, 1000), g.origin + g.length(0, 1000), g.origin + g.length(0, 1000),
				}
				weight := expr.Constant(math.Round(math.Pow(10, 6*g.Float64())))
				stated.Terms = append(stated.Terms,
					expr.Scaled(expr.Distance(expr.Chebyshev, x[k*n:][:n], point, 1), weight, 1))
			}
		}
		for i := n; i < len(x); i++ {
			stated.Terms = append(stated.Terms, expr.Absolute(expr.Plane(pair(i, 1, i-n, -1), 0)))
		}
		g.sides(stated, pair(g.IntN(len(x)), 1, g.IntN(len(x)), -1))
		if _, fault := compareMethods(budget.Unlimited(t.Context()), stated, 1e-5+1e-8*g.origin); fault != nil {
			t.Fatalf("seed %d: %v", seed, fault)
		}
	}
}
