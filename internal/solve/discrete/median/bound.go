package median

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/rounding"
)

// state is what a node has settled about a candidate.
type state uint8

const (
	free state = iota
	opened
	closed
)

// node is the choices that agree with its states. None of them costs less than bound.
type node struct {
	states []state
	// prices holds a multiplier for each point.
	prices []float64
	bound  float64
	// stride scales the next subgradient step, and patience is how many may fail before it is halved.
	stride   float64
	patience int
	// paused is set while the node waits in the middle of a stride.
	paused *ascent
}

// Bytes is the memory that the node holds.
func (n *node) Bytes() int {
	bytes := 8*len(n.prices) + len(n.states) + 128
	if n.paused != nil {
		bytes += 16*len(n.prices) + 8*len(n.states)
	}
	return bytes
}

// ascent is how far the subgradient method has come on a node.
type ascent struct {
	prices, direction []float64
	// usage is how often each candidate has lately been chosen.
	usage    []float64
	highest  float64
	failures int
}

// resume returns the node's paused ascent, or starts one from its best prices.
func (n *node) resume() *ascent {
	a := n.paused
	if n.paused = nil; a != nil {
		return a
	}
	return &ascent{slices.Clone(n.prices), make([]float64, len(n.prices)), make([]float64, len(n.states)), math.Inf(-1), 0}
}

// The root is worth more care than the nodes that start from its prices.
const rootPatience, nodePatience = 30, 8

func (c *costs) root() *node {
	n := &node{states: make([]state, c.candidates), stride: 2, patience: rootPatience}
	for _, list := range c.offers {
		n.prices = append(n.prices, list[min(1, len(list)-1)].cost)
	}
	return n
}

// worker expands nodes. It belongs to one goroutine.
type worker struct {
	*costs
	ctx   context.Context
	best  choice
	steps int
}

func (s *solver) newWorker() *worker {
	return &worker{costs: s.costs, ctx: s.run.Context(), best: s.best}
}

// relaxation is the best choice when points need not be served once, but pay their price each time that they are.
type relaxation struct {
	bound float64
	// profits holds what each candidate would earn.
	profits []float64
	// sites holds the opened candidates, and then the free ones by falling profit. The choice is the first of them.
	sites []int32
}

// relax solves a node's relaxation at the given prices.
func (w *worker) relax(n *node, prices []float64, r *relaxation) {
	clear(r.profits)
	var sum rounding.Sum
	for j, list := range w.offers {
		price := prices[j]
		for k, o := range list {
			if o.cost >= price {
				w.steps += 2*k + 8
				break
			}
			r.profits[o.candidate] += price - o.cost
		}
		sum.Add(price)
	}
	r.sites = n.appendWith(r.sites[:0], opened)
	fixed := len(r.sites)
	r.sites = n.appendWith(r.sites, free)
	slices.SortFunc(r.sites[fixed:], func(a, b int32) int { return cmp.Or(cmp.Compare(r.profits[b], r.profits[a]), int(a-b)) })
	w.steps += 32 * len(r.sites)
	for _, i := range r.sites[:w.sites] {
		sum.Add(-r.profits[i])
	}
	// A profit is a plain sum over the points.
	r.bound = sum.Value() - rounding.Epsilon*float64(len(w.offers)+4)*sum.Size
}

func (n *node) appendWith(candidates []int32, wanted state) []int32 {
	for i, s := range n.states {
		if s == wanted {
			candidates = append(candidates, int32(i))
		}
	}
	return candidates
}

// turn is about the steps after which a node is handed back, so that its bound is seen and the meter is asked.
const turn = 1 << 24

