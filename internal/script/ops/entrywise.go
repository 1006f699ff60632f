package ops

import (
	"math"

	"github.com/tropic-lang/tropic/internal/script/value"
)

// entrywise applies f to operands that broadcast to shape. Where f gives NaN, the error is that of invalid.
func (c Context) entrywise(
	a, b value.Dense, shape value.Shape, f func(x, y float64) float64, invalid func(x, y float64) error,
) (value.Value, error) {
	xs, ys := a.Entries(), b.Entries()
	if shape.Rank == value.Scalar {
		if z := f(xs[0], ys[0]); !math.IsNaN(z) {
			return value.Number(z), nil
		}
		return value.Value{}, invalid(xs[0], ys[0])
	}
	out, err := value.NewArray(c, shape)
	if err != nil {
		return value.Value{}, err
	}
	xStride, yStride := a.Stride(), b.Stride()
	return value.Of(out), value.InChunks(c, len(out.Data), func(lo, hi int) error {
		for i := lo; i < hi; i++ {
			if out.Data[i] = f(xs[i*xStride], ys[i*yStride]); math.IsNaN(out.Data[i]) {
				return invalid(xs[i*xStride], ys[i*yStride])
			}
		}
		return nil
	})
}

// Map applies f to each entry. Where f gives NaN, the error is that of invalid.
func (c Context) Map(a value.Dense, f func(float64) float64, invalid func(float64) error) (value.Value, error) {
	return c.entrywise(a, value.Dense{}, a.Shape(),
		func(x, _ float64) float64 { return f(x) },
		func(x, _ float64) error { return invalid(x) })
}

// entrywiseOp returns the operator that applies f to each pair of entries, with its form for unknowns.
func entrywiseOp(name string, f func(x, y float64) float64, onUnknowns symbolicBinary) *binary {
	invalid := undefined(name)
	dense := func(c Context, a, b value.Dense, shape value.Shape) (value.Value, error) {
		return c.entrywise(a, b, shape, f, invalid)
	}
	return &binary{
		name: name, shape: broadcast, dense: dense, symbolic: onUnknowns, packed: entrywiseOnPacked, number: f,
		isOrdinary: true,
	}
}
