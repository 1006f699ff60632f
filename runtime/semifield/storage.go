package semifield

import (
	"context"
	"fmt"
	"math"
	"math/bits"

	"github.com/tropic-lang/tropic/internal/base/budget"
)

// maxEntries is about the longest slice of numbers that Go can be asked for.
const maxEntries = min(1<<44, math.MaxInt/8)

// entries returns rows×cols, and whether a matrix of that shape can exist.
func entries(rows, cols int) (int, bool) {
	high, size := bits.Mul(uint(rows), uint(cols))
	return int(size), rows >= 0 && cols >= 0 && high == 0 && size <= maxEntries
}

// allocate is newMatrix for a matrix that may be very large.
func allocate(ctx context.Context, rows, cols int) (Matrix, error) {
	size, ok := entries(rows, cols)
	if !ok {
		return Matrix{}, fmt.Errorf("%w: a %d×%d result is too large", ErrShape, rows, cols)
	}
	data, err := makeSlice[float64](ctx, size)
	return Matrix{Rows: rows, Cols: cols, Data: data}, err
}

// makeSlice is make, but returns once ctx ends: the runtime can take a second to
// clear a few hundred megabytes.
func makeSlice[T any](ctx context.Context, n int) (_ []T, err error) {
	if n < 1<<22 {
		return make([]T, n), nil
	}
	watch := budget.NewWatch(ctx)
	defer watch.Catch(&err)
	var made []T
	watch.Await(func() { made = make([]T, n) })
	return made, nil
}

// zeros returns a matrix full of the semifield's zero.
func (s Semifield) zeros(ctx context.Context, rows, cols int) (Matrix, error) {
	m, err := allocate(ctx, rows, cols)
	if err != nil {
		return Matrix{}, err
	}
	return m, inChunks(ctx, len(m.Data), func(lo, hi int) { fill(m.Data[lo:hi], s.Zero()) })
}

func (m Matrix) clone(ctx context.Context) (Matrix, error) {
	c, err := allocate(ctx, m.Rows, m.Cols)
	if err != nil {
		return Matrix{}, err
	}
	return c, c.copyFrom(ctx, m)
}

func (m Matrix) copyFrom(ctx context.Context, src Matrix) error {
	return inChunks(ctx, len(m.Data), func(lo, hi int) { copy(m.Data[lo:hi], src.Data[lo:hi]) })
}

// chunk is the number of entries that a pass handles between looks at the context.
const chunk = 1 << 16

// inChunks calls do on consecutive ranges that cover [0, n), until ctx ends.
func inChunks(ctx context.Context, n int, do func(lo, hi int)) error {
	for lo := 0; lo < n; lo += chunk {
		if err := ctx.Err(); err != nil {
			return err
		}
		do(lo, min(lo+chunk, n))
	}
	return nil
}

func fill(v []float64, x float64) {
	for i := range v {
		v[i] = x
	}
}

// mapEntries returns a new matrix with f of each entry of A.
func mapEntries(ctx context.Context, a Matrix, f func(float64) float64) (Matrix, error) {
	m, err := allocate(ctx, a.Rows, a.Cols)
	if err != nil {
		return Matrix{}, err
	}
	return m, inChunks(ctx, len(a.Data), func(lo, hi int) {
		for i := lo; i < hi; i++ {
			m.Data[i] = f(a.Data[i])
		}
	})
}
