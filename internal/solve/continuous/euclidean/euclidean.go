// Package euclidean minimises any convex model with straight-line distances in it.
//
// The problem is a second-order cone program. The method is the method of multipliers (Hestenes and Powell, 1969),
// applied to every kink as well as to the constraints: each norm and each max is smoothed around its current dual,
// Newton's method minimises the smooth function, and the duals are updated. Unlike a barrier, this reaches the kinks
// exactly and needs no interior. A max with many entries is handled by row generation: it works on a few of them, and
// adds those that its answer violates.
package euclidean

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/rounding"
	"github.com/tropic-lang/tropic/internal/solve/expr"
	"github.com/tropic-lang/tropic/internal/solve/model"
)

// Recognize is the [model.Method].
func Recognize(_ budget.Meter, m *model.Model) (model.Solver, error) {
	isConic := m.Uses(expr.Euclidean) && !m.Uses(expr.GreatCircle) && !m.Uses(expr.Square)
	if !isConic || !m.IsConvex() {
		return nil, nil
	}
	return solver{Model: m, start: startingPoint(m), units: unitsOf(m)}, nil
}

// SolveNear solves a convex model, starting from a point that is likely to be near its optimum.
func SolveNear(meter budget.Meter, m *model.Model, start []float64) (*model.Answer, error) {
	return solver{Model: m, start: start, units: unitsOf(m)}.Solve(meter)
}

type solver struct {
	*model.Model
	start, units []float64
	// length is a typical distance, if a related problem has shown one.
	length float64
	// fixed counts the directions that equalities among the constraints are known to fix.
	fixed int
}

// impossible is the error that ends the work on meeting a constraint that is inf.
type impossible expr.Entry

func (impossible) Error() string { return "a constraint is infinite" }

func (s solver) Solve(meter budget.Meter) (*model.Answer, error) {
	answer := &model.Answer{Method: "euclidean", How: "by Newton's method on the terms that bind"}
	err := s.solve(meter, answer)
	if entry, ok := errors.AsType[impossible](err); ok {
		answer.Impossible(model.Ref{Constraint: true, Part: entry.Part, Entry: entry.Index})
		return answer, nil
	}
	return answer, err
}

// with returns the solver for other terms and constraints in the same unknowns.
func (s solver) with(terms, constraints []*expr.Expr) solver {
	s.Model = &model.Model{Dim: s.Dim, Terms: terms, Constraints: constraints}
	return s
}

func (s solver) solve(meter budget.Meter, answer *model.Answer) error {
	p, err := newProgram(meter, s)
	if err != nil {
		return err
	}
	s.length = p.length
	first, err := s.findFeasible(meter, p)
	if err != nil {
		return err
	}
	if first.shortfall > 0 {
		answer.Status = model.Infeasible
		first.fillAnswer(answer, true)
		for _, price := range answer.Binding {
			answer.Conflict = append(answer.Conflict, price.Ref)
		}
		answer.Binding = nil
		return nil
	}
	if ray, err := s.findRay(meter, p); ray != nil || err != nil {
		answer.Status, answer.Point, answer.Ray = model.Unbounded, first.point(), ray
		return err
	}
	if first.equalities != nil {
		s.start = first.point()
		reduced := s.with(s.Terms, slices.Concat(s.Constraints, first.equalities))
		if p, err = newProgram(meter, reduced); err != nil {
			return err
		}
	}
	if err := p.run(); err != nil {
		return err
	}
	answer.Status = model.Optimal
	answer.Noise = p.objective.noise() + p.penalty.noise() + p.slope()*p.resolution()
	answer.Value = rounding.Tidy(p.objective.minorant()+p.penalty.minorant(), answer.Noise/4)
	answer.Value = rounding.OrZero(answer.Value, answer.Noise)
	p.fillAnswer(answer, false)
	first.attributeEqualities(answer, len(s.Constraints))
	answer.Detail = newOptimum(s, p, answer)
	return nil
}

// phaseOne is the outcome of minimising the greatest constraint.
type phaseOne struct {
	*program
	// shortfall is positive if the constraints conflict.
	shortfall float64
	// equalities is not nil if curved constraints leave no interior. They then have no duals, until these
	// say outright where they leave the point (facial reduction).
	equalities []*expr.Expr
}

