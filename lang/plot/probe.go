package plot

import (
	"math"

	"github.com/tropic-lang/tropic/internal/draw/figure"
	"github.com/tropic-lang/tropic/internal/solve"
	"github.com/tropic-lang/tropic/internal/solve/convex"
)

// The methods here learn the lie of the land by solving small problems of their own. After a failure they give nothing.

// minimize returns the solution of a problem in the model's unknowns, or nil if it has no optimum.
func (s *scene) minimize(terms, constraints []*convex.Expr) *solve.Solution {
	if s.err != nil {
		return nil
	}
	answer, err := solve.Solve(s.meter, &solve.Model{Dim: s.best.Model.Dim, Terms: terms, Constraints: constraints})
	if !s.check(err) || answer.Status != solve.Optimal {
		return nil
	}
	return answer
}

// argmin returns a central optimum of such a problem, or nil.
func (s *scene) argmin(terms, constraints []*convex.Expr) []float64 {
	if answer := s.minimize(terms, constraints); answer != nil {
		if optima, err := answer.Optima(s.meter); s.check(err) {
			return optima.Point
		}
	}
	return nil
}

// offBy returns |x[i] - v|.
func offBy(i int, v float64) *convex.Expr {
	return convex.Absolute(convex.Plane(convex.Linear{{Var: i, Value: 1}}, -v))
}

// nearest returns a point that meets the constraints and is seen as near to target as any, or nil.
func (s *scene) nearest(p plane, target figure.Point, constraints []*convex.Expr) []float64 {
	var distances []*convex.Expr
	for axis, i := range p.coordinates() {
		distances = append(distances, offBy(i, target[axis]))
	}
	return s.argmin(distances, constraints)
}

// bounds returns how far the constraints let each axis go. Sides that they leave open are infinite.
func (s *scene) bounds(p plane, constraints []*convex.Expr) extent {
	open := emptyExtent()
	open.lo, open.hi = open.hi, open.lo
	for axis, i := range p.coordinates() {
		if least := s.minimize([]*convex.Expr{convex.Var(i)}, constraints); least != nil {
			open.lo[axis] = least.Value
		}
		if greatest := s.minimize([]*convex.Expr{convex.Negated(convex.Var(i))}, constraints); greatest != nil {
			open.hi[axis] = -greatest.Value
		}
	}
	return open
}

// region returns the part of the frame where the constraints can hold, or nil.
func (s *scene) region(p plane, constraints []*convex.Expr) []figure.Point {
	if s.err != nil {
		return nil
	}
	if p[1] < 0 {
		return s.band(p, constraints)
	}
	return s.shape(solve.Region(s.meter, s.best.Model.Dim, constraints, s.window(p)))
}

// band is the region of one unknown: an interval, drawn over the frame's whole height.
func (s *scene) band(p plane, constraints []*convex.Expr) []figure.Point {
	b := s.bounds(p, constraints)
	left, right, bottom, top := max(b.lo[0], s.frame.lo[0]), min(b.hi[0], s.frame.hi[0]), s.frame.lo[1], s.frame.hi[1]
	switch {
	case s.nearest(p, s.frame.centre(), constraints) == nil:
		return nil
	case math.Abs(right-left) < 1e-6*s.frame.span(0):
		return []figure.Point{{left, bottom}, {left, top}}
	case left > right:
		return nil
	}
	return []figure.Point{{left, bottom}, {right, bottom}, {right, top}, {left, top}}
}

func (s *scene) window(p plane) solve.Window {
	return solve.Window{I: p[0], K: p[1], Min: s.frame.lo, Max: s.frame.hi}
}

func (s *scene) shape(corners []solve.Vertex, err error) (shape []figure.Point) {
	if s.check(err) {
		for _, corner := range corners {
			shape = append(shape, corner)
		}
	}
	return shape
}
