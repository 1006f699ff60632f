package branching

import (
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/solve/expr"
)

// mostPieces bounds the affine pieces of a function that is kept from below.
const mostPieces = 1 << 12

// decompose writes one entry that is not convex as core + rest.
// The core has no shift and is no sum, and the rest is convex.
func decompose(e *expr.Expr) (core, rest *expr.Expr) {
	rest = expr.Fixed(e.Shift, 1)
	rest.Cancelled = e.Cancelled
	if e.Kind != expr.Sum {
		bare := *e
		bare.Shift, bare.Cancelled = expr.Constant(0), 0
		return &bare, rest
	}
	var others []*expr.Expr
	for _, arg := range e.Args {
		if arg = expr.Scaled(arg, e.Scale, arg.Len); arg.IsConvex() {
			others = append(others, arg)
		} else {
			var inner *expr.Expr
			core, inner = decompose(arg)
			others = append(others, inner)
		}
	}
	return core, expr.Total(append(others, rest))
}

// operands returns rest plus each argument of a max or a min, in batches.
func operands(core, rest *expr.Expr) (parts []*expr.Expr) {
	for _, arg := range core.Args {
		parts = append(parts, expr.Add(expr.Scaled(arg, core.Scale, arg.Len), rest))
	}
	return parts
}

// conjuncts returns clauses that together say what c does, with no max at the top of one that is not convex.
func conjuncts(c *clause) []*clause {
	if c.IsConvex() || c.Len > 1 {
		return []*clause{c}
	}
	core, rest := decompose(c.Expr)
	if core.Kind != expr.Max {
		return []*clause{c}
	}
	var all []*clause
	for _, part := range operands(core, rest) {
		all = append(all, conjuncts(c.derived(0, part))...)
	}
	return all
}

// split returns nodes that cover the points at which the condition holds, and that say more about it.
// The point x violates it.
func (t *tree) split(c condition, x []float64) []*node {
	if c.refine != nil {
		return c.refine(x)
	}
	whole := c.derived(c.entry, c.Entry(c.entry))
	if whole.IsConvex() {
		return []*node{{clauses: []*clause{whole}}}
	}
	switch core, rest := decompose(whole.Expr); {
	case core.Kind == expr.Min:
		return t.alternatives(whole, operands(core, rest))
	case core.Kind == expr.Zone:
		return t.zoneCells(whole, core)
	case core.Kind != expr.Opposite:
		return []*node{{clauses: conjuncts(whole)}}
	default:
		return t.keepAway(whole, expr.Scaled(core.Args[0], core.Scale, 1), rest, x)
	}
}

// alternatives returns a node for each entry of the parts.
// Where an alternative is a half-space, the later ones leave it out.
func (t *tree) alternatives(whole *clause, parts []*expr.Expr) (children []*node) {
	const mostExcluded = 8
	var excluded []*clause
	for _, part := range parts {
		for j := 0; j < part.Len && t.take(nodeBytes); j++ {
			e := part.Entry(j)
			if math.IsInf(e.Shift.At(0), 1) && slices.ContainsFunc(parts, mayBeFinite) {
				continue
			}
			children = append(children, &node{clauses: append(conjuncts(whole.derived(0, e)), excluded...)})
			if whole.ref.Constraint && e.IsAffine() && len(excluded) < mostExcluded {
				excluded = append(excluded, branchingConstraint(expr.Negated(e)))
			}
		}
	}
	t.ledger.Release(nodeBytes * len(children))
	return children
}

func mayBeFinite(e *expr.Expr) bool {
	least, _ := e.Shift.Range(e.Len)
	return !math.IsInf(least, 1)
}

// keepAway splits rest - g, for a convex g.
func (t *tree) keepAway(whole *clause, g, rest *expr.Expr, x []float64) (children []*node) {
	if g.Kind == expr.Euclidean {
		return t.sectors(whole, g, rest, x)
	}
	if g.Uses(expr.Euclidean) {
		var parts []*expr.Expr
		for _, arg := range g.Args {
			member := expr.Shifted(expr.Scaled(arg, g.Scale, arg.Len), g.Shift, arg.Len)
			parts = append(parts, expr.Add(expr.Opposed(member), rest))
		}
		return t.alternatives(whole, parts)
	}
	// Each node is where one piece is the greatest, so that no two overlap.
	const mostSeparated = 8
	pieces := affinePieces(g)
	for k, piece := range pieces {
		child := &node{clauses: []*clause{whole.derived(0, expr.Add(expr.Negated(piece), rest))}}
		for l := 0; l < len(pieces) && len(pieces) <= mostSeparated; l++ {
			if l != k {
				child.clauses = append(child.clauses, branchingConstraint(expr.Add(pieces[l], expr.Negated(piece))))
			}
		}
		children = append(children, child)
	}
	return children
}

// signed returns what is inside an absolute value, with its scale.
func signed(gap *expr.Expr) *expr.Expr {
	inner := expr.Plane(gap.Dir, gap.Offset.At(0))
	inner.Cancelled = gap.Cancelled
	return expr.Scaled(inner, gap.Scale, 1)
}

// affinePieces returns affine functions whose greatest is the piecewise-linear g, which has one entry.
func affinePieces(g *expr.Expr) (pieces []*expr.Expr) {
	scale := g.Scale
	switch {
	case g.IsAffine():
		return []*expr.Expr{g}
	case g.Kind == expr.Abs:
		pieces = []*expr.Expr{signed(g), expr.Negated(signed(g))}
		scale = expr.Constant(1)
	case g.Kind.IsMax():
		for arg, j := range g.Operands(0) {
			pieces = append(pieces, affinePieces(arg.Entry(j))...)
		}
	default:
		pieces = []*expr.Expr{expr.Fixed(expr.Constant(0), 1)}
		for arg, j := range g.Operands(0) {
			var sums []*expr.Expr
			for _, next := range affinePieces(arg.Entry(j)) {
				for _, piece := range pieces {
					sums = append(sums, expr.Add(piece, next))
				}
			}
			pieces = sums
		}
	}
	for i, piece := range pieces {
		pieces[i] = expr.Shifted(expr.Scaled(piece, scale, 1), g.Shift, 1)
	}
	return slices.DeleteFunc(pieces, func(e *expr.Expr) bool { return math.IsInf(e.Shift.At(0), -1) })
}

// pieceCount bounds the number of [affinePieces] of an entry of g.
func pieceCount(g *expr.Expr) float64 {
	switch {
	case g.IsAffine():
		return 1
	case g.Kind == expr.Abs:
		return 2
	}
	sum, product := 0.0, 1.0
	for _, arg := range g.Args {
		count, times := pieceCount(arg), 1.0
		if g.Reduces {
			times = float64(arg.Len)
		}
		sum += times * count
		product *= math.Pow(count, times)
	}
	if g.Kind.IsMax() {
		return sum
	}
	return product
}
