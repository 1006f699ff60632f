package region

import (
	"fmt"
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/fault"
)

// Polygon is an outer ring and then any holes. A ring may run either way, and may repeat its first corner.
type Polygon [][][2]float64

// Zone is a named part of a region. Its sides are numbered through all its rings in turn.
type Zone struct {
	Name     string
	Polygons []Polygon
}

// Precision says, for each axis, what the corners lost before they came here.
// The zero value suits a script's own numbers.
type Precision struct {
	// Noise is how far arithmetic on larger numbers may have moved a coordinate.
	Noise [2]float64
	// Gap is how far apart two polygons may have drawn the border between them, as when a file keeps few decimals.
	Gap [2]float64
}

// New returns the union of the zones. It keeps no part of them but their names.
func New(meter budget.Meter, zones []Zone, precision Precision) (*Region, error) {
	b := builder{overlay: overlay{ledger: budget.NewLedger(meter)}, zones: zones}
	return b.build(precision)
}

func (b *builder) build(precision Precision) (*Region, error) {
	if err := b.checkCorners(precision); err != nil {
		return nil, err
	}
	edges, err := b.union()
	if err != nil {
		return nil, err
	}
	names := make([]string, len(b.zones))
	for i, zone := range b.zones {
		names[i] = zone.Name
	}
	return b.region(edges, names)
}

// region keeps the edges that have something on their left and nothing on their right.
func (o overlay) region(edges []edge, names []string) (*Region, error) {
	edges = slices.DeleteFunc(edges, func(e edge) bool { return e.right > 0 || e.left() <= 0 })
	if len(edges) == 0 {
		return nil, fault.New("the region is empty").Try("give at least one polygon that has some area")
	}
	sides, err := inRings(edges)
	if err != nil {
		return nil, err
	}
	x := newIndex(sides)
	all := x.nodes[0].box
	r := &Region{Sides: sides, Names: names, Min: all.min, Max: all.max, index: x, tolerance: o.own}
	return r, o.ledger.Settle()
}

type builder struct {
	overlay
	zones []Zone
	// zone is the one being read, and numbered counts its sides so far.
	zone, numbered int
	// mending is nil where every fault is an error.
	mending *Mending
}

// checkCorners checks the corners, charges for them, and finds how far they may be off.
func (b *builder) checkCorners(precision Precision) error {
	const largest = 1e150 // its square is finite
	var sizes [2][]float64
	for b.zone = range b.zones {
		for _, ring := range slices.Concat(b.zones[b.zone].Polygons...) {
			if err := b.ledger.Take(len(ring) * edgeBytes); err != nil {
				return err
			}
			for i, corner := range ring {
				for axis, at := range corner {
					if !(math.Abs(at) <= largest) {
						return fault.New("corner %d of %s is infinite or too large", i+1, b.subject()).
							Try("give finite corners, below 1e150")
					}
					sizes[axis] = append(sizes[axis], max(math.Abs(at), math.Abs(ring[(i+1)%len(ring)][axis])))
				}
			}
		}
	}
	for axis, size := range sizes {
		// A coordinate near 0 is as uncertain as a typical one, which a few far corners do not change.
		slices.Sort(size)
		if len(size) > 0 {
			b.own[axis] = precision.Noise[axis] + relativeTolerance*size[(len(size)-1)/2]
		}
		b.shared[axis] = b.own[axis] + precision.Gap[axis]
	}
	return nil
}

// union returns the edges of all the polygons, laid over each other.
func (b *builder) union() (edges []edge, err error) {
	polygons := 0
	for b.zone = range b.zones {
		b.numbered = 0
		outlines, err := b.outlines()
		if err != nil {
			return nil, err
		}
		for _, outline := range outlines {
			for i := range outline {
				outline[i].owner = polygons
			}
			edges = append(edges, outline...)
			polygons++
		}
	}
	if polygons > 1 {
		return b.arrange(edges)
	}
	return edges, nil
}

// outlines returns the edges of each polygon of the current zone.
func (b *builder) outlines() ([][]edge, error) {
	if b.mending != nil {
		return b.mendedZone()
	}
	var outlines [][]edge
	for _, polygon := range b.zones[b.zone].Polygons {
		outline, err := b.polygon(polygon)
		if err != nil {
			return nil, err
		}
		outlines = append(outlines, outline)
	}
	return outlines, nil
}

