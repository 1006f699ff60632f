package centre

import (
	"math"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/solve/discrete/facility"
)

// group is neighbouring candidates, so that the triangle inequality can decide a row for all of them.
type group struct {
	members []int32
	// middle is a member near the middle.
	middle int
	// halves is nil for a small group.
	halves []*group
	// radii holds for each demand how far the members lie from the middle at most. It is +inf for a matrix.
	radii []float64
}

// grouper builds the tree of groups, by the coordinates of the first demand that has any.
type grouper struct {
	ledger  *budget.Ledger
	demands []facility.Demand
	guide   *facility.Table
	size    int
	// leaves holds the small groups so far.
	leaves []*group
	// singles is scratch: a group for each member of a small one.
	singles []*group
}

func newTree(ledger *budget.Ledger, p *facility.Problem) (*group, error) {
	if err := ledger.Take(4 * p.Candidates); err != nil {
		return nil, err
	}
	all := make([]int32, p.Candidates)
	for i := range all {
		all[i] = int32(i)
	}
	g := grouper{ledger: ledger, demands: p.Demands, guide: &facility.Table{}, size: 64}
	for _, d := range p.Demands {
		if d.Candidates != nil {
			g.guide, g.size = d.Table, min(max(p.Candidates>>12, 12), 64)
			break
		}
	}
	for range g.size {
		g.singles = append(g.singles, &group{})
	}
	return g.group(all, 0)
}

func (g *grouper) group(members []int32, depth int) (*group, error) {
	t := g.guide
	if err := g.ledger.Take(96 + 8*len(g.demands)); err != nil {
		return nil, err
	}
	centre, axis := g.extent(members)
	whole := &group{members: members, middle: int(members[0])}
	firstLeaf := len(g.leaves)
	// Each of the parts is a candidate with the radii around it.
	var parts []*group
	if len(members) <= g.size {
		g.leaves = append(g.leaves, whole)
		parts = g.singles[:len(members)]
		for k, i := range members {
			parts[k].middle = int(i)
		}
	} else {
		middle := g.partition(members, axis, centre, depth)
		for _, half := range [][]int32{members[:middle], members[middle:]} {
			part, err := g.group(half, depth+1)
			if err != nil {
				return nil, err
			}
			whole.halves = append(whole.halves, part)
		}
		parts = g.leaves[firstLeaf:]
	}
	least := math.Inf(1)
	for _, part := range parts {
		if d := facility.Between(t.Metric, centre, t.Candidate(part.middle)); d < least {
			whole.middle, least = part.middle, d
		}
	}
	for k, d := range g.demands {
		whole.radii = append(whole.radii, radius(d.Table, whole.middle, parts, k))
	}
	return whole, g.ledger.Spend(len(members) * (t.Dim + len(g.demands)))
}

func radius(t *facility.Table, middle int, parts []*group, demand int) float64 {
	if t.Candidates == nil {
		return math.Inf(1)
	}
	radius := 0.0
	for _, part := range parts {
		reach := facility.Between(t.Metric, t.Candidate(middle), t.Candidate(part.middle))
		if part.radii != nil {
			reach += part.radii[demand]
		}
		radius = max(radius, reach)
	}
	return radius
}

// extent returns the centre of the members' bounding box and its widest coordinate, or -1 if it has no width.
func (g *grouper) extent(members []int32) (centre []float64, axis int) {
	t, width := g.guide, 0.0
	centre, axis = make([]float64, t.Dim), -1
	for a := range centre {
		lo, hi := math.Inf(1), math.Inf(-1)
		for _, i := range members {
			v := t.Candidates[int(i)*t.Dim+a]
			lo, hi = min(lo, v), max(hi, v)
		}
		centre[a] = lo/2 + hi/2
		if hi-lo > width {
			axis, width = a, hi-lo
		}
	}
	return centre, axis
}

// partition moves the members below the centre to the front, and returns where the others start.
// Where that parts nothing, or the tree grows too deep, any halves will do.
func (g *grouper) partition(members []int32, axis int, centre []float64, depth int) int {
	const deepest = 64
	below := 0
	for k := 0; k < len(members) && axis >= 0 && depth < deepest; k++ {
		if g.guide.Candidate(int(members[k]))[axis] < centre[axis] {
			members[below], members[k] = members[k], members[below]
			below++
		}
	}
	if below == 0 {
		return len(members) / 2
	}
	return below
}

// parts returns the groups that lie so many levels down.
func (g *group) parts(depth int) []*group {
	if depth == 0 || g.halves == nil {
		return []*group{g}
	}
	return append(g.halves[0].parts(depth-1), g.halves[1].parts(depth-1)...)
}

// costs returns bounds on a row's cost over the group.
func (g *group) costs(r *row) (least, greatest float64) {
	radius := g.radii[r.Demand]
	if math.IsInf(radius, 1) {
		return math.Inf(-1), math.Inf(1)
	}
	distance := r.table.FromCandidate(g.middle, r.Point)
	// The margin is for the rounding of the distances.
	if radius += 1e-12 * (distance + radius); math.IsInf(radius, 1) {
		return math.Inf(-1), math.Inf(1)
	}
	return r.Cost(distance - radius), r.Cost(distance + radius)
}
