package convex

import "math"

// Sites are the points from which the entries of an expression measure a distance, in two chosen coordinates.
type Sites struct {
	Len          int
	X, Y, Weight Column
}

// SitesOf finds where each entry of e has its kink in coordinates i and k. With k < 0 the sites lie on the line Y = 0.
func SitesOf(e *Expr, i, k int) (Sites, bool) {
	x, weight, okX := kink(e, i)
	y, okY := Constant(0), true
	if k >= 0 {
		y, _, okY = kink(e, k)
	}
	return Sites{e.Len, x, y, weight}, okX && okY && e.curved
}

// kink follows the first path to a leaf in coordinate i alone, and returns its zero and the slope along the path.
func kink(e *Expr, i int) (at, slope Column, ok bool) {
	if len(e.Dir) == 1 && e.Dir[0].Var == i {
		coef := e.Dir[0].Value
		slope = e.Scale.Times(coef).Map(e.Len, math.Abs)
		if e.Kind == Abs {
			return e.Offset.Times(-1 / coef), slope, true
		}
		return combine(e.Shift, e.Scale, e.Len, func(h, w float64) float64 { return -h / (w * coef) }), slope, true
	}
	for _, arg := range e.Args {
		if arg.Len > e.Len {
			continue
		}
		if at, slope, ok = kink(arg, i); ok {
			return at, multiplyColumns(slope, e.Scale, e.Len), true
		}
	}
	return at, slope, false
}
