package solve

import (
	"slices"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/solve/expr"
	"github.com/tropic-lang/tropic/internal/solve/model"
	"github.com/tropic-lang/tropic/internal/solve/search"
)

// narrowConflict makes the conflict minimal, and measures its shortfall.
func (s *Solution) narrowConflict(meter budget.Meter) error {
	s.Conflict = model.Distinct(s.Conflict)
	if s.Shortfall > 0 {
		// The method has done both.
		return nil
	}
	// The methods find a minimal set of half-spaces, but a member with several sides may conflict without the others.
	// A search over whole numbers names every constraint that ruled out a case.
	hasSides := slices.ContainsFunc(s.entries(s.Conflict), func(e *expr.Expr) bool { return !e.IsAffine() })
	if hasSides || s.Model.HasWholeUnknowns() {
		var err error
		s.Conflict, err = search.Irreducible(s.Conflict, 1, func(rest []model.Ref) (bool, error) {
			others := model.Feasibility(s.Model.Dim, s.entries(rest))
			others.Domains = s.Model.Domains
			trial, err := dispatch(methods, meter, others)
			return err == nil && trial.Status == model.Infeasible, err
		})
		if err != nil {
			return err
		}
	}
	if measurer, ok := s.Detail.(model.Measurer); ok {
		var err error
		s.Shortfall, err = measurer.Shortfall(meter, s.Conflict)
		return err
	}
	loosened := &model.Model{Dim: s.Model.Dim, Domains: s.Model.Domains, Terms: s.entries(s.Conflict)}
	worst, err := dispatch(methods, meter, loosened)
	if err == nil {
		s.Shortfall = worst.Value
	}
	return err
}

func (s *Solution) entries(refs []model.Ref) []*expr.Expr {
	entries := make([]*expr.Expr, len(refs))
	for i, ref := range refs {
		entries[i] = s.Model.Entry(ref)
	}
	return entries
}
