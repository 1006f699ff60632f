package region

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/fault"
)

// smallShare is the part of its zone's area below which a fault is taken for a slip of the pen.
const smallShare = 0.01

// Mending says how the faults of a map's polygons are treated, and counts those that were met.
type Mending struct {
	// Repair lets the even-odd rule decide a polygon with a large fault, which is otherwise an error.
	Repair bool
	// Place writes a point for a message.
	Place func(p [2]float64) string

	// Flat counts the rings that were dropped, Loops and StrayHoles the small faults that were mended, and Repaired the
	// polygons that the even-odd rule decided. First says where the first of them all is.
	Flat, Loops, StrayHoles, Repaired int
	First                             string
}

// NewMended is like [New], but it drops flat rings and mends small faults. All that a ring winds round is inside it,
// and a hole only takes away.
func NewMended(meter budget.Meter, zones []Zone, precision Precision, mending *Mending) (*Region, error) {
	b := builder{overlay: overlay{ledger: budget.NewLedger(meter)}, zones: zones, mending: mending}
	return b.build(precision)
}

// mended is a polygon without its faults.
type mended struct {
	outline []edge
	// sides are all its sides as they were given, if it had faults.
	sides  []edge
	faults []defect
}

// defect is a loop, or a part of a hole that takes nothing away.
type defect struct {
	area float64
	// at is a point where it starts, and sides are the least and greatest numbers of those that meet there.
	at    point
	sides [2]int
	// ring counts the polygon's rings from 0, or is strayHole.
	ring int
}

const strayHole = -1

// mendedZone returns the outline of each polygon of the current zone.
func (b *builder) mendedZone() ([][]edge, error) {
	polygons := b.zones[b.zone].Polygons
	parts, total := make([]mended, len(polygons)), 0.0
	for i, polygon := range polygons {
		var err error
		numbered := b.numbered
		parts[i].outline, err = b.polygon(polygon)
		if mistake, ok := errors.AsType[*fault.Error](err); ok && mistake.Cause == nil {
			b.numbered = numbered
			parts[i], err = b.mend(polygon)
		}
		if err != nil {
			return nil, err
		}
		total += area(parts[i].outline)
	}
	outlines := make([][]edge, len(parts))
	for i, part := range parts {
		var err error
		if outlines[i], err = b.judge(part, total); err != nil {
			return nil, err
		}
	}
	return outlines, nil
}

// judge returns a polygon's mended outline if its faults are small beside its zone.
func (b *builder) judge(part mended, zoneArea float64) ([]edge, error) {
	large := slices.IndexFunc(part.faults, func(d defect) bool { return d.area >= smallShare*zoneArea })
	if large < 0 {
		for _, d := range part.faults {
			if d.ring == strayHole {
				b.note(&b.mending.StrayHoles, d.at)
			} else {
				b.note(&b.mending.Loops, d.at)
			}
		}
		return part.outline, nil
	}
	if !b.mending.Repair {
		return nil, b.errLarge(part.faults[large], zoneArea)
	}
	b.note(&b.mending.Repaired, part.faults[large].at)
	edges, err := b.alone().arrange(part.sides)
	return boundary(edges, func(winding int) bool { return winding%2 != 0 }), err
}

func (b *builder) note(count *int, at point) {
	*count++
	if b.mending.First == "" {
		b.mending.First = b.subject() + " at " + b.mending.Place(at)
	}
}

func (b *builder) errLarge(d defect, zoneArea float64) error {
	size := "as large as the zone"
	if d.area < zoneArea {
		size = fmt.Sprintf("%.2g%% of the zone", math.Min(100*d.area/zoneArea, 99))
	}
	subject, place := b.subject(), b.mending.Place(d.at)
	if d.ring > 0 {
		subject = fmt.Sprintf("hole %d of %s", d.ring, subject)
	}
	err := fault.New("%s crosses itself: side %d crosses side %d at %s, and the loop is %s",
		subject, d.sides[0], d.sides[1], place, size)
	if d.ring == strayHole {
		err = fault.New("%s has a hole that crosses its outline, lies outside it or overlaps another hole, "+
			"at side %d near %s, and the stray part is %s", subject, d.sides[1], place, size)
	} else if d.sides[0] == d.sides[1] {
		err = fault.New("%s goes round more than once, at side %d near %s", subject, d.sides[0], place)
	}
	return err.Try("mend it in a GIS, or write repair = true to let the even-odd rule decide what is inside")
}

// mend finds a polygon's faults, and its outline without them.
func (b *builder) mend(polygon Polygon) (m mended, err error) {
	var rings []edge
	for i, corners := range polygon {
		sides := b.sides(corners)
		if err := b.ledger.Take(len(sides) * edgeBytes); err != nil {
			return m, err
		}
		m.sides = append(m.sides, sides...)
		edges, err := b.alone().arrange(sides)
		if err != nil {
			return m, err
		}
		if len(edges) == 0 && len(corners) > 0 {
			b.note(&b.mending.Flat, corners[0])
		}
		if area(edges) < 0 {
			reverse(edges)
		}
		if err := m.findFaults(edges, i, func(winding int) bool { return winding < 0 || winding > 1 }); err != nil {
			return m, err
		}
		edges = boundary(edges, func(winding int) bool { return winding != 0 })
		if i > 0 {
			reverse(edges)
		}
		for k := range edges {
			edges[k].owner = i
		}
		rings = append(rings, edges...)
	}
	if rings, err = b.arrange(rings); err != nil {
		return m, err
	}
	if len(rings) == 0 && len(polygon) > 1 && len(polygon[0]) > 0 {
		b.note(&b.mending.Flat, polygon[0][0]) // its holes leave nothing
	}
	m.outline = boundary(rings, func(winding int) bool { return winding > 0 })
	return m, m.findFaults(rings, strayHole, func(winding int) bool { return winding < 0 })
}

// findFaults adds each connected part of the plane whose winding number is wrong.
func (m *mended) findFaults(edges []edge, ring int, isWrong func(winding int) bool) error {
	sides, err := inRings(boundary(edges, isWrong))
	if len(sides) == 0 {
		return err
	}
	meeting := make(map[point][]int, len(edges))
	for _, e := range edges {
		meeting[e.From] = append(meeting[e.From], e.Number)
	}
	var loop []edge
	for _, side := range sides {
		if loop = append(loop, edge{Side: side, count: 1}); side.To != loop[0].From {
			continue
		}
		at := loop[max(slices.IndexFunc(loop, func(e edge) bool { return len(meeting[e.From]) > 1 }), 0)]
		numbers := slices.Concat(meeting[at.From], []int{at.Number})
		// A loop that runs clockwise is a gap in another.
		if size := area(loop); size >= 0 {
			m.faults = append(m.faults, defect{size, at.From, [2]int{slices.Min(numbers), slices.Max(numbers)}, ring})
		}
		loop = loop[:0]
	}
	return nil
}

// boundary returns the edges around the part of the plane whose winding number passes a test, with that on their left.
func boundary(edges []edge, isInside func(winding int) bool) []edge {
	var kept []edge
	for _, e := range edges {
		switch left, right := isInside(e.left()), isInside(e.right); {
		case left && !right:
			kept = append(kept, edge{Side: e.Side, count: 1})
		case right && !left:
			kept = append(kept, edge{Side: e.reversed(), count: 1})
		}
	}
	return kept
}

// area is the integral of the winding number of some closed rings.
func area(edges []edge) float64 {
	sum := 0.0
	for _, e := range edges {
		sum += float64(e.count) * cross(minus(e.From, edges[0].From), e.direction())
	}
	return sum / 2
}
