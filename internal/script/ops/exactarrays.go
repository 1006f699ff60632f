package ops

import (
	"slices"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/script/fraction"
	"github.com/tropic-lang/tropic/internal/script/value"
)

// Arrays are made, indexed and changed here when they are exact: when an entry is, and the rest are whole or infinite.

func (c Context) fillExactly(v value.Value, shape value.Shape) (value.Value, error) {
	j, err := c.exactJob(v)
	if err != nil {
		return value.Value{}, err
	}
	return j.Generate(shape, func(k int) fraction.Number { return j.Entry(0, k) })
}

// join lays the operands' entries end to end.
func (j *ExactJob) join(shape value.Shape) (value.Value, error) {
	operand, first := 0, 0
	return j.Generate(shape, func(k int) fraction.Number {
		for ; k-first == len(j.Operands[operand].Entries); operand++ {
			first = k
		}
		return j.Operands[operand].Entries[k-first]
	})
}

func (c Context) indexExactly(base value.Value, r selection) (value.Value, error) {
	j, err := c.exactJob(base)
	if err != nil {
		return value.Value{}, err
	}
	return j.Generate(r.shape(), func(k int) fraction.Number {
		return j.Entry(0, r.position(k/r.cols.count, k%r.cols.count))
	})
}

// assignExactly puts item in the selected places of an owned array. It declines if the result is not exact.
func (c Context) assignExactly(base value.Value, r selection, item value.Value) (value.Value, error) {
	if r.shape().Size() == 0 {
		return base, nil
	}
	if floats, ok := base.Obj.(*value.Array); ok && item.IsExact() {
		// The entries that are replaced need not be whole.
		if err := c.visit(r, func(_, position int) { floats.Data[position] = 0 }); err != nil {
			return value.Value{}, err
		}
	}
	j, err := c.Exactly(base, item)
	if j == nil {
		return value.Unset, err
	}
	target, err := j.Operands[0].Own(c.Meter)
	if err != nil {
		return value.Value{}, err
	}
	items := j.Map(r.shape().Size(), func(k int) fraction.Number { return j.Entry(1, k) })
	if err := j.Err(); err != nil {
		return value.Value{}, err
	}
	return value.Of(target), c.visit(r, func(k, position int) { target.Entries[position] = items[k] })
}

// exactEntry is an entry of a [Collector] that is exact. Its floats are among the collector's numbers.
type exactEntry struct {
	*value.Exact
	index int
}

// finishExactly declines unless the entries that are not exact are whole.
func (k *Collector) finishExactly(c Context, shape value.Shape) (value.Value, error) {
	size, done := k.entry.Size(), 0
	var parts []value.Value
	for _, entry := range k.exact {
		if floats := k.numbers[done : entry.index*size]; len(floats) > 0 {
			parts = append(parts, value.VectorOf(floats))
		}
		parts, done = append(parts, value.Of(entry.Exact)), (entry.index+1)*size
	}
	j, err := c.Exactly(append(parts, value.VectorOf(k.numbers[done:]))...)
	if j == nil {
		return value.Unset, err
	}
	return j.join(shape)
}

// Range is [Consecutive] or [Stepped], by the number of parts, and is exact if they stay so. It may change the parts.
func Range(c Context, parts ...value.Value) (Progression, error) {
	j, err := c.Exactly(parts...)
	if j != nil && !slices.ContainsFunc(parts, func(v value.Value) bool { return !v.HasRank(value.Scalar) }) {
		first, step, last := j.Entry(0, 0), fraction.Int(1), j.Entry(len(parts)-1, 0)
		isRange := first.IsInt() && (last.IsInt() || !last.IsFinite())
		if len(parts) == 3 {
			step = j.Entry(1, 0)
			isRange = first.IsFinite() && step.IsFinite() && step.Sign() != 0
		}
		if isRange {
			count := max(0, j.Floor(j.Div(j.Sub(last, first), step)).Float()+1)
			return Progression{Count: count, exact: &[2]fraction.Number{first, step}}, j.Err()
		}
	}
	for i := 0; i < len(parts) && err == nil; i++ {
		parts[i], err = value.Inexact(c.Meter, parts[i])
	}
	switch {
	case err != nil:
		return Progression{}, err
	case len(parts) == 2:
		return Consecutive(parts[0], parts[1])
	}
	return Stepped(parts[0], parts[1], parts[2])
}

// IsExact reports whether the numbers are exact, and so come from [Progression.Exactly].
func (p *Progression) IsExact() bool { return p.exact != nil }

// Exactly returns as many numbers as fill the shape, from number i on.
func (p *Progression) Exactly(meter budget.Meter, i float64, shape value.Shape) (value.Value, error) {
	j, err := Context{Meter: meter}.exactJob()
	if err != nil {
		return value.Value{}, err
	}
	return j.Generate(shape, func(k int) fraction.Number {
		return j.Add(p.exact[0], j.Mul(fraction.Of(i+float64(k)), p.exact[1]))
	})
}
