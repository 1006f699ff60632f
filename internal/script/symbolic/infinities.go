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

// The max of a concave expression and -inf is that expression, as the min of a distance and inf is the distance. It
// must not become a choice between the two, which only a search could make.

// isAbsent reports whether every entry is the number -inf.
func (f *Form) isAbsent() bool {
	_, greatest := f.shiftRange()
	return f.isFixed() && math.IsInf(greatest, -1)
}

// loneConcave returns the only form that is not absent, if there is just one and it is concave, and otherwise nil.
func loneConcave(forms ...*Form) (lone *Form) {
	for _, f := range forms {
		switch {
		case f.concave && lone == nil:
			lone = f
		case !f.isAbsent():
			return nil
		}
	}
	return lone
}

// loneEntry returns the only entry of a concave form that is not the number -inf, or nil.
func (f *Form) loneEntry() (lone *expr.Expr) {
	for _, part := range f.parts {
		switch least, _ := part.Shift.Range(part.Len); {
		case part.IsFixed() && math.IsInf(least, 1) && f.Size() > 1:
		case lone != nil || part.Len > 1:
			return nil
		default:
			lone = part
		}
	}
	return lone
}
