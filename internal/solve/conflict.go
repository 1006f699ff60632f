package solve

import (
	"slices"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/solve/expr"
	"github.com/tropic-lang/tropic/internal/solve/model"
)

// narrowConflict makes the conflict minimal, and measures its shortfall.
func (s *Solution) narrowConflict(meter budget.Meter) error {
	s.Conflict = model.Distinct(s.Conflict)
	if s.Shortfall > 0 {
		// The method has done both.
		return nil
	}
	members := make([]*expr.Expr, len(s.Conflict))
	for i, ref := range s.Conflict {
		members[i] = s.Model.Entry(ref)
	}
	// The methods find a minimal set of half-spaces, but a member with several sides may conflict without the others.
	// So each is dropped in turn, and stays out if the rest still conflict (a deletion filter).
	if slices.ContainsFunc(members, func(e *expr.Expr) bool { return !e.IsAffine() }) {
		for i := len(members) - 1; i >= 0; i-- {
			rest := slices.Delete(slices.Clone(members), i, i+1)
			trial, err := dispatch(methods, meter, model.Feasibility(s.Model.Dim, rest))
			if err != nil {
				return err
			}
			if trial.Status == model.Infeasible {
				members, s.Conflict = rest, slices.Delete(s.Conflict, i, i+1)
			}
		}
	}
	if measurer, ok := s.Detail.(model.Measurer); ok {
		var err error
		s.Shortfall, err = measurer.Shortfall(meter, s.Conflict)
		return err
	}
	worst, err := dispatch(methods, meter, &model.Model{Dim: s.Model.Dim, Terms: members})
	if err == nil {
		s.Shortfall = worst.Value
	}
	return err
}
