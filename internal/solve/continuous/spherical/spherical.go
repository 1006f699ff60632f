// Package spherical finds the global minimum of a model with great-circle distances from one site.
//
// A descent finds a local optimum: it solves the Euclidean problem on a chart that matches the sphere to second order,
// moves there, and repeats. If every distance that binds is under a quarter turn, convexity makes that optimum global.
// Otherwise branch and bound divides the sphere into cells, bounds each by the functions' slopes and curvatures, and
// keeps for each only the points that can matter in it. That is the "big square, small square" method (Hansen, Peeters,
// Richard and Thisse, 1985) on the sphere.
package spherical

import (
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/rounding"
	"github.com/tropic-lang/tropic/internal/solve/expr"
	"github.com/tropic-lang/tropic/internal/solve/model"
	"github.com/tropic-lang/tropic/internal/solve/search"
)

const name = "spherical"

// The words of a summary and of explain, for the two kinds of proof.
const (
	howByDescent      = "by descent, and global since the problem is convex there"
	argumentByDescent = "Each of these distances is under a quarter turn, " +
		"so the places that keep it no greater form a convex cap. Hence no place on Earth is better."

	howByCells      = "by branch and bound over the whole Earth"
	argumentByCells = "The Earth was divided into cells, " +
		"and in each a bound from the distances' slopes and curvatures showed that no place is better."
)

// absent holds the place of a constraint that is dealt with elsewhere.
var absent = expr.Fixed(expr.Constant(math.Inf(-1)), 1)

// problem is a recognised model.
type problem struct {
	*model.Model
	// axes are the model's coordinates for the latitude and the longitude.
	axes [2]int
	// caps are the model's constraints, in their places, with those that make up the box left absent.
	caps []*expr.Expr
	box  box
}

// Recognize is the [model.Method].
func Recognize(_ budget.Meter, m *model.Model) (model.Solver, error) {
	if !m.Uses(expr.GreatCircle) || !m.IsConvex() {
		return nil, nil
	}
	if m.Dim != 2 {
		return nil, model.SphereNeedsTwoUnknowns
	}
	p := &problem{Model: m, axes: [2]int{-1, -1}}
	for ref, e := range m.Parts {
		isBound := ref.Constraint && !e.Uses(expr.GreatCircle)
		if !isBound && !p.isMadeOfDistances(e) {
			return nil, model.UnknownBesideGreatCircles
		}
		if isBound {
			e = absent
		}
		if ref.Constraint {
			p.caps = append(p.caps, e)
		}
	}
	return p, nil
}

// isMadeOfDistances reports whether the unknowns appear in e only as the site of great circles,
// and always in one order.
func (p *problem) isMadeOfDistances(e *expr.Expr) bool {
	switch e.Kind {
	case expr.GreatCircle:
		axes := [2]int{e.Args[0].Dir[0].Var, e.Args[1].Dir[0].Var}
		if p.axes[0] < 0 {
			p.axes = axes
		}
		return p.axes == axes
	case expr.Max, expr.Sum:
		return !slices.ContainsFunc(e.Args, func(arg *expr.Expr) bool { return !p.isMadeOfDistances(arg) })
	case expr.Affine:
		return e.IsFixed()
	case expr.Abs, expr.Opposite, expr.Min, expr.Zone, expr.Square, expr.Sited,
		expr.Chebyshev, expr.Rectilinear, expr.Euclidean:
	}
	return false
}

// coordinates returns a place as a point of the model.
func (p *problem) coordinates(at place) []float64 {
	x := make([]float64, 2)
	x[p.axes[0]], x[p.axes[1]] = at[0], at[1]
	return x
}

// Solve implements [model.Solver].
func (p *problem) Solve(meter budget.Meter) (*model.Answer, error) {
	conflict, err := p.readBox(meter)
	if err != nil {
		return nil, err
	}
	if conflict == nil {
		return p.solveInBox(meter)
	}
	answer := &model.Answer{Status: model.Infeasible, Conflict: conflict, Method: name, How: "from the bounds alone"}
	ev := expr.NewEvaluator(meter, 2)
	if len(conflict) == 1 && math.IsInf(ev.At(p.Entry(conflict[0]), 0), 1) {
		answer.Impossible(conflict[0])
	}
	return answer, ev.Err
}

func (p *problem) solveInBox(meter budget.Meter) (*model.Answer, error) {
	var t *tree
	result, err := search.Do(meter, search.LimitsOf(p.Model), func(run *search.Run) error {
		t = newTree(p, run)
		return t.search()
	})
	if err != nil {
		return nil, err
	}
	answer := &model.Answer{
		Method: name, How: howByCells, Argument: argumentByCells,
		Status: result.Status, Bound: result.Bound,
	}
	if t.isConvex {
		answer.How, answer.Argument = howByDescent, argumentByDescent
	}
	if result.HasIncumbent() {
		p.describe(answer, t.incumbent)
	}
	if result.Status == model.Infeasible {
		answer.Conflict = t.conflictingRefs()
		answer.Detail = conflicting{p}
	}
	if t.impossible != nil {
		answer.Impossible(*t.impossible)
	}
	return answer, nil
}

// describe completes an answer from its incumbent.
func (p *problem) describe(answer *model.Answer, incumbent *iterate) {
	// This many degrees is about a hundredth of a micrometre.
	const noise = 1e-13
	at := incumbent.place
	for axis, v := range at {
		at[axis] = rounding.Tidy(v, noise)
	}
	if math.Abs(at[0]) == 90 {
		at[1] = 0
	}
	answer.Point = p.coordinates(p.box.clamp(at))
	answer.Leeway.Point = []float64{100 * noise, 100 * noise}
	answer.Value, answer.Noise = incumbent.value, incumbent.noise
	if answer.Status == model.Optimal {
		answer.Binding = incumbent.binding
	}
	if math.IsInf(incumbent.value, -1) {
		answer.Status = model.Unbounded
	}
}
