package builtin

import (
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/script/fraction"
	"github.com/tropic-lang/tropic/internal/script/ops"
	"github.com/tropic-lang/tropic/internal/script/value"
)

// The exact forms of the functions of ordinary arithmetic.

func toExact(c *Call) (value.Value, error) {
	if !c.Args[0].IsExact() {
		if _, err := c.Dense(0); err != nil {
			return value.Value{}, err
		}
	}
	// A continued fraction takes about as long as this many operations.
	const work = 1024
	var err error
	e, refusal := value.ToExact(c, c.Args[0], func(x float64) fraction.Number {
		if err == nil && !fraction.IsWhole(x) {
			if err = c.Work(work); err == nil {
				return fraction.Simplest(x)
			}
		}
		return fraction.Of(math.Trunc(x))
	})
	if refusal != nil {
		return value.Value{}, refusal
	}
	return value.Of(e), err
}

// toFloat has been given floats, like any function without an exact form.
func toFloat(c *Call) (value.Value, error) {
	if _, isNumeric := value.ShapeOf(c.Args[0]); !isNumeric {
		return value.Value{}, c.Mistyped(0, "numbers").Try("number(…) reads a number from text")
	}
	return c.Args[0], nil
}

// eachExactly makes the exact form of a function that treats each entry by itself.
func eachExactly(f func(*fraction.Calculator, fraction.Number) fraction.Number) ownForm {
	return ofFirst(func(_ *Call, j *ops.ExactJob) (value.Value, error) {
		return j.Generate(j.Operands[0].Shape, func(k int) fraction.Number { return f(j.Calculator, j.Entry(0, k)) })
	})
}

var (
	absExactly   = eachExactly(func(_ *fraction.Calculator, x fraction.Number) fraction.Number { return x.Abs() })
	floorExactly = eachExactly((*fraction.Calculator).Floor)
	ceilExactly  = eachExactly(func(c *fraction.Calculator, x fraction.Number) fraction.Number {
		return c.Floor(x.Neg()).Neg()
	})
	signExactly = eachExactly(func(_ *fraction.Calculator, x fraction.Number) fraction.Number {
		return fraction.Int(x.Sign())
	})
)

func roundExactly(c *Call, j *ops.ExactJob) (value.Value, error) {
	digits := 0
	if c.Has(1) {
		var err error
		if digits, err = c.Whole(1, math.MinInt); err != nil {
			return value.Value{}, c.Mistyped(1, "a whole number")
		}
	}
	scale := j.Pow(fraction.Int(10), fraction.Int(digits))
	return j.Generate(j.Operands[0].Shape, func(k int) fraction.Number {
		return j.Div(j.Round(j.Mul(j.Entry(0, k), scale)), scale)
	})
}

// exactTotal returns a sum, which may have met both infinities.
func (c *Call) exactTotal(j *ops.ExactJob, total fraction.Number) (value.Value, error) {
	if total.IsUndefined() && j.Err() == nil {
		return value.Value{}, c.errOppositeInfinities()
	}
	return j.Result(value.ScalarShape, total)
}

func sumOf(j *ops.ExactJob) fraction.Number {
	return j.Fold(fraction.Int(0), j.Operands[0].Entries, (*fraction.Calculator).Add)
}

func sumExactly(c *Call, j *ops.ExactJob) (value.Value, error) { return c.exactTotal(j, sumOf(j)) }

func meanExactly(c *Call, j *ops.ExactJob) (value.Value, error) {
	n, err := c.count()
	if err != nil {
		return value.Value{}, err
	}
	return c.exactTotal(j, j.Div(sumOf(j), fraction.Of(n)))
}

func medianExactly(c *Call, j *ops.ExactJob) (value.Value, error) {
	if _, err := c.count(); err != nil {
		return value.Value{}, err
	}
	v := j.Map(j.Operands[0].Size(), func(k int) fraction.Number { return j.Entry(0, k) })
	j.Sort(v)
	if j.Err() != nil {
		return value.Value{}, j.Err()
	}
	return c.exactTotal(j, j.Div(j.Add(v[(len(v)-1)/2], v[len(v)/2]), fraction.Int(2)))
}

func cumsumExactly(c *Call, j *ops.ExactJob) (value.Value, error) {
	if j.Operands[0].Rank != value.Vector {
		return ops.Declined()
	}
	total := fraction.Int(0)
	totals, err := j.Generate(j.Operands[0].Shape, func(k int) fraction.Number {
		total = j.Add(total, j.Entry(0, k))
		return total
	})
	if err == nil && total.IsUndefined() {
		err = c.errOppositeInfinities()
	}
	return totals, err
}

func (e extreme) exactly(c *Call) (value.Value, error) {
	if len(c.Args) > 1 {
		return e.ofPairs(c)
	}
	j, err := c.ops().Exactly(c.Args[0])
	if j == nil || isEmpty(c.Args[0]) {
		return value.Unset, err
	}
	return j.Result(value.ScalarShape, j.Fold(fraction.Of(e.start), j.Operands[0].Entries, e.pickExactly))
}

// growExact is append and vcat for an exact array, with parts that are known to fit it.
func growExact(c ops.Context, e *value.Exact, parts []value.Value) (value.Value, error) {
	j, err := c.Exactly(append([]value.Value{value.Of(e)}, parts...)...)
	if j == nil {
		return value.Unset, err
	}
	longer, err := e.Extend(c.Meter, slices.Concat(j.Arrays()[1:]...))
	return value.Of(longer), err
}
