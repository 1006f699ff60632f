// Package integer is the general method for piecewise-linear models with whole unknowns. It lowers the model to a
// mixed-integer linear program, which package mip solves by branch and cut.
package integer

import (
	"math"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/rounding"
	"github.com/tropic-lang/tropic/internal/solve/discrete/mip"
	"github.com/tropic-lang/tropic/internal/solve/expr"
	"github.com/tropic-lang/tropic/internal/solve/model"
	"github.com/tropic-lang/tropic/internal/solve/search"
	"github.com/tropic-lang/tropic/internal/solve/verify"
)

// Recognize is the [model.Method].
func Recognize(_ budget.Meter, m *model.Model) (model.Solver, error) {
	if !m.HasWholeUnknowns() || !m.HasConvexParts() || m.IsCurved() {
		return nil, nil
	}
	return solver{m}, nil
}

type solver struct{ *model.Model }

const argument = "The whole unknowns were split into cases, and in each a bound from the linear relaxation, " +
	"safe against rounding, showed that no point is better."

// Solve implements [model.Solver].
func (s solver) Solve(meter budget.Meter) (*model.Answer, error) {
	answer := &model.Answer{Method: "integer", How: "by branch and cut", Argument: argument}
	// An entry that is infinite anywhere is so everywhere, so any point tells.
	ev := expr.NewEvaluator(meter, s.Dim)
	if worst, part, entry := ev.Greatest(s.Constraints); math.IsInf(worst, 1) {
		answer.Impossible(model.Ref{Constraint: true, Part: part, Entry: entry})
		return answer, ev.Err
	}
	stated := s.Model
	greatest, _, _ := ev.Greatest(s.Terms)
	switch {
	case ev.Err != nil:
		return nil, ev.Err
	case math.IsInf(greatest, 1):
		return nil, model.ErrInfinite
	case math.IsInf(greatest, -1):
		stated = s.feasibility(s.Constraints)
	}

	var ray []float64
	result, err := search.Do(meter, search.LimitsOf(s.Model), func(run *search.Run) (err error) {
		if ray, err = searchOn(run, stated); err == nil && !run.HasIncumbent() {
			return s.explainConflict(run, answer)
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	if answer.Conflict != nil {
		// The time may have run out while the conflict was being narrowed.
		answer.Status = model.Infeasible
		return answer, nil
	}
	answer.Status, answer.Bound = result.Status, result.Bound
	if !result.HasIncumbent() {
		return answer, nil
	}
	answer.Point = result.Point[:s.Dim:s.Dim]
	if ray != nil || stated != s.Model {
		answer.Status, answer.Bound, answer.Ray = model.Unbounded, math.Inf(-1), ray[:min(len(ray), s.Dim)]
		return answer, nil
	}
	return answer, s.evaluate(ev, answer, result.Value)
}

// searchOn runs branch and cut on a model.
func searchOn(run *search.Run, m *model.Model) (ray []float64, err error) {
	ledger := budget.NewLedger(run)
	problem, err := lowered(ledger, m)
	if err != nil {
		return nil, err
	}
	return mip.Solve(run, ledger, problem)
}

// evaluate gives the answer the model's own value at its point, which the search's must agree with.
func (s solver) evaluate(ev *expr.Evaluator, answer *model.Answer, searched float64) error {
	copy(ev.X, answer.Point)
	value, part, entry := ev.Greatest(s.Terms)
	answer.Noise = 4 * rounding.Allowance * verify.At(ev.Tangent(s.Terms[part], entry), ev.X).Size
	answer.Value = rounding.OrZero(value, answer.Noise)
	// An incumbent's epigraph variables need not be as low as they can be, so only a greater value is a fault.
	if ev.Err == nil && value > searched+16*answer.Noise+rounding.Accuracy*math.Abs(searched) {
		return model.ErrStalled
	}
	if answer.Status == model.Optimal || answer.Bound > answer.Value {
		answer.Bound = answer.Value
	}
	return ev.Err
}

func (s solver) feasibility(constraints []*expr.Expr) *model.Model {
	m := model.Feasibility(s.Dim, constraints)
	m.Domains = s.Domains
	return m
}
