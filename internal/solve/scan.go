package solve

import (
	"math"

	"github.com/tropic-lang/tropic/internal/convex"
)

// batch is a piece with the state of the scan over its entries.
type batch struct {
	convex.Piece
	ref Ref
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

func (b *batch) isAbsent() bool {
	if !math.IsInf(b.Shift.At(0), -1) {
		return false
	}
	_, greatest := b.Shift.Range(b.Len)
	return math.IsInf(greatest, -1)
}

// scan adds as edges the entries of each batch that bound its direction most tightly at the level θ. Those are the
// points behind the paper's q and r, or behind s and t for constraints at level 0. It reads every step-th block.
func (s *system) scan(batches []*batch, theta float64, step int) error {
	if len(batches) == 0 {
		return nil
	}
	for _, b := range batches {
		for i := range b.sides {
			b.sides[i].bound, b.sides[i].entry = math.Inf(-1), -1
		}
	}
	size := min(batches[0].Len, convex.BlockSize)
	if len(s.scratch) < 3*size {
		s.scratch = make([]float64, 3*size)
	}
	// Batches take turns by the block, since the pieces of one distance read the same memory.
	for lo := 0; lo < batches[0].Len; lo += step * convex.BlockSize {
		for _, b := range batches {
			if lo >= b.Len {
				break
			}
			n := min(size, b.Len-lo)
			if err := s.meter.Work(4 * n); err != nil {
				return err
			}
			b.scanBlock(lo, theta, s.scratch[:3*n])
		}
	}
	for _, b := range batches {
		s.listLeaders(b)
	}
	return nil
}

func (b *batch) scanBlock(lo int, theta float64, scratch []float64) {
	n := len(scratch) / 3
	offsets := convex.SumBlock(b.Offsets[0], b.Offsets[1], lo, scratch[:n])
	weights, addends := b.Scale.Block(lo, scratch[n:2*n]), b.Shift.Block(lo, scratch[2*n:3*n])
	weights, addends = weights[:len(offsets)], addends[:len(offsets)]
	up, down := b.sides[0].bound, b.sides[1].bound
	if !b.TwoSided {
		down = math.Inf(1)
	}
	for j, o := range offsets {
		// Comparing products spares a division for all but the few entries that take the lead.
		w, slack := weights[j], theta-addends[j]
		if w*(o-up) <= slack && w*(-o-down) <= slack && w != 0 {
			continue
		}
		switch {
		case math.IsInf(slack, 1):
		case w == 0:
			if addends[j] > b.sides[2].bound {
				b.sides[2].bound, b.sides[2].entry = addends[j], lo+j
			}
		default:
			if bound := o - slack/w; bound > up {
				up, b.sides[0].entry = bound, lo+j
			}
			if bound := -o - slack/w; bound > down {
				down, b.sides[1].entry = bound, lo+j
			}
		}
	}
	b.sides[0].bound, b.sides[1].bound = up, down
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
