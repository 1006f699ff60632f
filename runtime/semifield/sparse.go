package semifield

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/budget"
)

// Sparse is a matrix that stores only the entries that differ from its
// background, by rows. Make one with [Semifield.Assemble] or [Semifield.Pack].
type Sparse struct {
	Rows, Cols int
	// Background is every entry that is not stored. A semifield works only on
	// matrices whose background is its zero.
	Background float64
	// The entries of row i are those from Start[i] up to Start[i+1] of Columns
	// and Values. Their columns ascend.
	Start   []int
	Columns []int32
	Values  []float64
}

// An Entry is a number with its place in a matrix, counted from 0.
type Entry struct {
	Row, Col int
	Value    float64
}

// maxSide is the most rows or columns that a sparse matrix has.
const maxSide = math.MaxInt32 - 1

// Row returns the columns and the values that row i stores. The slices share
// the matrix's storage.
func (m Sparse) Row(i int) ([]int32, []float64) {
	lo, hi := m.Start[i], m.Start[i+1]
	return m.Columns[lo:hi:hi], m.Values[lo:hi:hi]
}

// At returns the entry in row i and column j, counting from 0.
func (m Sparse) At(i, j int) float64 {
	columns, values := m.Row(i)
	if at, found := slices.BinarySearch(columns, int32(j)); found {
		return values[at]
	}
	return m.Background
}

// Transpose returns a new matrix with the rows of m as its columns.
func (m Sparse) Transpose() Sparse {
	t := newSparse(m.Cols, m.Rows, len(m.Values), m.Background)
	for _, j := range m.Columns {
		t.Start[j+1]++
	}
	next := accumulate(t.Start)
	for i := range m.Rows {
		columns, values := m.Row(i)
		for k, j := range columns {
			t.Columns[next[j]], t.Values[next[j]] = int32(i), values[k]
			next[j]++
		}
	}
	return t
}

func newSparse(rows, cols, stored int, background float64) Sparse {
	return Sparse{rows, cols, background, make([]int, rows+1), make([]int32, stored), make([]float64, stored)}
}

// accumulate turns counts, shifted up by one place, into the starts of their
// runs, and returns a copy.
func accumulate(start []int) []int {
	for i := 1; i < len(start); i++ {
		start[i] += start[i-1]
	}
	return slices.Clone(start)
}

// sparseBytes is the memory of a sparse matrix.
func sparseBytes(rows, stored int) float64 { return 8*float64(rows) + 12*float64(stored) }

// afford asks the meter in the context for a job's memory and operations.
func afford(ctx context.Context, bytes, operations float64) error {
	meter := budget.From(ctx)
	if err := meter.Reserve(bytes); err != nil {
		return err
	}
	return meter.Work(int(min(operations, math.MaxInt>>10)))
}

func checkSides(rows, cols int) error {
	if min(rows, cols) < 0 || max(rows, cols) > maxSide {
		return fmt.Errorf("%w: a sparse matrix has from 0 to %d rows and columns, not %d×%d",
			ErrShape, maxSide, rows, cols)
	}
	return nil
}

// Assemble returns the matrix with the given entries, in any order, and zero
// elsewhere. Entries in the same place are joined by ⊕.
func (s Semifield) Assemble(ctx context.Context, rows, cols int, entries []Entry) (Sparse, error) {
	if err := checkSides(rows, cols); err != nil {
		return Sparse{}, err
	}
	if err := afford(ctx, sparseBytes(2*rows, len(entries)), 8*float64(rows+len(entries))); err != nil {
		return Sparse{}, err
	}
	m := newSparse(rows, cols, len(entries), s.Zero())
	for _, e := range entries {
		if e.Row < 0 || e.Row >= rows || e.Col < 0 || e.Col >= cols {
			return Sparse{}, fmt.Errorf("%w: a %d×%d matrix has no entry (%d, %d)", ErrShape, rows, cols, e.Row, e.Col)
		}
		m.Start[e.Row+1]++
	}
	next := accumulate(m.Start)
	for _, e := range entries {
		m.Columns[next[e.Row]], m.Values[next[e.Row]] = int32(e.Col), e.Value
		next[e.Row]++
	}
	if err := s.check(ctx, column(m.Values)); err != nil {
		return Sparse{}, err
	}
	return s.tidy(ctx, m)
}

