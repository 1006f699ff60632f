package kernel

import "context"

const (
	// pivotBlock is the number of pivots that one round of the closure eliminates.
	pivotBlock = 64
	// widestStrip lets the pivots' rows in a strip fill a panel. The wider a strip, the longer the runs
	// in which memory is read.
	widestStrip = panelDepth * panelCols / pivotBlock
)

// Close replaces the square matrix M by M⁺ = M ⊕ M² ⊕ …, by blocked
// Floyd–Warshall elimination. A cycle that comes out above one, by however
// little, makes the top element of every entry whose paths can visit it.
// If ctx ends first, Close returns ctx.Err() and M is unfinished.
func Close(ctx context.Context, op Op, m View) error {
	return fastest.close(ctx, op, m)
}

// close shares each round among the workers by strips of columns. A strip needs
// nothing from outside but the columns of the pivots, which are copied first.
func (u *unit) close(ctx context.Context, op Op, m View) error {
	n := m.Rows
	if n <= pivotBlock {
		u.eliminate(op, m)
		return nil
	}
	workers := workersFor(float64(n) * float64(n) * pivotBlock)
	strips := min(n/pivotBlock, workers*ceilDiv(n, workers*widestStrip))
	buf, spare := make([]float64, n*pivotBlock), make([]float64, n*pivotBlock)
	columns := u.pivotColumns(op, m, 0, buf)
	for k := 0; k < n; k += pivotBlock {
		// The strip with the next pivots goes first, so that they are prepared while the other workers are busy.
		next := k + pivotBlock
		first := pieceOf(n, pivotBlock, strips, next)
		var nextColumns View
		err := share(workers, strips, func(task int) error {
			j, cols := cut(n, pivotBlock, strips, (first+task)%strips)
			err := u.passThrough(ctx, op, m.part(0, j, n, cols), k, columns)
			if task == 0 && next < n {
				nextColumns = u.pivotColumns(op, m, next, spare)
			}
			return err
		})
		if err != nil {
			return err
		}
		columns, buf, spare = nextColumns, spare, buf
	}
	return nil
}

// pivotColumns closes the block of pivots that starts at k, and copies their columns into buf.
func (u *unit) pivotColumns(op Op, m View, k int, buf []float64) View {
	size := min(pivotBlock, m.Rows-k)
	u.eliminate(op, m.part(k, k, size, size))
	return copyOf(m.part(0, k, m.Rows, size), buf)
}

// passThrough lets the paths that end in a strip use the pivots from k on, whose columns are given.
func (u *unit) passThrough(ctx context.Context, op Op, strip View, k int, columns View) error {
	size := columns.Cols
	pivots := strip.part(k, 0, size, strip.Cols)
	update := func(i, rows int, from View) error {
		block := product{op: op, c: strip.part(i, 0, rows, strip.Cols), a: columns.part(i, 0, rows, size), b: from}
		return u.runBlock(ctx, block)
	}
	// The paths from a pivot may pass through other pivots.
	buf := scratches.Get().(*scratch)
	defer scratches.Put(buf)
	if err := update(k, size, copyOf(pivots, buf[:])); err != nil {
		return err
	}
	// The paths from the nodes before and after them may enter a pivot and go on from there.
	if err := update(0, k, pivots); err != nil {
		return err
	}
	return update(k+size, strip.Rows-k-size, pivots)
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
