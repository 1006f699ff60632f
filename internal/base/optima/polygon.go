package optima

import (
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/rounding"
)

// Vertex is a point in the plane.
type Vertex = [2]float64

// Corner is a computed vertex, with a bound on the rounding in each coordinate.
type Corner struct{ At, Noise Vertex }

func (c Corner) tolerance(axis int) float64 {
	return 4*c.Noise[axis] + rounding.Epsilon*math.Abs(c.At[axis])
}

// IsOn reports whether the corner is on the segment from a to b, as far as rounding can tell.
// The noise of an end counts in proportion to its nearness, since a far end may have much more.
func (c Corner) IsOn(a, b Corner) bool {
	side, tolerance := Vertex{b.At[0] - a.At[0], b.At[1] - a.At[1]}, 0.0
	for axis := range side {
		low, high := a, b
		if side[axis] < 0 {
			low, high = b, a
		}
		isBelow := low.At[axis]-c.At[axis] > c.tolerance(axis)+low.tolerance(axis)
		isAbove := c.At[axis]-high.At[axis] > c.tolerance(axis)+high.tolerance(axis)
		if isBelow || isAbove {
			return false
		}
		// This is how far the turn changes when each of the three moves along the axis.
		across := func(p, q Corner) float64 { return math.Abs(p.At[1-axis] - q.At[1-axis]) }
		tolerance += c.tolerance(axis)*across(a, b) + a.tolerance(axis)*across(b, c) + b.tolerance(axis)*across(a, c)
	}
	return math.Abs(Turn(a.At, c.At, b.At)) <= tolerance
}

// Corners returns the corners of the points' convex hull that stand out by more than rounding, counter-clockwise from
// the least (x, y).
func Corners(points []Corner) []Vertex {
	ring := hull(points)
	for i := 0; i < len(ring) && len(ring) > 1; {
		if ring[i].IsOn(ring[(i+len(ring)-1)%len(ring)], ring[(i+1)%len(ring)]) {
			ring = slices.Delete(ring, i, i+1)
			i = max(i-1, 0)
		} else {
			i++
		}
	}
	first := 0
	for i, c := range ring {
		gap, tolerance := c.At[0]-ring[first].At[0], c.tolerance(0)+ring[first].tolerance(0)
		if gap < -tolerance || (gap <= tolerance && c.At[1] < ring[first].At[1]) {
			first = i
		}
	}
	vertices := make([]Vertex, len(ring))
	for i := range vertices {
		vertices[i] = ring[(first+i)%len(ring)].At
	}
	return vertices
}

// hull is Andrew's monotone chain.
func hull(points []Corner) []Corner {
	slices.SortFunc(points, func(a, b Corner) int { return slices.Compare(a.At[:], b.At[:]) })
	if points = slices.CompactFunc(points, func(a, b Corner) bool { return a.At == b.At }); len(points) < 3 {
		return points
	}
	ring := make([]Corner, 0, len(points)+1)
	for range 2 {
		start := len(ring)
		for _, p := range points {
			for len(ring) >= start+2 && Turn(ring[len(ring)-2].At, ring[len(ring)-1].At, p.At) <= 0 {
				ring = ring[:len(ring)-1]
			}
			ring = append(ring, p)
		}
		ring = ring[:len(ring)-1]
		slices.Reverse(points)
	}
	return ring
}

// Turn is twice the area of the triangle a, b, c, and positive when they go counter-clockwise.
// It is taken at the corner opposite the longest side, where least is lost to rounding.
func Turn(a, b, c Vertex) float64 {
	length := func(p, q Vertex) float64 { return math.Abs(p[0]-q[0]) + math.Abs(p[1]-q[1]) }
	for range 2 {
		if length(b, c) < max(length(a, b), length(a, c)) {
			a, b, c = b, c, a
		}
	}
	var area rounding.Sum
	area.AddProduct(b[0]-a[0], c[1]-a[1])
	area.AddProduct(a[1]-b[1], c[0]-a[0])
	return area.Value()
}
