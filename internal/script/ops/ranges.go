package ops

import (
	"math"

	"github.com/tropic-lang/tropic/internal/base/fault"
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
	if IsChosen(v) {
		return 0, fault.New("cannot loop over chosen sites").Try("for the least of D[s, j] over the sites write min(D[S, j]), or nearest(D[S]) for every j")
	}
	return 0, fault.New("cannot loop over %s", v.Phrase()).Try("loop over a range such as 1:n, a vector, a matrix's rows, a list or a table")
}

// Bounds returns the first integer of the range from:to, and how many there are, which may be infinite.
func Bounds(from, to value.Value) (first, count float64, err error) {
	for i, v := range []value.Value{from, to} {
		if !v.IsNumber() || v.Num != math.Floor(v.Num) || (i == 0 && math.Abs(v.Num) > 1<<53) {
			return 0, 0, fault.New("a range needs whole numbers at its ends, not %s", v.Phrase()).Try("use floor or len, or scale a range: 0.5 * (0:10)")
		}
	}
	return from.Num, max(0, to.Num-from.Num+1), nil
}

// Range returns the vector from:to.
func Range(c Context, from, to value.Value) (value.Value, error) {
	first, count, err := Bounds(from, to)
	if err != nil {
		return value.Value{}, err
	}
	return value.Generate(c, value.VectorShape(Saturate(count)), func(chunk []float64, offset int) {
		for i := range chunk {
			chunk[i] = first + float64(offset+i)
		}
	})
}
