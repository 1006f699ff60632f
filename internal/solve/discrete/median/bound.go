package median

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/rounding"
)

// state is what a node has fixed about a candidate.
type state uint8

const (
	free state = iota
	opened
	closed
)

// node is the choices that agree with its states. None of them costs less than bound.
type node struct {
	states []state
	// duals holds a multiplier for each point.
	duals []float64
	bound float64
	// stepSize scales the next subgradient step, and is halved once stallLimit steps in a row have failed.
	stepSize   float64
	stallLimit int
	// paused is set while the node waits between two halvings of its step size.
	paused *ascent
}

// Bytes is the memory that the node holds.
func (n *node) Bytes() int {
	bytes := 8*len(n.duals) + len(n.states) + 128
	if n.paused != nil {
		bytes += 16*len(n.duals) + 8*len(n.states)
	}
	return bytes
}

// ascent is how far the subgradient method has come on a node.
type ascent struct {
	duals, direction []float64
	// usage is how often each candidate has lately been chosen.
	usage    []float64
	highest  float64
	failures int
}

// resume returns the node's paused ascent, or starts one from its best duals.
func (n *node) resume() *ascent {
	if a := n.paused; a != nil {
		n.paused = nil
		return a
	}
	return &ascent{
		duals:     slices.Clone(n.duals),
		direction: make([]float64, len(n.duals)),
		usage:     make([]float64, len(n.states)),
		highest:   math.Inf(-1),
	}
}

// The root is worth more care than the nodes that start from its duals.
const rootStallLimit, nodeStallLimit = 30, 8

func (c *costs) root() *node {
	n := &node{states: make([]state, c.candidates), stepSize: 2, stallLimit: rootStallLimit}
	for _, list := range c.arcs {
		n.duals = append(n.duals, list[min(1, len(list)-1)].cost)
	}
	return n
}

// worker expands nodes. It belongs to one goroutine.
type worker struct {
	*costs
	ctx       context.Context
	incumbent choice
	steps     int
}

func (s *solver) newWorker() *worker {
	return &worker{costs: s.costs, ctx: s.run.Context(), incumbent: s.incumbent}
}

// relaxation is the best choice when points need not be served once, but pay their dual each time that they are.
type relaxation struct {
	bound float64
	// profits holds what each candidate would earn.
	profits []float64
	// sites holds the opened candidates, and then the free ones by falling profit. The choice is the first of them.
	sites []int32
}

// relax solves a node's relaxation at the given duals.
func (w *worker) relax(n *node, duals []float64, r *relaxation) {
	clear(r.profits)
	var sum rounding.Sum
	for j, list := range w.arcs {
		dual := duals[j]
		for k, a := range list {
			if a.cost >= dual {
				w.steps += 2*k + 8
				break
			}
			r.profits[a.candidate] += dual - a.cost
		}
		sum.Add(dual)
	}
	r.sites = n.appendWith(r.sites[:0], opened)
	fixed := len(r.sites)
	r.sites = n.appendWith(r.sites, free)
	slices.SortFunc(r.sites[fixed:], func(a, b int32) int {
		return cmp.Or(cmp.Compare(r.profits[b], r.profits[a]), int(a-b))
	})
	w.steps += 32 * len(r.sites)
	for _, i := range r.sites[:w.sites] {
		sum.Add(-r.profits[i])
	}
	// A profit is a plain sum over the points.
	r.bound = sum.Value() - rounding.Epsilon*float64(len(w.arcs)+4)*sum.Size
}

func (n *node) appendWith(candidates []int32, wanted state) []int32 {
	for i, s := range n.states {
		if s == wanted {
			candidates = append(candidates, int32(i))
		}
	}
	return candidates
}

// workLimit is about the steps after which a node is handed back, so that its bound is seen and the meter is asked.
const workLimit = 1 << 24