func (b *builder) polygon(polygon Polygon) ([]edge, error) {
	if len(polygon) == 0 {
		return nil, b.errFew(b.subject(), 0)
	}
	edges, err := b.ring(polygon[0], b.subject)
	if err != nil || len(polygon) == 1 {
		return edges, err
	}
	outer := b.numbered
	for i, corners := range polygon[1:] {
		hole, err := b.ring(corners, func() string { return fmt.Sprintf("hole %d of %s", i+1, b.subject()) })
		if err != nil {
			return nil, err
		}
		reverse(hole)
		for k := range hole {
			hole[k].owner = i + 1
		}
		edges = append(edges, hole...)
	}
	if edges, err = b.arrange(edges); err != nil {
		return nil, err
	}
	if i := slices.IndexFunc(edges, func(e edge) bool { return e.right < 0 && e.Number > outer }); i >= 0 {
		const message = "%s has a hole that crosses its outline, lies outside it or overlaps another hole, at side %d"
		return nil, fault.New(message, b.subject(), edges[i].Number).
			Try("keep each hole within the outline and apart from the others; a separate part is a polygon of its own")
	}
	if len(edges) == 0 {
		return nil, fault.New("%s is empty: its holes leave nothing", b.subject()).
			Try("give the outline first, and then only the holes")
	}
	return edges, nil
}

// sides numbers a ring's sides.
func (b *builder) sides(corners [][2]float64) []edge {
	if last := len(corners) - 1; last > 0 && corners[0] == corners[last] {
		corners = corners[:last]
	}
	sides := make([]edge, len(corners))
	for i, corner := range corners {
		b.numbered++
		sides[i] = edge{Side: Side{corner, corners[(i+1)%len(corners)], b.zone, b.numbered}, count: 1}
	}
	return sides
}

// alone returns the overlay for the sides of one polygon, which leaves no gap for a neighbour's rounding.
func (b *builder) alone() overlay { return overlay{ledger: b.ledger, own: b.own, shared: b.own} }

// ring returns a ring's edges, anticlockwise. The ring may touch itself, but not cross.
func (b *builder) ring(corners [][2]float64, subject func() string) ([]edge, error) {
	sides := b.sides(corners)
	if len(sides) < 3 {
		return nil, b.errFew(subject(), len(sides))
	}
	alone := b.alone()
	alone.crossed = func(s, other Side) error {
		first, second := min(s.Number, other.Number), max(s.Number, other.Number)
		return fault.New("%s crosses itself: side %d crosses side %d", subject(), first, second).
			Try("list the corners in their order round the boundary; side k runs from corner k to the next")
	}
	edges, err := alone.arrange(slices.Clone(sides))
	if err != nil {
		return nil, err
	}
	if len(edges) == 0 {
		return nil, fault.New("%s is flat: it has no area", subject()).
			Try("give at least 3 corners that are not on one line")
	}
	if edges[0].right < 0 {
		reverse(edges)
	}
	if i := slices.IndexFunc(edges, func(e edge) bool { return e.right != 0 || e.count != 1 }); i >= 0 {
		return nil, alone.crossed(edges[i].Side, b.metBy(edges[i], sides))
	}
	return edges, nil
}

// metBy returns another side that passes through an end of the edge, for a ring that crosses itself at a corner.
// The edge is where the winding number goes wrong, so there is one.
// A side that only leads on from it is the last choice.
func (b *builder) metBy(e edge, sides []edge) Side {
	met := e.Side
	for _, end := range []point{e.To, e.From} {
		for _, other := range sides {
			apart := max(other.Number-e.Number, e.Number-other.Number)
			if apart == 0 || other.From == other.To || !b.own.touches(end, other.Side) {
				continue
			}
			met = other.Side
			if apart > 1 && apart < len(sides)-1 {
				return met
			}
		}
	}
	return met
}

// reverse turns rings the other way round, which negates their winding numbers.
func reverse(edges []edge) {
	slices.Reverse(edges)
	for i, e := range edges {
		edges[i].Side = e.reversed()
		edges[i].right = -e.left()
	}
}

// inRings orders the sides so that each leads on from the one before, until a ring closes.
func inRings(edges []edge) ([]Side, error) {
	// The unused edges that leave a corner form a list, counted from 1.
	first, next := make(map[point]int, len(edges)), make([]int, len(edges))
	for i, e := range slices.Backward(edges) {
		next[i] = first[e.From]
		first[e.From] = i + 1
	}
	sides := make([]Side, 0, len(edges))
	for _, start := range edges {
		for at := start.From; at != start.From || first[at] != 0; at = sides[len(sides)-1].To {
			i := first[at] - 1
			if i < 0 {
				return nil, errTangled()
			}
			first[at] = next[i]
			sides = append(sides, edges[i].Side)
		}
	}
	return sides, nil
}

// subject names the zone that is being read.
func (b *builder) subject() string {
	switch name := b.zones[b.zone].Name; {
	case name != "":
		return fmt.Sprintf("the polygon %.100q", name)
	case len(b.zones) > 1:
		return fmt.Sprintf("polygon %d", b.zone+1)
	}
	return "the polygon"
}

func (*builder) errFew(subject string, corners int) error {
	return fault.New("%s is empty: it has %s", subject, fault.Count(corners, "corner")).
		Try("give at least 3 corners that are not on one line")
}

func errTangled() error {
	return fault.New("the polygons' sides run too close together to tell what is inside").
		Try("merge the polygons first, or give neighbours the same corners along their border")
}
