package expr

import (
	"math"
	"slices"
)

// withArgs returns a copy of e with each argument replaced.
func (e *Expr) withArgs(replace func(*Expr) *Expr) *Expr {
	c := *e
	c.Args, c.argBytes, c.depth, c.below, c.claimed = make([]*Expr, len(e.Args)), 0, 0, 0, nil
	for i, arg := range e.Args {
		c.Args[i] = replace(arg)
		c.adopt(c.Args[i])
	}
	return &c
}

// Replace returns e with each expression of the given kind in it replaced.
func Replace(e *Expr, kind Kind, replace func(*Expr) *Expr) *Expr {
	switch {
	case e.Kind == kind:
		return replace(e)
	case !e.Uses(kind):
		return e
	}
	return e.withArgs(func(arg *Expr) *Expr { return Replace(arg, kind, replace) })
}

// Size returns an expression whose value at |x| bounds the magnitudes that are added in working out e at x.
func Size(e *Expr) *Expr {
	size := e.withArgs(Size)
	size.Scale, size.Offset = e.Scale.Map(e.Len, math.Abs), e.Offset.Map(e.Len, math.Abs)
	size.Shift = e.Shift.Map(e.Len, func(v float64) float64 {
		if math.IsInf(v, 0) {
			return 0
		}
		return math.Abs(v)
	})
	size.Dir = slices.Clone(e.Dir)
	for i := range size.Dir {
		size.Dir[i].Value = math.Abs(size.Dir[i].Value)
	}
	return size
}

// Recession returns e without its finite constants. Its value in a direction is the slope of e far out along it.
func Recession(e *Expr) *Expr {
	slope := e.withArgs(Recession)
	slope.Offset, slope.Cancelled = Constant(0), 0
	slope.Shift = e.Shift.Map(e.Len, func(v float64) float64 {
		if math.IsInf(v, 0) {
			return v
		}
		return 0
	})
	return slope
}
