package roads

import (
	"math"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/solve/expr"
)

// A vector is a point in space, where the Earth is the unit sphere. There the poles and the date line are not special.
type vector [3]float64

func vectorAt(place [2]float64) vector {
	sinLat, cosLat := math.Sincos(place[0] * (math.Pi / 180))
	sinLon, cosLon := math.Sincos(place[1] * (math.Pi / 180))
	return vector{cosLat * cosLon, cosLat * sinLon, sinLat}
}

func (v vector) plus(w vector) vector   { return vector{v[0] + w[0], v[1] + w[1], v[2] + w[2]} }
func (v vector) minus(w vector) vector  { return vector{v[0] - w[0], v[1] - w[1], v[2] - w[2]} }
func (v vector) times(x float64) vector { return vector{x * v[0], x * v[1], x * v[2]} }
func (v vector) dot(w vector) float64   { return v[0]*w[0] + v[1]*w[1] + v[2]*w[2] }
func (v vector) length() float64        { return math.Sqrt(v.dot(v)) }

// sameSpot is a tenth of a millimetre, within which a place is at a node.
const sameSpot = 1e-7 / expr.EarthRadiusKm

// nearestOnArc returns how far from a to b the great circle comes nearest to p, as a share, and the chord to there.
func nearestOnArc(p, a, b vector) (share, chord float64) {
	middle, along := a.plus(b).times(0.5), b.minus(a)
	height, width := middle.length(), along.length()
	if width <= sameSpot || height <= sameSpot {
		return 0, p.minus(a).length()
	}
	half := math.Atan2(width/2, height)
	// The middle is at right angles to the chord, so taking it off changes nothing but the rounding.
	angle := math.Atan2(p.minus(middle).dot(along)/width, p.dot(middle)/height)
	switch {
	case angle <= sameSpot-half:
		return 0, p.minus(a).length()
	case angle >= half-sameSpot:
		return 1, p.minus(b).length()
	}
	sin, cos := math.Sincos(angle)
	return (angle + half) / (2 * half), p.minus(middle.times(cos / height).plus(along.times(sin / width))).length()
}

type box struct{ low, high vector }

var emptyBox = box{vector{2, 2, 2}, vector{-2, -2, -2}}

// include grows the box to hold a ball.
func (b *box) include(centre vector, radius float64) {
	for axis, x := range centre {
		if x-radius < b.low[axis] {
			b.low[axis] = x - radius
		}
		if x+radius > b.high[axis] {
			b.high[axis] = x + radius
		}
	}
}

func (b *box) distance(p vector) float64 {
	var gap vector
	for axis, x := range p {
		gap[axis] = max(b.low[axis]-x, x-b.high[axis], 0)
	}
	return gap.length()
}

// A boxTree is a bounding volume hierarchy over the main part's segments. Its first branch is the root.
type boxTree struct {
	branches []branch
	// order has the segments' positions, with those of each branch together.
	order []int32
}

// A branch has the segments order[lo:hi]. Its children are the next branch and the second, which is 0 in a leaf.
type branch struct {
	box
	lo, hi, second int32
}

const branchBytes, leafSize = 64, 32

func (t *boxTree) bytes() float64 { return float64(branchBytes*cap(t.branches) + 4*cap(t.order)) }

// planter builds a tree.
type planter struct {
	*Network
	ledger *budget.Ledger
	nodes  []vector
}

func (n *Network) plantTree(ledger *budget.Ledger) error {
	if err := ledger.Take(24*n.latlon.Rows + 4*len(n.main)); err != nil {
		return err
	}
	p := planter{n, ledger, make([]vector, n.latlon.Rows)}
	for node := range p.nodes {
		p.nodes[node] = vectorAt(n.place(int32(node)))
		if err := ledger.Spend(64); err != nil {
			return err
		}
	}
	n.tree.order = make([]int32, len(n.main))
	for k := range n.tree.order {
		n.tree.order[k] = int32(k)
	}
	return p.grow(0, len(n.main))
}

// grow adds the branch for order[lo:hi], and those below it.
func (p planter) grow(lo, hi int) (err error) {
	t, at := &p.tree, len(p.tree.branches)
	if t.branches, err = budget.Grow(p.ledger, t.branches, 1, branchBytes); err != nil {
		return err
	}
	t.branches = append(t.branches, branch{box: emptyBox, lo: int32(lo), hi: int32(hi)})
	if hi-lo <= leafSize {
		for _, k := range t.order[lo:hi] {
			a, b := p.nodes[p.main[k].from], p.nodes[p.main[k].to]
			bulge := b.minus(a).dot(b.minus(a))/4 + sameSpot // at least how far the arc rises above its chord
			t.branches[at].include(a, bulge)
			t.branches[at].include(b, bulge)
		}
		return nil
	}
	if err := p.ledger.Spend(16 * (hi - lo)); err != nil {
		return err
	}
	middle := lo + p.halve(t.order[lo:hi])
	if err := p.grow(lo, middle); err != nil {
		return err
	}
	second := len(t.branches)
	if err := p.grow(middle, hi); err != nil {
		return err
	}
	t.branches[at].second = int32(second)
	for _, child := range []int{at + 1, second} {
		t.branches[at].include(t.branches[child].low, 0)
		t.branches[at].include(t.branches[child].high, 0)
	}
	return nil
}

// halve parts segments by where they start, across the longest side of their box, and returns how many come first.
func (p planter) halve(order []int32) int {
	starts := emptyBox
	for _, k := range order {
		starts.include(p.nodes[p.main[k].from], 0)
	}
	sides, axis := starts.high.minus(starts.low), 0
	for other, side := range sides {
		if side > sides[axis] {
			axis = other
		}
	}
	if sides[axis] <= sameSpot {
		return len(order) / 2
	}
	cut, first := starts.low[axis]+sides[axis]/2, 0
	for i, k := range order {
		if p.nodes[p.main[k].from][axis] < cut {
			order[i], order[first] = order[first], k
			first++
		}
	}
	return first
}

// A stop is where a place joins the roads: some share of the way along a segment of the main part.
type stop struct {
	segment int32
	share   float64
	// chord is the straight distance to the place.
	chord float64
}

func (s stop) km() float64 { return 2 * expr.EarthRadiusKm * math.Asin(min(s.chord/2, 1)) }

// join returns the stop that is nearest to a place.
func (n *Network) join(ledger *budget.Ledger, place [2]float64) (stop, error) {
	best := stop{chord: math.Inf(1)}
	tried := n.approach(vectorAt(place), 0, &best)
	return best, ledger.Spend(256 * tried)
}

// approach improves the best stop for p within a branch, and returns how many segments it tried.
func (n *Network) approach(p vector, at int32, best *stop) (tried int) {
	b := &n.tree.branches[at]
	if b.distance(p) > best.chord {
		return 0
	}
	if b.second != 0 {
		near, far := at+1, b.second
		if n.tree.branches[far].distance(p) < n.tree.branches[near].distance(p) {
			near, far = far, near
		}
		return n.approach(p, near, best) + n.approach(p, far, best)
	}
	// A segment that two roads share must get all its stops on one copy. So copies tie exactly, and the first wins.
	for _, k := range n.tree.order[b.lo:b.hi] {
		s := n.main[k]
		share, chord := nearestOnArc(p, vectorAt(n.place(min(s.from, s.to))), vectorAt(n.place(max(s.from, s.to))))
		if s.from > s.to {
			share = 1 - share
		}
		if chord < best.chord || chord == best.chord && k < best.segment {
			*best = stop{k, share, chord}
		}
	}
	return int(b.hi - b.lo)
}
