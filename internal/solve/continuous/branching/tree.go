package branching

import (
	"cmp"
	"container/heap"
	"errors"
	"maps"
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/rounding"
	"github.com/tropic-lang/tropic/internal/solve/expr"
	"github.com/tropic-lang/tropic/internal/solve/model"
	"github.com/tropic-lang/tropic/internal/solve/search"
	"github.com/tropic-lang/tropic/internal/solve/verify"
)

// precision is the relative gap at which a search around round distances counts as a proof.
const precision = rounding.Accuracy / 10

// tree is one search. Once err is set, it stops.
type tree struct {
	*problem
	run    *search.Run
	ledger budget.Ledger
	ev     *expr.Evaluator
	err    error

	root *node
	open nodes
	// best is the best feasible point so far, and ray shows that there is no best.
	best, ray *model.Answer
	// ties is set while the search gathers all optima.
	ties *gathering
	// binding holds the terms that held up the last relaxation.
	binding []model.Ref
	// blamed holds the constraints that ruled out a node.
	blamed map[model.Ref]bool
	quadtree
}

func newTree(p *problem, run *search.Run) *tree {
	t := &tree{problem: p, run: run, ledger: budget.Ledger{Meter: run}, ev: expr.NewEvaluator(run, p.Dim), blamed: map[model.Ref]bool{}}
	t.root = &node{bound: math.Inf(-1)}
	for ref, e := range p.Parts {
		t.root.clauses = append(t.root.clauses, conjuncts(&clause{Expr: e, ref: ref})...)
	}
	return t
}

func (t *tree) check(err error) bool {
	t.err = cmp.Or(t.err, err)
	return t.err == nil
}

func (t *tree) take(bytes int) bool { return t.check(t.ledger.Take(bytes)) }

// cutoff returns the bound from which a node is of no interest.
func (t *tree) cutoff() float64 {
	switch {
	case t.ties != nil:
		return math.Nextafter(t.ties.level, math.Inf(1))
	case t.best == nil:
		return math.Inf(1)
	case t.IsCurved():
		return t.best.Value - t.best.Noise - precision*math.Abs(t.best.Value)
	}
	return t.best.Value - t.best.Noise
}

func (t *tree) search() error {
	t.plant()
	for count := 1; len(t.open) > 0 && t.open[0].bound < t.cutoff() && t.ray == nil && t.check(t.ev.Err); count++ {
		n := heap.Pop(&t.open).(*node)
		if t.run.Bound = max(t.run.Bound, n.bound); !t.check(t.run.Work(64)) {
			break
		}
		if t.ties != nil && t.Dim > 2 && count > mostTiedNodes {
			return errTooManyTies
		}
		if n.square != nil {
			t.divide(n)
		} else {
			t.explore(n, count&(count-1) == 0)
		}
	}
	if t.err == nil && t.best != nil && t.ties == nil && t.ray == nil {
		t.run.Prove(t.best.Value)
		t.polish(t.best.Point)
	}
	return cmp.Or(t.err, t.ev.Err)
}

// push opens children of a node. A child that has a parent already hangs from the node through that one.
func (t *tree) push(parent *node, children []*node, decides condition, relaxed *model.Answer) {
	for _, child := range children {
		if child.parent != nil {
			child.parent.parent, relaxed = parent, nil
		} else {
			child.parent = parent
		}
		child.decides, child.inherited, child.depth = decides, relaxed, parent.depth+1
		if child.bound = parent.bound; t.take(nodeBytes * (1 + len(child.clauses))) {
			heap.Push(&t.open, child)
		}
	}
}

