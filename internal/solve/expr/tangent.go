package expr

import (
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/rounding"
)

// Tangent is an affine function that touches an expression, and is nowhere above it if that is convex.
type Tangent struct {
	Dir   Linear
	Const float64
	// Size is that of the numbers added to get Const, which bounds its rounding.
	Size float64
	// Least is the smallest of those numbers, which that rounding may hide. It is 0 if that is not known.
	Least float64
}

// Tangent returns the piece of entry j of e that holds at the evaluator's point.
func (ev *Evaluator) Tangent(e *Expr, j int) Tangent {
	if lacking := len(ev.X) - len(ev.gradient); lacking > 0 {
		ev.gradient = append(ev.gradient, make([]rounding.Sum, lacking)...)
	}
	ev.constant, ev.least = rounding.Sum{}, 0
	ev.addPiece(e, j, 1)
	slices.Sort(ev.touched)
	dir := make(Linear, 0, len(ev.touched)+1)
	for _, i := range ev.touched {
		if v := ev.gradient[i].ValueOrZero(); v != 0 {
			dir = append(dir, Coef{i, v})
		}
		ev.gradient[i] = rounding.Sum{}
	}
	ev.touched = ev.touched[:0]
	return Tangent{dir, ev.constant.Value(), ev.constant.Size, ev.least}
}

func (ev *Evaluator) addPiece(e *Expr, j int, weight float64) {
	if weight == 0 || !ev.pay(len(e.Dir)) {
		return
	}
	ev.addConstant(weight * e.Shift.At(j))
	ev.constant.Size += math.Abs(weight) * e.Cancelled
	weight *= e.Scale.At(j)
	switch e.Kind {
	case Affine:
		ev.addGradient(e.Dir, weight)
	case Abs:
		weight *= math.Copysign(1, e.Dir.Exact(ev.X)+ev.offset(e).At(j))
		ev.addGradient(e.Dir, weight)
		ev.addConstant(weight * e.Offset.At(j))
	case Max, Chebyshev:
		arg, entry := ev.GreatestOperand(e, j)
		ev.addPiece(arg, entry, weight)
	case Sum, Rectilinear:
		for arg, entry := range e.Operands(j) {
			ev.addPiece(arg, entry, weight)
		}
	case Sited: // it has no slope
		var value [1]float64
		ev.fillSited(e, j, value[:])
		ev.addConstant(product(weight, value[0]))
	case Opposite:
		ev.addPiece(e.Args[0], j, -weight)
	case Min:
		arg, entry, _ := ev.LeastOperand(e, j)
		ev.addPiece(arg, entry, weight)
	case Zone:
		ev.addZone(e, weight)
	case Square:
		v := ev.At(e.Args[0], j)
		ev.addPiece(e.Args[0], j, 2*weight*v)
		ev.constant.Add(-weight * v * v)
	case Euclidean:
		length := 0.0
		for _, gap := range e.Args {
			length = math.Hypot(length, ev.At(gap, j))
		}
		for _, gap := range e.Args {
			if length > 0 {
				ev.addPiece(gap, j, weight*(ev.At(gap, j)/length))
			}
		}
	case GreatCircle:
		ev.addGreatCircle(e, j, weight)
	}
}

// GreatestOperand returns the operand that gives entry j of a max its value.
func (ev *Evaluator) GreatestOperand(e *Expr, j int) (arg *Expr, entry int) {
	if e.Reduces {
		_, part, entry := ev.Greatest(e.Args)
		return e.Args[part], entry
	}
	best, greatest := e.Args[0], math.Inf(-1)
	for _, arg := range e.Args {
		if v := ev.At(arg, j); v > greatest {
			best, greatest = arg, v
		}
	}
	return best, j
}

func (ev *Evaluator) addConstant(v float64) {
	if size := math.Abs(v); size != 0 && (ev.least == 0 || size < ev.least) {
		ev.least = size
	}
	ev.constant.Add(v)
}

func (ev *Evaluator) addGradient(dir Linear, weight float64) {
	const hidden = 1e-13
	for _, c := range dir {
		slope := &ev.gradient[c.Var]
		if v := weight * c.Value; v != 0 {
			if slope.Size == 0 {
				ev.touched = append(ev.touched, c.Var)
			} else if ratio := math.Abs(v) / slope.Size; ratio < hidden || ratio > 1/hidden {
				ev.HidSlope = true
			}
			slope.Add(v)
		}
	}
}
