package difference

import (
	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/optima"
	"github.com/tropic-lang/tropic/internal/solve/model"
	"github.com/tropic-lang/tropic/runtime/location/closedform"
)

// detail gives a closed form's results in the model's terms. Few callers ask for the family or the derivation, and
// those need every difference of a table. So it keeps none of the solver's memory, and solves the model again for them.
type detail struct {
	model  *model.Model
	shape  closedform.Shape
	optima optima.Set
}

func (d *detail) Bytes() float64 { return 32 * float64(len(d.optima.Point)) }

func (d *detail) Shape() closedform.Shape { return d.shape }

func (d *detail) Optima(budget.Meter) (*optima.Set, error) { return &d.optima, nil }

func (d *detail) solveAgain(meter budget.Meter) (*solver, error) {
	s, err := listedWhole(meter, d.model)
	if err != nil {
		return nil, err
	}
	return s, s.problem.SolveInto(budget.Into(meter), &s.solved, s.generateRows)
}

func (d *detail) Family(meter budget.Meter) (closedform.Family, error) {
	s, err := d.solveAgain(meter)
	if err != nil {
		return closedform.Family{}, err
	}
	return s.solved.Family(budget.Into(meter))
}

func (d *detail) Derivation(meter budget.Meter) (*model.Derivation, error) {
	s, err := d.solveAgain(meter)
	if err != nil {
		return nil, err
	}
	derivation, err := s.solved.Derivation(budget.Into(meter))
	return &model.Derivation{Derivation: derivation, Refs: s.cycleRefs()}, err
}
