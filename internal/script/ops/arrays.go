package ops

import (
	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/script/symbolic"
	"github.com/tropic-lang/tropic/internal/script/value"
)

// Fill returns an array, or a list for a vector of other things, with v in every place.
func Fill(c Context, v value.Value, shape value.Shape) (value.Value, error) {
	switch {
	case v.IsNumber():
		return value.Generate(c, shape, func(chunk []float64, _ int) {
			for i := range chunk {
				chunk[i] = v.Num
			}
		})
	case v.IsExact() && v.HasRank(value.Scalar):
		return c.fillExactly(v, shape)
	case shape.Rank == value.Matrix && !v.HasRank(value.Scalar):
		return value.Value{}, fault.New("a matrix is filled with a number, not %s", v.Phrase()).
			Try("write fill(value, rows, columns), with the value first")
	}
	size := float64(shape.Rows) * float64(shape.Cols)
	if given, ok := value.ShapeOf(v); ok {
		size *= float64(max(given.Size(), 1))
	}
	if err := c.Reserve(8 * size); err != nil {
		return value.Value{}, err
	}
	var k Collector
	for range shape.Size() {
		if err := k.Append(c, v); err != nil {
			return value.Value{}, err
		}
		if err := c.Work(8); err != nil {
			return value.Value{}, err
		}
	}
	if shape.Rank == value.Matrix {
		return k.FinishGrid(c, shape.Rows, shape.Cols)
	}
	return k.Finish(c)
}

// Join lays the entries of numbers, arrays and expressions end to end, in the given shape.
func Join(c Context, values []value.Value, shape value.Shape) (value.Value, error) {
	if j, err := c.Exactly(values...); err != nil {
		return value.Value{}, err
	} else if j != nil {
		return j.join(shape)
	}
	switch representation, err := c.DispatchAll(values); {
	case err != nil:
		return value.Value{}, err
	case representation == Symbolic:
		return symbolic.Join(c.Meter, values, shape)
	}
	out, err := value.NewArray(c, shape)
	if err != nil {
		return value.Value{}, err
	}
	rest := out.Data
	for i := 0; i < len(values) && err == nil; i++ {
		data := value.MustDense(values[i]).Entries()
		err = value.InChunks(c, len(data), func(lo, hi int) error {
			rest = rest[copy(rest, data[lo:hi]):]
			return nil
		})
	}
	return value.Of(out), err
}
