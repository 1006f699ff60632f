package linear

import (
	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/optima"
	"github.com/tropic-lang/tropic/internal/solve/expr"
	"github.com/tropic-lang/tropic/internal/solve/model"
)

// program is a linear program with its rows or the oracle for them, in one arithmetic or the other.
// Its variables are x, then the objective's level, then the summands'.
type program interface {
	// minimize fails with [model.ErrStalled] if it cannot be sure of the result.
	minimize(cost expr.Linear) (model.Status, error)
	// point returns the first variables, variable one with its noise, and minimum the last least cost.
	point(dim int) []float64
	variable(i int) optima.Estimate
	minimum() optima.Estimate
	// ray is the direction that made the cost unbounded.
	ray() []float64
	// certificate returns the rows that prove the minimum or the conflict.
	certificate(model.Status) []weightedRow

	// keepOptimal confines all later work to the optima of the last cost, and isPinned says whether that fixes a variable.
	keepOptimal()
	isPinned(i int) bool
	// keepAtZero adds the constraint that unknown i is 0.
	keepAtZero(i int)

	clone(budget.Meter) program
	bytes() float64
}

// weightedRow is a piece of an entry of a source, in terms of x alone.
type weightedRow struct {
	source
	entry int
	expr.Tangent
	multiplier float64
}

// entryID names an entry of a source.
type entryID struct{ source, entry int }

// floorEntries returns an entry for each level that bounds it from below, given a term that is not absent.
func floorEntries(sources []source, term model.Ref) (floors []entryID) {
	for i, s := range sources {
		entry := term.Entry - s.ref.Entry
		switch {
		case s.role == summand:
			floors = append(floors, entryID{i, 0})
		case !s.ref.Constraint && s.ref.Part == term.Part && entry >= 0 && entry < s.Len:
			floors = append(floors, entryID{i, entry})
		}
	}
	return floors
}
