package symbolic

import (
	"cmp"
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/solve/expr"
)

func errInfinities() error {
	return fault.New("inf - inf is not a number").
		Try("leave out the infinite entries, or use ⊗ on a convex expression, where the semifield's zero absorbs")
}

// checkInfinities refuses a + b where an entry would be inf - inf.
func checkInfinities(meter budget.Meter, a, b *Form) error {
	// A lone weighted distance is finite, which spares the usual case a pass over its addends.
	if a.isPlainlyFinite() || b.isPlainlyFinite() || (isFinite(a.shiftRange()) && isFinite(b.shiftRange())) {
		return nil
	}
	// An entry that is infinite anywhere is so everywhere, so one point tells, however deep the infinity lies.
	ev, clash := expr.NewEvaluator(meter, a.block.problem.Dim), false
	_, err := zip(meter, a, b, func(p, q *expr.Expr) *expr.Expr {
		for j := 0; j < max(p.Len, q.Len) && ev.Err == nil; j++ {
			if math.IsInf(p.Shift.At(j), 0) || math.IsInf(q.Shift.At(j), 0) {
				u, v := ev.At(p, j), ev.At(q, j)
				clash = clash || (math.IsInf(u, 0) && math.IsInf(v, 0) && (u == v) == (a.concave != b.concave))
			}
		}
		return p
	})
	if err = cmp.Or(err, ev.Err); err == nil && clash {
		return errInfinities()
	}
	return err
}

func (f *Form) isPlainlyFinite() bool { return !slices.ContainsFunc(f.parts, mayBeInfinite) }

// mayBeInfinite gives up on a large expression, so that a sum built in a loop is not walked at every step.
func mayBeInfinite(e *expr.Expr) bool {
	isLarge := e.Depth() > 2 || len(e.Args) > 16
	return isLarge || !e.Shift.IsConstant() || math.IsInf(e.Shift.At(0), 0) ||
		slices.ContainsFunc(e.Args, mayBeInfinite)
}
