// Package region holds a part of the plane, the union of some polygons with holes, by its boundary.
//
// The rings are overlaid into a planar arrangement, in which each edge gets its winding number from a ray. The boundary
// is the edges with 0 on just one side, and a tree of boxes over them answers queries.
package region

import (
	"math"
	"slices"
	"unsafe"
)

// Side is a straight part of a region's boundary. The inside is on the left of From→To.
type Side struct {
	From, To [2]float64
	// Zone indexes the region's names. Number counts that zone's sides from 1, as they were given.
	Zone, Number int
}

// Region is a closed part of the plane. It does not change, and is safe for concurrent use.
type Region struct {
	// Sides is the union's true boundary, ring by ring. It has no border between two zones.
	Sides []Side
	// Names has a name for each zone, which may be "".
	Names []string
	// Min and Max are the corners of the box around the region.
	Min, Max [2]float64

	index     *index
	tolerance tolerance
}

// Depth returns the distance from p to the boundary, negative inside, and the position in Sides of a nearest side.
func (r *Region) Depth(p [2]float64) (depth float64, side int) {
	side = r.index.nearest(p)
	offset := r.Sides[side].offset(p)
	depth = math.Hypot(offset[0], offset[1])
	if depth > 0 && r.encloses(p) {
		return -depth, side
	}
	return depth, side
}

// Near returns the positions in Sides, ascending, of the sides that come within the given distance of p.
func (r *Region) Near(p [2]float64, within float64) []int {
	var near []int
	around := box{p, p}.widened([2]float64{within, within})
	r.index.search(around.meets, func(i int) {
		if offset := r.Sides[i].offset(p); math.Hypot(offset[0], offset[1]) <= within {
			near = append(near, i)
		}
	})
	slices.Sort(near)
	return near
}

// Contains reports whether p is inside, or on the boundary up to rounding.
// It also says about how many operations that took.
func (r *Region) Contains(p [2]float64) (inside bool, work int) {
	if math.IsInf(p[0], 0) || math.IsInf(p[1], 0) {
		return false, 1
	}
	inside, work = r.index.encloses(p)
	if !inside {
		around := box{p, p}.widened(r.tolerance.at(p))
		work += r.index.search(around.meets, func(i int) { inside = inside || r.tolerance.touches(p, r.Sides[i]) })
	}
	return inside, work
}

func (r *Region) encloses(p [2]float64) bool {
	inside, _ := r.index.encloses(p)
	return inside
}

// Rings returns the boundary as closed rings, whose first corner is not repeated. The inside is on their left,
// so the even-odd and the non-zero rule both fill the region.
func (r *Region) Rings() [][][2]float64 {
	var rings [][][2]float64
	var ring [][2]float64
	for _, side := range r.Sides {
		ring = append(ring, side.From)
		if side.To == ring[0] {
			rings = append(rings, ring)
			ring = nil
		}
	}
	return rings
}

const sideBytes = int(unsafe.Sizeof(Side{}))

// Bytes returns the memory that the region holds.
func (r *Region) Bytes() float64 {
	bytes := cap(r.Sides)*sideBytes + r.index.bytes()
	for _, name := range r.Names {
		bytes += 16 + len(name)
	}
	return float64(bytes)
}
