package difference

import (
	"context"
	"math"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/optima"
	"github.com/tropic-lang/tropic/internal/solve/expr"
	"github.com/tropic-lang/tropic/internal/solve/model"
	"github.com/tropic-lang/tropic/runtime/location/closedform"
)

func (s *solver) Solve(meter budget.Meter) (*model.Answer, error) {
	defer s.release()
	s.meter = meter
	if s.tables != nil {
		return s.solveWithTables()
	}
	return s.solveListed()
}

func (s *solver) solveListed() (*model.Answer, error) {
	ctx := budget.Into(s.meter)
	solved := &s.solved
	err := s.problem.SolveInto(ctx, solved, s.generateRows)
	if err != nil {
		return nil, err
	}
	d := &detail{model: s.model, shape: s.problem.Shape()}
	how := "in closed form (" + d.shape.Source() + ")"
	answer := &model.Answer{Proof: s.proof(solved.Cycle), Method: string(d.shape), How: how, Detail: d}
	switch {
	case math.IsInf(solved.Value, -1):
		answer.Status = model.Unbounded
		answer.Point, answer.Ray, err = s.unboundedRay(ctx)
	case math.IsInf(solved.Value, 1) && math.IsInf(solved.Cycle[0].Addend, 1):
		answer.Impossible(s.refs[solved.Cycle[0].Piece])
		answer.Detail = nil
	case math.IsInf(solved.Value, 1):
		answer.Status, answer.Conflict = model.Infeasible, s.cycleRefs()
	default:
		answer.Status, answer.Value, answer.Noise = model.Optimal, solved.Value, solved.Noise
		answer.Binding = make([]model.Price, len(solved.Cycle))
		for i, step := range solved.Cycle {
			answer.Binding[i] = model.PriceOf(s.refs[step.Piece], step.Multiplier)
		}
		answer.Binding = model.Merged(answer.Binding)
		var o *closedform.Optima
		if o, err = solved.Optima(ctx); err == nil {
			d.optima = optima.Set{
				Point: o.Point, Lower: o.Lower, Upper: o.Upper,
				Unique: o.Unique, Vertices: o.Vertices, Noise: o.Noise,
			}
			answer.Point = o.Point
		}
	}
	return answer, err
}

// cycleRefs returns the entry behind each step of the cycle.
func (s *solver) cycleRefs() []model.Ref {
	refs := make([]model.Ref, len(s.solved.Cycle))
	for i, step := range s.solved.Cycle {
		refs[i] = s.refs[step.Piece]
	}
	return refs
}

// proof returns the cycle's pieces as cuts.
func (s *solver) proof(cycle []closedform.Step) []model.Cut {
	cuts, coefs := make([]model.Cut, len(cycle)), make(expr.Linear, 0, 2*len(cycle))
	for i, step := range cycle {
		p, start := &s.pieces[step.Piece], len(coefs)
		for k, coef := range p.Coefs {
			if coef != 0 {
				coefs = append(coefs, expr.Coef{Var: p.Vars[k], Value: p.Weight * coef})
			}
		}
		cut := &cuts[i]
		cut.Ref, cut.Multiplier = s.refs[step.Piece], step.Multiplier
		cut.Dir = coefs[start:]
		cut.Const = math.FMA(p.Weight, p.Offset, p.Addend)
		cut.Size = p.Weight * p.Size
	}
	return cuts
}

// unboundedRay returns a feasible point and a ray of an unbounded model. The point is an optimum of the constraints
// alone. The ray is an optimum of the pieces without their constants, once an artificial bound of -1 keeps them from
// falling for ever.
func (s *solver) unboundedRay(ctx context.Context) (point, ray []float64, err error) {
	artificial := closedform.Piece{Weight: 1, Addend: -1}
	constraints, slopes := []closedform.Piece{artificial}, []closedform.Piece{artificial}
	for _, p := range s.pieces {
		if p.Constraint {
			constraints = append(constraints, p)
		}
		p.Offset, p.Addend, p.Size = 0, 0, 0
		slopes = append(slopes, p)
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
