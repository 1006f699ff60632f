package expr

import (
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/rounding"
)

// Substitute returns the convex e with some unknowns set to their values at the evaluator's point, and the others
// numbered anew. Unknown i is set if numbers[i] is negative, and otherwise becomes that one. The numbers keep their
// order, and a great circle has both of its unknowns set or neither.
func (ev *Evaluator) Substitute(e *Expr, numbers []int) *Expr {
	if len(e.Args) > 0 {
		rest := e.withArgs(func(arg *Expr) *Expr { return ev.Substitute(arg, numbers) })
		if slices.ContainsFunc(rest.Args, func(arg *Expr) bool { return !arg.IsFixed() }) {
			return rest
		}
		return ev.folded(e)
	}
	ev.pay(8 + len(e.Dir))
	rest := *e
	rest.Dir = nil
	var set rounding.Sum
	size := 0.0
	for _, c := range e.Dir {
		if numbers[c.Var] >= 0 {
			rest.Dir = append(rest.Dir, Coef{numbers[c.Var], c.Value})
		} else {
			set.AddProduct(c.Value, ev.X[c.Var])
			size += math.Abs(c.Value * ev.X[c.Var])
		}
	}
	switch {
	case len(rest.Dir) == len(e.Dir):
		return &rest
	case len(rest.Dir) == 0:
		return ev.folded(e)
	case e.Kind == Abs:
		rest.Offset, _ = addColumns(e.Offset, Constant(set.Value()), e.Len)
	default:
		rest.Shift, _ = addColumns(e.Shift, e.Scale.Times(set.Value()), e.Len)
	}
	lo, hi := e.Scale.Range(e.Len)
	rest.Cancelled += size * max(-lo, hi)
	return &rest
}

// folded returns the values of e as constants, which remember the size of what was added to get them.
func (ev *Evaluator) folded(e *Expr) *Expr {
	values, size := make([]float64, e.Len), 0.0
	for j := range values {
		values[j] = ev.At(e, j)
		if !math.IsInf(values[j], 0) {
			piece := ev.Tangent(e, j)
			size = max(size, piece.Size+piece.Dir.Magnitude(ev.X))
		}
	}
	constant := Fixed(Values(values), e.Len)
	constant.Cancelled = size
	return constant
}
