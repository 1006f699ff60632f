package linear

import (
	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/optima"
	"github.com/tropic-lang/tropic/internal/solve/expr"
	"github.com/tropic-lang/tropic/internal/solve/model"
)

// engine is a model's linear program, with a simplex method that solves it again and again for changing costs.
// It is all that the driver knows of either: [solver] reads the status, the prices and the conflict from it, and
// [face] the ranges.
//
// The variables are the model's unknowns, then θ, the objective's epigraph variable, and then any of the engine's own.
// The first cost is θ. After [engine.restrictToOptima], every cost is on the unknowns alone.
type engine interface {
	// minimize returns Optimal, Infeasible or Unbounded, or fails with [model.ErrStalled] if it cannot be sure which.
	minimize(cost expr.Linear) (model.Status, error)

	// point returns the unknowns at the last optimum, or where the last ray starts. The caller may keep the slice.
	point() []float64
	// unknown returns one coordinate of the point, with its noise.
	unknown(i int) optima.Estimate
	// minimum returns the least θ, after the first cost.
	minimum() optima.Estimate
	// ray returns the direction of the unknowns in which the last cost was unbounded.
	ray() []float64
	// certificate returns the rows that prove the last status, which is Optimal or Infeasible.
	certificate(model.Status) []dual

	// restrictToOptima confines all later work to the optima of the last cost.
	restrictToOptima()
	// isFixed reports whether those restrictions surely fix unknown i. A false negative costs only time.
	isFixed(i int) bool
	// fixAtZero adds the constraint that unknown i is 0.
	fixAtZero(i int)

	// isExtended reports whether the arithmetic adds no noise of its own, so that more precision would not help.
	isExtended() bool
	// clone returns a copy that goes on independently, and charges its work to the given meter.
	clone(budget.Meter) engine
	// bytes is roughly the memory that the engine holds.
	bytes() float64
}

// newEngine makes the engine for a model, given a term that is finite. No term or constraint is +inf.
type newEngine func(meter budget.Meter, m *model.Model, term model.Ref) (engine, error)

// dual is a row of a certificate, with its positive multiplier.
type dual struct {
	// ref names the entry of the model that the row comes from.
	ref  model.Ref
	role role
	// piece is the row without its epigraph variables.
	piece expr.Tangent
	value float64
}

// role says what a row is to the entry of the model that it comes from. A proof takes the rows that are not totals,
// and prices and conflicts take those that are not summands.
type role uint8

const (
	entire  role = iota // it bounds the entry
	summand             // it bounds a part of the entry, by an epigraph variable of that part's own
	total               // it bounds the sum of such variables, and has no unknown in it
)
