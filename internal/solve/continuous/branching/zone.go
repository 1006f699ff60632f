package branching

import (
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/rounding"
	"github.com/tropic-lang/tropic/internal/solve/expr"
	"github.com/tropic-lang/tropic/internal/solve/geom/region"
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

// cell is a convex polygon, with the parts of a region's sides that pass through it.
type cell struct {
	zone    *expr.Expr
	whole   *clause
	corners []corner
	sides   []region.Side
	// slack is the rounding in the coordinates.
	slack float64
}

// corner is a vertex of a cell, with the half-plane of the edge that starts there.
type corner struct {
	point
	edge halfPlane
}

// zoneCells splits a [expr.Zone] into the region's bounding box and, if the point may be outside, the rest.
func zoneCells(whole *clause, zone *expr.Expr) (children []*node) {
	lo, hi := zone.Region.Min, zone.Region.Max
	edges := boxSides(lo, hi)
	root := &cell{
		zone: zone, whole: whole, sides: zone.Region.Sides,
		corners: []corner{{lo, edges[2]}, {point{hi[0], lo[1]}, edges[1]}, {hi, edges[3]}, {point{lo[0], hi[1]}, edges[0]}},
		slack:   16 * rounding.Allowance * max(-lo[0], -lo[1], hi[0], hi[1]),
	}
	if zone.Outside {
		for _, part := range beyondBox(lo, hi) {
			children = append(children, &node{clauses: root.clausesOf(part)})
		}
	}
	return append(children, root.node())
}

func (c *cell) clausesOf(edges []halfPlane) (clauses []*clause) {
	for _, edge := range edges {
		clauses = append(clauses, c.whole.derived(0, edge.of(c.zone.Args[0], c.zone.Args[1])))
	}
	return clauses
}

// node returns the node that keeps the point in the cell.
func (c *cell) node() *node {
	edges := make([]halfPlane, len(c.corners))
	for i, corner := range c.corners {
		edges[i] = corner.edge
	}
	n := &node{clauses: c.clausesOf(edges)}
	if len(c.sides) > 0 {
		open := c.whole.derived(0, c.whole.Expr)
		open.refine = c.halves
		n.clauses = append(n.clauses, open)
	}
	return n
}

// halves cuts the cell in two, and keeps the parts in which the point may be.
func (c *cell) halves([]float64) (children []*node) {
	const few = 3
	cut := c.middleCut()
	parts := [2]*cell{c.clipped(cut), c.clipped(cut.opposite())}
	if len(c.sides) <= few || max(len(parts[0].sides), len(parts[1].sides)) == len(c.sides) || parts[0].corners == nil || parts[1].corners == nil {
		// A cut along a side is sure to dispose of that one.
		k, rest := len(c.sides)/2, *c
		cut, rest.sides = halfPlane{c.zone.Outward(&c.sides[k]), c.sides[k].From}, slices.Concat(c.sides[:k], c.sides[k+1:])
		parts = [2]*cell{rest.clipped(cut), rest.clipped(cut.opposite())}
	}
	for _, part := range parts {
		if len(part.corners) > 2 && (len(part.sides) > 0 || part.isAllowed()) {
			child := part.node()
			child.supersedes = true
			children = append(children, child)
		}
	}
	return children
}

// middleCut returns a cut across the longer extent of the sides, through the middle one of their ends.
func (c *cell) middleCut() halfPlane {
	const sampled = 64
	var ends [2][]float64
	for k := 0; k < len(c.sides); k += 1 + len(c.sides)/sampled {
		for axis := range ends {
			ends[axis] = append(ends[axis], c.sides[k].From[axis])
		}
	}
	axis := 0
	if slices.Max(ends[1])-slices.Min(ends[1]) > slices.Max(ends[0])-slices.Min(ends[0]) {
		axis = 1
	}
	slices.Sort(ends[axis])
	return below(axis, ends[axis][len(ends[axis])/2])
}

// clipped returns the part of the cell in a half-plane (Sutherland and Hodgman), with the sides that cross it.
func (c *cell) clipped(h halfPlane) *cell {
	part := &cell{zone: c.zone, whole: c.whole, slack: c.slack}
	deepest := 0.0
	for i, from := range c.corners {
		to := c.corners[(i+1)%len(c.corners)]
		a, b := h.at(from.point), h.at(to.point)
		crossing := point{from.point[0] + (to.point[0]-from.point[0])*a/(a-b), from.point[1] + (to.point[1]-from.point[1])*a/(a-b)}
		switch deepest = min(deepest, a); {
		case a == 0 && b > 0:
			part.corners = append(part.corners, corner{from.point, h})
		case a < 0 && b > 0:
			part.corners = append(part.corners, from, corner{crossing, h})
		case a <= 0:
			part.corners = append(part.corners, from)
		case b < 0:
			part.corners = append(part.corners, corner{crossing, from.edge})
		}
	}
	if deepest > -c.slack {
		return &cell{}
	}
	for _, side := range c.sides {
		if part.isCrossedBy(side) {
			part.sides = append(part.sides, side)
		}
	}
	return part
}

// isCrossedBy reports whether a side passes through the cell's interior, by more than rounding.
func (c *cell) isCrossedBy(side region.Side) bool {
	enters, leaves := 0.0, 1.0
	for _, corner := range c.corners {
		a, b := corner.edge.at(side.From)+c.slack, corner.edge.at(side.To)+c.slack
		switch {
		case a >= 0 && b >= 0:
			return false
		case a > 0:
			enters = max(enters, a/(a-b))
		case b > 0:
			leaves = min(leaves, a/(a-b))
		}
	}
	return enters < leaves
}

// isAllowed tests the middle of a cell that no side crosses.
func (c *cell) isAllowed() bool {
	var middle point
	for _, corner := range c.corners {
		middle[0], middle[1] = middle[0]+corner.point[0]/float64(len(c.corners)), middle[1]+corner.point[1]/float64(len(c.corners))
	}
	depth, _ := c.zone.Region.Depth(middle)
	return (depth > 0) == c.zone.Outside
}
