package kernel

import (
	"context"
	"sync"
)

const (
	// A panel of B has at most these dimensions, give or take a tile, so that it
	// stays in the second-level cache while the rows of A stream past it.
	panelDepth = 256
	panelCols  = 128
	// blockRows bounds the rows of C in one task, and so the time between two
	// looks at the context.
	blockRows = 1536
	// smallWork is the number of steps up to which any preparation is a loss.
	smallWork = 256
	// lineLength is the length of the pieces in which a long vector is read.
	lineLength = 2048
	// widestTile is the greatest width of any unit.
	widestTile = 16
)

// A scratch holds a packed piece of B.
type scratch [panelDepth * (panelCols + 2*widestTile)]float64

var scratches = sync.Pool{New: func() any { return new(scratch) }}

// Accumulate does C ⊕= A ⊗ B. The shapes must agree, and C must overlap
// neither operand. If ctx ends first, it returns ctx.Err() and C is unfinished.
func Accumulate(ctx context.Context, op Op, c, a, b View) error {
	return fastest.accumulate(ctx, op, c, a, b)
}

func (u *unit) accumulate(ctx context.Context, op Op, c, a, b View) error {
	work := float64(c.Rows) * float64(c.Cols) * float64(a.Cols)
	switch {
	case work == 0:
		return nil
	case work <= smallWork:
		plainProduct(op, c, a, b)
		return nil
	case c.Cols < u.width:
		return u.inBlocks(ctx, op, c, a, b, workersFor(work), lineLength, (*unit).byDots)
	case c.Rows < tileRows:
		return u.inBlocks(ctx, op, c, a, b, workersFor(work), lineLength, (*unit).byRows)
	default:
		return u.inBlocks(ctx, op, c, a, b, workersFor(work), panelCols, (*unit).byTiles)
	}
}

// A blockMethod does C ⊕= A ⊗ B for one block of C on one goroutine.
type blockMethod func(u *unit, ctx context.Context, op Op, c, a, b View) error

// inBlocks splits C into blocks of about blockCols columns, and shares them
// among the workers. No block is smaller than a tile unless C itself is.
func (u *unit) inBlocks(ctx context.Context, op Op, c, a, b View, workers, blockCols int, method blockMethod) error {
	across, down := ceilDiv(c.Cols, blockCols), ceilDiv(c.Rows, blockRows)
	if across*down == 1 && workers == 1 {
		return method(u, ctx, op, c, a, b)
	}
	if workers > 1 {
		// Several tasks for each worker even out their finishing times, but each
		// task packs B anew, which needs enough rows to pay off.
		down = max(down, min(ceilDiv(8*workers, across), c.Rows/(8*tileRows)))
	}
	return share(workers, across*down, func(task int) error {
		i, rows := cut(c.Rows, tileRows, down, task/across)
		j, cols := cut(c.Cols, u.width, across, task%across)
		return method(u, ctx, op, c.part(i, j, rows, cols), a.part(i, 0, rows, a.Cols), b.part(0, j, b.Rows, cols))
	})
}

// byTiles is the method for a C that holds at least one tile. At a ragged edge
// the last tile is moved back to overlap its neighbour: ⊕ is idempotent, so the
// entries that are computed twice come to no harm.
func (u *unit) byTiles(ctx context.Context, op Op, c, a, b View) error {
	buf := scratches.Get().(*scratch)
	defer scratches.Put(buf)
	panels := ceilDiv(b.Rows, panelDepth)
	for panel := range panels {
		if err := ctx.Err(); err != nil {
			return err
		}
		k, depth := cut(b.Rows, 1, panels, panel)
		u.pack(buf[:], b.part(k, 0, depth, b.Cols))
		for i := 0; i < c.Rows; i += tileRows {
			top := min(i, c.Rows-tileRows)
			cRows, aRows := c.Data[top*c.Stride:], a.Data[top*a.Stride+k:]
			for j := 0; j < c.Cols; j += u.width {
				left := min(j, c.Cols-u.width)
				u.tile(op, cRows[left:], c.Stride, aRows, a.Stride, buf[j*depth:(j+u.width)*depth])
			}
		}
	}
	return nil
}

// pack copies B into buf as a series of dense strips, each as wide as a tile.
func (u *unit) pack(buf []float64, b View) {
	for k := range b.Rows {
		row := b.row(k)
		for j := 0; j < b.Cols; j += u.width {
			copy(buf[j*b.Rows+k*u.width:][:u.width], row[min(j, b.Cols-u.width):])
		}
	}
}

// byRows is the method for a C with few rows.
func (u *unit) byRows(ctx context.Context, op Op, c, a, b View) error {
	for k := range b.Rows {
		if k%panelDepth == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		for i := range c.Rows {
			u.axpy(op, c.row(i), a.Data[i*a.Stride+k], b.row(k))
		}
	}
	return nil
}

// byDots is the method for a C with few columns.
func (u *unit) byDots(ctx context.Context, op Op, c, a, b View) error {
	buf := scratches.Get().(*scratch)
	defer scratches.Put(buf)
	for k := 0; k < b.Rows; k += lineLength {
		depth := min(lineLength, b.Rows-k)
		columns := Dense(b.Cols, depth, buf[:])
		for j := range b.Cols {
			for l := range depth {
				buf[j*depth+l] = b.Data[(k+l)*b.Stride+j]
			}
		}
		for i := range c.Rows {
			if i%64 == 0 && ctx.Err() != nil {
				return ctx.Err()
			}
			x, y := a.row(i)[k:k+depth], c.row(i)
			for j := range y {
				if t := u.dot(op, x, columns.row(j)); op.Above(t, y[j]) {
					y[j] = t
				}
			}
		}
	}
	return nil
}
