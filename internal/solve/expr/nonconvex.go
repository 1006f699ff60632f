package expr

import (
	"math"

	"github.com/tropic-lang/tropic/internal/solve/geom/region"
)

// IsConvex reports whether e has no part of the kinds that only branching can deal with.
func (e *Expr) IsConvex() bool { return !e.Uses(Opposite) && !e.Uses(Min) && !e.Uses(Zone) }

// Opposed returns -e, which need not be convex.
func Opposed(e *Expr) *Expr {
	var opposite *Expr
	switch {
	case e.IsAffine():
		return Negated(e)
	case e.Kind == Opposite:
		opposite = Scaled(e.Args[0], e.Scale, e.Len)
	case e.IsConvex():
		// The weights and addends go outside, where they are on the terms of any other objective.
		inner := *e
		inner.Scale, inner.Shift, inner.Cancelled = Constant(1), Constant(0), 0
		opposite = node(Opposite, e.Len, &inner)
		opposite.Scale, opposite.Round = e.Scale, e.Round
	default:
		opposite = e.withArgs(Opposed)
		opposite.Shift = Constant(0)
		if e.Kind == Zone {
			opposite.Args, opposite.Outside = e.Args, !e.Outside
		}
		if e.Kind == Max {
			opposite.Kind = Min
		}
		if e.Kind == Min {
			opposite.Kind = Max
		}
	}
	opposite = Shifted(opposite, e.Shift.Times(-1), e.Len)
	opposite.Cancelled, opposite.Origin = max(opposite.Cancelled, e.Cancelled), e.Origin
	return opposite
}

// Least returns the least of all entries of the parts. As a constraint, it says that one of them is at most 0.
func Least(parts []*Expr) *Expr {
	least := node(Min, 1, parts...)
	least.Reduces = true
	return least
}

// Inside returns the signed distance of the affine point (x, y) from the region, which is at most 0 where it is inside.
func Inside(r *region.Region, x, y *Expr) *Expr {
	e := node(Zone, 1, x, y)
	e.Region, e.argBytes = r, e.argBytes+r.Bytes()
	return e
}

// Where returns the point that a [Zone] is about.
func (ev *Evaluator) Where(e *Expr) [2]float64 {
	return [2]float64{ev.At(e.Args[0], 0), ev.At(e.Args[1], 0)}
}

// depth returns the value of a [Zone] before its scale and shift, with the nearest side.
func (ev *Evaluator) depth(e *Expr) (float64, *region.Side) {
	ev.pay(256)
	at := ev.Where(e)
	// Far out, the point is outside any region.
	depth, side := math.Hypot(at[0], at[1]), 0
	if !ev.Far {
		depth, side = e.Region.Depth(at)
	}
	if e.Outside {
		depth = -depth
	}
	return depth, &e.Region.Sides[side]
}

// Outward returns the unit normal of a side that points away from where a [Zone] allows the point.
func (e *Expr) Outward(side *region.Side) [2]float64 {
	dx, dy := side.To[0]-side.From[0], side.To[1]-side.From[1]
	length := math.Hypot(dx, dy)
	if e.Outside {
		length = -length
	}
	return [2]float64{dy / length, -dx / length}
}

// addZone adds the affine function that has the zone's value at the point, and the slope of its nearest side.
func (ev *Evaluator) addZone(e *Expr, weight float64) {
	depth, side := ev.depth(e)
	at := ev.Where(e)
	for axis, slope := range e.Outward(side) {
		ev.addPiece(e.Args[axis], 0, weight*slope)
		ev.constant.Add(-weight * slope * at[axis])
		ev.constant.Size += math.Abs(weight) * (math.Abs(side.From[axis]) + math.Abs(side.To[axis]))
	}
	ev.constant.Add(weight * depth)
}

// LeastOperand returns the operand that gives entry j of a [Min] its value.
func (ev *Evaluator) LeastOperand(e *Expr, j int) (arg *Expr, entry int, value float64) {
	arg, entry, value = e.Args[0], j, math.Inf(1)
	for operand, k := range e.Operands(j) {
		if v := ev.At(operand, k); v < value {
			arg, entry, value = operand, k, v
		}
	}
	return arg, entry, value
}

// Steepness bounds how fast entry j of e changes, per unit of the greatest change in one coordinate.
func Steepness(e *Expr, j int) float64 {
	steepness := e.Dir.Norm()
	for arg, k := range e.Operands(j) {
		if e.Kind.IsMax() || e.Kind == Min {
			steepness = max(steepness, Steepness(arg, k))
		} else {
			steepness += Steepness(arg, k)
		}
	}
	return math.Abs(e.Scale.At(j)) * steepness
}
