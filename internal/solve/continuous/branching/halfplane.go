package branching

import (
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/solve/expr"
)

type point = [2]float64

// halfPlane is normal·(p - through) <= 0, with a normal of length 1.
type halfPlane struct{ normal, through point }

func (h halfPlane) at(p point) float64 {
	return h.normal[0]*(p[0]-h.through[0]) + h.normal[1]*(p[1]-h.through[1])
}

func (h halfPlane) opposite() halfPlane {
	return halfPlane{point{-h.normal[0], -h.normal[1]}, h.through}
}

// below returns the half-plane in which one coordinate is at most the limit.
func below(axis int, limit float64) (h halfPlane) {
	h.normal[axis], h.through[axis] = 1, limit
	return h
}

// of returns the constraint that keeps the affine point (x, y) in the half-plane.
func (h halfPlane) of(x, y *expr.Expr) *expr.Expr {
	e := expr.Add(expr.Scaled(x, expr.Constant(h.normal[0]), 1), expr.Scaled(y, expr.Constant(h.normal[1]), 1))
	e = expr.Shifted(e, expr.Constant(h.at(point{})), 1)
	e.Cancelled = max(e.Cancelled, math.Abs(h.normal[0]*h.through[0])+math.Abs(h.normal[1]*h.through[1]))
	return e
}

// boxSides returns the half-planes of a box.
func boxSides(lo, hi point) []halfPlane {
	return []halfPlane{below(0, lo[0]).opposite(), below(0, hi[0]), below(1, lo[1]).opposite(), below(1, hi[1])}
}

// beyondBox returns four convex sets, each as its half-planes, that cover what lies outside a box.
func beyondBox(lo, hi point) (parts [][]halfPlane) {
	sides := boxSides(lo, hi)
	for k, side := range sides {
		parts = append(parts, append(slices.Clone(sides[:k&^1]), side.opposite()))
	}
	return parts
}