// expand raises a node's bound, and returns the nodes that are left of it.
func (w *worker) expand(n *node) []*node {
	const leastStepSize = 0.002
	r := &relaxation{profits: make([]float64, w.candidates)}
	a := n.resume()
	duals, direction, usage := a.duals, a.direction, a.usage
	for n.stepSize > leastStepSize {
		if w.isDecided(n) {
			return nil
		}
		w.relax(n, duals, r)
		a.failures++
		if r.bound > a.highest {
			if r.bound-a.highest > 1e-3*(w.incumbent.cost-r.bound) {
				a.failures = 0
			}
			a.highest, n.bound = r.bound, max(n.bound, r.bound)
			copy(n.duals, duals)
		}
		length := w.updateDirection(duals, r.sites[:w.sites], direction)
		if w.prunes(n.bound, w.incumbent.cost) {
			return nil
		}
		w.fix(n, r)
		for i := range usage {
			usage[i] *= 0.95
		}
		for _, i := range r.sites[:w.sites] {
			usage[i] += 0.05
		}
		if a.failures >= n.stallLimit || length == 0 {
			n.stepSize /= 2
			a.failures = 0
			if n.stallLimit == rootStallLimit {
				w.improve(slices.Clone(r.sites[:w.sites]))
			}
			if w.steps > workLimit && n.stepSize > leastStepSize {
				return []*node{n}
			}
		}
		for j := 0; j < len(duals) && length > 0; j++ {
			duals[j] = max(duals[j]+n.stepSize*(w.incumbent.cost-r.bound)/length*direction[j], 0)
		}
		// A large problem may pass the work limit often at one step size, so starting afresh each time would never end.
		if n.stepSize > leastStepSize && (w.steps > 16*workLimit || w.ctx.Err() != nil) {
			n.paused = a
			return []*node{n}
		}
	}
	w.improve(slices.Clone(r.sites[:w.sites]))
	if w.isDecided(n) {
		return nil
	}
	return n.split(usage)
}

// isDecided reports whether the node has at most one choice, which it then tries, or leaves a point without a site.
func (w *worker) isDecided(n *node) bool {
	sites := n.appendWith(nil, opened)
	if len(sites) < w.sites {
		sites = n.appendWith(sites, free)
	}
	if len(sites) == w.sites {
		if cost := w.costOf(sites); cost < w.incumbent.cost {
			w.incumbent = choice{sites, cost}
		}
		return true
	}
	isAvailable := func(a arc) bool { return n.states[a.candidate] != closed }
	isUnserved := func(list []arc) bool { return len(list) < w.candidates && !slices.ContainsFunc(list, isAvailable) }
	return slices.ContainsFunc(w.arcs, isUnserved)
}

// updateDirection turns the direction towards the subgradient at the chosen sites, and returns its squared length.
// It tries the sites as the incumbent too.
func (w *worker) updateDirection(duals []float64, sites []int32, direction []float64) (length float64) {
	const momentum = 0.6
	isChosen := make([]bool, w.candidates)
	for _, i := range sites {
		isChosen[i] = true
	}
	total := 0.0
	for j, list := range w.arcs {
		slope, least := 1.0, math.Inf(1)
		for k, a := range list {
			if a.cost >= duals[j] && least <= a.cost {
				w.steps += 2 * k
				break
			}
			if isChosen[a.candidate] {
				least = min(least, a.cost)
				if a.cost < duals[j] {
					slope--
				}
			}
		}
		total += least
		direction[j] = slope + momentum*direction[j]
		length += direction[j] * direction[j]
	}
	if total < w.incumbent.cost {
		if cost := w.costOf(sites); cost < w.incumbent.cost {
			w.incumbent = choice{slices.Clone(sites), cost}
		}
	}
	return length
}

// fix fixes, by reduced cost, the candidates for which the other state would raise the bound too far.
func (w *worker) fix(n *node, r *relaxation) {
	lastIn, firstOut := r.profits[r.sites[w.sites-1]], r.profits[r.sites[w.sites]]
	for k, i := range r.sites {
		switch {
		case n.states[i] != free:
		case k < w.sites && w.prunes(r.bound+r.profits[i]-firstOut, w.incumbent.cost):
			n.states[i] = opened
		case k >= w.sites && w.prunes(r.bound+lastIn-r.profits[i], w.incumbent.cost):
			n.states[i] = closed
		}
	}
}

// split returns the node with the free candidate that is most in doubt opened, and closed.
func (n *node) split(usage []float64) []*node {
	doubtful := n.appendWith(nil, free)
	certainty := func(i int32) float64 { return math.Abs(usage[i] - 0.5) }
	chosen := slices.MinFunc(doubtful, func(a, b int32) int { return cmp.Compare(certainty(a), certainty(b)) })
	var children []*node
	for _, s := range []state{closed, opened} {
		child := &node{
			states:     slices.Clone(n.states),
			duals:      slices.Clone(n.duals),
			bound:      n.bound,
			stepSize:   1,
			stallLimit: nodeStallLimit,
		}
		child.states[chosen] = s
		children = append(children, child)
	}
	return children
}
