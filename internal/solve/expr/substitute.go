package expr

import (
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/rounding"
)

// Substitute returns the convex e in new unknowns t, where unknown i is its value at the evaluator's point plus
// basis[i]·t. A great circle must have both of its unknowns fixed, or only numbered anew.
func (ev *Evaluator) Substitute(e *Expr, basis []Linear) *Expr {
	if len(e.Args) > 0 {
		rest := e.withArgs(func(arg *Expr) *Expr { return ev.Substitute(arg, basis) })
		if slices.ContainsFunc(rest.Args, func(arg *Expr) bool { return !arg.IsFixed() }) {
			return rest
		}
		return ev.folded(e)
	}
	ev.pay(8 + len(e.Dir))
	rest := *e
	rest.Dir = e.Dir.composed(basis)
	set, size := e.Dir.Exact(ev.X), e.Dir.Magnitude(ev.X)
	switch {
	case len(rest.Dir) == 0:
		return ev.folded(e)
	case size == 0:
		return &rest
	case e.Kind == Abs:
		rest.Offset, _ = addColumns(e.Offset, Constant(set), e.Len)
	default:
		rest.Shift, _ = addColumns(e.Shift, e.Scale.Times(set), e.Len)
	}
	lo, hi := e.Scale.Range(e.Len)
	rest.Cancelled += size * max(-lo, hi)
	return &rest
}

// composed returns l as a function of t, where unknown i is basis[i]·t. A basis may have been computed, so a
// coefficient that all but cancels is left out.
func (l Linear) composed(basis []Linear) Linear {
	var parts Linear
	for _, c := range l {
		for _, b := range basis[c.Var] {
			parts = append(parts, Coef{b.Var, c.Value * b.Value})
		}
	}
	slices.SortStableFunc(parts, func(a, b Coef) int { return a.Var - b.Var })
	var sums Linear
	var sum rounding.Sum
	for k, part := range parts {
		sum.Add(part.Value)
		if k+1 < len(parts) && parts[k+1].Var == part.Var {
			continue
		}
		if math.Abs(sum.Value()) > rounding.Accuracy*sum.Size {
			sums = append(sums, Coef{part.Var, sum.Value()})
		}
		sum = rounding.Sum{}
	}
	return sums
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
