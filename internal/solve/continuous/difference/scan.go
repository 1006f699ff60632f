package difference

import (
	"cmp"
	"math"
	"slices"
	"sync/atomic"

	"github.com/tropic-lang/tropic/internal/base/kernel"
	"github.com/tropic-lang/tropic/internal/base/parallel"
	"github.com/tropic-lang/tropic/internal/solve/expr"
	"github.com/tropic-lang/tropic/internal/solve/model"
	"github.com/tropic-lang/tropic/runtime/location/closedform"
)

const blockSize = expr.BlockSize

// fewEntries are faster to read one by one than through the kernel.
const fewEntries = 32

// sampleStep is how thinly a large batch is read while θ is still rough.
const sampleStep = 32

// batch is a piece, or the two of a distance in the plane, with the state of the scan over their entries.
type batch struct {
	// The pieces differ only in their directions and offsets. The first is the embedded one.
	*expr.Piece
	pieces []expr.Piece
	ref    model.Ref
	screen kernel.Screen
	sides  [kernel.Sides]tightestEntry
	// blocks has an element for each block, if the batch is long and will be scanned again.
	blocks []blockBounds
}

// The sides of a piece. Those of a batch's second piece come perPiece later, and it has no weightless one of its own.
const (
	along      = kernel.Along      // entries seen along Dir
	against    = kernel.Against    // and along its negative
	weightless = kernel.Weightless // entries with the weight 0, which are constants
	perPiece   = kernel.SecondAlong
)

// take makes b the batch of the first one or two pieces, and returns the rest.
func (b *batch) take(pieces []expr.Piece, ref model.Ref) []expr.Piece {
	b.Piece, b.pieces, b.ref = &pieces[0], expr.Screen(&b.screen, pieces), ref
	return pieces[len(b.pieces):]
}

// blockBounds holds a block's bounds at the level at which it was last read. At a higher level they are no greater,
// which spares most blocks a second reading.
type blockBounds struct {
	kernel.Bounds
	// level is NaN until the block has been read.
	level float64
}

// tightestEntry is the first of the entries that give the tightest bound so far.
type tightestEntry struct {
	bound float64
	// entry is -1 if there is none. Until a scan ends, it may be only the start of the entry's block.
	entry int
	// listed is 1 + the entry that was last listed.
	listed int
}

// generateRows lists the entries that matter at the level. It reads a sample until that stops raising the level, and
// then all.
func (s *solver) generateRows(level float64) ([]closedform.Piece, error) {
	if math.IsInf(level, -1) {
		level = 0
	}
	listed := len(s.pieces)
	for len(s.pieces) == listed && (level != s.level || s.step > 1) {
		if level == s.level {
			s.step = 1
		}
		s.level = level
		if err := s.scan(s.batches, level, s.step); err != nil {
			return nil, err
		}
	}
	return s.pieces[listed:], nil
}

// scan lists the entries of each batch that bound its direction most tightly at the level θ. Those are the
// points behind the paper's q and r, or behind s and t for constraints at level 0. It reads every step-th block.
func (s *solver) scan(batches []batch, theta float64, step int) error {
	if len(batches) == 0 {
		return nil
	}
	for i := range batches {
		batches[i].start(theta)
	}
	if step == 1 && batches[0].Len >= parallel.LongPass {
		if err := s.readAhead(batches); err != nil {
			return err
		}
	}
	// Batches take turns by the block, since the pieces of one distance in space read the same memory.
	for lo := 0; lo < batches[0].Len; lo += step * blockSize {
		for i := 0; i < len(batches) && lo < batches[i].Len; i++ {
			read := s.scanBlock(&batches[i], lo)
			if err := s.meter.Work(4 * read * len(batches[i].pieces)); err != nil {
				return err
			}
		}
	}
	for i := range batches {
		s.findInBlocks(&batches[i])
		s.listTightest(&batches[i])
	}
	return nil
}

// readAhead reads, on all cores, the blocks that may beat the entries with which the scan starts. The scan then finds
// their bounds known, and takes them in order.
func (s *solver) readAhead(batches []batch) error {
	ctx := s.meter.Context()
	var read atomic.Int64
	err := parallel.Spans(batches[0].Len, func(_, lo, hi int) error {
		scratch, count := make([]float64, 2*blockSize), 0
		for ; lo < hi; lo += blockSize {
			for i := 0; i < len(batches) && lo < batches[i].Len; i++ {
				if b := &batches[i]; b.blocks != nil {
					count += b.refresh(lo, scratch) * len(b.pieces)
				}
			}
		}
		read.Add(int64(count))
		return ctx.Err()
	})
	return cmp.Or(err, s.meter.Work(4*int(read.Load())))
}

// start begins a scan with the last one's tightest entries, which few blocks will be able to beat.
func (b *batch) start(theta float64) {
	var previous [kernel.Sides]int
	for side := range b.sides {
		tightest := &b.sides[side]
		previous[side] = tightest.entry
		tightest.bound, tightest.entry = math.Inf(-1), -1
		// No entry can be tightest on a side that the batch lacks.
		if k := side / perPiece; k == len(b.pieces) || (side%perPiece == against && !b.pieces[k].TwoSided) {
			tightest.bound = math.Inf(1)
		}
	}
	b.screen.Level = theta
	for _, j := range previous {
		if b.blocks != nil && j >= 0 {
			b.offerEntries(j, j+1)
		}
	}
}

