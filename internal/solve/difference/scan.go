package difference

import (
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/kernel"
	"github.com/tropic-lang/tropic/internal/solve/convex"
	"github.com/tropic-lang/tropic/internal/solve/model"
	"github.com/tropic-lang/tropic/runtime/location/closedform"
)

// blockSize entries of a few columns stay in the processor's cache.
const blockSize = 1024

// fewEntries are quicker to read one by one than through the kernel.
const fewEntries = 32

// sampleStep is how thinly a large batch is read while θ is still rough.
const sampleStep = 32

// batch is a piece with the state of the scan over its entries.
type batch struct {
	convex.Piece
	ref    model.Ref
	offset convex.Pair
	sides  [3]leader
	// ceilings has an element for each block, if the batch is long and will be scanned again.
	ceilings []ceiling
}

// The sides of a batch.
const (
	along      = kernel.Along      // entries seen along Dir
	against    = kernel.Against    // and along its negative
	weightless = kernel.Weightless // entries with the weight 0, which are constants
)

// ceiling holds a block's bounds at the level at which it was last read. At a higher level they are no greater, which
// spares most blocks a second reading.
type ceiling struct {
	kernel.Bounds
	level float64
}

// leader is the first of the entries that give the tightest bound so far.
type leader struct {
	bound float64
	// entry is -1 if there is none. Until a scan ends, it may be only the start of the leader's block.
	entry int
	// listed is 1 + the entry that was last listed.
	listed int
}

// more lists the entries that matter at the level. It reads a sample until that stops raising the level, and then all.
func (s *solver) more(level float64) ([]closedform.Piece, error) {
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
	// Batches take turns by the block, since the pieces of one distance read the same memory.
	for lo := 0; lo < batches[0].Len; lo += step * blockSize {
		for i := 0; i < len(batches) && lo < batches[i].Len; i++ {
			read := s.scanBlock(&batches[i], lo, theta)
			if err := s.meter.Work(4 * read); err != nil {
				return err
			}
		}
	}
	for i := range batches {
		s.pinpoint(&batches[i], theta)
		s.listLeaders(&batches[i])
	}
	return nil
}

// start begins a scan with the last one's leaders, which few blocks will be able to beat.
func (b *batch) start(theta float64) {
	previous := b.sides
	for side := range b.sides {
		b.sides[side].bound, b.sides[side].entry = math.Inf(-1), -1
	}
	if !b.TwoSided {
		b.sides[against].bound = math.Inf(1)
	}
	for _, lead := range previous {
		if b.ceilings != nil && lead.entry >= 0 {
			b.challenge(lead.entry, theta)
		}
	}
}

// scanBlock offers the block that starts at lo to the leaders, and returns how many entries it had to read.
func (s *solver) scanBlock(b *batch, lo int, theta float64) int {
	n := min(blockSize, b.Len-lo)
	if b.Len <= fewEntries {
		b.challengeAll(0, n, theta)
		return n
	}
	last := &ceiling{level: math.Inf(1)}
	if b.ceilings != nil {
		last = &b.ceilings[lo/blockSize]
	}
	if last.level <= theta && !b.yieldsTo(last.Bounds, lo) {
		return 0
	}
	*last = ceiling{s.bounds(b, lo, n, theta), theta}
	for side, bound := range last.Bounds {
		b.sides[side].offer(bound, lo)
	}
	return n
}

// bounds returns those of the n entries from lo on.
func (s *solver) bounds(b *batch, lo, n int, theta float64) kernel.Bounds {
	s.scratch = slices.Grow(s.scratch[:0], 2*n)[:2*n]
	weights, addends := b.Scale.Block(lo, s.scratch[:n]), b.Shift.Block(lo, s.scratch[n:])
	o := &b.offset
	screen := kernel.Screen{First: o.First, Second: o.Second, Stride: o.Stride, P: o.P, Q: o.Q, Constant: o.Constant, Level: theta}
	return screen.Bounds(lo, weights, addends)
}

// pinpoint finds each leader within its block, by halving.
func (s *solver) pinpoint(b *batch, theta float64) {
	for side := range b.sides {
		lead := &b.sides[side]
		if b.Len <= fewEntries || lead.entry < 0 || lead.entry%blockSize != 0 {
			continue
		}
		lo, n := lead.entry, min(blockSize, b.Len-lead.entry)
		for n > fewEntries {
			if half := n / 2; s.bounds(b, lo, half, theta)[side] >= lead.bound {
				n = half
			} else {
				lo, n = lo+half, n-half
			}
		}
		lead.bound, lead.entry = math.Inf(-1), -1
		b.challengeAll(lo, lo+n, theta)
	}
}

// yieldsTo reports whether a block with these bounds, which starts at lo, would take the lead on some side.
func (b *batch) yieldsTo(bounds kernel.Bounds, lo int) bool {
	for side, bound := range bounds {
		if b.sides[side].yieldsTo(bound, lo) {
			return true
		}
	}
	return false
}

func (b *batch) challengeAll(lo, hi int, theta float64) {
	for j := lo; j < hi; j++ {
		b.challenge(j, theta)
	}
}

func (b *batch) challenge(j int, theta float64) {
	offset, weight, addend := b.Offsets[0].At(j)+b.Offsets[1].At(j), b.Scale.At(j), b.Shift.At(j)
	if weight == 0 {
		b.sides[weightless].offer(addend, j)
		return
	}
	reach := (theta - addend) / weight
	b.sides[along].offer(offset-reach, j)
	b.sides[against].offer(-offset-reach, j)
}

func (l *leader) yieldsTo(bound float64, entry int) bool {
	return bound > l.bound || (bound == l.bound && entry < l.entry)
}

func (l *leader) offer(bound float64, entry int) {
	if l.yieldsTo(bound, entry) {
		l.bound, l.entry = bound, entry
	}
}

func (s *solver) listLeaders(b *batch) {
	for side := range b.sides {
		lead := &b.sides[side]
		j := lead.entry
		if j < 0 || lead.listed == j+1 {
			continue
		}
		lead.listed = j + 1
		ref := b.ref
		if !b.Shared {
			ref = ref.Plus(j)
		}
		s.pieces, s.refs = append(s.pieces, b.piece(side, j)), append(s.refs, ref)
	}
}

// piece returns one side of entry j.
func (b *batch) piece(side, j int) closedform.Piece {
	p := closedform.Piece{Weight: 1, Addend: b.Shift.At(j), Constraint: b.ref.Constraint}
	if side != weightless {
		sign, first, second := float64(1-2*side), b.Offsets[0].At(j), b.Offsets[1].At(j)
		for k, c := range b.Dir {
			p.Vars[k], p.Coefs[k] = c.Var, sign*c.Value
		}
		p.Weight, p.Offset, p.Size = b.Scale.At(j), sign*(first+second), math.Abs(first)+math.Abs(second)
	}
	p.Size += (math.Abs(p.Addend) + b.Cancelled) / p.Weight
	return p
}
