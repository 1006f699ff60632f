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

// sampleStep is how thinly a large batch is read while θ is still rough.
const sampleStep = 32

// batch is a piece with the state of the scan over its entries.
type batch struct {
	convex.Piece
	ref    model.Ref
	offset convex.Pair
	sides  [3]leader
}

// The sides of a batch.
const (
	along      = iota // entries seen along Dir
	against           // and along its negative
	weightless        // entries with the weight 0, which are constants
)

// leader is the entry that gives the tightest bound so far.
type leader struct {
	bound float64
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
		b := &batches[i]
		for side := range b.sides {
			b.sides[side].bound, b.sides[side].entry = math.Inf(-1), -1
		}
		if !b.TwoSided {
			b.sides[against].bound = math.Inf(1)
		}
	}
	// Batches take turns by the block, since the pieces of one distance read the same memory.
	for lo := 0; lo < batches[0].Len; lo += step * blockSize {
		for i := 0; i < len(batches) && lo < batches[i].Len; i++ {
			b := &batches[i]
			hi := min(lo+blockSize, b.Len)
			if err := s.meter.Work(4 * (hi - lo)); err != nil {
				return err
			}
			s.scanBlock(b, lo, hi, theta)
		}
	}
	for i := range batches {
		s.listLeaders(&batches[i])
	}
	return nil
}

func (s *solver) scanBlock(b *batch, lo, hi int, theta float64) {
	const worthScreening = 32
	n := hi - lo
	if n < worthScreening {
		for j := lo; j < hi; j++ {
			b.challenge(j, theta)
		}
		return
	}
	s.scratch = slices.Grow(s.scratch[:0], 2*n)[:2*n]
	weights, addends := b.Scale.Block(lo, s.scratch[:n]), b.Shift.Block(lo, s.scratch[n:])
	o := &b.offset
	screen := kernel.Screen{First: o.First, Second: o.Second, Stride: o.Stride, P: o.P, Q: o.Q, Level: theta}
	for j := lo; ; j++ {
		// Few entries get past the screen, so only they cost a division.
		screen.Up, screen.Down = b.sides[along].bound-o.Constant, -b.sides[against].bound-o.Constant
		if j += screen.Passing(j, weights[j-lo:], addends[j-lo:]); j == hi {
			return
		}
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

func (l *leader) offer(bound float64, entry int) {
	if bound > l.bound {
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
