package solve

import (
	"cmp"
	"math"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/solve/convex"
	"github.com/tropic-lang/tropic/internal/solve/simplex"
)

// solveLinear generates constraints: it solves a small linear program, adds the pieces that its answer breaks, and repeats.
func solveLinear(meter budget.Meter, model *Model) (*Solution, error) {
	ev := convex.NewEvaluator(meter, model.Dim)
	if worst, part, entry := ev.Greatest(model.Constraints); math.IsInf(worst, 1) {
		return impossible(model, Linear, Ref{true, part, entry}), ev.Err
	}
	greatest, part, entry := ev.Greatest(model.Terms)
	switch {
	case ev.Err != nil:
		return nil, ev.Err
	case math.IsInf(greatest, 1):
		return nil, ErrInfinite
	case math.IsInf(greatest, -1):
		return solveWithoutTerms(meter, model)
	}
	o := newOracle(meter, model)
	floors, radius := o.floors(Ref{false, part, entry})
	program, err := simplex.New(meter, model.Dim, radius, floors)
	if err = cmp.Or(o.ev.Err, err); err != nil {
		return nil, err
	}
	result, err := program.Minimize(convex.Linear{{Var: model.Dim, Value: 1}}, o.separate)
	solution := &Solution{Model: model, Method: Linear, Status: Optimal}
	switch {
	case err != nil:
		return nil, err
	case result == simplex.Unbounded:
		solution.Status = Unbounded
	case result == simplex.Infeasible:
		solution.Status = Infeasible
		for _, row := range program.Conflict() {
			ref, _ := o.origin(row)
			solution.Conflict = append(solution.Conflict, ref)
		}
	default:
		solution.readOptimum(program, o)
	}
	return solution, nil
}

// solveWithoutTerms handles an objective that is -inf everywhere.
func solveWithoutTerms(meter budget.Meter, model *Model) (*Solution, error) {
	solution, err := solveLinear(meter, feasibility(model.Dim, model.Constraints))
	if err != nil {
		return nil, err
	}
	if solution.Status == Optimal {
		return &Solution{Model: model, Method: Linear, Status: Unbounded}, nil
	}
	solution.Model = model
	return solution, nil
}

func (s *Solution) readOptimum(program *simplex.Program, o *oracle) {
	s.face = &face{program: program, oracle: o}
	s.Value, s.valueNoise = program.Minimum()
	s.Value = orZero(s.Value, s.valueNoise)
	for _, dual := range program.Duals() {
		ref, role := o.origin(dual.Row)
		if role != total {
			s.face.proof = append(s.face.proof, Cut{ref, convex.Tangent{Dir: o.slope(dual.Row), Const: -dual.Row.Bound}, dual.Value})
		}
		if role != summand && ref.Constraint {
			s.Binding = append(s.Binding, Price{ref, -dual.Value})
		} else if role != summand {
			s.Binding = append(s.Binding, Price{ref, dual.Value})
		}
	}
	s.Binding = merged(s.Binding)
	program.KeepOptimal()
}
