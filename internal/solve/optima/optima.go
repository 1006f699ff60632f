// Package optima describes the set of all optimal points: its ranges, and in the plane its corners.
package optima

import (
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/rounding"
)

// Set is the set of all optimal points. Where only one is known, it has a Point and nothing else.
type Set struct {
	// Point is a finite, central member.
	Point []float64
	// Lower and Upper are each coordinate's range.
	Lower, Upper []float64
	Unique       bool
	// Vertices are the corners of a bounded set in the plane, counter-clockwise from the least; otherwise nil.
	Vertices []Vertex
	// Noise bounds the rounding in each coordinate.
	Noise []float64
}

// New returns a set with room for dim coordinates.
func New(dim int) *Set {
	all := make([]float64, 4*dim)
	return &Set{Point: all[:dim:dim], Lower: all[dim : 2*dim : 2*dim], Upper: all[2*dim : 3*dim : 3*dim], Noise: all[3*dim:]}
}

// HasRanges reports whether more than the point is known.
func (s *Set) HasRanges() bool { return s.Lower != nil }

// Bounded reports whether every coordinate's range is finite.
func (s *Set) Bounded() bool {
	for i := range s.Lower {
		if math.IsInf(s.Upper[i]-s.Lower[i], 0) {
			return false
		}
	}
	return true
}

// NoiseNear caps the noise of a wide range at a point with the given relative error.
// The noise at that range's far ends says nothing about a point near 0.
func (s *Set) NoiseNear(x []float64, precision float64) float64 {
	finest := 0.0
	for _, noise := range s.Noise {
		if noise > 0 && (finest == 0 || noise < finest) {
			finest = noise
		}
	}
	return max(4*finest, precision*slices.Max(x), -precision*slices.Min(x))
}

// Settle removes what only rounding put there: ranges of no real width, and coordinates that are 0.
func (s *Set) Settle() {
	s.Unique = true
	local := s.NoiseNear(s.Point, rounding.Allowance)
	for i, noise := range s.Noise {
		s.Lower[i], s.Upper[i] = rounding.OrZero(s.Lower[i], noise), rounding.OrZero(s.Upper[i], noise)
		if s.Upper[i]-s.Lower[i] <= 2*noise {
			s.Point[i] = rounding.OrZero(s.Point[i], noise)
			s.Lower[i], s.Upper[i] = s.Point[i], s.Point[i]
		} else {
			s.Point[i], s.Unique = rounding.OrZero(s.Point[i], min(noise, local)), false
		}
	}
	if s.Unique && len(s.Point) == 2 {
		s.Vertices = []Vertex{Vertex(s.Point)}
	}
	for v := range s.Vertices {
		for i, noise := range s.Noise {
			s.Vertices[v][i] = min(max(rounding.OrZero(s.Vertices[v][i], noise), s.Lower[i]), s.Upper[i])
		}
	}
}

// Estimate is a computed number with a bound on its rounding.
type Estimate struct{ Value, Noise float64 }

// Between returns a range from its computed ends. Its noise is the lesser, since a far-off end says nothing about the
// accuracy of the near one.
func Between(from, to Estimate) (lower, upper, noise float64) {
	better := from
	if math.IsInf(from.Value, 0) || (to.Noise < from.Noise && !math.IsInf(to.Value, 0)) {
		better = to
	}
	if to.Value-from.Value <= from.Noise+to.Noise {
		// The ends meet, or rounding has crossed them. The one that took less arithmetic stands for both.
		return better.Value, better.Value, better.Noise
	}
	return from.Value, to.Value, better.Noise
}
