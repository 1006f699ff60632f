package expr

import "github.com/tropic-lang/tropic/internal/base/kernel"

// noPoints stands for the coordinates of pieces whose offsets are all constant.
var noPoints = []float64{0}

// Screen sets s to read the offsets of the first piece, and of the second too if that has the same weights, addends and
// coordinates, as the two pieces of a distance in the plane do. It returns the pieces that s reads.
func Screen(s *kernel.Screen, pieces []Piece) []Piece {
	var axes screenAxes
	p := &pieces[0]
	if !axes.read(&s.Lines[0], p.Offsets[0], p.Offsets[1]) {
		axes = screenAxes{}
		axes.read(&s.Lines[0], p.offset(), Constant(0))
	}
	count := 1
	both := axes
	if len(pieces) > 1 && p.hasTermsOf(&pieces[1]) &&
		both.read(&s.Lines[1], pieces[1].Offsets[0], pieces[1].Offsets[1]) {
		axes, count = both, 2
	} else {
		s.Lines[1] = s.Lines[0]
	}
	s.First, s.Second, s.Stride = noPoints, noPoints, 0
	if x, y := axes[0], axes[1]; !y.IsConstant() {
		s.First, s.Second, s.Stride = x.data(), y.data(), x.stride
	} else if !x.IsConstant() {
		s.First, s.Second, s.Stride = x.data(), x.data(), x.stride
	}
	return pieces[:count]
}

func (p *Piece) hasTermsOf(q *Piece) bool {
	return p.Len == q.Len && p.Scale == q.Scale && p.Shift == q.Shift &&
		p.Shared == q.Shared && p.Cancelled == q.Cancelled
}

// screenAxes holds up to two columns of coordinates, with one stride. One that is constant is still free.
type screenAxes [2]Column

// read writes a + b as a line over the axes, and reports whether it can. It takes free axes as it needs them.
func (axes *screenAxes) read(line *kernel.Line, a, b Column) bool {
	*line = kernel.Line{}
	return axes.add(line, a) && axes.add(line, b)
}

func (axes *screenAxes) add(line *kernel.Line, c Column) bool {
	switch {
	case c.IsConstant():
		line.Constant += c.factor
	case line.P == 0 && (axes[0].IsConstant() || (axes[0].first == c.first && axes[0].stride == c.stride)):
		axes[0], line.P = c, c.factor
	case line.Q == 0 && axes[0].stride == c.stride && (axes[1].IsConstant() || axes[1].first == c.first):
		axes[1], line.Q = c, c.factor
	default:
		return false
	}
	return true
}
