package difference

import (
	"math"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/solve/model"
	"github.com/tropic-lang/tropic/internal/solve/optima"
	"github.com/tropic-lang/tropic/runtime/location/closedform"
)

func (s *solver) Solve(meter budget.Meter) (*model.Answer, error) {
	defer s.release()
	ctx := budget.Into(meter)
	solved, err := s.problem.Solve(ctx, s.more)
	if err != nil {
		return nil, err
	}
	shape := s.problem.Shape()
	d := &detail{solved: solved, shape: shape, refs: make([]model.Ref, len(solved.Cycle)), pieces: len(s.pieces)}
	for i, step := range solved.Cycle {
		d.refs[i] = s.refs[step.Piece]
	}
	answer := &model.Answer{Method: string(shape), How: "in closed form (" + shape.Source() + ")", Detail: d}
	switch {
	case math.IsInf(solved.Value, -1):
		answer.Status = model.Unbounded
	case math.IsInf(solved.Value, 1) && math.IsInf(solved.Cycle[0].Addend, 1):
		answer.Impossible(d.refs[0])
		answer.Detail = nil
	case math.IsInf(solved.Value, 1):
		answer.Status, answer.Conflict = model.Infeasible, append(answer.Conflict, d.refs...)
	default:
		answer.Status, answer.Value, answer.Noise = model.Optimal, solved.Value, solved.Noise
		answer.Binding = make([]model.Price, len(d.refs))
		for i, step := range solved.Cycle {
			answer.Binding[i] = model.PriceOf(d.refs[i], step.Multiplier)
		}
		answer.Binding = model.Merged(answer.Binding)
		d.optima, err = solved.Optima(ctx)
	}
	return answer, err
}

// detail gives a closed form's results in the model's terms.
type detail struct {
	solved *closedform.Solution
	shape  closedform.Shape
	optima *closedform.Optima
	// refs holds the entry behind each step of the cycle.
	refs   []model.Ref
	pieces int
}

func (d *detail) Bytes() float64 { return pieceBytes * float64(d.pieces) }

func (d *detail) Shape() closedform.Shape { return d.shape }

func (d *detail) Optima(budget.Meter) (*optima.Set, error) { return (*optima.Set)(d.optima), nil }

func (d *detail) Family(meter budget.Meter) (closedform.Family, error) {
	return d.solved.Family(budget.Into(meter))
}

func (d *detail) Derivation(meter budget.Meter) (*model.Derivation, error) {
	derivation, err := d.solved.Derivation(budget.Into(meter))
	return &model.Derivation{Derivation: derivation, Refs: d.refs}, err
}
