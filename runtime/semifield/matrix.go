package semifield

import (
	"context"
	"fmt"

	"github.com/tropic-lang/tropic/internal/kernel"
)

// Matrix is a dense matrix. Either dimension may be 0.
type Matrix struct {
	Rows, Cols int
	// Data holds the Rows×Cols entries, one row after another.
	Data []float64
}

// FromRows copies rows of equal length into a matrix.
func FromRows(rows [][]float64) (Matrix, error) {
	if len(rows) == 0 {
		return Matrix{}, nil
	}
	for i, row := range rows {
		if len(row) != len(rows[0]) {
			return Matrix{}, fmt.Errorf("%w: row %d has %d entries, but row 0 has %d", ErrShape, i, len(row), len(rows[0]))
		}
	}
	m := newMatrix(len(rows), len(rows[0]))
	for i, row := range rows {
		copy(m.Row(i), row)
	}
	return m, nil
}

// At returns the entry in row i and column j, counting from 0. Like a slice, it
// panics on an index out of range.
func (m Matrix) At(i, j int) float64 { return m.Row(i)[j] }

// Row returns row i, counting from 0. The slice shares the matrix's storage.
func (m Matrix) Row(i int) []float64 {
	end := (i + 1) * m.Cols
	return m.Data[i*m.Cols : end : end]
}

// Transpose returns a new matrix with the rows of m as its columns.
func (m Matrix) Transpose() Matrix {
	t := newMatrix(m.Cols, m.Rows)
	for i := 0; i < m.Rows; i += bandRows {
		m.transposeBand(t, i)
	}
	return t
}

// bandRows is how many rows are transposed together, so that writes fill whole
// cache lines.
const bandRows = 16

// transposeBand copies the band of rows that starts at first into columns of t.
func (m Matrix) transposeBand(t Matrix, first int) {
	end := min(first+bandRows, m.Rows)
	for j := range m.Cols {
		for i := first; i < end; i++ {
			t.Data[j*m.Rows+i] = m.Data[i*m.Cols+j]
		}
	}
}

func newMatrix(rows, cols int) Matrix {
	return Matrix{Rows: rows, Cols: cols, Data: make([]float64, rows*cols)}
}

func column(v []float64) Matrix { return Matrix{Rows: len(v), Cols: 1, Data: v} }

func (m Matrix) view() kernel.View { return kernel.Dense(m.Rows, m.Cols, m.Data) }

func (m Matrix) shape() string { return fmt.Sprintf("%d×%d", m.Rows, m.Cols) }

func (m Matrix) clone(ctx context.Context) (Matrix, error) {
	c := newMatrix(m.Rows, m.Cols)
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
