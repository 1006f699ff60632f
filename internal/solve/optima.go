package solve

import (
	"math"
	"slices"
)

// Optima describes the set of all optimal points.
type Optima struct {
	// Point is a finite, central member.
	Point []float64
	// Lower and Upper are each coordinate's range.
	Lower, Upper []float64
	Unique       bool
	// Vertices are the corners of a bounded set in the plane, counter-clockwise from the least; otherwise nil.
	Vertices []Vertex

	// noise bounds the rounding in each coordinate.
	noise []float64
}

func newOptima(dim int) *Optima {
	all := make([]float64, 4*dim)
	return &Optima{Point: all[:dim:dim], Lower: all[dim : 2*dim : 2*dim], Upper: all[2*dim : 3*dim : 3*dim], noise: all[3*dim:]}
}

// Bounded reports whether every coordinate's range is finite.
func (o *Optima) Bounded() bool {
	for i := range o.Lower {
		if math.IsInf(o.Upper[i]-o.Lower[i], 0) {
			return false
		}
	}
	return true
}

// noiseNear caps the noise of a wide range at a point with the given relative error.
// The noise at that range's far ends says nothing about a point near 0.
func (o *Optima) noiseNear(x []float64, precision float64) float64 {
	finest := 0.0
	for _, noise := range o.noise {
		if noise > 0 && (finest == 0 || noise < finest) {
			finest = noise
		}
	}
	return max(4*finest, precision*slices.Max(x), -precision*slices.Min(x))
}

// settle removes what only rounding put there: ranges of no real width, and coordinates that are 0.
func (o *Optima) settle() {
	o.Unique = true
	local := o.noiseNear(o.Point, rounding)
	for i, noise := range o.noise {
		if o.Lower[i], o.Upper[i] = orZero(o.Lower[i], noise), orZero(o.Upper[i], noise); o.Upper[i]-o.Lower[i] <= 2*noise {
			o.Point[i] = orZero(o.Point[i], noise)
			o.Lower[i], o.Upper[i] = o.Point[i], o.Point[i]
		} else {
			o.Point[i], o.Unique = orZero(o.Point[i], min(noise, local)), false
		}
	}
	if o.Unique && len(o.Point) == 2 {
		o.Vertices = []Vertex{Vertex(o.Point)}
	}
	for v := range o.Vertices {
		for i, noise := range o.noise {
			o.Vertices[v][i] = min(max(orZero(o.Vertices[v][i], noise), o.Lower[i]), o.Upper[i])
		}
	}
}

// estimate is a computed number with a bound on its rounding.
type estimate struct{ value, noise float64 }

// between returns a range from its computed ends. Its noise is the lesser, since a far-off end says nothing about the
// accuracy of the near one.
func between(from, to estimate) (lower, upper, noise float64) {
	better := from
	if math.IsInf(from.value, 0) || (to.noise < from.noise && !math.IsInf(to.value, 0)) {
		better = to
	}
	if to.value-from.value <= from.noise+to.noise {
		// The ends meet, or rounding has crossed them. The one that took less arithmetic stands for both.
		return better.value, better.value, better.noise
	}
	return from.value, to.value, better.noise
}

func orZero(v, noise float64) float64 {
	if math.Abs(v) <= noise {
		return 0
	}
	return v
}
