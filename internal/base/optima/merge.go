package optima

import (
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/rounding"
)

// convexSet is a point, a segment or a polygon, with its bounding box.
type convexSet struct {
	corners []Vertex
	lo, hi  Vertex
}

func setOf(corners []Vertex) convexSet {
	s := convexSet{corners, corners[0], corners[0]}
	for _, v := range corners {
		for axis := range v {
			s.lo[axis], s.hi[axis] = min(s.lo[axis], v[axis]), max(s.hi[axis], v[axis])
		}
	}
	return s
}

// Merge joins convex sets, given by their corners, until no two have a convex union. noise is that of a coordinate.
// The result is in the order of the sets' least corners.
func Merge(meter budget.Meter, parts [][]Vertex, noise float64) ([][]Vertex, error) {
	// Lesser sets go last, so that a border is swallowed by a polygon before it can join other borders.
	slices.SortStableFunc(parts, func(a, b []Vertex) int { return min(len(b), 3) - min(len(a), 3) })
	var done []convexSet
	for _, corners := range parts {
		next := setOf(corners)
		for k := len(done) - 1; k >= 0; k-- {
			if union, ok := convexUnion(done[k], next, noise); ok {
				next, done = union, slices.Delete(done, k, k+1)
				k = len(done)
			}
		}
		if err := meter.Work(16 * len(done)); err != nil {
			return nil, err
		}
		done = append(done, next)
	}
	merged := make([][]Vertex, len(done))
	for i, s := range done {
		merged[i] = s.corners
	}
	slices.SortFunc(merged, func(a, b []Vertex) int {
		return slices.CompareFunc(a, b, func(p, q Vertex) int { return slices.Compare(p[:], q[:]) })
	})
	return merged, nil
}

// convexUnion returns the hull of two sets if they cover it, which they do if they cover its edges.
func convexUnion(a, b convexSet, noise float64) (convexSet, bool) {
	noise += 16 * rounding.Allowance * max(-a.lo[0], -a.lo[1], a.hi[0], a.hi[1])
	if a.lo[0] > b.hi[0]+noise || b.lo[0] > a.hi[0]+noise || a.lo[1] > b.hi[1]+noise || b.lo[1] > a.hi[1]+noise {
		return convexSet{}, false
	}
	var points []Corner
	for _, v := range slices.Concat(a.corners, b.corners) {
		points = append(points, Corner{v, Vertex{noise / 4, noise / 4}})
	}
	hull := Corners(points)
	for i, from := range hull {
		first, second, to := a, b, hull[(i+1)%len(hull)]
		if !a.contains(from, noise) {
			first, second = b, a
		}
		if first.contains(to, noise) || second.contains(from, noise) {
			continue
		}
		// The edge starts in the first set and ends in the second, which must take over where the first leaves off.
		for range 60 {
			if middle := (Vertex{(from[0] + to[0]) / 2, (from[1] + to[1]) / 2}); first.contains(middle, noise) {
				from = middle
			} else {
				to = middle
			}
		}
		if !second.contains(from, 4*noise) {
			return convexSet{}, false
		}
	}
	return setOf(hull), true
}

// contains reports whether the point is within the given distance of the set, more or less.
func (s convexSet) contains(p Vertex, distance float64) bool {
	if p[0] < s.lo[0]-distance || p[0] > s.hi[0]+distance || p[1] < s.lo[1]-distance || p[1] > s.hi[1]+distance {
		return false
	}
	for i, from := range s.corners {
		to := s.corners[(i+1)%len(s.corners)]
		if Turn(from, to, p) < -distance*math.Hypot(to[0]-from[0], to[1]-from[1]) {
			return false
		}
	}
	return true
}
