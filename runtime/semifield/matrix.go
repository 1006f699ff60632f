package semifield

import (
	"fmt"

	"github.com/tropic-lang/tropic/internal/base/kernel"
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
			return Matrix{}, fmt.Errorf("%w: row %d has %d entries, but row 0 has %d",
				ErrShape, i, len(row), len(rows[0]))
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
	for first := 0; first < m.Rows && m.Cols > 0; first += bandRows {
		end := min(first+bandRows, m.Rows)
		for j := range m.Cols {
			for i := first; i < end; i++ {
				t.Data[j*m.Rows+i] = m.Data[i*m.Cols+j]
			}
		}
	}
	return t
}

// bandRows is how many rows are transposed together, so that writes fill whole
// cache lines.
const bandRows = 16

func newMatrix(rows, cols int) Matrix {
	return Matrix{Rows: rows, Cols: cols, Data: make([]float64, rows*cols)}
}

func column(v []float64) Matrix { return Matrix{Rows: len(v), Cols: 1, Data: v} }

func (m Matrix) view() kernel.View { return kernel.Dense(m.Rows, m.Cols, m.Data) }

func (m Matrix) shape() string { return fmt.Sprintf("%d×%d", m.Rows, m.Cols) }
