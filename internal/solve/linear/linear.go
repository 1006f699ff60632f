// Package linear minimises any convex piecewise-linear model.
//
// The model is the linear program "minimise θ with every piece of a term at most θ and every piece of a constraint at
// most 0", which has too many rows to list. The method is constraint generation (Kelley's cutting planes): solve with a
// few rows, add the pieces that the answer breaks, and repeat.
package linear

import (
	"cmp"
	"math"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/rounding"
	"github.com/tropic-lang/tropic/internal/solve/convex"
	"github.com/tropic-lang/tropic/internal/solve/model"
	"github.com/tropic-lang/tropic/internal/solve/simplex"
)

// Recognize is the [model.Method].
func Recognize(_ budget.Meter, m *model.Model) (model.Solver, error) { return solver{m}, nil }

type solver struct{ *model.Model }

func (s solver) Solve(meter budget.Meter) (*model.Answer, error) {
	answer := &model.Answer{Method: "linear", How: "by linear programming (no closed form fits)"}
	// An entry that is infinite anywhere is so everywhere, so any point tells.
	ev := convex.NewEvaluator(meter, s.Dim)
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
	o := newOracle(meter, s.Model)
	floors, radius := o.floors(model.Ref{Part: part, Entry: entry})
	program, err := simplex.New(meter, s.Dim, radius, floors)
	if err = cmp.Or(o.ev.Err, err); err != nil {
		return nil, err
	}
	if answer.Status, err = program.Minimize(convex.Axis(s.Dim, 1), o.separate); err != nil {
		return nil, err
	}
	switch answer.Status {
	case model.Optimal:
		readOptimum(answer, program, o)
	case model.Infeasible:
		for _, row := range program.Conflict() {
			ref, _ := o.origin(row)
			answer.Conflict = append(answer.Conflict, ref)
		}
	case model.Unbounded:
	}
	return answer, nil
}

// solveWithoutTerms handles an objective that is -inf everywhere.
func (s solver) solveWithoutTerms(meter budget.Meter) (*model.Answer, error) {
	answer, err := solver{model.Feasibility(s.Dim, s.Constraints)}.Solve(meter)
	if err == nil && answer.Status == model.Optimal {
		answer = &model.Answer{Status: model.Unbounded, Method: answer.Method, How: answer.How}
	}
	return answer, err
}

func readOptimum(answer *model.Answer, program *simplex.Program, o *oracle) {
	f := &face{program: program, oracle: o}
	minimum, noise := program.Minimum()
	answer.Value, answer.Noise, answer.Detail = rounding.OrZero(minimum, noise), noise, f
	for _, dual := range program.Duals() {
		ref, role := o.origin(dual.Row)
		if role != total {
			piece := convex.Tangent{Dir: o.slope(dual.Row), Const: -dual.Row.Bound}
			f.proof = append(f.proof, model.Cut{Ref: ref, Tangent: piece, Multiplier: dual.Value})
		}
		if role != summand {
			answer.Binding = append(answer.Binding, model.PriceOf(ref, dual.Value))
		}
	}
	answer.Binding = model.Merged(answer.Binding)
	program.KeepOptimal()
}
