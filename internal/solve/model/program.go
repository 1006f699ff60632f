package model

import "github.com/tropic-lang/tropic/internal/base/budget"

// A Program is a solver outside this process, for models whose parts are convex and piecewise linear.
type Program interface {
	Name() string
	// Run keeps to the model's Seconds and Gap. It ends the program if the meter's context ends.
	Run(budget.Meter, *Model) (*Claim, error)
}

// Claim is what a [Program] says about a model. Nothing in it has been checked.
type Claim struct {
	// Status is never Optimal: a point is optimal if its value meets the Bound.
	// Unbounded stands for "unbounded or infeasible", which the programs do not always tell apart.
	Status Status
	// Point is set if the status is Feasible. It has only as many digits as the program printed.
	Point []float64
	// Bound is -inf unless the program says that no feasible point is below it.
	Bound float64
}