// findFeasible decides whether the constraints can hold. p is the program at the starting point.
func (s solver) findFeasible(meter budget.Meter, p *program) (phaseOne, error) {
	if len(s.Constraints) == 0 || (p.penalty.set.IsComplete() && p.violation() < -negligible*p.length) {
		return phaseOne{program: p}, nil
	}
	// An artificial bound a little below 0 keeps the problem bounded.
	depth := cmp.Or(p.penalty.leastSlope, 1) * max(p.length/1e3, negligible*maxNorm(s.start))
	artificial := expr.Fixed(expr.Constant(-depth), 1)
	first, err := newProgram(meter, s.with(append(slices.Clip(s.Constraints), artificial), nil))
	if errors.Is(err, model.ErrInfinite) || (err == nil && errors.Is(first.run(), model.ErrInfinite)) {
		_, part, entry := p.ev.Greatest(s.Constraints)
		return phaseOne{}, impossible{Part: part, Index: entry}
	}
	if err != nil {
		return phaseOne{}, err
	}
	outcome := phaseOne{program: first}
	least := first.objective.minorant()
	noise := first.objective.noise() + first.slope()*first.resolution()/4
	if least > noise {
		outcome.shortfall = least
	} else if least >= -noise {
		if h := first.hull(); h.isCurved && len(h.rows) > s.fixed {
			outcome.equalities = h.constraints(first)
		}
	}
	return outcome, first.err
}

// attributeEqualities moves the added equalities' part in the answer to the constraints that imply them. Loosening
// those gains at an infinite rate.
func (f phaseOne) attributeEqualities(answer *model.Answer, stated int) {
	isAdded := func(price model.Price) bool { return price.Constraint && price.Part >= stated }
	if f.equalities == nil {
		return
	}
	var implying model.Answer
	f.fillAnswer(&implying, true)
	for i := range answer.Proof {
		if cut := &answer.Proof[i]; cut.Constraint && cut.Part >= stated {
			cut.Ref = implying.Binding[0].Ref
		}
	}
	if slices.ContainsFunc(answer.Binding, isAdded) {
		answer.Binding = slices.DeleteFunc(answer.Binding, isAdded)
		for _, price := range implying.Binding {
			answer.Binding = append(answer.Binding, model.Price{Ref: price.Ref, Value: math.Inf(-1)})
		}
		answer.Binding = model.Merged(answer.Binding)
	}
}

// findRay returns a direction in which the objective falls for ever, or nil.
// It minimises the slopes at infinity in a box.
func (s solver) findRay(meter budget.Meter, p *program) ([]float64, error) {
	if len(p.objective.members) == 0 {
		return make([]float64, s.Dim), nil
	}
	if slices.ContainsFunc(p.objective.members, func(m member) bool { return s.Terms[m.Part].IsBoundedBelow() }) {
		return nil, nil
	}
	var terms, constraints []*expr.Expr
	for _, e := range s.Terms {
		terms = append(terms, expr.Recession(e))
	}
	for _, e := range s.Constraints {
		constraints = append(constraints, expr.Recession(e))
	}
	for i, unit := range s.units {
		constraints = append(constraints, expr.Shifted(expr.Absolute(expr.Var(i)), expr.Constant(-unit), 1))
	}
	s.start, s.length = make([]float64, s.Dim), 1
	far, err := newProgram(meter, s.with(terms, constraints))
	if err == nil {
		err = far.run()
	}
	if err != nil {
		return nil, err
	}
	// Where a curved constraint only touches the ray, the point creeps along it and gains a little that is not real.
	const leastGain = 1e-4
	if far.objective.minorant()+far.penalty.minorant() > -leastGain*far.slope() && far.hull().isCurved {
		return nil, nil
	}
	if far.objective.minorant() > -1e-13*far.slope() {
		return nil, nil
	}
	return far.point(), nil
}

// fillAnswer fills in the point, the proof and the prices. In phase one, the terms are the model's constraints.
func (p *program) fillAnswer(answer *model.Answer, isPhaseOne bool) {
	answer.Point = p.point()
	// Where the duals are not unique they creep, and the point may end this many times its rounding off.
	const leeway = 1e3
	var duals rounding.Sum
	steepness := 0.0
	for _, g := range []*maximum{p.objective, p.penalty} {
		for m := range g.active {
			ref := model.Ref{Constraint: g.isPenalty || isPhaseOne, Part: m.Part, Entry: m.Index}
			gradient := make([]float64, len(p.y))
			m.addGradient(gradient, 1)
			dir := p.inX(gradient)
			constant := m.minorant() + g.addend - dot(gradient, p.y) - dir.Exact(p.origin)
			piece := expr.Tangent{Dir: dir, Const: constant, Size: m.common().size}
			answer.Proof = append(answer.Proof, model.Cut{Ref: ref, Tangent: piece, Multiplier: m.dual})
			slope := m.dual * g.slopeOf(m)
			steepness += slope
			if slope > negligible*p.slope()/100 || (!g.isPenalty && m.dual > negligible) {
				answer.Binding = append(answer.Binding, model.PriceOf(ref, m.dual))
				if !g.isPenalty {
					duals.Add(m.dual)
				}
			}
		}
	}
	for i := range answer.Binding {
		answer.Binding[i].Value /= duals.Value()
	}
	answer.Binding = model.Merged(answer.Binding)
	for _, unit := range p.units {
		answer.Leeway.Point = append(answer.Leeway.Point, unit*leeway*p.resolution())
		answer.Leeway.Slope = append(answer.Leeway.Slope, rounding.Accuracy*steepness/unit)
	}
}
