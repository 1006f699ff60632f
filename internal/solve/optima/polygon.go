package optima

import (
	"cmp"
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/rounding"
)

// Vertex is a point in the plane.
type Vertex = [2]float64

// Corners returns the corners of the points' convex hull, counter-clockwise from the least (x, y).
// A corner that stands out by no more than a few times each axis's noise is not one.
func Corners(points []Vertex, noise Vertex) []Vertex {
	ring := hull(points)
	for axis := range noise {
		size := 0.0
		for _, v := range ring {
			size = max(size, math.Abs(v[axis]))
		}
		noise[axis] = cmp.Or(4*noise[axis]+rounding.Allowance*size, 1)
	}
	inNoise := func(v, origin Vertex) Vertex {
		return Vertex{(v[0] - origin[0]) / noise[0], (v[1] - origin[1]) / noise[1]}
	}
	for i := 0; i < len(ring) && len(ring) > 1; {
		before, after := ring[(i+len(ring)-1)%len(ring)], ring[(i+1)%len(ring)]
		if distanceToSegment(inNoise(ring[i], before), inNoise(after, before)) <= 1 {
			ring, i = slices.Delete(ring, i, i+1), max(i-1, 0)
		} else {
			i++
		}
	}
	first := 0
	for i, v := range ring {
		if gap := inNoise(v, ring[first]); gap[0] < -1 || (gap[0] <= 1 && gap[1] < 0) {
			first = i
		}
	}
	return slices.Concat(ring[first:], ring[:first])
}

// hull is Andrew's monotone chain.
func hull(points []Vertex) []Vertex {
	slices.SortFunc(points, func(a, b Vertex) int { return cmp.Or(cmp.Compare(a[0], b[0]), cmp.Compare(a[1], b[1])) })
	if points = slices.Compact(points); len(points) < 3 {
		return points
	}
	ring := make([]Vertex, 0, len(points)+1)
	for range 2 {
		start := len(ring)
		for _, p := range points {
			for len(ring) >= start+2 && Turn(ring[len(ring)-2], ring[len(ring)-1], p) <= 0 {
				ring = ring[:len(ring)-1]
			}
			ring = append(ring, p)
		}
		ring = ring[:len(ring)-1]
		slices.Reverse(points)
	}
	return ring
}

// Turn is positive when a, b, c go counter-clockwise.
func Turn(a, b, c Vertex) float64 { return (b[0]-a[0])*(c[1]-a[1]) - (b[1]-a[1])*(c[0]-a[0]) }

// distanceToSegment measures from p to the segment between 0 and end.
func distanceToSegment(p, end Vertex) float64 {
	dx, dy, px, py := end[0], end[1], p[0], p[1]
	along := 0.0
	if length := dx*dx + dy*dy; length > 0 {
		along = min(max((px*dx+py*dy)/length, 0), 1)
	}
	return math.Hypot(px-along*dx, py-along*dy)
}
