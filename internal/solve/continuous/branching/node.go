package branching

import (
	"slices"

	"github.com/tropic-lang/tropic/internal/solve/expr"
	"github.com/tropic-lang/tropic/internal/solve/model"
)

// clause is a batch of terms or constraints that comes from the entries of the model from ref on.
type clause struct {
	*expr.Expr
	ref model.Ref
	// shared says that all its entries come from that one entry.
	shared bool
	// isBranching says that no one entry is behind it: it only keeps sibling nodes from overlapping, or is a cut.
	isBranching bool
	// isSector says that it is a side or the chord of a sector around a disc.
	isSector bool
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

// branchingConstraint returns the branching constraint e <= 0, which the model does not have.
func branchingConstraint(e *expr.Expr) *clause {
	return &clause{Expr: e, ref: model.Ref{Constraint: true}, isBranching: true}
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
	// interval is set if the node narrows the range of a whole unknown.
	interval *interval
	// square is set while the node is a cell of the quadtree.
	square *square
	// cellBytes is the memory of the cell of a region that the node stands for, if any.
	cellBytes int

	bound float64
	depth int
	// inherited is the answer to the parent's relaxation, which may still stand.
	inherited *model.Answer
}

const nodeBytes = 1024

// Bound implements [search.Node].
func (n *node) Bound() float64 { return n.bound }

// Precedes implements [search.Node]. The deeper node is nearer to a feasible point.
func (n *node) Precedes(other *node) bool { return n.depth > other.depth }

// Bytes implements [search.Node].
func (n *node) Bytes() int {
	if n.square != nil {
		return nodeBytes/4 + 4*len(n.square.relevant)
	}
	return nodeBytes*(1+len(n.clauses)) + n.cellBytes
}

// relaxation is a node's convex model, with the conditions that it leaves out.
type relaxation struct {
	model.Model
	// terms and constraints hold the clause behind each part.
	terms, constraints []*clause
	// nonconvex holds the clauses that are left out, and decided those of their entries that an ancestor split on.
	nonconvex []*clause
	decided   map[condition]bool
	// intervals has the range of each whole unknown.
	intervals []interval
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
				r.nonconvex = append(r.nonconvex, c)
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
		r.Constraints = append(r.Constraints, c.Expr)
		r.constraints = append(r.constraints, c)
	} else {
		r.Terms = append(r.Terms, c.Expr)
		r.terms = append(r.terms, c)
	}
}

// origin returns the entry of the model behind one of the relaxation, unless that is a branching constraint.
func (r *relaxation) origin(ref model.Ref) (model.Ref, bool) {
	c := r.clauseOf(ref)
	return c.refOf(ref.Entry), !c.isBranching
}

func (r *relaxation) clauseOf(ref model.Ref) *clause {
	if ref.Constraint {
		return r.constraints[ref.Part]
	}
	return r.terms[ref.Part]
}
