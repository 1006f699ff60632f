package value

import (
	"fmt"
	"slices"
)

// mostShownWhole is the size up to which a packed matrix is shown just as the dense one is.
const mostShownWhole = 1 << 16

// packed writes a packed matrix as it would the dense one. A large one is abridged without being formed: inline it is
// only named, and by itself it shows its corners.
func (f *formatter) packed(p Packed, alone bool) {
	shape := p.Dimensions()
	alone = alone && shape.Rows > 1 && shape.Cols > 1
	switch {
	case !f.abridge || shape.Size() <= mostShownWhole:
		dense, err := p.Export(f.Meter)
		a, _ := dense.Obj.(*Array)
		if f.Check(err) && alone {
			f.aligned(cellsOf(a))
		} else if f.Err == nil {
			f.array(cellsOf(a))
		}
	case alone:
		f.corners(p)
	default:
		f.Write(fmt.Sprintf("<%d×%d matrix>", shape.Rows, shape.Cols))
	}
}

func (f *formatter) corners(p Packed) {
	shape := p.Dimensions()
	shown := func(n, most int) []int {
		// One more than are shown, so that the smaller matrix is abridged in the same way.
		positions := slices.Collect(Shown(n, true, most))
		if gap := slices.Index(positions, Gap); gap >= 0 {
			positions[gap] = 0
		}
		return positions
	}
	rows, cols := shown(shape.Rows, longList), shown(shape.Cols, longRow)
	if data, err := p.Block(f.Meter, rows, cols); f.Check(err) {
		f.columns(cellsOf(&Array{Shape: MatrixShape(len(rows), len(cols)), Data: data}))
	}
	f.Write(fmt.Sprintf("  # %d×%d", shape.Rows, shape.Cols))
	if s, ok := p.(*Sparse); ok {
		f.Write(fmt.Sprintf(", sparse with %d stored; entries lists them", len(s.Values)))
	}
}