// expand raises a node's bound, and returns the nodes that are left of it.
func (w *worker) expand(n *node) []*node {
	const leastStride = 0.002
	r := &relaxation{profits: make([]float64, w.candidates)}
	a := n.resume()
	prices, direction, usage := a.prices, a.direction, a.usage
	for n.stride > leastStride {
		if w.isDecided(n) {
			return nil
		}
		w.relax(n, prices, r)
		if a.failures++; r.bound > a.highest {
			if r.bound-a.highest > 1e-3*(w.best.cost-r.bound) {
				a.failures = 0
			}
			a.highest, n.bound = r.bound, max(n.bound, r.bound)
			copy(n.prices, prices)
		}
		length := w.steer(prices, r.sites[:w.sites], direction)
		if w.rulesOut(n.bound, w.best.cost) {
			return nil
		}
		w.fix(n, r)
		for i := range usage {
			usage[i] *= 0.95
		}
		for _, i := range r.sites[:w.sites] {
			usage[i] += 0.05
		}
		if a.failures >= n.patience || length == 0 {
			if n.stride, a.failures = n.stride/2, 0; n.patience == rootPatience {
				w.improve(slices.Clone(r.sites[:w.sites]))
			}
			if w.steps > turn && n.stride > leastStride {
				return []*node{n}
			}
		}
		for j := 0; j < len(prices) && length > 0; j++ {
			prices[j] = max(prices[j]+n.stride*(w.best.cost-r.bound)/length*direction[j], 0)
		}
		// A large problem may need several turns for one stride, so starting it afresh each time would never end.
		if n.stride > leastStride && (w.steps > 16*turn || w.ctx.Err() != nil) {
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

// isDecided reports whether the node has at most one choice, which it then offers, or leaves a point without a site.
func (w *worker) isDecided(n *node) bool {
	sites := n.appendWith(nil, opened)
	if len(sites) < w.sites {
		sites = n.appendWith(sites, free)
	}
	if len(sites) == w.sites {
		if cost := w.costOf(sites); cost < w.best.cost {
			w.best = choice{sites, cost}
		}
		return true
	}
	isOffered := func(o offer) bool { return n.states[o.candidate] != closed }
	return slices.ContainsFunc(w.offers, func(list []offer) bool { return len(list) < w.candidates && !slices.ContainsFunc(list, isOffered) })
}

// steer turns the direction towards the subgradient at the chosen sites, and returns its squared length.
// It offers the sites too.
func (w *worker) steer(prices []float64, sites []int32, direction []float64) (length float64) {
	const momentum = 0.6
	isChosen := make([]bool, w.candidates)
	for _, i := range sites {
		isChosen[i] = true
	}
	total := 0.0
	for j, list := range w.offers {
		slope, least := 1.0, math.Inf(1)
		for k, o := range list {
			if o.cost >= prices[j] && least <= o.cost {
				w.steps += 2 * k
				break
			}
			if isChosen[o.candidate] {
				if least = min(least, o.cost); o.cost < prices[j] {
					slope--
				}
			}
		}
		total += least
		direction[j] = slope + momentum*direction[j]
		length += direction[j] * direction[j]
	}
	if total < w.best.cost {
		if cost := w.costOf(sites); cost < w.best.cost {
			w.best = choice{slices.Clone(sites), cost}
		}
	}
	return length
}

// fix settles the candidates for which the other state would raise the bound too far.
func (w *worker) fix(n *node, r *relaxation) {
	lastIn, firstOut := r.profits[r.sites[w.sites-1]], r.profits[r.sites[w.sites]]
	for k, i := range r.sites {
		switch {
		case n.states[i] != free:
		case k < w.sites && w.rulesOut(r.bound+r.profits[i]-firstOut, w.best.cost):
			n.states[i] = opened
		case k >= w.sites && w.rulesOut(r.bound+lastIn-r.profits[i], w.best.cost):
			n.states[i] = closed
		}
	}
}

// split returns the node with the free candidate that is most in doubt opened, and closed.
func (n *node) split(usage []float64) []*node {
	doubtful := n.appendWith(nil, free)
	chosen := slices.MinFunc(doubtful, func(a, b int32) int { return cmp.Compare(math.Abs(usage[a]-0.5), math.Abs(usage[b]-0.5)) })
	var children []*node
	for _, s := range []state{closed, opened} {
		child := &node{slices.Clone(n.states), slices.Clone(n.prices), n.bound, 1, nodePatience, nil}
		child.states[chosen] = s
		children = append(children, child)
	}
	return children
}
