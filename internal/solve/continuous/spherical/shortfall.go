package spherical

import (
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/rounding"
	"github.com/tropic-lang/tropic/internal/solve/expr"
	"github.com/tropic-lang/tropic/internal/solve/model"
)

// conflicting is the detail of an infeasible answer.
type conflicting struct{ *problem }

// Bytes implements [model.Detail].
func (conflicting) Bytes() float64 { return 0 }

// Shortfall implements [model.Measurer]. It is the amount t at which the least greatest excess over the caps,
// within the bounds loosened by t, is t. That excess falls as t rises, so the secant method finds it (the Illinois
// variant).
func (c conflicting) Shortfall(meter budget.Meter, conflict []model.Ref) (float64, error) {
	var caps []*expr.Expr
	for _, ref := range conflict {
		if e := c.Entry(ref); e.Uses(expr.GreatCircle) {
			caps = append(caps, e)
		}
	}
	bounds := slices.Clone(c.Constraints)
	for part, e := range bounds {
		if e.Uses(expr.GreatCircle) {
			bounds[part] = absent
		}
	}
	excess := func(t float64) (float64, error) {
		loosened := &problem{
			Model: &model.Model{Dim: 2, Terms: caps, Constraints: bounds},
			axes:  c.axes,
			box:   wholeEarth,
		}
		for axis, sides := range c.box {
			for _, side := range sides {
				if side.rate != 0 && slices.Contains(conflict, side.ref) {
					side.at += t / side.rate
					loosened.box.narrow(axis, side)
				}
			}
		}
		answer, err := loosened.solveInBox(meter)
		if err != nil {
			return 0, err
		}
		return answer.Value - t, nil
	}
	a := 0.0
	fa, err := excess(a)
	b, fb := fa, 0.0
	if err == nil && len(caps) < len(conflict) {
		fb, err = excess(b)
	}
	for round := 0; round < 100 && err == nil && math.Abs(fb) > rounding.Accuracy*b && fa != fb; round++ {
		t := b - fb*(b-a)/(fb-fa)
		var ft float64
		ft, err = excess(t)
		if ft*fb < 0 {
			a, fa = b, fb
		} else {
			fa /= 2
		}
		b, fb = t, ft
	}
	return b, err
}
