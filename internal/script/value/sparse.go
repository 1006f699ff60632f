package value

import (
	"errors"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/runtime/semifield"
)

// Sparse is a [Packed] matrix that stores the entries that differ from its background. That is a semifield's zero when
// the matrix is made, and entrywise operations change it like any entry. No two values share storage that one owns.
type Sparse struct {
	semifield.Sparse
	owned bool
}

// SparseOf returns a matrix that keeps m's data.
func SparseOf(m semifield.Sparse) Value { return Of(&Sparse{Sparse: m}) }

// SparseBytes is the memory of a sparse matrix.
func SparseBytes(rows, stored int) float64 {
	return 8*float64(rows) + 12*float64(stored) + 2*headerBytes
}

// Type implements [Object].
func (*Sparse) Type() string { return "matrix" }

// Dimensions implements [Shaped].
func (s *Sparse) Dimensions() Shape { return MatrixShape(s.Rows, s.Cols) }

// Measure implements [Holder].
func (s *Sparse) Measure(func(Value)) float64 { return SparseBytes(s.Rows, cap(s.Values)) }

// HasBackground reports whether any entry is not stored.
func (s *Sparse) HasBackground() bool { return len(s.Values) < s.Dimensions().Size() }

// Export implements [Exporter].
func (s *Sparse) Export(meter budget.Meter) (Value, error) {
	if err := reserveDense(meter, s.Dimensions()); err != nil {
		return Value{}, err
	}
	m, err := s.Dense(meter.Context())
	return MatrixOf(m), err
}

// reserveDense asks for the dense form of a packed matrix.
func reserveDense(meter budget.Meter, shape Shape) error {
	err := meter.Reserve(8*float64(max(shape.Rows, 1))*float64(max(shape.Cols, 1)) + headerBytes)
	if refusal, ok := errors.AsType[*fault.Error](err); ok && errors.Is(err, fault.ErrMemory) {
		return refusal.Try("that is for every entry of %s; take part of it, as in A[i], A^*[i] or entries(A), "+
			"or raise the limit (--max-memory on the command line)", shape)
	}
	return err
}

// Block implements [Packed].
func (s *Sparse) Block(meter budget.Meter, rows, cols []int) ([]float64, error) {
	block, err := NewArray(meter, MatrixShape(len(rows), len(cols)))
	if err != nil {
		return nil, err
	}
	return block.Data, InChunks(meter, len(block.Data), func(lo, hi int) error {
		for k := lo; k < hi; k++ {
			block.Data[k] = s.At(rows[k/len(cols)], cols[k%len(cols)])
		}
		return nil
	})
}

// Own returns s, or a copy of it, that may be changed in place.
func (s *Sparse) Own(meter budget.Meter) (*Sparse, error) {
	if s.owned {
		return s, nil
	}
	if err := meter.Reserve(s.Measure(nil)); err != nil {
		return nil, err
	}
	return &Sparse{CloneSparse(s.Sparse), true}, nil
}

// CloneSparse returns a matrix with storage of its own.
func CloneSparse(m semifield.Sparse) semifield.Sparse {
	m.Start, m.Columns, m.Values = slices.Clone(m.Start), slices.Clone(m.Columns), slices.Clone(m.Values)
	return m
}

// Set changes an entry of an owned matrix. To store one more entry, or one fewer, moves all those after it.
func (s *Sparse) Set(meter budget.Meter, i, j int, x float64) error {
	columns, _ := s.Row(i)
	at, isStored := slices.BinarySearch(columns, int32(j))
	at += s.Start[i]
	shift := 1
	switch {
	case x != s.Background && isStored:
		s.Values[at] = x
		return nil
	case x != s.Background:
		if len(s.Values) == cap(s.Values) {
			if err := meter.Reserve(SparseBytes(0, 2*len(s.Values))); err != nil {
				return err
			}
		}
		s.Columns, s.Values = slices.Insert(s.Columns, at, int32(j)), slices.Insert(s.Values, at, x)
	case isStored:
		s.Columns, s.Values, shift = slices.Delete(s.Columns, at, at+1), slices.Delete(s.Values, at, at+1), -1
	default:
		return nil
	}
	later := s.Start[i+1:]
	for k := range later {
		later[k] += shift
	}
	return meter.Work(len(later) + len(s.Values) - at)
}

// A SparseBuilder makes a sparse matrix a row at a time, within a run's limits.
type SparseBuilder struct {
	ledger *budget.Ledger
	matrix semifield.Sparse
	err    error
}

// NewSparseBuilder starts a matrix without rows.
func NewSparseBuilder(meter budget.Meter, cols int, background float64) *SparseBuilder {
	return &SparseBuilder{
		ledger: budget.NewLedger(meter),
		matrix: semifield.Sparse{Cols: cols, Background: background, Start: []int{0}},
	}
}

// Add sets an entry of the current row, to the right of those before.
func (b *SparseBuilder) Add(col int, x float64) {
	m := &b.matrix
	if x == m.Background || b.err != nil {
		return
	}
	if m.Columns, b.err = budget.Grow(b.ledger, m.Columns, 1, 4); b.err == nil {
		m.Values, b.err = budget.Grow(b.ledger, m.Values, 1, 8)
	}
	if b.err == nil {
		m.Columns, m.Values = append(m.Columns, int32(col)), append(m.Values, x)
	}
}

// EndRow ends a row that took about so many operations. It returns the first error so far.
func (b *SparseBuilder) EndRow(work int) error {
	m := &b.matrix
	if b.err == nil {
		m.Start, b.err = budget.Grow(b.ledger, m.Start, 1, 8)
	}
	if b.err == nil {
		m.Rows, m.Start, b.err = m.Rows+1, append(m.Start, len(m.Values)), b.ledger.Spend(1+work)
	}
	return b.err
}

// Finish returns the rows that have ended.
func (b *SparseBuilder) Finish() *Sparse { return &Sparse{Sparse: b.matrix} }
