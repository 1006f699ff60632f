package solve

import (
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/solve/convex"
)

// narrowConflict makes the conflict minimal, and measures its shortfall.
func (s *Solution) narrowConflict(meter budget.Meter) error {
	slices.SortFunc(s.Conflict, compareRefs)
	s.Conflict = slices.Compact(s.Conflict)
	if math.IsInf(s.Shortfall, 1) {
		return nil
	}
	members := make([]*convex.Expr, len(s.Conflict))
	for i, ref := range s.Conflict {
		members[i] = s.Model.Constraints[ref.Part].Entry(ref.Entry)
	}
	// Both methods find a minimal set of half-spaces. But a member with several sides may conflict without the others.
	if slices.ContainsFunc(members, func(e *convex.Expr) bool { return !e.IsAffine() }) {
		for i := len(members) - 1; i >= 0; i-- {
			rest := slices.Delete(slices.Clone(members), i, i+1)
			trial, err := attempt(meter, feasibility(s.Model.Dim, rest))
			if err != nil {
				return err
			}
			if trial.Status == Infeasible {
				members, s.Conflict = rest, slices.Delete(s.Conflict, i, i+1)
			}
		}
	}
	worst, err := attempt(meter, &Model{Dim: s.Model.Dim, Terms: members})
	if err == nil {
		s.Shortfall = worst.Value
	}
	return err
}

// feasibility returns a model whose optima are all the points that meet the constraints.
func feasibility(dim int, constraints []*convex.Expr) *Model {
	return &Model{Dim: dim, Terms: []*convex.Expr{convex.Fixed(convex.Constant(0), 1)}, Constraints: constraints}
}

// impossible is the solution of a model in which one constraint asks for inf <= a finite number.
func impossible(model *Model, method Method, ref Ref) *Solution {
	return &Solution{Model: model, Status: Infeasible, Method: method, Conflict: []Ref{ref}, Shortfall: math.Inf(1)}
}
