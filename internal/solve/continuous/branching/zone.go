package branching

import (
	"slices"
	"unsafe"

	"github.com/tropic-lang/tropic/internal/base/rounding"
	"github.com/tropic-lang/tropic/internal/solve/expr"
	"github.com/tropic-lang/tropic/internal/solve/geom/clip"
	"github.com/tropic-lang/tropic/internal/solve/geom/region"
)

// cell is a convex polygon, with the parts of a region's sides that pass through it.
type cell struct {
	tree  *tree
	zone  *expr.Expr
	whole *clause
	// corners are its vertices, and edges the half-planes of the edges that start at each.
	corners []point
	edges   []halfPlane
	sides   []region.Side
	// tolerance is the rounding in the coordinates.
	tolerance float64
}

const sideBytes = int(unsafe.Sizeof(region.Side{}))

// zoneCells splits a [expr.Zone] into the region's bounding box and, if the point may be outside, the rest.
func (t *tree) zoneCells(whole *clause, zone *expr.Expr) (children []*node) {
	lo, hi := zone.Region.Min, zone.Region.Max
	box := boxSides(lo, hi)
	root := &cell{
		tree:      t,
		zone:      zone,
		whole:     whole,
		corners:   []point{lo, {hi[0], lo[1]}, hi, {lo[0], hi[1]}},
		edges:     []halfPlane{box[2], box[1], box[3], box[0]},
		sides:     zone.Region.Sides,
		tolerance: 16 * rounding.Allowance * max(-lo[0], -lo[1], hi[0], hi[1]),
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
	n := &node{clauses: c.clausesOf(c.edges)}
	if len(c.sides) > 0 {
		remaining := c.whole.derived(0, c.whole.Expr)
		remaining.refine = c.halves
		n.clauses = append(n.clauses, remaining)
	}
	return n
}

// halves splits the cell in two, and keeps the parts in which the point may be.
func (c *cell) halves([]float64) (children []*node) {
	const few = 3
	// While they are made, each half may have all the sides, with room to grow.
	scratch := 4 * sideBytes * len(c.sides)
	defer c.tree.ledger.Release(scratch)
	if !c.tree.take(scratch) {
		return nil
	}
	line := c.medianLine()
	a, b := c.clipped(line, noSide), c.clipped(line.opposite(), noSide)
	gainsNothing := max(len(a.sides), len(b.sides)) == len(c.sides) || a.corners == nil || b.corners == nil
	if len(c.sides) <= few || gainsNothing {
		// A split along a side is sure to dispose of that one.
		k := len(c.sides) / 2
		line = halfPlane{c.zone.Outward(&c.sides[k]), c.sides[k].From}
		a, b = c.clipped(line, k), c.clipped(line.opposite(), k)
	}
	for _, part := range []*cell{a, b} {
		if len(part.corners) > 2 && (len(part.sides) > 0 || part.isAllowed()) {
			child := part.node()
			child.supersedes = true
			child.cellBytes = sideBytes * cap(part.sides)
			children = append(children, child)
		}
	}
	return children
}

// medianLine returns a half-plane whose border crosses the longer extent of the sides, at the median of their ends.
func (c *cell) medianLine() halfPlane {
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

const noSide = -1

// clipped returns the part of the cell in a half-plane, with the sides that cross it, apart from the one that the
// half-plane runs along. The part is empty if it is no thicker than rounding, or if the search must stop.
func (c *cell) clipped(h halfPlane, along int) *cell {
	const workPerEdge = 8
	if !slices.ContainsFunc(c.corners, func(p point) bool { return h.at(p) <= -c.tolerance }) {
		return &cell{}
	}
	part := &cell{tree: c.tree, zone: c.zone, whole: c.whole, tolerance: c.tolerance}
	for corner := range clip.HalfPlane(c.corners, h.at) {
		edge := h
		if corner.Edge != clip.Border {
			edge = c.edges[corner.Edge]
		}
		part.corners = append(part.corners, corner.At)
		part.edges = append(part.edges, edge)
	}
	for k, side := range c.sides {
		if !c.tree.check(c.tree.ledger.Spend(workPerEdge * len(part.edges))) {
			return &cell{}
		}
		if k != along && part.isCrossedBy(side) {
			part.sides = append(part.sides, side)
		}
	}
	return part
}

// isCrossedBy reports whether a side passes through the cell's interior, by more than rounding.
func (c *cell) isCrossedBy(side region.Side) bool {
	enters, leaves := 0.0, 1.0
	for _, edge := range c.edges {
		a, b := edge.at(side.From)+c.tolerance, edge.at(side.To)+c.tolerance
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
		middle[0] += corner[0] / float64(len(c.corners))
		middle[1] += corner[1] / float64(len(c.corners))
	}
	depth, _ := c.zone.Region.Depth(middle)
	return (depth > 0) == c.zone.Outside
}
