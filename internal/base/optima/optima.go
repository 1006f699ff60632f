// Package optima describes the set of all optimal points: its ranges, and in the plane its corners.
package optima

import (
	"math"

	"github.com/tropic-lang/tropic/internal/base/rounding"
)

// Set is the set of all optimal points. Where only one is known, it has a Point and perhaps a Reason.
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
	// Regions are the corners of convex sets whose union is a bounded set in the plane that may not be convex.
	Regions [][]Vertex
	// Reason says why the other optima are not known, where a method looked for them and gave up.
	Reason string
}

// OnlyPoint returns the set of which one member is known. The reason is a clause, such as "too many cases tie".
func OnlyPoint(point []float64, reason string) *Set { return &Set{Point: point, Reason: reason} }

// New returns a set with room for dim coordinates.
func New(dim int) *Set {
	all := make([]float64, 4*dim)
	quarter := func(k int) []float64 { return all[k*dim:][:dim:dim] }
	return &Set{Point: quarter(0), Lower: quarter(1), Upper: quarter(2), Noise: quarter(3)}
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

// IsBlurred reports whether rounding leaves a range in doubt, or could hide a whole unit between ends that seem to
// meet.
func (s *Set) IsBlurred() bool {
	for i, noise := range s.Noise {
		hidesUnit := s.Lower[i] == s.Upper[i] && noise > rounding.WholeUnit
		if hidesUnit || rounding.Blurs(noise, s.Lower[i]) || rounding.Blurs(noise, s.Upper[i]) {
			return true
		}
	}
	return false
}

// Snap removes what only rounding put there: ranges of no real width, and coordinates that are 0.
func (s *Set) Snap() {
	s.Unique = true
	for i, noise := range s.Noise {
		if s.Upper[i] <= s.Lower[i] {
			s.Point[i] = rounding.OrZero(s.Lower[i], noise)
			s.Lower[i], s.Upper[i] = s.Point[i], s.Point[i]
		} else {
			s.Unique = false
		}
	}
	if s.Unique && len(s.Point) == 2 {
		s.Vertices = []Vertex{Vertex(s.Point)}
	}
	for v := range s.Vertices {
		for i := range s.Noise {
			s.Vertices[v][i] = min(max(s.Vertices[v][i], s.Lower[i]), s.Upper[i])
		}
	}
}

// Estimate is a computed number with a bound on its rounding.
type Estimate struct{ Value, Noise float64 }

// OrZero returns the value, or exactly 0 if only rounding is left of it.
func (e Estimate) OrZero() float64 { return rounding.OrZero(e.Value, e.Noise) }

// IsBlurred reports whether the noise leaves a finite value in doubt.
func (e Estimate) IsBlurred() bool {
	return !math.IsInf(e.Value, 0) && rounding.Blurs(e.Noise, e.Value)
}

// Between returns a range from its computed ends. Its noise is the lesser, since a far-off end says nothing about the
// accuracy of the near one. But noise that blurs its own end is kept.
func Between(from, to Estimate) (lower, upper, noise float64) {
	better := from
	if math.IsInf(from.Value, 0) || (to.Noise < from.Noise && !math.IsInf(to.Value, 0)) {
		better = to
	}
	noise = better.Noise
	for _, end := range []Estimate{from, to} {
		if end.IsBlurred() {
			noise = max(noise, end.Noise)
		}
	}
	if to.Value-from.Value <= from.Noise+to.Noise {
		// The ends meet, or rounding has crossed them. The one that took less arithmetic stands for both.
		return better.Value, better.Value, noise
	}
	return from.OrZero(), to.OrZero(), noise
}
