package centre

import (
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/rounding"
	"github.com/tropic-lang/tropic/internal/solve/discrete/facility"
	"github.com/tropic-lang/tropic/internal/solve/expr"
)

// box holds the bounds on the coordinates, which may be infinite.
type box struct{ lower, upper [2]float64 }

func (b box) clamp(at [2]float64) [2]float64 {
	for a := range at {
		at[a] = min(max(at[a], b.lower[a]), b.upper[a])
	}
	return at
}

// disc is the places within a radius of a point: under the three metrics a circle, a square or a diamond.
type disc struct {
	at     [2]float64
	radius float64
}

// corner is a place where discs may have a point in common, as an offset from a disc's middle. So it is as precise as
// the radii are, however far from the origin they lie.
type corner struct{ base, offset [2]float64 }

func (c corner) site(b box) facility.Site {
	return facility.Site{At: b.clamp([2]float64{c.base[0] + c.offset[0], c.base[1] + c.offset[1]})}
}

// geometry finds the corners of discs within a box.
type geometry struct {
	metric expr.Metric
	box
}

// holds reports whether the corner lies in the disc, up to rounding.
func (g *geometry) holds(d *disc, c corner) bool {
	dx, dy := c.base[0]-d.at[0]+c.offset[0], c.base[1]-d.at[1]+c.offset[1]
	reach := d.radius + 4*rounding.Allowance*(d.radius+math.Abs(c.offset[0])+math.Abs(c.offset[1]))
	return math.Abs(dx) <= reach && math.Abs(dy) <= reach && facility.Length(g.metric, dx, dy) <= reach
}

func (g *geometry) overlap(a, b *disc) bool {
	return facility.Length(g.metric, a.at[0]-b.at[0], a.at[1]-b.at[1]) <= (a.radius+b.radius)*(1+4*rounding.Allowance)
}

// inBox appends the corner, moved into the box.
func (g *geometry) inBox(corners []corner, c corner) []corner {
	for a := range c.offset {
		c.offset[a] = min(max(c.offset[a], g.lower[a]-c.base[a]), g.upper[a]-c.base[a])
	}
	return append(corners, c)
}

// ownCorners appends a disc's middle, and the ends of its chords along the sides of the box.
func (g *geometry) ownCorners(corners []corner, d *disc) []corner {
	corners = g.inBox(corners, corner{base: d.at})
	for a := range 2 {
		for _, side := range [2]float64{g.lower[a], g.upper[a]} {
			gap := math.Abs(side - d.at[a])
			if gap > d.radius {
				continue
			}
			half := d.radius
			if g.metric == expr.Rectilinear {
				half -= gap
			} else if g.metric != expr.Chebyshev {
				half = math.Sqrt(d.radius-gap) * math.Sqrt(d.radius+gap)
			}
			for _, along := range [2]float64{-half, half} {
				c := corner{base: d.at}
				c.offset[a], c.offset[1-a] = side-d.at[a], along
				corners = g.inBox(corners, c)
			}
		}
	}
	return corners
}

// sharedCorners appends the corners of the overlap of two discs.
func (g *geometry) sharedCorners(corners []corner, a, b *disc) []corner {
	if g.isSquare() {
		for _, c := range g.squareCorners(a, b) {
			corners = g.inBox(corners, c)
		}
	} else if entry, exit, cross := crossings(a, b); cross {
		corners = g.inBox(g.inBox(corners, entry), exit)
	}
	return corners
}

func (g *geometry) isSquare() bool {
	return g.metric == expr.Chebyshev || g.metric == expr.Rectilinear
}

// crossings returns where the rim of circle a, going anticlockwise, enters and leaves circle b, which overlaps it.
func crossings(a, b *disc) (entry, exit corner, cross bool) {
	// Offsets from the smaller circle are the more precise.
	if b.radius < a.radius {
		exit, entry, cross = crossings(b, a)
		return entry, exit, cross
	}
	dx, dy := b.at[0]-a.at[0], b.at[1]-a.at[1]
	apart := facility.Length(expr.Euclidean, dx, dy)
	if apart <= b.radius-a.radius {
		return entry, exit, false
	}
	along := min(max(((apart-b.radius)*((apart+b.radius)/apart)+a.radius*(a.radius/apart))/2, -a.radius), a.radius)
	across := math.Sqrt(a.radius-along) * math.Sqrt(a.radius+along)
	dx, dy = dx/apart, dy/apart
	entry = corner{a.at, [2]float64{along*dx + across*dy, along*dy - across*dx}}
	exit = corner{a.at, [2]float64{along*dx - across*dy, along*dy + across*dx}}
	return entry, exit, true
}

