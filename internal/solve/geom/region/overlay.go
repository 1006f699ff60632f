package region

import (
	"cmp"
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/budget"
)

// edge is a side, or a piece of one, while rings are laid over each other.
type edge struct {
	Side
	// owner tells apart the shapes that are being overlaid.
	owner int
	// count is how many sides run along the edge in its direction, less those that run against it.
	count int
	// right is the winding number on the edge's right. That on its left is greater by count.
	right int
}

func (e edge) left() int { return e.right + e.count }

// edgeBytes covers an edge with its copies, its place in an index, and its entries in maps.
const edgeBytes = 512

// overlay lays closed rings over each other. It splits their sides wherever they meet, so that two edges either are the
// same or share at most an end. Borders then cancel exactly, and one winding number holds along each edge.
type overlay struct {
	ledger *budget.Ledger
	// own says when points of one owner are the same, and shared when those of two are.
	own, shared tolerance
	// crossed, if set, makes it an error for two sides to cross.
	crossed func(a, b Side) error
}

// arrange returns the edges that do not cancel, with their winding numbers.
func (o overlay) arrange(edges []edge) ([]edge, error) {
	held := o.ledger.Held()
	defer func() { o.ledger.Release(int(o.ledger.Held() - held)) }()
	// A split bends an edge a little, which can make it meet another.
	const mostRounds = 16
	for range mostRounds {
		if edges = cancel(edges); len(edges) == 0 {
			return nil, nil
		}
		x := newIndex(sidesOf(edges))
		m := intersections{overlay: o, edges: edges, moved: map[point]point{}}
		if err := m.find(x); err != nil {
			return nil, err
		}
		if len(m.splits)+len(m.moved) == 0 {
			return edges, o.wind(edges, x)
		}
		edges = m.apply()
	}
	return nil, errTangled()
}

func sidesOf(edges []edge) []Side {
	sides := make([]Side, len(edges))
	for i, e := range edges {
		sides[i] = e.Side
	}
	return sides
}

// cancel adds up the edges that have the same ends, and drops those of which nothing is left.
func cancel(edges []edge) []edge {
	first := make(map[[2]point]int, len(edges))
	for i := range edges {
		e := &edges[i]
		ends := [2]point{e.From, e.To}
		if precedes(e.To, e.From) {
			ends = [2]point{e.To, e.From}
		}
		k, known := first[ends]
		switch {
		case !known || edges[k].count == 0:
			first[ends] = i
		case edges[k].From == e.From:
			edges[k].count, e.count = edges[k].count+e.count, 0
		case edges[k].count >= e.count:
			edges[k].count, e.count = edges[k].count-e.count, 0
		default:
			edges[k].count, e.count = 0, e.count-edges[k].count
			first[ends] = i
		}
	}
	return slices.DeleteFunc(edges, func(e edge) bool { return e.count == 0 || e.From == e.To })
}

func precedes(p, q point) bool { return p[0] < q[0] || p[0] == q[0] && p[1] < q[1] }

// intersections gathers what must change for edges to meet only at their ends.
type intersections struct {
	overlay
	edges  []edge
	splits []split
	// moved takes a corner to an earlier one that cannot be told from it.
	moved map[point]point
}

// split is a point at which an edge must be divided.
type split struct {
	edge int
	at   point
}

func (m *intersections) find(x *index) (err error) {
	for i := 0; i < len(m.edges) && err == nil; i++ {
		s := m.edges[i].Side
		from, to := m.shared.at(s.From), m.shared.at(s.To)
		reach := point{2 * max(from[0], to[0]), 2 * max(from[1], to[1])}
		around, along := s.box().widened(reach), s.direction()
		// The box of a long slanting side holds much that its line passes by.
		isNear := func(b *box) bool { return around.meets(b) && b.widened(reach).straddles(s.From, along) }
		work := x.search(isNear, func(k int) {
			if k > i && err == nil {
				err = m.compare(i, k)
			}
		})
		err = cmp.Or(err, m.ledger.Spend(work))
	}
	return err
}

// straddles reports whether the line through p with the given direction meets the box.
func (b box) straddles(p, along point) bool {
	leftmost, rightmost := point{b.min[0], b.max[1]}, point{b.max[0], b.min[1]}
	if along[1] < 0 {
		leftmost[0], rightmost[0] = rightmost[0], leftmost[0]
	}
	if along[0] < 0 {
		leftmost[1], rightmost[1] = rightmost[1], leftmost[1]
	}
	return cross(along, minus(leftmost, p)) >= 0 && cross(along, minus(rightmost, p)) <= 0
}

