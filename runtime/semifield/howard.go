package semifield

import (
	"context"
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/budget"
)

// A cycle is a closed path with its mean weight. With no nodes it stands for the
// absence of a cycle, and its mean is −∞.
type cycle struct {
	nodes []int // in the order of the matrix's edges, from the least
	mean  float64
	exact fixed   // the mean, if it is finite
	doubt float64 // the mean doubt of the weights
}

func noCycle() cycle { return cycle{mean: math.Inf(-1)} }

// beats reports whether c has a greater mean than d.
func (c cycle) beats(d cycle) bool {
	return c.mean > d.mean || c.mean == d.mean && c.exact != nil && c.exact.exceeds(d.exact)
}

// howard solves the maximum cycle mean problem in each strongly connected
// component, by Howard's policy iteration (Cochet-Terrasson, Cohen, Gaubert,
// McGettrick and Quadrat, "Numerical computation of spectral elements in
// max-plus algebra", 1998). A policy chooses one arc into every node. Value
// determination takes λ from its best cycle, and potentials from its paths.
// Policy improvement switches to arcs that raise a potential, until none does.
// Its sums are exact, so the sizes of the weights do not matter.
type howard struct {
	*scale
	*graph
	partition
	*ruler
	parent []int     // the tail of the chosen arc into each node
	chosen []float64 // its weight
	// In the end potential[k] + w − λ ≤ potential[i] for each arc inside a
	// component, where λ is the component's best mean.
	potential *heights
	mark      []int // the stamp of the last walk to visit each node
	stamp     int
	queue     []int
}

func newHoward(sc *scale, g *graph, p partition) *howard {
	n := g.nodes()
	r := newRuler(sc, n)
	h := &howard{
		scale: sc, graph: g, partition: p, ruler: &r,
		parent: make([]int, n), chosen: make([]float64, n), potential: newHeights(&r, n), mark: make([]int, n),
	}
	fill(h.chosen, math.Inf(-1))
	return h
}

// bestCycle returns a cycle of the greatest mean among the members of a component.
func (h *howard) bestCycle(ctx context.Context, members []int) (cycle, error) {
	if err := h.chooseHeaviest(ctx, members); err != nil {
		return cycle{}, err
	}
	if math.IsInf(h.chosen[members[0]], -1) {
		return noCycle(), nil
	}
	for _, i := range members {
		if math.IsInf(h.chosen[i], 1) {
			return h.topCycle(ctx, i, len(members))
		}
	}
	order := slices.Clone(members)
	for {
		if err := budget.From(ctx).Work(16 * len(members)); err != nil {
			return cycle{}, err
		}
		best := h.policyCycle(members)
		if err := h.evaluate(ctx, members, best); err != nil {
			return cycle{}, err
		}
		if improved, err := h.improve(ctx, order, best.exact); !improved || err != nil {
			return best, err
		}
		slices.Reverse(order) // so that a long path in either direction needs few passes
	}
}

// chooseHeaviest starts the policy with the heaviest arc into each node.
func (h *howard) chooseHeaviest(ctx context.Context, members []int) error {
	for _, k := range members {
		if err := ctx.Err(); err != nil {
			return err
		}
		heads, weights := h.arcs(k)
		for arc, i := range heads {
			if weights[arc] > h.chosen[i] && h.of[i] == h.of[k] {
				h.parent[i], h.chosen[i] = k, weights[arc]
			}
		}
	}
	return nil
}

// topCycle returns a cycle through the chosen arc into i, whose weight is +∞.
func (h *howard) topCycle(ctx context.Context, i, members int) (cycle, error) {
	h.stamp++
	h.mark[i], h.queue = h.stamp, append(h.queue[:0], i)
	if err := h.attach(ctx, members); err != nil {
		return cycle{}, err
	}
	return cycle{nodes: h.nodesAround(i), mean: math.Inf(1)}, nil
}

