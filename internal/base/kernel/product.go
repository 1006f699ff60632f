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
	// smallWork is the number of steps up to which packing costs more than it saves.
	smallWork = 256
	// lineLength is the length of the pieces in which a long vector is read.
	lineLength = 2048
	// narrowestTile and widestTile bound the width of the vector units.
	narrowestTile = 8
	widestTile    = 32
	// shortestDot is the least length at which a dot product repays its call.
	shortestDot = 16
)

// A scratch holds a packed piece of B.
type scratch [panelDepth * (panelCols + 2*widestTile)]float64

var scratches = sync.Pool{New: func() any { return new(scratch) }}

// Multiply overwrites C with A ⊗ B. The shapes must agree, and C must overlap
// neither operand. If ctx ends first, it returns ctx.Err() and C is unfinished.
func Multiply(ctx context.Context, op Op, c, a, b View) error {
	return fastest.run(ctx, &product{op: op, c: c, a: a, b: b, overwrite: true})
}

// A product is the job C ⊕= A ⊗ B, or C = A ⊗ B if overwrite is set.
type product struct {
	op        Op
	c, a, b   View
	overwrite bool
}

// steps measures the job, counting the visit to an entry of C as one step.
func (p *product) steps() float64 {
	return float64(p.c.Rows) * float64(p.c.Cols) * float64(p.a.Cols+1)
}

// run splits C into blocks, and shares them among the workers. No block is
// smaller than a tile unless C itself is.
func (u *unit) run(ctx context.Context, p *product) error {
	if p.c.Rows == 0 || p.c.Cols == 0 {
		return nil
	}
	if p.steps() <= smallWork {
		plainProduct(p)
		return nil
	}
	if p.c.Cols < u.width && u.narrower != nil && p.c.Cols >= max(u.narrower.width, narrowestTile) {
		return u.narrower.run(ctx, p)
	}
	across, down := u.blocks(p)
	workers := workersFor(p.steps())
	if across*down == 1 && workers == 1 {
		return u.runBlock(ctx, *p)
	}
	if workers > 1 {
		// Several tasks for each worker even out their finishing times, but each
		// task packs B anew, which needs enough rows to pay off.
		down = max(down, min(ceilDiv(8*workers, across), p.c.Rows/(8*tileRows)))
	}
	whole := *p // a copy, so that small jobs stay off the heap
	return share(workers, across*down, func(task int) error {
		i, rows := cut(whole.c.Rows, tileRows, down, task/across)
		j, cols := cut(whole.c.Cols, u.width, across, task%across)
		block, depth := whole, whole.a.Cols
		block.c = whole.c.part(i, j, rows, cols)
		block.a, block.b = whole.a.part(i, 0, rows, depth), whole.b.part(0, j, depth, cols)
		return u.runBlock(ctx, block)
	})
}

// blocks returns into how many columns and rows of blocks C must be split to
// suit the caches.
func (u *unit) blocks(p *product) (across, down int) {
	if u.tiles(p) {
		return ceilDiv(p.c.Cols, panelCols), ceilDiv(p.c.Rows, blockRows)
	}
	rows := min(blockRows, max(2*tileRows, 16*lineLength/min(p.c.Cols, lineLength)))
	return ceilDiv(p.c.Cols, lineLength), ceilDiv(p.c.Rows, rows)
}

// tiles reports whether the job is large enough in every direction for tiles.
func (u *unit) tiles(p *product) bool {
	return p.c.Rows >= tileRows && p.c.Cols >= u.width && p.a.Cols > 2
}

// runBlock does a job on one goroutine, by the method that suits its shape.
func (u *unit) runBlock(ctx context.Context, p product) error {
	if err := ctx.Err(); err != nil || p.c.Rows == 0 {
		return err
	}
	narrow := p.c.Cols < u.width
	if narrow && p.a.Cols < shortestDot {
		plainProduct(&p)
		return nil
	}
	if p.overwrite {
		p.c.fill(p.op.Zero())
	}
	switch {
	case narrow:
		return u.byDots(ctx, p.op, p.c, p.a, p.b)
	case u.tiles(&p):
		return u.byTiles(ctx, p.op, p.c, p.a, p.b)
	default:
		return u.byRows(ctx, p.op, p.c, p.a, p.b)
	}
}

// byTiles is the method for a C that holds at least one tile. At a ragged edge
// the last tile is moved back to overlap its neighbour: ⊕ is idempotent, so the
// entries that are computed twice keep their value.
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

// byRows is the method for a C with few rows, or a B with few rows.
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