// tidy sorts each row in place, joins its repeats and drops its zeros.
func (s Semifield) tidy(ctx context.Context, m Sparse) (Sparse, error) {
	type cell struct {
		column int32
		value  float64
	}
	var cells []cell
	kept, zero := 0, s.Zero()
	for i := range m.Rows {
		if err := ctx.Err(); err != nil {
			return Sparse{}, err
		}
		columns, values := m.Row(i)
		cells = cells[:0]
		for k, j := range columns {
			cells = append(cells, cell{j, values[k]})
		}
		slices.SortFunc(cells, func(a, b cell) int { return cmp.Compare(a.column, b.column) })
		m.Start[i] = kept
		for _, c := range cells {
			if kept > m.Start[i] && m.Columns[kept-1] == c.column {
				m.Values[kept-1] = s.Add(m.Values[kept-1], c.value)
			} else if c.value != zero {
				m.Columns[kept], m.Values[kept] = c.column, c.value
				kept++
			}
		}
	}
	m.Start[m.Rows], m.Columns, m.Values = kept, m.Columns[:kept], m.Values[:kept]
	return m, nil
}

// Pack returns the sparse form of A.
func (s Semifield) Pack(ctx context.Context, a Matrix) (Sparse, error) {
	if err := cmp.Or(checkSides(a.Rows, a.Cols), s.check(ctx, a)); err != nil {
		return Sparse{}, err
	}
	v, err := s.survey(ctx, a)
	if err = cmp.Or(err, afford(ctx, sparseBytes(a.Rows, v.edges), float64(len(a.Data)))); err != nil {
		return Sparse{}, err
	}
	m := newSparse(a.Rows, a.Cols, v.edges, s.Zero())
	stored, zero := 0, s.Zero()
	for i := range a.Rows {
		if err := ctx.Err(); err != nil {
			return Sparse{}, err
		}
		for j, x := range a.Row(i) {
			if x != zero {
				m.Columns[stored], m.Values[stored] = int32(j), x
				stored++
			}
		}
		m.Start[i+1] = stored
	}
	return m, nil
}

// Dense returns a new matrix with every entry.
func (m Sparse) Dense(ctx context.Context) (Matrix, error) {
	if err := m.Check(); err != nil {
		return Matrix{}, err
	}
	d, err := allocate(ctx, m.Rows, m.Cols)
	if err != nil {
		return Matrix{}, err
	}
	for i := range m.Rows {
		if err := ctx.Err(); err != nil {
			return Matrix{}, err
		}
		row := d.Row(i)
		fill(row, m.Background)
		columns, values := m.Row(i)
		for k, j := range columns {
			row[j] = values[k]
		}
	}
	return d, nil
}

// Check reports fields that do not fit together, NaN, and a stored background.
// Operations that return an error check their operands themselves.
func (m Sparse) Check() error {
	if err := checkSides(m.Rows, m.Cols); err != nil {
		return err
	}
	if !m.wellFormed() {
		return fmt.Errorf("%w: Start, Columns and Values do not describe a %d×%d matrix", ErrShape, m.Rows, m.Cols)
	}
	if slices.Contains(m.Values, m.Background) {
		return fmt.Errorf("%w: a sparse matrix stores its background, %v", ErrDomain, m.Background)
	}
	return cmp.Or(MaxPlus.checkEntries(m.Values), MaxPlus.checkEntries([]float64{m.Background}))
}

// checkSparse verifies that A is a well-formed matrix over s.
func (s Semifield) checkSparse(ctx context.Context, a Sparse) error {
	if err := cmp.Or(a.Check(), s.check(ctx, column(a.Values))); err != nil {
		return err
	}
	if a.Background != s.Zero() {
		return fmt.Errorf("%w: the background of a sparse matrix is %v, but the zero of %v is %v",
			ErrDomain, a.Background, s, s.Zero())
	}
	return nil
}

func (m Sparse) wellFormed() bool {
	if len(m.Start) != m.Rows+1 || m.Start[0] != 0 || m.Start[m.Rows] != len(m.Values) ||
		len(m.Columns) != len(m.Values) {
		return false
	}
	if !slices.IsSorted(m.Start) {
		return false
	}
	for i := range m.Rows {
		before := int32(-1)
		for _, j := range m.Columns[m.Start[i]:m.Start[i+1]] {
			if j <= before {
				return false
			}
			before = j
		}
		if int(before) >= m.Cols {
			return false
		}
	}
	return true
}
