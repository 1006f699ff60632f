// Package linear minimises any convex piecewise-linear model.
//
// The model is the linear program "minimise θ with every piece of a term at most θ and every piece of a constraint at
// most 0", which has too many rows to list. With few unknowns, the method is constraint generation (Kelley's cutting
// planes): solve with a few rows, add the pieces that the answer breaks, and repeat. It runs in float64, or through [Refine]
// in far more precision. With many unknowns, a variable for each abs and max makes the rows few enough to list.
package linear

import (
	"errors"
	"math"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/optima"
	"github.com/tropic-lang/tropic/internal/base/rounding"
	"github.com/tropic-lang/tropic/internal/solve/expr"
	"github.com/tropic-lang/tropic/internal/solve/model"
)

// Recognize is the [model.Method].
func Recognize(_ budget.Meter, m *model.Model) (model.Solver, error) {
	if !m.IsLinear() {
		return nil, nil
	}
	return inFloat64(m), nil
}

// Listing is the [model.Method] that lists the rows of any piecewise-linear model, whether or not that pays.
func Listing(_ budget.Meter, m *model.Model) (model.Solver, error) {
	return solver{Model: m, start: newListed, how: how}, nil
}

const how = "by linear programming (no closed form fits)"

func inFloat64(m *model.Model) model.Solver {
	cutting := solver{Model: m, start: newQuick, how: how}
	if !isWorthListing(m) {
		return cutting
	}
	return either{solver{Model: m, start: newListed, how: how}, cutting}
}

// either tries a second solver if the first is in doubt. Constraint generation guards each pivot against rounding, so
// it settles some models that would otherwise need extended precision.
type either struct{ first, second solver }

func (e either) Solve(meter budget.Meter) (*model.Answer, error) {
	answer, err := e.first.Solve(meter)
	if errors.Is(err, model.ErrStalled) {
		return e.second.Solve(meter)
	}
	return answer, err
}

// Refine solves the model in extended precision. It starts from near, which may be nil.
func Refine(meter budget.Meter, m *model.Model, near []float64) (*model.Answer, error) {
	return refiner(m, near).Solve(meter)
}

func refiner(m *model.Model, near []float64) solver {
	return solver{Model: m, start: newFine, near: near, how: "by linear programming, in extended precision"}
}

type solver struct {
	*model.Model
	// start makes the program, given a term that is not absent.
	start func(meter budget.Meter, m *model.Model, term model.Ref, near []float64) (program, error)
	near  []float64
	how   string
}

func (s solver) Solve(meter budget.Meter) (*model.Answer, error) {
	answer := &model.Answer{Method: "linear", How: s.how}
	// An entry that is infinite anywhere is so everywhere, so any point tells.
	ev := expr.NewEvaluator(meter, s.Dim)
	if worst, part, entry := ev.Greatest(s.Constraints); math.IsInf(worst, 1) {
		answer.Impossible(model.Ref{Constraint: true, Part: part, Entry: entry})
		return answer, ev.Err
	}
	greatest, part, entry := ev.Greatest(s.Terms)
	switch {
	case ev.Err != nil:
		return nil, ev.Err
	case math.IsInf(greatest, 1):
		return nil, model.ErrInfinite
	case math.IsInf(greatest, -1):
		return s.solveWithoutTerms(meter)
	}
	p, err := s.start(meter, s.Model, model.Ref{Part: part, Entry: entry}, s.near)
	if err == nil {
		answer.Status, err = p.minimize(expr.Axis(s.Dim, 1))
	}
	if err != nil {
		return nil, err
	}
	switch answer.Status {
	case model.Optimal:
		minimum := p.minimum()
		if _, isFine := p.(*fine); !isFine && isSwamped(minimum) {
			return nil, model.ErrStalled
		}
		answer.Value, answer.Noise, answer.Point = minimum.OrZero(), minimum.Noise, p.point(s.Dim)
		readProof(answer, p)
		p.keepOptimal()
		answer.Detail = &face{p, s.Model, answer}
	case model.Infeasible:
		readProof(answer, p)
	case model.Feasible, model.Unknown: // the simplex method is no search
	case model.Unbounded:
		answer.Point, answer.Ray = p.point(s.Dim), p.ray()
	}
	return answer, nil
}

// isSwamped reports whether the rounding is so large that the check's own sums could repeat an error and confirm it.
func isSwamped(minimum optima.Estimate) bool {
	return minimum.IsBlurred() && minimum.Noise > 100*rounding.Accuracy*math.Abs(minimum.Value)
}

// solveWithoutTerms handles an objective that is -inf everywhere.
func (s solver) solveWithoutTerms(meter budget.Meter) (*model.Answer, error) {
	s.Model = model.Feasibility(s.Dim, s.Constraints)
	answer, err := s.Solve(meter)
	if err == nil && answer.Status == model.Optimal {
		answer = &model.Answer{Status: model.Unbounded, Method: answer.Method, How: answer.How, Point: answer.Point}
	}
	return answer, err
}

// readProof fills in the cuts, with what binds or conflicts.
func readProof(answer *model.Answer, p program) {
	for _, row := range p.certificate(answer.Status) {
		ref := row.ref.Plus(row.entry)
		if row.role != total {
			answer.Proof = append(answer.Proof, model.Cut{Ref: ref, Tangent: row.Tangent, Multiplier: row.multiplier})
		}
		switch {
		case row.role == summand:
		case answer.Status == model.Infeasible:
			answer.Conflict = append(answer.Conflict, ref)
		default:
			answer.Binding = append(answer.Binding, model.PriceOf(ref, row.multiplier))
		}
	}
	answer.Binding = model.Merged(answer.Binding)
}
