package expr

import (
	"math"
	"slices"
	"testing"
)

func TestOppositesAndMinimaHaveTheirPlainValues(t *testing.T) {
	forRandomExprs(t, func(m maker, a twin, ev *Evaluator, expect expectation) {
		b, j := m.expr(1), m.IntN(m.n)
		least := m.reduced(a, Least, math.Min)
		mixed := Greater(Opposed(a.Expr), Add(least.Expr, b.Expr))
		want := max(-a.at(ev.X, j), least.at(ev.X, j)+b.at(ev.X, j))
		expect("an opposite", ev.At(Opposed(a.Expr), j), -a.at(ev.X, j))
		expect("an opposite's opposite", ev.At(Opposed(Opposed(a.Expr)), j), a.at(ev.X, j))
		expect("a mixture", ev.At(mixed, j), want)
		expect("its opposite", ev.At(Opposed(mixed), j), -want)
		if mixed.IsConvex() {
			t.Fatal("an expression with a min is said to be convex")
		}
	})
}

func TestSteepnessBoundsEveryChange(t *testing.T) {
	forRandomExprs(t, func(m maker, e twin, ev *Evaluator, expect expectation) {
		j, elsewhere := m.IntN(m.n), m.numbers(2, -20, 20, m.unit)
		step := max(math.Abs(elsewhere[0]-ev.X[0]), math.Abs(elsewhere[1]-ev.X[1]))
		change := math.Abs(e.at(elsewhere, j) - e.at(ev.X, j))
		expect("the change beyond its bound", max(0, change-Steepness(e.Expr, j)*step), 0)
	})
}

func TestRecessionIsTheSlopeFarOut(t *testing.T) {
	forRandomExprs(t, func(m maker, e twin, ev *Evaluator, expect expectation) {
		// The data are small whole numbers of units, so no breakpoint lies this far out.
		const far = 1 << 50
		j := m.IntN(m.n)
		slope := e.at([]float64{far * ev.X[0], far * ev.X[1]}, j) / far
		expect("the slope", ev.At(Recession(e.Expr), j), slope)
	})
}

func TestARootOfSquaresIsEuclidean(t *testing.T) {
	forRandomExprs(t, func(m maker, _ twin, ev *Evaluator, expect expectation) {
		a, b, j := m.affine(), m.affine(), m.IntN(m.n)
		first, _ := Squared(a.Expr)
		second, _ := Squared(b.Expr)
		root, ok := Root(Add(first, Scaled(second, Constant(4), m.n)))
		if !ok {
			t.Fatal("a sum of squares has no root")
		}
		expect("the root", ev.At(root, j), math.Hypot(a.at(ev.X, j), 2*b.at(ev.X, j)))
	})
}

func TestASiteDistanceGivesItsPointsWeightsAndAddends(t *testing.T) {
	norms := map[Metric]func(dx, dy float64) float64{Chebyshev: math.Max, Rectilinear: plus, Euclidean: math.Hypot}
	forRandomExprs(t, func(m maker, _ twin, ev *Evaluator, expect expectation) {
		metric := []Metric{Chebyshev, Rectilinear, Euclidean}[m.IntN(3)]
		points, w, h := m.numbers(2*m.n, -5, 5, m.unit), m.numbers(m.n, 1, 3, 1), m.numbers(m.n, -5, 5, m.unit)
		e := Shifted(Scaled(Distance(metric, []*Expr{Var(1), Var(0)}, points, m.n), Values(w), m.n), Values(h), m.n)
		for sign, batch := range map[float64]*Expr{1: e, -1: Opposed(e)} {
			d, ok := batch.AsSiteDistance()
			if !ok || d.Metric != metric || d.Site != [2]int{1, 0} || d.Opposed != (sign < 0) {
				t.Fatalf("with the sign %v, it reads %+v", sign, d)
			}
			if !slices.Equal(d.Points(), points) {
				t.Fatalf("the points are %v, want %v", d.Points(), points)
			}
			for j := range m.n {
				p := d.Point(j)
				plain := norms[metric](math.Abs(ev.X[1]-p[0]), math.Abs(ev.X[0]-p[1]))
				expect("the value", d.Addend(j)+sign*d.Weight(j)*plain, ev.At(batch, j))
			}
		}
	})
}

func TestOtherDistancesAreNoSiteDistances(t *testing.T) {
	x, y := Var(0), Var(1)
	for name, e := range map[string]*Expr{
		"on the sphere":     Distance(GreatCircle, []*Expr{x, y}, []float64{1, 2}, 1),
		"in space":          Distance(Euclidean, []*Expr{x, y, Var(2)}, []float64{1, 2, 3}, 1),
		"between two sites": Distance(Euclidean, []*Expr{Add(x, Negated(Var(2))), y}, []float64{0, 0}, 1),
		"stretched":         Distance(Euclidean, []*Expr{Scaled(x, Constant(2), 1), y}, []float64{1, 2}, 1),
		"affine":            x,
	} {
		if _, ok := e.AsSiteDistance(); ok {
			t.Errorf("%s: it is read as a distance from one site in the plane", name)
		}
	}
}
