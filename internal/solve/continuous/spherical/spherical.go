// Package spherical finds the global minimum of a model with great-circle distances from one site.
//
// A descent finds a local optimum: it solves the Euclidean problem on a chart that matches the sphere to second order,
// moves there, and repeats. If every distance that binds is under a quarter turn, convexity makes that optimum global.
// Otherwise branch and bound divides the sphere into cells, bounds each by the functions' slopes and curvatures, and
// keeps for each only the points that can matter in it.
package spherical

import (
	"maps"
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/rounding"
	"github.com/tropic-lang/tropic/internal/solve/expr"
	"github.com/tropic-lang/tropic/internal/solve/model"
)

const name = "spherical"

// absent holds the place of a constraint that is dealt with elsewhere.
var absent = expr.Fixed(expr.Constant(math.Inf(-1)), 1)

type solver struct {
	*model.Model
	meter budget.Meter
	ev    *expr.Evaluator
	// axes are the model's coordinates for the latitude and the longitude.
	axes [2]int
	// caps are the model's constraints, in their places, with those that make up the box left absent.
	caps []*expr.Expr
	box  box
}

// Recognize is the [model.Method].
func Recognize(meter budget.Meter, m *model.Model) (model.Solver, error) {
	if !m.Uses(expr.GreatCircle) || !m.IsConvex() {
		return nil, nil
	}
	if m.Dim != 2 {
		return nil, model.SphereNeedsTwoUnknowns
	}
	s := &solver{Model: m, meter: meter, ev: expr.NewEvaluator(meter, 2), axes: [2]int{-1, -1}}
	for ref, e := range m.Parts {
		isBound := ref.Constraint && !e.Uses(expr.GreatCircle)
		if !isBound && !s.isMadeOfDistances(e) {
			return nil, model.UnknownBesideGreatCircles
		}
		if isBound {
			e = absent
		}
		if ref.Constraint {
			s.caps = append(s.caps, e)
		}
	}
	return s, nil
}

// isMadeOfDistances reports whether the unknowns appear in e only as the site of great circles, and always in one order.
func (s *solver) isMadeOfDistances(e *expr.Expr) bool {
	switch e.Kind {
	case expr.GreatCircle:
		axes := [2]int{e.Args[0].Dir[0].Var, e.Args[1].Dir[0].Var}
		if s.axes[0] < 0 {
			s.axes = axes
		}
		return s.axes == axes
	case expr.Max, expr.Sum:
		return !slices.ContainsFunc(e.Args, func(arg *expr.Expr) bool { return !s.isMadeOfDistances(arg) })
	case expr.Affine:
		return e.IsFixed()
	case expr.Abs, expr.Opposite, expr.Min, expr.Zone, expr.Square, expr.Sited, expr.Chebyshev, expr.Rectilinear, expr.Euclidean:
	}
	return false
}

func (s *solver) moveTo(p place) { s.ev.X[s.axes[0]], s.ev.X[s.axes[1]] = p[0], p[1] }

func (s *solver) Solve(budget.Meter) (*model.Answer, error) {
	conflict, err := s.readBox()
	if err != nil || conflict != nil {
		answer := &model.Answer{Status: model.Infeasible, Conflict: conflict, Method: name, How: "from the bounds alone"}
		if len(conflict) == 1 && math.IsInf(s.ev.At(s.Entry(conflict[0]), 0), 1) {
			answer.Impossible(conflict[0])
		}
		return answer, err
	}
	answer, err := s.solveInBox()
	if err == nil && answer.Status == model.Infeasible {
		answer.Detail = conflicting{s}
	}
	return answer, err
}

func (s *solver) solveInBox() (*model.Answer, error) {
	answer := &model.Answer{Method: name, How: "by descent, and global since the problem is convex there"}
	answer.Argument = "Each of these distances is under a quarter turn, so the places that keep it no greater form a convex cap. Hence no place on Earth is better."
	found, err := s.descend(nil)
	switch {
	case err != nil:
		return nil, err
	case found != nil && found.safe > math.Pi && !found.feasible:
		answer.Status = model.Infeasible
		for _, price := range found.binding {
			answer.Conflict = append(answer.Conflict, price.Ref)
		}
		return answer, nil
	case found != nil && found.safe > math.Pi:
		s.describe(answer, found)
		return answer, nil
	}
	answer.How = "by branch and bound over the whole Earth"
	answer.Argument = "The Earth was divided into cells, and in each a bound from the distances' slopes and curvatures showed that no place is better."
	return answer, s.searchEverywhere(answer, found)
}

func (s *solver) searchEverywhere(answer *model.Answer, first *local) error {
	search := &search{solver: s, ledger: budget.Ledger{Meter: s.meter}, blamed: map[model.Ref]bool{}}
	if first != nil && first.feasible {
		search.best = first
	}
	for part, e := range s.caps {
		if worst, _, entry := s.ev.Greatest([]*expr.Expr{e}); math.IsInf(worst, 1) {
			answer.Impossible(model.Ref{Constraint: true, Part: part, Entry: entry})
			return s.ev.Err
		}
	}
	bound, err := search.run()
	if best := search.best; err == nil && best != nil && best.binding == nil && !math.IsInf(best.value, -1) {
		err = search.polish(best.place)
	}
	switch stopped := bound < search.cutoff(); {
	case err != nil:
	case search.best == nil && stopped:
		answer.Status, answer.Bound = model.Unknown, bound
	case search.best == nil:
		answer.Status, answer.Conflict = model.Infeasible, slices.Collect(maps.Keys(search.blamed))
		for _, side := range slices.Concat(s.box[0][:], s.box[1][:]) {
			if side.rate != 0 {
				answer.Conflict = append(answer.Conflict, side.ref)
			}
		}
	default:
		if s.describe(answer, search.best); stopped {
			answer.Status, answer.Bound, answer.Binding = model.Feasible, bound, nil
		}
	}
	return err
}

func (s *solver) describe(answer *model.Answer, best *local) {
	// This many degrees is about a hundredth of a micrometre.
	const noise = 1e-13
	at := best.place
	for axis, v := range at {
		at[axis] = rounding.Tidy(v, noise)
	}
	if math.Abs(at[0]) == 90 {
		at[1] = 0
	}
	s.moveTo(s.box.clamp(at))
	answer.Status, answer.Point, answer.Binding = model.Optimal, slices.Clone(s.ev.X), best.binding
	answer.Value, answer.Bound, answer.Noise = best.value, best.value, best.noise
	answer.Leeway.Point = []float64{100 * noise, 100 * noise}
	if math.IsInf(best.value, -1) {
		answer.Status = model.Unbounded
	}
}
