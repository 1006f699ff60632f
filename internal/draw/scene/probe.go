package scene

import (
	"errors"
	"math"

	"github.com/tropic-lang/tropic/internal/draw/figure"
	"github.com/tropic-lang/tropic/internal/solve"
	"github.com/tropic-lang/tropic/internal/solve/continuous/linear"
	"github.com/tropic-lang/tropic/internal/solve/expr"
	"github.com/tropic-lang/tropic/internal/solve/model"
)

// The methods here find where constraints can hold, by solving small problems. After a failure they return nothing.

// minimize returns the solution of a problem in the model's unknowns, or nil if it has no optimum.
func (s *scene) minimize(terms, constraints []*expr.Expr) *solve.Solution {
	if s.err != nil {
		return nil
	}
	answer, err := solve.Solve(s.meter, &model.Model{Dim: s.best.Model.Dim, Terms: terms, Constraints: constraints})
	if errors.Is(err, model.ErrNotAttained) || !s.check(err) || answer.Status != model.Optimal {
		return nil
	}
	return answer
}

// argmin returns a central optimum of such a problem, or nil.
func (s *scene) argmin(terms, constraints []*expr.Expr) []float64 {
	if answer := s.minimize(terms, constraints); answer != nil {
		if set, err := answer.Optima(s.meter); s.check(err) {
			return set.Point
		}
	}
	return nil
}

// offBy returns |x[i] - v|.
func offBy(i int, v float64) *expr.Expr {
	return expr.Absolute(expr.Plane(expr.Axis(i, 1), -v))
}

// nearest returns a point that meets the constraints and is seen as near to target as any, or nil.
func (s *scene) nearest(p Plane, target figure.Point, constraints []*expr.Expr) []float64 {
	var distances []*expr.Expr
	for axis, i := range p.coordinates() {
		distances = append(distances, offBy(i, target[axis]))
	}
	return s.argmin(distances, constraints)
}

// bounds returns how far the constraints let each axis go. Sides that they leave open are infinite.
func (s *scene) bounds(p Plane, constraints []*expr.Expr) extent {
	open := emptyExtent()
	open.lo, open.hi = open.hi, open.lo
	for axis, i := range p.coordinates() {
		if least := s.minimize([]*expr.Expr{expr.Var(i)}, constraints); least != nil {
			open.lo[axis] = least.Value
		}
		if greatest := s.minimize([]*expr.Expr{expr.Negated(expr.Var(i))}, constraints); greatest != nil {
			open.hi[axis] = -greatest.Value
		}
	}
	return open
}

// region returns the part of the view where the constraints can hold, or nil.
func (s *scene) region(p Plane, constraints []*expr.Expr) []figure.Point {
	if s.err != nil {
		return nil
	}
	if p[1] < 0 {
		return s.band(p, constraints)
	}
	if isCurved(constraints) {
		return s.roundShadow(p, constraints)
	}
	return s.shadow(p, model.Feasibility(s.best.Model.Dim, constraints))
}

// band is the region of one unknown: an interval, drawn over the view's whole height.
func (s *scene) band(p Plane, constraints []*expr.Expr) []figure.Point {
	b := s.bounds(p, constraints)
	left, right, bottom, top := max(b.lo[0], s.view.lo[0]), min(b.hi[0], s.view.hi[0]), s.view.lo[1], s.view.hi[1]
	switch {
	case s.nearest(p, s.view.centre(), constraints) == nil:
		return nil
	case math.Abs(right-left) < 1e-6*s.view.span(0):
		return []figure.Point{{left, bottom}, {left, top}}
	case left > right:
		return nil
	}
	return []figure.Point{{left, bottom}, {right, bottom}, {right, top}, {left, top}}
}

// shadow returns the corners of a model's optimal set as the view shows it.
func (s *scene) shadow(p Plane, m *model.Model) []figure.Point {
	corners, err := linear.Shadow(s.meter, m, linear.Window{I: p[0], K: p[1], Min: s.view.lo, Max: s.view.hi})
	s.check(err)
	return corners
}
