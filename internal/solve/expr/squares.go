package expr

import (
	"math"
	"slices"
)

// Squared returns the square of each entry, if that is convex in a way that [Root] can undo.
func Squared(e *Expr) (*Expr, bool) {
	if e.IsAffine() {
		e = Absolute(e)
	}
	return node(Square, e.Len, e), e.IsNonNegative() && !e.Uses(Square)
}

// Root returns the square root of a sum of squares and constants as a Euclidean distance, if it is one.
func Root(e *Expr) (*Expr, bool) {
	if e.Kind == Max && e.Shift.Is(0) {
		ok := true
		root := e.withArgs(func(arg *Expr) *Expr {
			if root, isRoot := Root(arg); isRoot {
				return root
			}
			ok = false
			return arg
		})
		root.Scale = e.Scale.Map(e.Len, math.Sqrt)
		return root, ok
	}
	r := rooter{n: e.Len}
	if !r.add(e, Constant(1)) {
		return nil, false
	}
	if lo, hi := r.constant.Range(r.n); lo < 0 || math.IsInf(hi, 1) {
		return nil, false
	} else if hi > 0 || r.gaps == nil {
		r.gaps = append(r.gaps, Fixed(r.constant.Map(r.n, math.Sqrt), r.n))
	}
	if len(r.gaps) == 1 {
		return r.gaps[0], true
	}
	return node(Euclidean, r.n, r.gaps...), true
}

// rooter gathers the gaps of n distances, and the constant under their roots.
type rooter struct {
	n        int
	gaps     []*Expr
	constant Column
}

// add takes in weight·e, and reports whether it is made of squares and constants.
func (r *rooter) add(e *Expr, weight Column) bool {
	r.constant, _ = addColumns(r.constant, multiplyColumns(e.Shift, weight, r.n), r.n)
	weight = multiplyColumns(weight, e.Scale, r.n)
	switch {
	case e.IsFixed():
		return true
	case e.Kind == Square:
		return r.addSquare(e.Args[0], weight.Map(r.n, math.Sqrt))
	case e.Kind != Sum:
		return false
	}
	for arg, j := range e.Operands(0) {
		if e.Reduces {
			arg = arg.Entry(j)
		}
		if !r.add(arg, weight) {
			return false
		}
	}
	return true
}

// addSquare takes in the square of factor·e.
func (r *rooter) addSquare(e *Expr, factor Column) bool {
	switch {
	case e.IsFixed():
		square := multiplyColumns(e.Shift, factor, r.n).Map(r.n, func(v float64) float64 { return v * v })
		r.constant, _ = addColumns(r.constant, square, r.n)
	case e.Kind == Abs && e.Shift.Is(0):
		r.gaps = append(r.gaps, Scaled(e, factor, r.n))
	case e.Kind == Euclidean && e.Shift.Is(0):
		for _, gap := range e.Args {
			r.addSquare(gap, multiplyColumns(factor, e.Scale, r.n))
		}
	default:
		return false
	}
	return true
}

// Same reports whether two expressions have the same formula and the same numbers.
func Same(a, b *Expr) bool {
	if a.Kind != b.Kind || a.Len != b.Len || a.Reduces != b.Reduces || !slices.Equal(a.Dir, b.Dir) {
		return false
	}
	for j := range a.Len {
		if a.Scale.At(j) != b.Scale.At(j) || a.Shift.At(j) != b.Shift.At(j) || a.Offset.At(j) != b.Offset.At(j) {
			return false
		}
	}
	return slices.EqualFunc(a.Args, b.Args, Same)
}