func (m *intersections) compare(i, k int) error {
	a, b := &m.edges[i], &m.edges[k]
	near := m.shared
	if a.owner == b.owner {
		near = m.own
	}
	before := len(m.splits)
	touching := false
	for _, end := range [...]split{{i, b.From}, {i, b.To}, {k, a.From}, {k, a.To}} {
		touching = m.attach(end, near) || touching
	}
	if !touching {
		if at, crosses := a.crossing(b.Side); crosses && m.crossed != nil {
			return m.crossed(a.Side, b.Side)
		} else if crosses {
			m.splits = append(m.splits, split{i, at}, split{k, at})
		}
	}
	return m.ledger.Take((len(m.splits) - before) * edgeBytes)
}

// attach makes a corner part of an edge if it lies on it, and reports whether it does.
func (m *intersections) attach(corner split, near tolerance) bool {
	p, s := corner.at, m.edges[corner.edge].Side
	switch {
	case p == s.From || p == s.To:
	case !near.touches(p, s):
		return false
	case near.same(p, s.From):
		m.merge(p, s.From)
	case near.same(p, s.To):
		m.merge(p, s.To)
	default:
		m.splits = append(m.splits, corner)
	}
	return true
}

func (m *intersections) merge(p, q point) {
	if p, q = m.place(p), m.place(q); precedes(p, q) {
		m.moved[q] = p
	} else if p != q {
		m.moved[p] = q
	}
}

// place returns where a corner ends up.
func (m *intersections) place(p point) point {
	for {
		next, isMoved := m.moved[p]
		if !isMoved {
			return p
		}
		if further, isMoved := m.moved[next]; isMoved {
			m.moved[p] = further
		}
		p = next
	}
}

// apply returns the edges in their pieces.
func (m *intersections) apply() []edge {
	slices.SortFunc(m.splits, func(a, b split) int {
		if a.edge != b.edge {
			return a.edge - b.edge
		}
		return cmp.Compare(dot(minus(a.at, b.at), m.edges[a.edge].direction()), 0)
	})
	pieces := make([]edge, 0, len(m.edges)+len(m.splits))
	splits := m.splits
	for i, e := range m.edges {
		end := m.place(e.To)
		for e.From = m.place(e.From); len(splits) > 0 && splits[0].edge == i; splits = splits[1:] {
			e.To = m.place(splits[0].at)
			pieces = append(pieces, e)
			e.From = e.To
		}
		e.To = end
		pieces = append(pieces, e)
	}
	return pieces
}

// wind sets the winding numbers. They change only at a junction, so one ray serves a whole run of edges.
func (o overlay) wind(edges []edge, x *index) error {
	degree := make(map[point]int, len(edges))
	for _, e := range edges {
		degree[e.From]++
		degree[e.To]++
	}
	for lo, hi := 0, 0; lo < len(edges); lo = hi {
		// The ray starts on the edge that stands most across it, since the middle of that is clearest of the corners.
		axis := x.shortAxis()
		widest := [2]int{lo, lo}
		for hi = lo + 1; hi < len(edges) && edges[hi].From == edges[hi-1].To && degree[edges[hi].From] == 2; hi++ {
			for k, i := range widest {
				if edges[hi].width(k) > edges[i].width(k) {
					widest[k] = hi
				}
			}
		}
		if edges[widest[axis]].width(axis) < edges[widest[1-axis]].width(1-axis)/4 {
			axis = 1 - axis
		}
		start := widest[axis]
		r := x.shortestRay(edges[start].middle(), axis)
		winding := 0
		work := x.cast(r, func(i, sign int) {
			if i != start {
				winding += sign * edges[i].count
			}
		})
		if !r.seesLeftOf(edges[start].Side) {
			winding -= edges[start].count
		}
		for i := lo; i < hi; i++ {
			edges[i].right = winding
		}
		if err := o.ledger.Spend(work); err != nil {
			return err
		}
	}
	return nil
}

// width is how wide the side looks to a ray along the axis.
func (s Side) width(axis int) float64 { return math.Abs(s.direction()[1-axis]) }
