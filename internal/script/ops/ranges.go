package ops

import (
	"math"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/script/fraction"
	"github.com/tropic-lang/tropic/internal/script/value"
)

// Count returns the number of steps in a loop over v, where each step gives Index(v, i).
func Count(v value.Value) (int, error) {
	if shape, ok := value.ShapeOf(v); ok && shape.Rank != value.Scalar {
		return shape.Rows, nil
	}
	if items, ok := v.Obj.(value.Sequence); ok {
		return items.Len(), nil
	}
	if _, isRecord := v.Obj.(*value.Record); isRecord {
		return 0, fault.New("cannot loop over a record").Try("loop over its names: for name in keys(r)")
	}
	return 0, fault.New("cannot loop over %s", v.Phrase()).
		Try("loop over a range such as 1:n, a vector, a matrix's rows, a list or a table")
}

// Progression is the numbers of a range.
type Progression struct {
	// Count may be infinite.
	Count float64
	// Number i is (first + i*step) / scale. A scale that makes both whole gives the decimals that one would have typed.
	first, step, scale float64
	last               float64
	// exact, if set, holds the first number and the step in the place of those.
	exact *[2]fraction.Number
}

// At returns number i, counting from 0.
func (p *Progression) At(i float64) float64 {
	switch {
	case i == p.Count-1:
		return p.last
	case p.scale == 1:
		return p.first + i*p.step
	}
	return (p.first + i*p.step) / p.scale
}

// Vector returns all the numbers.
func (p *Progression) Vector(meter budget.Meter) (value.Value, error) {
	if p.IsExact() {
		return p.Exactly(meter, 0, value.VectorShape(Saturate(p.Count)))
	}
	return value.Generate(meter, value.VectorShape(Saturate(p.Count)), func(chunk []float64, offset int) {
		for i := range chunk {
			chunk[i] = p.At(float64(offset + i))
		}
	})
}

// exactWhole is the size up to which every whole number is a float.
const exactWhole = 1 << 53

// Consecutive returns the range from:to.
func Consecutive(from, to value.Value) (Progression, error) {
	for i, v := range []value.Value{from, to} {
		if !v.IsNumber() || v.Num != math.Floor(v.Num) || (i == 0 && math.Abs(v.Num) > exactWhole) {
			return Progression{}, fault.New("a range needs whole numbers at its ends, not %s", v.Phrase()).
				Try("use floor or len, or give it a step: 0:0.5:5")
		}
	}
	return Progression{max(0, to.Num-from.Num+1), from.Num, 1, 1, to.Num, nil}, nil
}

// Stepped returns the range from:step:to. It includes to if it misses it by no more than rounding.
func Stepped(from, step, to value.Value) (Progression, error) {
	for i, v := range []value.Value{from, step, to} {
		if !v.IsNumber() || i < 2 && math.IsInf(v.Num, 0) {
			return Progression{}, fault.New("a range needs finite numbers, not %s", v.Phrase()).
				Try("write first:step:last, as in 0:0.5:5")
		}
	}
	a, d, b := from.Num, step.Num, to.Num
	if d == 0 {
		return Progression{}, fault.New("a range cannot have a step of 0").
			Try("the step stands in the middle: first:step:last; fill(x, n) repeats a number")
	}
	if a+d == a {
		return Progression{}, fault.New("a step of %s is lost in rounding beside %s",
			value.FormatNumber(d), value.FormatNumber(a)).
			Try("take a larger step, or count from 0")
	}
	p := Progression{Count: math.Inf(1), first: a, step: d, scale: 1}
	for scale := 1.0; scale <= 1e22 && max(math.Abs(a), math.Abs(d))*scale < exactWhole; scale *= 10 {
		if first, step := math.Round(a*scale), math.Round(d*scale); first/scale == a && step/scale == d {
			p.first, p.step, p.scale = first, step, scale
			break
		}
	}
	steps := (b - a) / d
	nearest := math.Round(steps)
	noise := min(0x1p-50*max(math.Abs(a), math.Abs(b)), math.Abs(d)/4)
	if a == math.Floor(a) && d == math.Floor(d) && b == math.Floor(b) {
		noise = 0
	}
	if math.Abs(p.At(nearest)-b) <= noise {
		p.Count, p.last = max(0, nearest+1), b
	} else {
		p.Count, p.last = max(0, math.Floor(steps)+1), p.At(math.Floor(steps))
	}
	return p, nil
}
