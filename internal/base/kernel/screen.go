package kernel

import "math"

// Screen finds how tightly weighted points bound a site along one direction, if no term may be above a level.
// Entry j has the offset P·First[j·Stride] + Q·Second[j·Stride] + Constant, and the reach (Level - addend)/weight.
type Screen struct {
	First, Second         []float64
	Stride                int
	P, Q, Constant, Level float64
}

// Bounds holds a greatest value for each side. It is -Inf for a side with no entry, and a zero of either sign is +0.
// Since rounding keeps order, no bound rises with the level.
type Bounds [3]float64

// The sides.
const (
	Along      = iota // offset - reach
	Against           // -offset - reach
	Weightless        // the addend of an entry with the weight 0, which has no other side
)

// Bounds returns those of the entries from lo on. The slices start at entry lo.
func (s *Screen) Bounds(lo int, weights, addends []float64) Bounds {
	return fastest.bounds(*s, lo, weights, addends)
}

// pairsFrom returns the entries from lo on as points in the plane, or nil if they are not stored as such.
func (s *Screen) pairsFrom(lo int) []float64 {
	if s.Stride != 2 || len(s.First) < 2 || (s.Q != 0 && &s.Second[0] != &s.First[1]) {
		return nil
	}
	return s.First[min(2*lo, len(s.First)):]
}

func plainBounds(s Screen, lo int, weights, addends []float64) Bounds {
	along, against, weightless := math.Inf(-1), math.Inf(-1), math.Inf(-1)
	for j, weight := range weights {
		if weight == 0 {
			weightless = max(weightless, addends[j])
			continue
		}
		// The conversions keep the products from being fused with the sum, which would round differently.
		at := (lo + j) * s.Stride
		offset := float64(s.P*s.First[at]) + float64(s.Q*s.Second[at]) + s.Constant
		reach := (s.Level - addends[j]) / weight
		if offset-reach > along {
			along = offset - reach
		}
		if -offset-reach > against {
			against = -offset - reach
		}
	}
	return Bounds{along + 0, against + 0, weightless + 0}
}
