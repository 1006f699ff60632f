package branching

import (
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/solve/expr"
	"github.com/tropic-lang/tropic/internal/solve/model"
)

// brokenFarOut returns a condition that may stop the ray of an unbounded relaxation, and a point to split it at.
// If there is none, the model is unbounded.
func (t *tree) brokenFarOut(r *relaxation, relaxed *model.Answer) (*condition, []float64) {
	copy(t.ev.X, relaxed.Point)
	ray := slices.Clone(relaxed.Ray)
	if len(r.Terms) == 0 || ray == nil {
		// Nothing holds the objective up yet, and the greatest term is the likeliest to.
		if broken, _ := t.mostBroken(r, &model.Answer{Value: math.Inf(-1)}, false); broken != nil {
			return broken, relaxed.Point
		}
		ray = make([]float64, t.Dim)
	}
	if c := t.undecidedAlong(r, ray); c != nil {
		return c, relaxed.Point
	}
	// Every open condition holds from some point on, so going far enough finds a feasible start.
	x, stay := slices.Clone(relaxed.Point), &model.Answer{Leeway: relaxed.Leeway}
	broken, _ := t.mostBroken(r, stay, true)
	for step := 1e-9; broken != nil && step < 1e150; step *= 4 {
		for i := range x {
			x[i] = relaxed.Point[i] + step*ray[i]
		}
		copy(t.ev.X, x)
		broken, _ = t.mostBroken(r, stay, true)
	}
	if broken == nil {
		t.ray = &model.Answer{Point: x, Ray: ray, Leeway: relaxed.Leeway}
	}
	return broken, relaxed.Point
}

// undecidedAlong returns an open condition that does not plainly hold far out along a ray, or nil.
// One that stays level counts as holding only if it holds at the evaluator's point and the ray does not move its unknowns.
func (t *tree) undecidedAlong(r *relaxation, ray []float64) *condition {
	far := expr.NewEvaluator(t.run, t.Dim)
	copy(far.X, ray)
	far.Far = true
	for _, c := range r.open {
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
