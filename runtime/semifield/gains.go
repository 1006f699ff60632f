package semifield

import (
	"cmp"
	"context"
	"math"
	"slices"
)

// gains prepares a network with steps above one for Dijkstra's method. Its
// components are taken in topological order, and those with a cycle above one
// diverge. In the others Howard's potentials make every step a loss, as in
// Johnson's algorithm (Journal of the ACM 24, 1977).
type gains struct {
	*howard
	divergent map[int][]int // a cycle above one, by component, against the arcs
}

// scaleWith returns the scale of the steps, with room for the starting weights too.
func (r *router) scaleWith(ctx context.Context, starts []float64) (scale, error) {
	v, err := r.survey(ctx, column(r.weights))
	more, moreErr := r.survey(ctx, column(starts))
	if more.largest > 0 {
		v.smallest, v.largest = min(cmp.Or(v.smallest, more.smallest), more.smallest), max(v.largest, more.largest)
	}
	return r.scaleFor(v), cmp.Or(err, moreErr)
}

// newGains takes the graph whose weights are the entries. As in a dense closure,
// a cycle diverges only if it is above one without its rounding error.
func newGains(ctx context.Context, sc *scale, steps *graph) (*gains, error) {
	p, err := steps.components(ctx, nil)
	if err != nil {
		return nil, err
	}
	g := &gains{newHoward(sc, steps.reweighed(sc, (*scale).scaled), p), map[int][]int{}}
	for c, members := range p.members {
		if !g.gainsWithin(members) {
			continue // potentials of 0 will do
		}
		best, err := g.bestCycle(ctx, members)
		if err == nil && best.mean > 0 && !sc.sumsExactly(1) {
			for _, k := range members {
				for arc := g.first[k]; arc < g.first[k+1]; arc++ {
					g.weights[arc] = sc.cautious(steps.weights[arc])
				}
				g.chosen[k] = math.Inf(-1)
			}
			best, err = g.bestCycle(ctx, members)
		}
		if err != nil {
			return nil, err
		}
		if best.mean > 0 {
			g.divergent[c] = best.nodes
		}
	}
	return g, nil
}

// gainsWithin reports whether an arc between the members of a component is above one.
func (g *gains) gainsWithin(members []int) bool {
	for _, k := range members {
		heads, weights := g.arcs(k)
		for arc, i := range heads {
			if weights[arc] > 0 && g.of[i] == g.of[k] {
				return true
			}
		}
	}
	return false
}

// An orderedSearch is a search in a network with gains. Inside a component it
// compares paths exactly, since a potential may be far larger than they are.
type orderedSearch struct {
	*search
	lead       []fixed // the weight of the best path to each node, less its potential
	done       []bool
	open       ranking
	here, next fixed // scratch space
}

func newOrderedSearch(s *search) *orderedSearch {
	g, n := s.gains, s.nodes()
	o := &orderedSearch{search: s, lead: g.zeros(n), done: make([]bool, n), here: g.zero(), next: g.zero()}
	o.open = newRanking(n, func(i, j int) bool { return o.lead[i].exceeds(o.lead[j]) })
	return o
}

func (o *orderedSearch) run(ctx context.Context) error {
	clear(o.done)
	zero, top := o.Zero(), o.Top()
	for c, members := range o.gains.members {
		if err := ctx.Err(); err != nil {
			return err
		}
		entry := slices.MinFunc(members, func(i, j int) int {
			return cmp.Compare(o.sign*o.value[i], o.sign*o.value[j])
		})
		switch {
		case o.value[entry] == zero:
			continue
		case o.value[entry] == top || o.gains.divergent[c] != nil:
			o.flood(members, entry)
		case len(members) > 1:
			if err := o.settle(ctx, members); err != nil {
				return err
			}
		}
		o.leave(members)
	}
	return nil
}

// flood gives all members the top element, and traces it to the one it entered by.
func (o *orderedSearch) flood(members []int, entry int) {
	for _, i := range members {
		if i != entry {
			o.arrive(i, entry, o.Top())
		}
	}
	o.value[entry] = o.Top()
}

// leave follows the steps from a component to later ones.
func (o *orderedSearch) leave(members []int) {
	for _, k := range members {
		heads, steps := o.arcs(k)
		for arc, i := range heads {
			if there := o.Mul(o.value[k], steps[arc]); o.above(there, o.value[i]) && o.gains.of[i] != o.gains.of[k] {
				o.arrive(int(i), k, there)
			}
		}
	}
}

// settle is Dijkstra's method within a component.
func (o *orderedSearch) settle(ctx context.Context, members []int) error {
	g, potential := o.gains, o.gains.potential.exact
	for _, i := range members {
		if o.value[i] != o.Zero() {
			clear(o.here)
			g.add(o.here, o.here, g.scaled(o.value[i]))
			o.lead[i].sub(o.here, potential[i])
			o.open.promote(i)
		}
	}
	for len(o.open.nodes) > 0 {
		if err := ctx.Err(); err != nil {
			return err
		}
		k := o.open.pop()
		o.done[k] = true
		o.here.sum(o.lead[k], potential[k])
		for arc := g.first[k]; arc < g.first[k+1]; arc++ {
			i := int(g.heads[arc])
			if o.done[i] || g.of[i] != g.of[k] {
				continue
			}
			g.add(o.next, o.here, g.weights[arc])
			o.next.sub(o.next, potential[i])
			if !o.open.has(i) || o.next.exceeds(o.lead[i]) {
				copy(o.lead[i], o.next)
				o.arrive(i, k, o.Mul(o.value[k], o.weights[arc]))
				o.open.promote(i)
			}
		}
	}
	return nil
}

// cycleBefore returns a cycle above one on the way that the search took to a node, if there is one.
func (s *search) cycleBefore(source, to int) []int {
	for i := to; s.gains != nil; i = int(s.before[i]) {
		if against := s.gains.divergent[s.gains.of[i]]; against != nil {
			cycle := slices.Clone(against)
			slices.Reverse(cycle[1:])
			return cycle
		}
		if i == source {
			break
		}
	}
	return nil
}
