package difference

import (
	"context"
	"math"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/solve/convex"
	"github.com/tropic-lang/tropic/internal/solve/model"
	"github.com/tropic-lang/tropic/internal/solve/optima"
	"github.com/tropic-lang/tropic/runtime/location/closedform"
)

func (s *solver) Solve(meter budget.Meter) (*model.Answer, error) {
	defer s.release()
	if s.meter = meter; s.tables != nil {
		return s.solveWithTables()
	}
	return s.solveListed()
}

func (s *solver) solveListed() (*model.Answer, error) {
	ctx := budget.Into(s.meter)
	solved, err := s.problem.Solve(ctx, s.more)
	if err != nil {
		return nil, err
	}
	shape := s.problem.Shape()
	d := &detail{solved: solved, shape: shape, refs: make([]model.Ref, len(solved.Cycle)), pieces: len(s.pieces)}
	for i, step := range solved.Cycle {
		d.refs[i] = s.refs[step.Piece]
	}
	proof := s.proof(solved.Cycle)
	answer := &model.Answer{Proof: proof, Method: string(shape), How: "in closed form (" + shape.Source() + ")", Detail: d}
	switch {
	case math.IsInf(solved.Value, -1):
		answer.Status = model.Unbounded
		answer.Point, answer.Ray, err = s.descent(ctx)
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
		if d.optima, err = solved.Optima(ctx); err == nil {
			answer.Point = d.optima.Point
		}
	}
	return answer, err
}

// proof returns the cycle's pieces as cuts.
func (s *solver) proof(cycle []closedform.Step) []model.Cut {
	cuts, coefs := make([]model.Cut, len(cycle)), make(convex.Linear, 0, 2*len(cycle))
	for i, step := range cycle {
		p, start := &s.pieces[step.Piece], len(coefs)
		for k, coef := range p.Coefs {
			if coef != 0 {
				coefs = append(coefs, convex.Coef{Var: p.Vars[k], Value: p.Weight * coef})
			}
		}
		piece := convex.Tangent{Dir: coefs[start:], Const: math.FMA(p.Weight, p.Offset, p.Addend), Size: p.Weight * p.Size}
		cuts[i] = model.Cut{Ref: s.refs[step.Piece], Tangent: piece, Multiplier: step.Multiplier}
	}
	return cuts
}

// descent returns a feasible point and a ray of an unbounded model. The point is an optimum of the constraints alone.
// The ray is an optimum of the pieces without their constants, once a term of -1 keeps them from falling for ever.
func (s *solver) descent(ctx context.Context) (point, ray []float64, err error) {
	floor := closedform.Piece{Weight: 1, Addend: -1}
	constraints, slopes := []closedform.Piece{floor}, []closedform.Piece{floor}
	for _, p := range s.pieces {
		if p.Constraint {
			constraints = append(constraints, p)
		}
		slopes = append(slopes, closedform.Piece{Vars: p.Vars, Coefs: p.Coefs, Weight: p.Weight, Constraint: p.Constraint})
	}
	if point, err = optimum(ctx, s.dim, constraints); err == nil {
		ray, err = optimum(ctx, s.dim, slopes)
	}
	return point, ray, err
}

func optimum(ctx context.Context, dim int, pieces []closedform.Piece) ([]float64, error) {
	problem, err := closedform.Recognize(dim, pieces)
	if err != nil {
		return nil, err
	}
	solved, err := problem.Solve(ctx, nil)
	if err != nil {
		return nil, err
	}
	if math.IsInf(solved.Value, 0) {
		return nil, model.ErrStalled
	}
	set, err := solved.Optima(ctx)
	if err != nil {
		return nil, err
	}
	return set.Point, nil
}

// detail gives a closed form's results in the model's terms.
type detail struct {
	solved *closedform.Solution
	shape  closedform.Shape
	optima *closedform.Optima
	// refs holds the entry behind each step of the cycle.
	refs   []model.Ref
	pieces int
	// whole is the model, if some of its differences were left out. The family and the derivation show them all.
	whole *model.Model
}

// complete returns the detail with nothing left out.
func (d *detail) complete(meter budget.Meter) (*detail, error) {
	if d.whole == nil {
		return d, nil
	}
	answer, err := solveWhole(meter, d.whole)
	if err != nil {
		return nil, err
	}
	if whole, ok := answer.Detail.(*detail); ok {
		return whole, nil
	}
	return d, nil
}

func (d *detail) Bytes() float64 { return pieceBytes * float64(d.pieces) }

func (d *detail) Shape() closedform.Shape { return d.shape }

func (d *detail) Optima(budget.Meter) (*optima.Set, error) {
	o := d.optima
	return &optima.Set{Point: o.Point, Lower: o.Lower, Upper: o.Upper, Unique: o.Unique, Vertices: o.Vertices, Noise: o.Noise}, nil
}

func (d *detail) Family(meter budget.Meter) (closedform.Family, error) {
	d, err := d.complete(meter)
	if err != nil {
		return closedform.Family{}, err
	}
	return d.solved.Family(budget.Into(meter))
}

func (d *detail) Derivation(meter budget.Meter) (*model.Derivation, error) {
	d, err := d.complete(meter)
	if err != nil {
		return nil, err
	}
	derivation, err := d.solved.Derivation(budget.Into(meter))
	return &model.Derivation{Derivation: derivation, Refs: d.refs}, err
}
