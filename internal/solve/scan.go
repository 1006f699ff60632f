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
	for lo := 0; lo < batches[0].Len; lo += step * scanBlock {
		for i := 0; i < len(batches) && lo < batches[i].Len; i++ {
			b := &batches[i]
			hi := min(lo+scanBlock, b.Len)
			if err := s.meter.Work(4 * (hi - lo)); err != nil {
				return err
			}
			for j := b.nextChallenger(lo, hi, theta); j < hi; j = b.nextChallenger(j+1, hi, theta) {
				b.challenge(j, theta)
			}
		}
	}
	for i := range batches {
		s.listLeaders(&batches[i])
	}
	return nil
}

// scanBlock entries of four columns fit in the processor's second cache.
const scanBlock = 4096

// nextChallenger returns the first entry from lo on that may beat a leader, or hi. Nearly all the solver's time is
// spent here, so it compares products and leaves the divisions to the few entries that it finds.
func (b *batch) nextChallenger(lo, hi int, theta float64) int {
	p, q, w, h := b.Offsets[0].From(lo), b.Offsets[1].From(lo), b.Scale.From(lo), b.Shift.From(lo)
	ps, qs, ws, hs := p.Data, q.Data, w.Data, h.Data
	pAt, qAt, wAt, hAt := p.At, q.At, w.At, h.At
	up, down := b.sides[0].bound, b.sides[1].bound
	for ; lo < hi; lo++ {
		offset, weight, slack := p.Factor*ps[pAt]+q.Factor*qs[qAt], w.Factor*ws[wAt], theta-h.Factor*hs[hAt]
		if !(weight*(offset-up) <= slack && weight*(-offset-down) <= slack && weight > 0) {
			break
		}
		pAt, qAt, wAt, hAt = pAt+p.Stride, qAt+q.Stride, wAt+w.Stride, hAt+h.Stride
	}
	return lo
}

func (b *batch) challenge(j int, theta float64) {
	offset, weight, addend := b.Offsets[0].At(j)+b.Offsets[1].At(j), b.Scale.At(j), b.Shift.At(j)
	bounds := [3]float64{offset - (theta-addend)/weight, -offset - (theta-addend)/weight, math.Inf(-1)}
	if weight == 0 {
		bounds = [3]float64{math.Inf(-1), math.Inf(-1), addend}
	}
	for side, bound := range bounds {
		if lead := &b.sides[side]; bound > lead.bound {
			lead.bound, lead.entry = bound, j
		}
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
