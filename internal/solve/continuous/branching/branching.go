// Package branching finds the global minimum of a model that is not convex: one with alternatives, regions, distances
// to keep, an objective that rewards distance, or whole unknowns beside round distances or any of those.
//
// The method is branch and bound over convex relaxations. A node drops the conditions that it has not decided, and one
// of the convex methods solves the rest. If that answer violates a condition, the node is split into parts on which the
// condition is convex or nearer to it: alternatives, the sides of a square, sectors around a disc with a chord for its
// arc, or cells of a region. The node with the least bound goes first. Where there are very many distances, a quadtree
// first rules out most of the plane by geometry alone.
//
// The branching is that of disjunctive programming (Balas, 1979), and the quadtree is the "big square, small square"
// method (Hansen, Peeters, Richard and Thisse, 1985).
package branching

import (
	"errors"
	"maps"
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/optima"
	"github.com/tropic-lang/tropic/internal/solve/expr"
	"github.com/tropic-lang/tropic/internal/solve/model"
	"github.com/tropic-lang/tropic/internal/solve/search"
)

// RelaxationSolver solves the relaxations. Both functions give checked answers.
type RelaxationSolver struct {
	// Solve takes convex models, and piecewise-linear ones with whole unknowns.
	Solve  func(budget.Meter, *model.Model) (*model.Answer, error)
	Optima func(budget.Meter, *model.Model, *model.Answer) (*optima.Set, error)
}

// Recognize is the [model.Method].
func (s RelaxationSolver) Recognize(_ budget.Meter, m *model.Model) (model.Solver, error) {
	if m.IsConvex() || m.HasSites() {
		return nil, nil
	}
	if m.Uses(expr.Zone) && m.Uses(expr.GreatCircle) {
		return nil, model.RegionOnSphere
	}
	if isPartlyWhole(m) && m.Uses(expr.GreatCircle) {
		return nil, model.PartlyWholeOnSphere
	}
	for _, e := range m.Parts {
		if err := obstacle(e); err != nil {
			return nil, err
		}
	}
	return &problem{Model: m, relaxations: s}, nil
}

// obstacle says what in e cannot be branched on, or returns nil.
func obstacle(e *expr.Expr) error {
	for part := range e.All {
		nonconvex := 0
		for _, arg := range part.Args {
			if !arg.IsConvex() && part.Reduces {
				nonconvex += arg.Len
			} else if !arg.IsConvex() {
				nonconvex++
			}
		}
		switch {
		case part.Kind == expr.Sum && nonconvex > 1:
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
	*model.Model
	relaxations RelaxationSolver
}

const argument = "The conditions that are not convex were split into convex cases, " +
	"and in each case a checked bound showed that no point is better."

// Solve implements [model.Solver].
func (p *problem) Solve(meter budget.Meter) (*model.Answer, error) {
	var t *tree
	result, err := search.Do(meter, search.LimitsOf(p.Model), func(run *search.Run) error {
		t = newTree(p, run)
		return t.search()
	})
	if err != nil {
		return nil, err
	}
	answer := &model.Answer{
		Method: "branching", How: "by branch and bound over convex parts", Argument: argument,
		Status: result.Status, Bound: result.Bound,
	}
	if ray := t.unbounded; ray != nil {
		answer.Status, answer.Bound = model.Unbounded, math.Inf(-1)
		answer.Point, answer.Ray, answer.Leeway = ray.Point, ray.Ray, ray.Leeway
		return answer, nil
	}
	if result.HasIncumbent() {
		answer.Point, answer.Leeway = result.Point, t.source.Leeway
		answer.Value, answer.Noise = result.Value, t.source.Noise
	}
	if result.Status == model.Infeasible {
		answer.Conflict = slices.Collect(maps.Keys(t.conflict))
		answer.Detail = conflicting{p}
	}
	if result.Status == model.Optimal && !p.HasWholeUnknowns() {
		answer.Binding = t.prices
		if !p.IsCurved() {
			answer.Detail = &ties{p, answer}
		}
	}
	return answer, nil
}

// conflicting is the detail of an infeasible answer.
type conflicting struct{ *problem }

// Bytes implements [model.Detail].
func (conflicting) Bytes() float64 { return 0 }

const secondsForShortfall = 2

// Shortfall implements [model.Measurer]. A region cannot be loosened, so it stays as it is.
func (c conflicting) Shortfall(meter budget.Meter, conflict []model.Ref) (float64, error) {
	worst := &model.Model{Dim: c.Dim, Domains: c.Domains}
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
	if worst.HasWholeUnknowns() {
		// Among unbounded whole numbers the proof may never end, and the best amount found is still enough.
		worst.Seconds = secondsForShortfall
	}
	solve := func(meter budget.Meter, m *model.Model) (*model.Answer, error) {
		return (&problem{m, c.relaxations}).Solve(meter)
	}
	if worst.HasWholeUnknowns() && worst.HasConvexParts() && !worst.IsCurved() {
		solve = c.relaxations.Solve
	}
	answer, err := solve(meter, worst)
	if errors.Is(err, model.ErrInfinite) {
		return math.Inf(1), nil
	}
	if err != nil || !answer.Status.HasValue() {
		return math.Inf(1), err
	}
	return answer.Value, nil
}