// solve returns the answer to a node's relaxation, or nil if the node is of no interest.
func (t *tree) solve(n *node, r *relaxation) *model.Answer {
	if inherited := n.inherited; inherited != nil && inherited.Status == model.Optimal && t.ties == nil {
		copy(t.ev.X, inherited.Point)
		breaks := func(c *clause) bool {
			if !c.IsConvex() {
				return false
			}
			greatest, _, _ := t.ev.Greatest([]*expr.Expr{c.Expr})
			return greatest > levelOf(c, inherited.Value)
		}
		if !slices.ContainsFunc(n.clauses, breaks) {
			return inherited
		}
	}
	answer, err := t.Convex.Solve(t.run, &r.Model)
	if errors.Is(err, model.ErrStalled) {
		// A sliver can be too thin to solve. Without its fences it is wider, and still a relaxation.
		r.dropFences()
		answer, err = t.Convex.Solve(t.run, &r.Model)
	}
	if !t.check(err) {
		return nil
	}
	switch answer.Status {
	case model.Infeasible:
		for _, ref := range answer.Conflict {
			if origin, ok := r.origin(ref); ok {
				t.blamed[origin] = true
			}
		}
		return nil
	case model.Optimal:
		t.learn(r, answer)
		if n.bound = max(n.bound, answer.Value); n.bound-answer.Noise >= t.cutoff() || (t.ties == nil && n.bound >= t.cutoff()) {
			return nil
		}
	case model.Unbounded, model.Feasible, model.Unknown:
	}
	return answer
}

func levelOf(c *clause, value float64) float64 {
	if c.ref.Constraint {
		return 0
	}
	return value
}

// explore solves a node's relaxation, and splits the node if that does not settle it.
func (t *tree) explore(n *node, isTimeToPolish bool) {
	r := n.relax(t.Dim)
	relaxed := t.solve(n, r)
	if n.inherited = nil; relaxed == nil {
		return
	}
	var broken *condition
	x := relaxed.Point
	switch {
	case relaxed.Status == model.Unbounded:
		broken, x = t.brokenFarOut(r, relaxed)
	case t.ties != nil:
		broken, x = t.brokenAmongOptima(r, relaxed)
	default:
		broken = t.offer(r, relaxed)
		if broken != nil && isTimeToPolish && t.IsCurved() {
			t.polish(x)
		}
	}
	if broken == nil {
		return
	}
	if broken.ref.Constraint {
		t.blamed[broken.refOf(broken.entry)] = true
	}
	if relaxed.Status == model.Optimal {
		relaxed = &model.Answer{Status: model.Optimal, Value: relaxed.Value, Noise: relaxed.Noise, Point: x, Leeway: relaxed.Leeway}
	}
	t.push(n, t.split(*broken, x), *broken, relaxed)
}

// offer takes a relaxation's point as the best so far if it is, and returns the condition that it breaks most.
// Constraints come before terms.
func (t *tree) offer(r *relaxation, relaxed *model.Answer) *condition {
	copy(t.ev.X, relaxed.Point)
	if broken, _ := t.mostBroken(r, relaxed, true); broken != nil {
		return broken
	}
	broken, value := t.mostBroken(r, relaxed, false)
	if t.best == nil || value < t.best.Value {
		t.best = &model.Answer{Value: value, Noise: relaxed.Noise, Point: relaxed.Point, Leeway: relaxed.Leeway}
		t.run.Value = value
	}
	return broken
}

// mostBroken returns the open constraint or term that the evaluator's point breaks most, with the greater of its value
// and its level. It returns nil if none is broken by more than rounding.
func (t *tree) mostBroken(r *relaxation, relaxed *model.Answer, constraints bool) (broken *condition, value float64) {
	level := relaxed.Value
	if constraints {
		level = 0
	}
	value = level
	for _, c := range r.open {
		if c.ref.Constraint != constraints {
			continue
		}
		t.ev.ScanBlocksAbove(c.Expr, value, func(lo int, values []float64) {
			for j, v := range values {
				if v > value && !r.decided[condition{c, lo + j}] && !t.isRounding(c, lo+j, v-level, relaxed) {
					broken, value = &condition{c, lo + j}, v
				}
			}
		})
	}
	return broken, value
}

// isRounding reports whether an entry's excess at the evaluator's point is no more than the point's rounding explains.
func (t *tree) isRounding(c *clause, j int, excess float64, relaxed *model.Answer) bool {
	piece := t.ev.Tangent(c.Expr, j)
	slack := 8*rounding.Allowance*verify.At(piece, t.ev.X).Size + levelOf(c, relaxed.Noise)
	if relaxed.Leeway.Point != nil {
		slack += piece.Dir.Magnitude(relaxed.Leeway.Point) / 100
	}
	return excess <= slack
}

func (t *tree) conflict() []model.Ref { return slices.Collect(maps.Keys(t.blamed)) }
