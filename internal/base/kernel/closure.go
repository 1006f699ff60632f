package kernel

import "context"

// pivotBlock is the number of pivots that one round of the closure eliminates.
const pivotBlock = 64

// Close replaces the square matrix M by M⁺ = M ⊕ M² ⊕ …, by blocked
// Floyd–Warshall elimination. A cycle that comes out above one, by however
// little, makes the top element of every entry whose paths can visit it.
// If ctx ends first, Close returns ctx.Err() and M is unfinished.
func Close(ctx context.Context, op Op, m View) error {
	return fastest.close(ctx, op, m)
}

func (u *unit) close(ctx context.Context, op Op, m View) error {
	n := m.Rows
	if n <= pivotBlock {
		u.eliminate(op, m)
		return nil
	}
	buf := make([]float64, n*pivotBlock)
	for k := 0; k < n; k += pivotBlock {
		size := min(pivotBlock, n-k)
		u.eliminate(op, m.part(k, k, size, size))

		// Update the rows of the pivots: their paths may pass through other pivots.
		pivots := m.part(k, 0, size, n)
		old := copyOf(pivots, buf)
		if err := u.run(ctx, &product{op: op, c: pivots, a: old.part(0, k, size, size), b: old}); err != nil {
			return err
		}

		// Update the other rows: their paths may enter a pivot and go on from there.
		for _, rest := range []View{m.part(0, 0, k, n), m.part(k+size, 0, n-k-size, n)} {
			entries := copyOf(rest.part(0, k, rest.Rows, size), buf)
			if err := u.run(ctx, &product{op: op, c: rest, a: entries, b: pivots}); err != nil {
				return err
			}
		}
	}
	return nil
}

// eliminate closes a small matrix one pivot at a time.
func (u *unit) eliminate(op Op, m View) {
	zero := op.Zero()
	for k := range m.Rows {
		pivot := m.row(k)
		if op.Above(pivot[k], op.One()) {
			u.axpy(op, pivot, op.Top(), pivot)
		}
		for i := range m.Rows {
			if row := m.row(i); i != k && row[k] != zero {
				u.axpy(op, row, row[k], pivot)
			}
		}
	}
}
