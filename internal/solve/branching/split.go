package branching

import (
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/solve/convex"
)

// mostPieces bounds the affine pieces of a function that is kept from below.
const mostPieces = 1 << 12

// dissect writes one entry that is not convex as core + rest. The core has no shift and is no sum, and the rest is convex.
func dissect(e *convex.Expr) (core, rest *convex.Expr) {
	rest = convex.Fixed(e.Shift, 1)
	rest.Cancelled = e.Cancelled
	if e.Kind != convex.Sum {
		bare := *e
		bare.Shift, bare.Cancelled = convex.Constant(0), 0
		return &bare, rest
	}
	var others []*convex.Expr
	for _, arg := range e.Args {
		if arg = convex.Scaled(arg, e.Scale, arg.Len); arg.IsConvex() {
			others = append(others, arg)
		} else {
			var inner *convex.Expr
			core, inner = dissect(arg)
			others = append(others, inner)
		}
	}
	return core, convex.Total(append(others, rest))
}

// operands returns rest plus each argument of a max or a min, in batches.
func operands(core, rest *convex.Expr) (parts []*convex.Expr) {
	for _, arg := range core.Args {
		parts = append(parts, convex.Add(convex.Scaled(arg, core.Scale, arg.Len), rest))
	}
	return parts
}

// conjuncts returns clauses that together say what c does, with no max at the top of one that is not convex.
func conjuncts(c *clause) []*clause {
	if c.IsConvex() || c.Len > 1 {
		return []*clause{c}
	}
	core, rest := dissect(c.Expr)
	if core.Kind != convex.Max {
		return []*clause{c}
	}
	var all []*clause
	for _, part := range operands(core, rest) {
		all = append(all, conjuncts(c.derived(0, part))...)
	}
	return all
}

// split returns nodes that cover the points at which the condition holds, and that say more about it. x breaks it.
func (t *tree) split(c condition, x []float64) []*node {
	if c.refine != nil {
		return c.refine(x)
	}
	whole := c.derived(c.entry, c.Entry(c.entry))
	if whole.IsConvex() {
		return []*node{{clauses: []*clause{whole}}}
	}
	switch core, rest := dissect(whole.Expr); {
	case core.Kind == convex.Min:
		return t.alternatives(whole, operands(core, rest))
	case core.Kind == convex.Zone:
		return zoneCells(whole, core)
	case core.Kind != convex.Opposite:
		return []*node{{clauses: conjuncts(whole)}}
	default:
		return t.keepAway(whole, convex.Scaled(core.Args[0], core.Scale, 1), rest, x)
	}
}

// alternatives returns a node for each entry of the parts. Where an alternative is a half-space, the later ones leave it out.
func (t *tree) alternatives(whole *clause, parts []*convex.Expr) (children []*node) {
	const mostExcluded = 8
	var excluded []*clause
	for _, part := range parts {
		for j := 0; j < part.Len && t.take(nodeBytes); j++ {
			e := part.Entry(j)
			children = append(children, &node{clauses: append(conjuncts(whole.derived(0, e)), excluded...)})
			if whole.ref.Constraint && e.IsAffine() && len(excluded) < mostExcluded {
				excluded = append(excluded, fence(convex.Negated(e)))
			}
		}
	}
	t.ledger.Release(nodeBytes * len(children))
	return children
}

// keepAway splits rest - g, for a convex g.
func (t *tree) keepAway(whole *clause, g, rest *convex.Expr, x []float64) (children []*node) {
	if g.Kind == convex.Euclidean {
		return t.sectors(whole, g, rest, x)
	}
	if g.Uses(convex.Euclidean) {
		var parts []*convex.Expr
		for _, arg := range g.Args {
			parts = append(parts, convex.Add(convex.Opposed(convex.Shifted(convex.Scaled(arg, g.Scale, arg.Len), g.Shift, arg.Len)), rest))
		}
		return t.alternatives(whole, parts)
	}
	// Each node is where one piece is the greatest, so that no two overlap.
	const mostFenced = 8
	pieces := affinePieces(g)
	for k, piece := range pieces {
		child := &node{clauses: []*clause{whole.derived(0, convex.Add(convex.Negated(piece), rest))}}
		for l := 0; l < len(pieces) && len(pieces) <= mostFenced; l++ {
			if l != k {
				child.clauses = append(child.clauses, fence(convex.Add(pieces[l], convex.Negated(piece))))
			}
		}
		children = append(children, child)
	}
	return children
}

// signed returns what is inside an absolute value, with its scale.
func signed(gap *convex.Expr) *convex.Expr {
	inner := convex.Plane(gap.Dir, gap.Offset.At(0))
	inner.Cancelled = gap.Cancelled
	return convex.Scaled(inner, gap.Scale, 1)
}

// affinePieces returns affine functions whose greatest is the piecewise-linear g, which has one entry.
func affinePieces(g *convex.Expr) (pieces []*convex.Expr) {
	scale := g.Scale
	switch {
	case g.IsAffine():
		return []*convex.Expr{g}
	case g.Kind == convex.Abs:
		pieces, scale = []*convex.Expr{signed(g), convex.Negated(signed(g))}, convex.Constant(1)
	case g.Kind.IsMax():
		for arg, j := range g.Operands(0) {
			pieces = append(pieces, affinePieces(arg.Entry(j))...)
		}
	default:
		pieces = []*convex.Expr{convex.Fixed(convex.Constant(0), 1)}
		for arg, j := range g.Operands(0) {
			var sums []*convex.Expr
			for _, next := range affinePieces(arg.Entry(j)) {
				for _, piece := range pieces {
					sums = append(sums, convex.Add(piece, next))
				}
			}
			pieces = sums
		}
	}
	for i, piece := range pieces {
		pieces[i] = convex.Shifted(convex.Scaled(piece, scale, 1), g.Shift, 1)
	}
	return slices.DeleteFunc(pieces, func(e *convex.Expr) bool { return math.IsInf(e.Shift.At(0), -1) })
}

// pieceCount bounds the number of [affinePieces] of an entry of g.
func pieceCount(g *convex.Expr) float64 {
	switch {
	case g.IsAffine():
		return 1
	case g.Kind == convex.Abs:
		return 2
	}
	sum, product := 0.0, 1.0
	for _, arg := range g.Args {
		count, times := pieceCount(arg), 1.0
		if g.Reduces {
			times = float64(arg.Len)
		}
		sum, product = sum+times*count, product*math.Pow(count, times)
	}
	if g.Kind.IsMax() {
		return sum
	}
	return product
}
