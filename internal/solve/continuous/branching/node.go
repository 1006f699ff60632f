package branching

import (
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/solve/expr"
	"github.com/tropic-lang/tropic/internal/solve/model"
)

// clause is a batch of terms or constraints that comes from the entries of the model from ref on.
type clause struct {
	*expr.Expr
	ref model.Ref
	// shared says that all its entries come from that one entry, and isFence that it only divides the work.
	shared, isFence bool
	// refine is set for a condition that is partly decided. It takes the place of the usual branching.
	refine func(x []float64) []*node
}

func (c *clause) refOf(j int) model.Ref {
	if c.shared {
		return c.ref
	}
	return c.ref.Plus(j)
}

// derived returns a clause that is part of what entry j says.
func (c *clause) derived(j int, e *expr.Expr) *clause {
	return &clause{Expr: e, ref: c.refOf(j), shared: true}
}

// levelled returns the clause with a slope of about 1, if it is a half-space. The constraints of a relaxation come from
// all over the model, and the round method needs them in like units. A power of two changes no digit.
func (c *clause) levelled() *clause {
	if !c.ref.Constraint || c.Len != 1 || !c.IsAffine() || c.IsFixed() {
		return c
	}
	_, exponent := math.Frexp(expr.Steepness(c.Expr, 0))
	scaled := *c
	scaled.Expr = expr.Scaled(c.Expr, expr.Constant(math.Ldexp(1, 1-exponent)), 1)
	return &scaled
}

// fence returns the constraint e <= 0, which the model does not have.
func fence(e *expr.Expr) *clause {
	return &clause{Expr: e, ref: model.Ref{Constraint: true}, isFence: true}
}

// condition is one entry of a clause that is not convex.
type condition struct {
	*clause
	entry int
}

// node is a part of the search space: that of its parent, where its own clauses hold too.
type node struct {
	parent  *node
	clauses []*clause
	// decides is the condition that the clauses stand in for.
	decides condition
	// supersedes says that the clauses imply the convex ones that came with that condition.
	supersedes bool
	// square is set while the node is a cell of the quadtree.
	square *square

	bound float64
	depth int
	// inherited is the answer to the parent's relaxation, which may still stand.
	inherited *model.Answer
}

const nodeBytes = 1024

// relaxation is a node's convex model, with its open conditions.
type relaxation struct {
	model.Model
	// terms and constraints hold the clause behind each part.
	terms, constraints []*clause
	open               []*clause
	decided            map[condition]bool
}

func (n *node) relax(dim int) *relaxation {
	r := &relaxation{Model: model.Model{Dim: dim}, decided: map[condition]bool{}}
	var superseded []*clause
	for ; n != nil; n = n.parent {
		r.decided[n.decides] = true
		isImplied := slices.ContainsFunc(n.clauses, func(c *clause) bool { return slices.Contains(superseded, c) })
		for _, c := range n.clauses {
			switch {
			case !c.IsConvex():
				r.open = append(r.open, c)
			case n.parent != nil && !isImplied:
				r.add(c.levelled())
			case !isImplied:
				r.add(c)
			}
		}
		if n.supersedes {
			superseded = append(superseded, n.decides.clause)
		}
	}
	return r
}

func (r *relaxation) add(c *clause) {
	if c.ref.Constraint {
		r.Constraints, r.constraints = append(r.Constraints, c.Expr), append(r.constraints, c)
	} else {
		r.Terms, r.terms = append(r.Terms, c.Expr), append(r.terms, c)
	}
}

func (r *relaxation) dropFences() {
	clauses := r.constraints
	r.Constraints, r.constraints = nil, nil
	for _, c := range clauses {
		if !c.isFence {
			r.add(c)
		}
	}
}

// origin returns the entry of the model behind one of the relaxation, unless that is a fence.
func (r *relaxation) origin(ref model.Ref) (model.Ref, bool) {
	clauses := r.terms
	if ref.Constraint {
		clauses = r.constraints
	}
	c := clauses[ref.Part]
	return c.refOf(ref.Entry), !c.isFence
}

// nodes is a heap with the least bound on top. Among equals the deepest is, since it is nearest to a feasible point.
type nodes []*node

func (h nodes) Len() int      { return len(h) }
func (h nodes) Swap(i, k int) { h[i], h[k] = h[k], h[i] }
func (h *nodes) Push(n any)   { *h = append(*h, n.(*node)) }

func (h nodes) Less(i, k int) bool {
	return h[i].bound < h[k].bound || (h[i].bound == h[k].bound && h[i].depth > h[k].depth)
}

func (h *nodes) Pop() any {
	last := len(*h) - 1
	n := (*h)[last]
	(*h)[last], *h = nil, (*h)[:last]
	return n
}
