package kernel

import "math"

// Screen finds how tightly weighted points bound a site along two directions, if no term may be above a level.
// Entry j is the point (First[j·Stride], Second[j·Stride]), and has the reach (Level - addend)/weight.
type Screen struct {
	First, Second []float64
	Stride        int
	Lines         [2]Line
	Level         float64
}

// Line gives each point an offset along one direction.
type Line struct{ P, Q, Constant float64 }

// Offset returns P·x + Q·y + Constant.
func (l *Line) Offset(x, y float64) float64 {
	// The conversions keep the products from being fused with the sum, which would round differently.
	return float64(l.P*x) + float64(l.Q*y) + l.Constant
}

// Bounds holds a greatest value for each side. It is -Inf for a side with no entry, and a zero of either sign is +0.
// Since rounding keeps order, no bound rises with the level.
type Bounds [Sides]float64

// The sides. The assembly relies on their order.
const (
	Along      = iota // offset - reach, for the first line
	Against           // -offset - reach
	Weightless        // the addend of an entry with the weight 0, which has no other side
	SecondAlong
	SecondAgainst
	Sides
)

// Bounds writes those of the entries from lo on. The slices start at entry lo.
func (s *Screen) Bounds(out *Bounds, lo int, weights, addends []float64) {
	fastest.bounds(s, out, lo, weights, addends)
}

// readsSecond reports whether the points' second coordinates matter.
func (s *Screen) readsSecond() bool { return s.Lines[0].Q != 0 || s.Lines[1].Q != 0 }

// pairsFrom returns the entries from lo on as points in the plane, or nil if they are not stored as such.
func (s *Screen) pairsFrom(lo int) []float64 {
	if s.Stride != 2 || len(s.First) < 2 || (s.readsSecond() && &s.Second[0] != &s.First[1]) {
		return nil
	}
	return s.First[min(2*lo, len(s.First)):]
}

func plainBounds(s *Screen, out *Bounds, lo int, weights, addends []float64) {
	for side := range out {
		out[side] = math.Inf(-1)
	}
	s.raise(out, lo, weights, addends)
}

// raise takes more entries into the bounds.
func (s *Screen) raise(bounds *Bounds, lo int, weights, addends []float64) {
	offer := func(side int, bound float64) {
		if bound > bounds[side] {
			bounds[side] = bound
		}
	}
	for j, weight := range weights {
		if weight == 0 {
			offer(Weightless, addends[j])
			continue
		}
		x, y, reach := s.First[(lo+j)*s.Stride], s.Second[(lo+j)*s.Stride], (s.Level-addends[j])/weight
		first, second := s.Lines[0].Offset(x, y), s.Lines[1].Offset(x, y)
		offer(Along, first-reach)
		offer(Against, -first-reach)
		offer(SecondAlong, second-reach)
		offer(SecondAgainst, -second-reach)
	}
	for side := range bounds {
		bounds[side] += 0
	}
}
