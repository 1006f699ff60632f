// Package branching finds the global minimum of a model that is not convex: one with alternatives, regions, distances
// to keep, or an objective that rewards distance.
//
// The method is branch and bound over convex relaxations. A node drops the conditions that it has not decided, and one
// of the convex methods solves the rest. If that answer breaks a condition, the node is split into parts on which the
// condition is convex or nearer to it: alternatives, the sides of a square, sectors around a disc with a chord for its
// arc, or cells of a region. The node with the least bound goes first. Where there are very many distances, a quadtree
// first rules out most of the plane by geometry alone.
package branching

import (
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/optima"
	"github.com/tropic-lang/tropic/internal/solve/expr"
	"github.com/tropic-lang/tropic/internal/solve/model"
	"github.com/tropic-lang/tropic/internal/solve/search"
)

// Convex is how relaxations are solved. Both functions give checked answers.
type Convex struct {
	Solve  func(budget.Meter, *model.Model) (*model.Answer, error)
	Optima func(budget.Meter, *model.Model, *model.Answer) (*optima.Set, error)
}

// Recognize is the [model.Method].
func (c Convex) Recognize(_ budget.Meter, m *model.Model) (model.Solver, error) {
	if m.IsConvex() || m.HasSites() {
		return nil, nil
	}
	if m.Uses(expr.Zone) && m.Uses(expr.GreatCircle) {
		return nil, model.RegionOnSphere
	}
	for _, e := range m.Parts {
		if err := obstacle(e); err != nil {
			return nil, err
		}
	}
	return &problem{Convex: c, Model: m}, nil
}

// obstacle says what in e cannot be branched on, or returns nil.
func obstacle(e *expr.Expr) error {
	for part := range e.All {
		bent := 0
		for _, arg := range part.Args {
			if !arg.IsConvex() && part.Reduces {
				bent += arg.Len
			} else if !arg.IsConvex() {
				bent++
			}
		}
		switch {
		case part.Kind == expr.Sum && bent > 1:
			return model.SumIsNotConvex
		case part.Kind == expr.Opposite && !canOppose(part.Args[0]):
			return model.OppositeIsCurved
		}
	}
	return nil
}

func canOppose(g *expr.Expr) bool {
	if g.Kind == expr.Euclidean {
		return len(g.Args) == 2 && !slices.ContainsFunc(g.Args, (*expr.Expr).IsFixed)
	}
	if g.Kind == expr.Max {
		return !slices.ContainsFunc(g.Args, func(arg *expr.Expr) bool { return !canOppose(arg) })
	}
	return !g.Uses(expr.Euclidean) && !g.Uses(expr.GreatCircle) && pieceCount(g) <= mostPieces
}

// problem is a recognised model.
type problem struct {
	Convex
	*model.Model
}

func (p *problem) limits() search.Limits { return search.Limits{Seconds: p.Seconds, Gap: p.Gap} }

func (p *problem) Solve(meter budget.Meter) (*model.Answer, error) {
	var t *tree
	ended, err := search.Do(meter, p.limits(), func(run *search.Run) error {
		t = newTree(p, run)
		return t.search()
	})
	finished := ended.IsFinished()
	if err != nil {
		return nil, err
	}
	answer := &model.Answer{
		Method: "branching", How: "by branch and bound over convex parts", Bound: t.run.Bound,
		Argument: "The conditions that are not convex were split into convex cases, and in each case a checked bound showed that no point is better.",
	}
	switch {
	case t.ray != nil:
		answer.Status, answer.Point, answer.Ray, answer.Leeway = model.Unbounded, t.ray.Point, t.ray.Ray, t.ray.Leeway
	case t.best == nil && !finished:
		answer.Status = model.Unknown
	case t.best == nil:
		answer.Status, answer.Conflict, answer.Detail = model.Infeasible, t.conflict(), conflicting{p}
	default:
		answer.Status, answer.Value, answer.Noise = model.Feasible, t.best.Value, t.best.Noise
		answer.Point, answer.Leeway, answer.Bound = t.best.Point, t.best.Leeway, min(answer.Bound, t.best.Value)
		if finished {
			answer.Status, answer.Bound, answer.Binding = model.Optimal, answer.Value, t.best.Binding
		}
		if finished && !p.IsCurved() {
			answer.Detail = &ties{p, answer}
		}
	}
	return answer, nil
}

// conflicting is the detail of an infeasible answer.
type conflicting struct{ *problem }

// Bytes implements [model.Detail].
func (conflicting) Bytes() float64 { return 0 }

// Shortfall implements [model.Measurer]. A region cannot be loosened, so it stays as it is.
func (c conflicting) Shortfall(meter budget.Meter, conflict []model.Ref) (float64, error) {
	worst := &model.Model{Dim: c.Dim}
	for _, ref := range conflict {
		if e := c.Entry(ref); e.Uses(expr.Zone) {
			worst.Constraints = append(worst.Constraints, e)
		} else {
			worst.Terms = append(worst.Terms, e)
		}
	}
	if worst.Terms == nil {
		return math.Inf(1), nil
	}
	answer, err := (&problem{c.Convex, worst}).Solve(meter)
	if err != nil || answer.Status != model.Optimal {
		return math.Inf(1), err
	}
	return answer.Value, nil
}
