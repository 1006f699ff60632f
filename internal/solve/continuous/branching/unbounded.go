package branching

import (
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/solve/expr"
	"github.com/tropic-lang/tropic/internal/solve/model"
)

// violatedFarOut returns a condition that may stop the ray of an unbounded relaxation, and a point to split it at.
// If there is none, the model is unbounded.
func (t *tree) violatedFarOut(r *relaxation, relaxed *model.Answer) (*condition, []float64) {
	copy(t.ev.X, relaxed.Point)
	ray := slices.Clone(relaxed.Ray)
	if len(r.Terms) == 0 || ray == nil {
		// Nothing holds the objective up yet, and the greatest term is the likeliest to.
		if violated, _ := t.mostViolated(r, &model.Answer{Value: math.Inf(-1)}, false); violated != nil {
			return violated, relaxed.Point
		}
		ray = make([]float64, t.Dim)
	}
	if c := t.undecidedAlong(r, ray); c != nil {
		return c, relaxed.Point
	}
	// Every relaxed condition holds from some point on, so going far enough finds a feasible start.
	x := slices.Clone(relaxed.Point)
	tolerances := &model.Answer{Leeway: relaxed.Leeway}
	violated, _ := t.mostViolated(r, tolerances, true)
	for step := 1e-9; violated != nil && step < 1e150; step *= 4 {
		for i := range x {
			x[i] = relaxed.Point[i] + step*ray[i]
		}
		copy(t.ev.X, x)
		violated, _ = t.mostViolated(r, tolerances, true)
	}
	if violated == nil && t.check(t.ev.Err) {
		t.unbounded = &model.Answer{Point: x, Ray: ray, Leeway: relaxed.Leeway}
	}
	return violated, relaxed.Point
}

// undecidedAlong returns a relaxed condition that does not plainly hold far out along a ray, or nil.
// One that stays level counts as holding only if it holds at the evaluator's point and the ray does not move
// its unknowns.
func (t *tree) undecidedAlong(r *relaxation, ray []float64) *condition {
	far := expr.NewEvaluator(t.run, t.Dim)
	copy(far.X, ray)
	far.Far = true
	for _, c := range r.nonconvex {
		isMoved := false
		for e := range c.All {
			isMoved = isMoved || e.Dir.Dot(ray) != 0
		}
		for j := 0; j < c.Len && t.check(far.Err); j++ {
			holds := far.At(c.Expr, j) < 0 || (c.ref.Constraint && !isMoved && t.ev.At(c.Expr, j) <= 0)
			if !holds && !r.decided[condition{c, j}] {
				return &condition{c, j}
			}
		}
	}
	return nil
}
