// Package clip cuts a polygon to a half-plane or a strip, by the method of Sutherland and Hodgman (1974).
//
// A polygon is a ring of corners whose first is not repeated, and a ring of two corners is a segment. Where a ring was
// outside, its part runs along the border, so it winds round each point inside as before.
package clip

import "iter"

// Border is the [Corner.Edge] of an edge that runs along the border of the half-plane.
const Border = -1

// Corner is a corner of a clipped ring.
type Corner struct {
	At [2]float64
	// Edge says where the edge that starts here comes from: the position of its start in the whole ring, or [Border].
	Edge int
	// IsCrossing says that the corner is new, and lies on the border up to rounding.
	IsCrossing bool
}

// HalfPlane yields the corners of the part of a ring in which the affine function excess is at most 0.
func HalfPlane[P ~[2]float64](ring []P, excess func(P) float64) iter.Seq[Corner] {
	return func(yield func(Corner) bool) {
		for i, from := range ring {
			to := ring[(i+1)%len(ring)]
			a, b := excess(from), excess(to)
			kept := Corner{At: from, Edge: i}
			if a == 0 && b > 0 {
				kept.Edge = Border
			}
			if a <= 0 && !yield(kept) {
				return
			}
			leaves, enters := a < 0 && b > 0, a > 0 && b < 0
			isWayBack := len(ring) == 2 && i == 1
			if isWayBack || (!leaves && !enters) {
				continue
			}
			crossing := Corner{Edge: i, IsCrossing: true}
			if leaves {
				crossing.Edge = Border
			}
			for axis := range crossing.At {
				crossing.At[axis] = from[axis] + (to[axis]-from[axis])*a/(a-b)
			}
			if !yield(crossing) {
				return
			}
		}
	}
}

// Strip returns the part of a ring in which one coordinate is from lo to hi. New corners lie exactly on those limits.
func Strip[P ~[2]float64](ring []P, axis int, lo, hi float64) []P {
	for _, side := range [...]struct{ limit, outward float64 }{{lo, -1}, {hi, 1}} {
		var part []P
		for corner := range HalfPlane(ring, func(p P) float64 { return side.outward * (p[axis] - side.limit) }) {
			if corner.IsCrossing {
				corner.At[axis] = side.limit
			}
			part = append(part, corner.At)
		}
		ring = part
	}
	return ring
}
