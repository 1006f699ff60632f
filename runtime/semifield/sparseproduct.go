package semifield

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/budget"
)

func checkInner(cols, rows int) error {
	if cols != rows {
		return fmt.Errorf("%w: cannot multiply a matrix of %d columns by one of %d rows", ErrShape, cols, rows)
	}
	return nil
}

// SparseApply returns A ⊗ X for a sparse A and a dense X, which may be one column.
func (s Semifield) SparseApply(ctx context.Context, a Sparse, x Matrix) (Matrix, error) {
	if err := cmp.Or(checkInner(a.Cols, x.Rows), s.checkSparse(ctx, a), s.check(ctx, x)); err != nil {
		return Matrix{}, err
	}
	width := float64(x.Cols)
	if err := afford(ctx, 8*float64(a.Rows)*width, float64(len(a.Values))*width); err != nil {
		return Matrix{}, err
	}
	y, err := s.zeros(ctx, a.Rows, x.Cols)
	if err != nil {
		return Matrix{}, err
	}
	for i := range a.Rows {
		if err := ctx.Err(); err != nil {
			return Matrix{}, err
		}
		sums := y.Row(i)
		columns, values := a.Row(i)
		for at, k := range columns {
			for j, factor := range x.Row(int(k)) {
				sums[j] = s.Add(sums[j], s.Mul(values[at], factor))
			}
		}
	}
	return y, nil
}

// SparseProduct returns A ⊗ B for two sparse matrices. It gathers a row at a
// time (Gustavson, ACM Transactions on Mathematical Software 4, 1978).
func (s Semifield) SparseProduct(ctx context.Context, a, b Sparse) (Sparse, error) {
	if err := cmp.Or(checkInner(a.Cols, b.Rows), s.checkSparse(ctx, a), s.checkSparse(ctx, b)); err != nil {
		return Sparse{}, err
	}
	ledger := budget.NewLedger(budget.From(ctx))
	if err := ledger.Take(8*a.Rows + 12*b.Cols); err != nil {
		return Sparse{}, err
	}
	c, zero := newSparse(a.Rows, b.Cols, 0, s.Zero()), s.Zero()
	sums := slices.Repeat([]float64{zero}, b.Cols)
	var touched []int32
	for i := range a.Rows {
		touched = touched[:0]
		work := 1
		inner, left := a.Row(i)
		for at, k := range inner {
			columns, right := b.Row(int(k))
			for bt, j := range columns {
				term := s.Mul(left[at], right[bt])
				if sums[j] == zero && term != zero {
					touched = append(touched, j)
				}
				sums[j] = s.Add(sums[j], term)
			}
			work += 1 + len(columns)
		}
		if err := cmp.Or(c.grow(ledger, len(touched)), ledger.Spend(work)); err != nil {
			return Sparse{}, err
		}
		slices.Sort(touched)
		for _, j := range touched {
			c.Columns, c.Values = append(c.Columns, j), append(c.Values, sums[j])
			sums[j] = zero
		}
		c.Start[i+1] = len(c.Values)
	}
	return c, nil
}

// grow makes room for n more entries.
func (m *Sparse) grow(ledger *budget.Ledger, n int) (err error) {
	if m.Columns, err = budget.Grow(ledger, m.Columns, n, 4); err == nil {
		m.Values, err = budget.Grow(ledger, m.Values, n, 8)
	}
	return err
}

// SparseResidual is [Semifield.Residual] for a sparse A.
func (s Semifield) SparseResidual(ctx context.Context, a Sparse, d Matrix) (Matrix, error) {
	if err := cmp.Or(checkInner(a.Rows, d.Rows), s.checkSparse(ctx, a), s.check(ctx, d)); err != nil {
		return Matrix{}, err
	}
	width := float64(d.Cols)
	if err := afford(ctx, 8*float64(a.Cols)*width, float64(len(a.Values))*width); err != nil {
		return Matrix{}, err
	}
	x, err := s.dual().zeros(ctx, a.Cols, d.Cols)
	if err != nil {
		return Matrix{}, err
	}
	for i := range a.Rows {
		if err := ctx.Err(); err != nil {
			return Matrix{}, err
		}
		columns, values := a.Row(i)
		for at, k := range columns {
			s.lowerToQuotients(x.Row(int(k)), d.Row(i), values[at])
		}
	}
	return x, nil
}
