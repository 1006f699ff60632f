package convex

import (
	"math"
	"slices"
)

// Tangent is an affine piece of a function: Dir·x + Const is nowhere above it.
type Tangent struct {
	Dir   Linear
	Const float64
	// Size is that of the numbers added to get Const, which bounds its rounding.
	Size float64
}

// Tangent returns the piece of entry j of e that holds at the evaluator's point.
func (ev *Evaluator) Tangent(e *Expr, j int) Tangent {
	ev.constant = accumulator{}
	ev.addPiece(e, j, 1)
	slices.Sort(ev.touched)
	dir := make(Linear, 0, len(ev.touched)+1)
	for _, i := range ev.touched {
		if v := ev.gradient[i].valueOrZero(); v != 0 {
			dir = append(dir, Coef{i, v})
		}
		ev.gradient[i] = accumulator{}
	}
	ev.touched = ev.touched[:0]
	return Tangent{dir, ev.constant.value(), ev.constant.size}
}

func (ev *Evaluator) addPiece(e *Expr, j int, weight float64) {
	if weight == 0 || !ev.pay(len(e.Dir)) {
		return
	}
	ev.constant.add(weight * e.Shift.At(j))
	ev.constant.size += math.Abs(weight) * e.Cancelled
	weight *= e.Scale.At(j)
	switch {
	case e.Kind == Affine:
		ev.addGradient(e.Dir, weight)
	case e.Kind == Abs:
		weight = math.Copysign(weight, e.Dir.Dot(ev.X)+ev.offset(e).At(j))
		ev.addGradient(e.Dir, weight)
		ev.constant.add(weight * e.Offset.At(j))
	case e.Kind == Max && e.Reduces:
		_, part, entry := ev.Greatest(e.Args)
		ev.addPiece(e.Args[part], entry, weight)
	case e.Kind == Max:
		best, greatest := e.Args[0], math.Inf(-1)
		for _, arg := range e.Args {
			if v := ev.At(arg, j); v > greatest {
				best, greatest = arg, v
			}
		}
		ev.addPiece(best, j, weight)
	case e.Reduces:
		for _, arg := range e.Args {
			for entry := range arg.Len {
				ev.addPiece(arg, entry, weight)
			}
		}
	default:
		for _, arg := range e.Args {
			ev.addPiece(arg, j, weight)
		}
	}
}

func (ev *Evaluator) addGradient(dir Linear, weight float64) {
	for _, c := range dir {
		slope := &ev.gradient[c.Var]
		if v := weight * c.Value; v != 0 {
			if slope.size == 0 {
				ev.touched = append(ev.touched, c.Var)
			}
			slope.add(v)
		}
	}
}
