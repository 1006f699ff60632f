package scene

import (
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/draw/figure"
	"github.com/tropic-lang/tropic/internal/solve/expr"
	"github.com/tropic-lang/tropic/internal/solve/model"
)

// roundShadow returns points on the outline of the convex set where the constraints hold, within the view.
// Between two known points it looks outwards for a farther one, until none stands out visibly.
func (s *scene) roundShadow(p Plane, constraints []*expr.Expr) []figure.Point {
	const visible = 1.0 / 2000
	constraints = slices.Clip(constraints)
	for axis, i := range p {
		inView := expr.Shifted(offBy(i, s.view.centre()[axis]), expr.Constant(-s.view.span(axis)/2), 1)
		constraints = append(constraints, inView)
	}
	farthest := func(dx, dy float64) (figure.Point, bool) {
		cost := expr.Plane(expr.Combine(-dx, expr.Axis(p[0], 1), -dy, expr.Axis(p[1], 1)), 0)
		if best := s.minimize([]*expr.Expr{cost}, constraints); best != nil {
			return p.project(best.Point), true
		}
		return figure.Point{}, false
	}
	var ring []figure.Point
	for _, dir := range []figure.Point{{1, 0}, {0, 1}, {-1, 0}, {0, -1}} {
		v, ok := farthest(dir[0], dir[1])
		if !ok {
			return nil
		}
		ring = append(ring, v)
	}
	for at := 0; at < len(ring); at++ {
		a, b := ring[at], ring[(at+1)%len(ring)]
		dx, dy := b[1]-a[1], a[0]-b[0]
		length := math.Hypot(dx, dy)
		if length <= visible*s.view.size() {
			continue
		}
		v, ok := farthest(dx/length, dy/length)
		if ok && (dx*(v[0]-a[0])+dy*(v[1]-a[1]))/length > visible*s.view.size() {
			ring = slices.Insert(ring, at+1, v)
			at--
		}
	}
	return slices.Compact(ring)
}

// optimalConstraints returns constraints that only the optima meet, give or take too little to see.
func (s *scene) optimalConstraints() []*expr.Expr {
	constraints := slices.Clone(s.best.Model.Constraints)
	level := s.best.Value + 1e-9*math.Abs(s.best.Value) + s.best.Noise
	for _, e := range s.best.Model.Terms {
		constraints = append(constraints, expr.Shifted(e, expr.Constant(-level), e.Len))
	}
	return constraints
}

func isCurved(constraints []*expr.Expr) bool {
	return (&model.Model{Constraints: constraints}).IsCurved()
}