// scanBlock offers the block that starts at lo to each side, and returns how many entries it had to read.
func (s *solver) scanBlock(b *batch, lo int) int {
	n := min(blockSize, b.Len-lo)
	if b.Len <= fewEntries {
		b.offerEntries(0, n)
		return n
	}
	s.scratch = slices.Grow(s.scratch[:0], 2*n)[:2*n]
	bounds := &s.bounds
	if b.blocks == nil {
		b.read(bounds, lo, n, s.scratch)
	} else {
		// Bounds that are left out of date beat nothing.
		bounds, n = &b.blocks[lo/blockSize].Bounds, b.refresh(lo, s.scratch)
	}
	for side := range bounds {
		b.sides[side].offer(bounds[side], lo)
	}
	return n
}

// refresh brings the bounds of the block that starts at lo to the present level, unless they cannot matter.
// It returns how many entries it read.
func (b *batch) refresh(lo int, scratch []float64) int {
	last, level := &b.blocks[lo/blockSize], b.screen.Level
	if last.level == level || last.level < level && !b.isBeatenBy(&last.Bounds, lo) {
		return 0
	}
	n := min(blockSize, b.Len-lo)
	last.level = level
	b.read(&last.Bounds, lo, n, scratch)
	return n
}

// read writes the bounds of the n entries from lo on. The scratch has room for twice as many.
func (b *batch) read(bounds *kernel.Bounds, lo, n int, scratch []float64) {
	b.screen.Bounds(bounds, lo, b.Scale.Block(lo, scratch[:n]), b.Shift.Block(lo, scratch[n:2*n]))
}

// findInBlocks finds each tightest entry within its block, by halving.
func (s *solver) findInBlocks(b *batch) {
	const narrowest = 16
	for side := 0; side < len(b.sides) && b.Len > fewEntries; side++ {
		tightest := &b.sides[side]
		if tightest.entry < 0 || tightest.entry%blockSize != 0 {
			continue
		}
		lo, n := tightest.entry, min(blockSize, b.Len-tightest.entry)
		for n > narrowest {
			half := n / 2
			b.read(&s.bounds, lo, half, s.scratch[:cap(s.scratch)])
			if s.bounds[side] >= tightest.bound {
				n = half
			} else {
				lo, n = lo+half, n-half
			}
		}
		tightest.bound, tightest.entry = math.Inf(-1), -1
		b.offerEntries(lo, lo+n)
	}
}

// isBeatenBy reports whether a block with these bounds, which starts at lo, has a tighter entry on some side.
func (b *batch) isBeatenBy(bounds *kernel.Bounds, lo int) bool {
	for side, bound := range bounds {
		if b.sides[side].isBeatenBy(bound, lo) {
			return true
		}
	}
	return false
}

// offerEntries offers the entries from lo up to hi to each side, one by one.
func (b *batch) offerEntries(lo, hi int) {
	screen, weights, addends := &b.screen, b.Scale, b.Shift
	for j := lo; j < hi; j++ {
		weight, addend := weights.At(j), addends.At(j)
		if weight == 0 {
			b.sides[weightless].offer(addend, j)
			continue
		}
		x, y := screen.First[j*screen.Stride], screen.Second[j*screen.Stride]
		radius := (screen.Level - addend) / weight
		first, second := screen.Lines[0].Offset(x, y), screen.Lines[1].Offset(x, y)
		b.sides[along].offer(first-radius, j)
		b.sides[against].offer(-first-radius, j)
		b.sides[perPiece+along].offer(second-radius, j)
		b.sides[perPiece+against].offer(-second-radius, j)
	}
}

func (l *tightestEntry) isBeatenBy(bound float64, entry int) bool {
	return bound >= l.bound && (bound > l.bound || entry < l.entry)
}

func (l *tightestEntry) offer(bound float64, entry int) {
	if l.isBeatenBy(bound, entry) {
		l.bound, l.entry = bound, entry
	}
}

func (s *solver) listTightest(b *batch) {
	for side := range b.sides {
		tightest := &b.sides[side]
		j := tightest.entry
		if j < 0 || tightest.listed == j+1 {
			continue
		}
		tightest.listed = j + 1
		ref := b.ref
		if !b.Shared {
			ref = ref.Plus(j)
		}
		s.pieces, s.refs = append(s.pieces, closedform.Piece{}), append(s.refs, ref)
		p := &s.pieces[len(s.pieces)-1]
		p.Constraint = ref.Constraint
		setToSide(p, &b.pieces[side/perPiece], side%perPiece, j)
	}
}

// setToSide makes the blank p one side of entry j of the source.
func setToSide(p *closedform.Piece, source *expr.Piece, side, j int) {
	p.Weight, p.Addend = 1, source.Shift.At(j)
	if side != weightless {
		sign, first, second := float64(1-2*side), source.Offsets[0].At(j), source.Offsets[1].At(j)
		for k, c := range source.Dir {
			p.Vars[k], p.Coefs[k] = c.Var, sign*c.Value
		}
		p.Weight = source.Scale.At(j)
		p.Offset = sign * (first + second)
		p.Size = math.Abs(first) + math.Abs(second)
	}
	p.Size += (math.Abs(p.Addend) + source.Cancelled) / p.Weight
}
