package shape

import (
	"cmp"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/tropic-lang/tropic/internal/base/budget"
)

// outline is a ring of a shapefile's polygon.
type outline struct {
	ring  orb.Ring
	bound orb.Bound
	area  float64
	// polygon is the number of the polygon that the ring belongs to.
	polygon int
	isHole  bool
}

// GroupRings sorts a shapefile's rings, which come in any order, into the polygons of a MultiPolygon. A ring is a hole
// if the smallest ring around it is none. That does not lean on their winding, which some writers get wrong.
func GroupRings(ledger *budget.Ledger, rings []Nest) (polygons Nest, err error) {
	var outlines []outline
	for _, n := range rings {
		if ring := orb.Ring(n.Positions); len(ring) > 0 {
			outlines = append(outlines, outline{ring: ring, bound: ring.Bound(), area: math.Abs(planar.Area(ring))})
		}
	}
	slices.SortStableFunc(outlines, func(a, b outline) int { return cmp.Compare(b.area, a.area) })
	for i := range outlines {
		inner := &outlines[i]
		for _, outer := range slices.Backward(outlines[:i]) {
			isInside, work := outer.holds(inner)
			if err := ledger.Spend(work); err != nil {
				return polygons, err
			}
			if isInside {
				inner.polygon, inner.isHole = outer.polygon, !outer.isHole
				break
			}
		}
		if !inner.isHole {
			inner.polygon = len(polygons.Parts)
			polygons.Parts = append(polygons.Parts, Nest{})
		}
		polygon := &polygons.Parts[inner.polygon]
		polygon.Parts = append(polygon.Parts, Nest{Positions: inner.ring})
	}
	return polygons, nil
}

// holds reports whether most of a few points along a ring lie inside o, since rings may touch, and the work it took.
func (o outline) holds(inner *outline) (isInside bool, work int) {
	if o.area == inner.area || !o.bound.Intersects(inner.bound) {
		return false, 4
	}
	const samples = 5
	inside, n := 0, len(inner.ring)
	for k := range samples {
		a, b := inner.ring[k*(n-1)/samples], inner.ring[(k*(n-1)/samples+1)%n]
		if planar.RingContains(o.ring, orb.Point{(a[0] + b[0]) / 2, (a[1] + b[1]) / 2}) {
			inside++
		}
	}
	// A ring that winds as the outer ones do is a hole only if there is no doubt.
	return inside == samples || 2*inside > samples && inner.ring.Orientation() != o.ring.Orientation(),
		16 * samples * (len(o.ring) + n)
}