// attach extends the queue of marked nodes to all the members of their
// component, breadth first, and makes the policy choose the arcs that it took.
func (h *howard) attach(ctx context.Context, members int) error {
	for next := 0; len(h.queue) < members; next++ {
		if err := ctx.Err(); err != nil {
			return err
		}
		k := h.queue[next]
		heads, weights := h.arcs(k)
		for arc, i := range heads {
			if h.mark[i] != h.stamp && h.of[i] == h.of[k] {
				h.mark[i], h.parent[i], h.chosen[i] = h.stamp, k, weights[arc]
				h.queue = append(h.queue, int(i))
			}
		}
	}
	return nil
}

// nodesAround lists the policy's cycle through start, from its least node.
func (h *howard) nodesAround(start int) []int {
	nodes := []int{start}
	for i := h.parent[start]; i != start; i = h.parent[i] {
		nodes = append(nodes, i)
	}
	return fromLeast(nodes)
}

// fromLeast turns a cycle so that it starts at its least node.
func fromLeast(nodes []int) []int {
	least := slices.Index(nodes, slices.Min(nodes))
	return slices.Concat(nodes[least:], nodes[:least])
}

// policyCycle returns the best of the cycles that the chosen arcs form.
func (h *howard) policyCycle(members []int) cycle {
	best, before := noCycle(), h.stamp
	for _, i := range members {
		h.stamp++
		for ; h.mark[i] <= before; i = h.parent[i] {
			h.mark[i] = h.stamp
		}
		if h.mark[i] != h.stamp {
			continue // the walk joined an earlier one
		}
		if c := h.cycleThrough(i); c.beats(best) {
			best = c
		}
	}
	return best
}

// cycleThrough returns the policy's cycle through start.
func (h *howard) cycleThrough(start int) cycle {
	nodes := h.nodesAround(start)
	c := h.cycleOf(h.ruler, pickAt(h.chosen, nodes))
	c.nodes = nodes
	return c
}

// cycleOf returns the mean of a cycle with these weights, without its nodes.
func (sc *scale) cycleOf(r *ruler, weights []float64) cycle {
	if len(weights) == 0 {
		return noCycle()
	}
	c := cycle{exact: r.zero()}
	for _, w := range weights {
		if math.IsInf(w, 1) {
			return cycle{mean: w}
		}
		r.add(c.exact, c.exact, w)
		c.doubt += sc.doubt(w)
	}
	c.exact.divide(len(weights))
	c.mean = r.float(c.exact)
	c.doubt /= float64(len(weights))
	return c
}

// evaluate is value determination. It reattaches the members that do not
// descend from the best cycle, and computes the potentials from that cycle.
func (h *howard) evaluate(ctx context.Context, members []int, best cycle) error {
	root := best.nodes[0]
	h.stamp += 2
	descends, strays := h.stamp, h.stamp-1
	h.mark[root], h.queue = descends, append(h.queue[:0], root)
	for _, i := range members {
		walk := len(h.queue)
		for ; h.mark[i] < strays; i = h.parent[i] {
			h.mark[i], h.queue = strays, append(h.queue, i)
		}
		if h.mark[i] == strays {
			h.queue = h.queue[:walk]
			continue
		}
		slices.Reverse(h.queue[walk:]) // parents first
		for _, k := range h.queue[walk:] {
			h.mark[k] = descends
		}
	}
	if err := h.attach(ctx, len(members)); err != nil {
		return err
	}
	h.potential.start(root)
	for _, i := range h.queue[1:] {
		h.potential.leave(h.parent[i], best.exact)
		h.potential.arrive(i, h.chosen[i])
	}
	return nil
}

// improve is policy improvement, in one pass over the arcs of a component. It
// reports whether any arc raised a potential.
func (h *howard) improve(ctx context.Context, members []int, λ fixed) (improved bool, err error) {
	potential := h.potential
	for _, k := range members {
		if err := ctx.Err(); err != nil {
			return false, err
		}
		potential.leave(k, λ)
		heads, weights := h.arcs(k)
		for arc, head := range heads {
			i, w := int(head), weights[arc]
			if potential.mayRaise(i, w) && h.of[i] == h.of[k] && potential.raises(i, w) {
				potential.arrive(i, w)
				h.parent[i], h.chosen[i] = k, w
				improved = true
			}
		}
	}
	return improved, nil
}
