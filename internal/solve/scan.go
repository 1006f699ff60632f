package solve

import (
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/kernel"
	"github.com/tropic-lang/tropic/internal/solve/convex"
)

// blockSize entries of a few columns stay in the processor's cache.
const blockSize = 1024

// batch is a piece with the state of the scan over its entries.
type batch struct {
	convex.Piece
	ref    Ref
	offset convex.Pair
	// sides are for Dir and for its negative, and the third for entries with weight 0.
	sides [3]leader
}

// leader is the entry that gives the tightest bound so far.
type leader struct {
	bound float64
	entry int
	// listed is 1 + the entry that last became an edge.
	listed int
}

// isFlat reports whether every entry is absent or has the weight 0, so that the direction does not matter.
func (b *batch) isFlat() bool {
	for j := range b.Len {
		if b.Scale.At(j) != 0 && !math.IsInf(b.Shift.At(j), -1) {
			return false
		}
	}
	return true
}

// scan adds as edges the entries of each batch that bound its direction most tightly at the level θ. Those are the
// points behind the paper's q and r, or behind s and t for constraints at level 0. It reads every step-th block.
func (s *system) scan(batches []batch, theta float64, step int) error {
	if len(batches) == 0 {
		return nil
	}
	for i := range batches {
		b := &batches[i]
		for side := range b.sides {
			b.sides[side].bound, b.sides[side].entry = math.Inf(-1), -1
		}
		if !b.TwoSided {
			b.sides[1].bound = math.Inf(1)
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

func (s *system) scanBlock(b *batch, lo, hi int, theta float64) {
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
		screen.Up, screen.Down = b.sides[0].bound-o.Constant, -b.sides[1].bound-o.Constant
		if j += screen.Passing(j, weights[j-lo:], addends[j-lo:]); j == hi {
			return
		}
		b.challenge(j, theta)
	}
}

func (b *batch) challenge(j int, theta float64) {
	offset, weight, addend := b.Offsets[0].At(j)+b.Offsets[1].At(j), b.Scale.At(j), b.Shift.At(j)
	if weight == 0 {
		b.sides[2].offer(addend, j)
		return
	}
	reach := (theta - addend) / weight
	b.sides[0].offer(offset-reach, j)
	b.sides[1].offer(-offset-reach, j)
}

func (l *leader) offer(bound float64, entry int) {
	if bound > l.bound {
		l.bound, l.entry = bound, entry
	}
}

func (s *system) listLeaders(b *batch) {
	for side := range b.sides {
		lead := &b.sides[side]
		j := lead.entry
		if j < 0 || lead.listed == j+1 {
			continue
		}
		lead.listed = j + 1
		e := edge{ref: b.ref, weight: 1, addend: b.Shift.At(j)}
		if !b.Shared {
			e.ref.Entry += j
		}
		if side < 2 {
			first, second := b.Offsets[0].At(j), b.Offsets[1].At(j)
			e.dir, e.sign, e.weight = b.Dir, float64(1-2*side), b.Scale.At(j)
			e.offset, e.size = e.sign*(first+second), math.Abs(first)+math.Abs(second)
		}
		e.size += (math.Abs(e.addend) + b.Cancelled) / e.weight
		s.edges = append(s.edges, e)
	}
}