// squareCorners returns the corners of the overlap of two squares, the lowest first.
// Diamonds are squares in x + y and x - y.
func (g *geometry) squareCorners(a, b *disc) (corners [4]corner) {
	if b.radius < a.radius {
		a, b = b, a
	}
	du, dv := b.at[0]-a.at[0], b.at[1]-a.at[1]
	isTurned := g.metric == expr.Rectilinear
	if isTurned {
		du, dv = du+dv, du-dv
	}
	for i, u := range [2]float64{max(-a.radius, du-b.radius), min(a.radius, du+b.radius)} {
		for k, v := range [2]float64{max(-a.radius, dv-b.radius), min(a.radius, dv+b.radius)} {
			offset := [2]float64{u, v}
			if isTurned {
				offset = [2]float64{(u + v) / 2, (u - v) / 2}
			}
			corners[2*i+k] = corner{a.at, offset}
		}
	}
	return corners
}

// rimCorners appends corners on the rim of discs[i], whose neighbours overlap it. Over all i they hold a point of each
// overlap that no further disc meets, unless the box cuts it or it is a whole disc.
//
// An overlap of squares has the lowest corner of two of them. Going round an overlap of circles, some arc follows that
// of a later circle; it begins where its rim enters that circle, and the next that the rim does is to leave one.
func (g *geometry) rimCorners(corners []corner, discs []disc, i int, neighbours []int) []corner {
	a := &discs[i]
	if g.isSquare() {
		for _, k := range neighbours {
			if k > i {
				corners = g.inBox(corners, g.squareCorners(a, &discs[k])[0])
			}
		}
		return corners
	}
	events := make([]event, 0, 2*len(neighbours))
	for _, k := range neighbours {
		if entry, exit, cross := crossings(a, &discs[k]); cross {
			events = append(events, event{entry.bearing(a.at), k}, event{exit.bearing(a.at), -1})
		}
	}
	slices.SortFunc(events, func(p, q event) int {
		switch {
		case p.bearing < q.bearing:
			return -1
		case p.bearing > q.bearing:
			return 1
		}
		return q.entered - p.entered
	})
	for n, e := range events {
		if e.entered > i && isBeforeExit(events, n) {
			entry, _, _ := crossings(a, &discs[e.entered])
			corners = g.inBox(corners, entry)
		}
	}
	return corners
}

// event is where a rim crosses another.
type event struct {
	bearing float64
	// entered is the circle that the rim enters, or -1 where it leaves one.
	entered int
}

// isBeforeExit reports whether the event after the nth is an exit, or may be so, since rounding can swap events that
// nearly coincide.
func isBeforeExit(events []event, n int) bool {
	const near = 1e-7
	isNear := func(e event) bool {
		apart := math.Abs(e.bearing - events[n].bearing)
		return min(apart, fullTurn-apart) <= near
	}
	for _, direction := range []int{1, len(events) - 1} {
		for steps := 1; steps < len(events); steps++ {
			e := events[(n+steps*direction)%len(events)]
			if e.entered < 0 && (direction == 1 || isNear(e)) {
				return true
			}
			if !isNear(e) {
				break
			}
		}
	}
	return false
}

const fullTurn = 4

// bearing grows from -1 to 3 as the corner goes anticlockwise round a point.
func (c corner) bearing(from [2]float64) float64 {
	dx, dy := c.base[0]-from[0]+c.offset[0], c.base[1]-from[1]+c.offset[1]
	slope := dy / max(math.Abs(dx)+math.Abs(dy), math.SmallestNonzeroFloat64)
	if dx < 0 {
		return 2 - slope
	}
	return slope
}
