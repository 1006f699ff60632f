package semifield

import (
	"context"
	"slices"
)

// A graph is the precedence graph of a matrix: an entry A[i, k] other than zero
// is an arc from k to i, the way in which x[k] acts on (A ⊗ x)[i]. Arcs thus run
// against the edges of the package documentation.
type graph struct {
	first   []int // the arcs from k are those from first[k] up to first[k+1]
	heads   []int32
	weights []float64
}

// newGraph returns the graph of A, whose arcs get their weights from weigh.
func newGraph(ctx context.Context, sc *scale, a Matrix, weigh func(*scale, float64) float64) (*graph, error) {
	heads, err := makeSlice[int32](ctx, sc.edges)
	if err != nil {
		return nil, err
	}
	weights, err := makeSlice[float64](ctx, sc.edges)
	if err != nil {
		return nil, err
	}
	g := &graph{first: make([]int, 1, a.Rows+1), heads: heads[:0], weights: weights[:0]}
	zero := sc.Zero()
	for k := range a.Cols {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		for i := range a.Rows {
			if x := a.Data[i*a.Cols+k]; x != zero {
				g.heads = append(g.heads, int32(i))
				g.weights = append(g.weights, x)
			}
		}
		for arc := g.first[k]; arc < len(g.heads); arc++ {
			g.weights[arc] = weigh(sc, g.weights[arc])
		}
		g.first = append(g.first, len(g.heads))
	}
	return g, nil
}

func (g *graph) nodes() int { return len(g.first) - 1 }

// arcs returns the heads and the weights of the arcs from k.
func (g *graph) arcs(k int) ([]int32, []float64) {
	lo, hi := g.first[k], g.first[k+1]
	return g.heads[lo:hi], g.weights[lo:hi]
}

// A partition divides the nodes into strongly connected components, numbered so
// that no arc leads to an earlier one.
type partition struct {
	of      []int   // each node's component
	members [][]int // each component's nodes, ascending
}

// components partitions the subgraph of the arcs that keep accepts, by Tarjan's
// algorithm (SIAM Journal on Computing 1, 1972) with an explicit stack.
func (g *graph) components(ctx context.Context, keep func(k, i int, w float64) bool) (partition, error) {
	n := g.nodes()
	t := tarjan{graph: g, keep: keep, index: make([]int, n), low: make([]int, n), next: slices.Clone(g.first)}
	for root := range n {
		if t.index[root] == 0 {
			t.enter(root)
		}
		for len(t.path) > 0 {
			if err := ctx.Err(); err != nil {
				return partition{}, err
			}
			t.advance()
		}
	}
	slices.Reverse(t.found)
	p := partition{of: make([]int, n), members: t.found}
	for c, members := range p.members {
		for _, i := range members {
			p.of[i] = c
		}
	}
	return p, nil
}

// tarjan is the state of a depth-first search for components.
type tarjan struct {
	*graph
	keep    func(k, i int, w float64) bool
	entered int
	index   []int // the order of entry from 1; above all others once in a component
	low     []int // the least index that a node is known to reach
	next    []int // each node's first arc not yet followed
	path    []int // from the root to the current node
	open    []int // entered, and not yet in a component
	found   [][]int
}

func (t *tarjan) enter(k int) {
	t.entered++
	t.index[k], t.low[k] = t.entered, t.entered
	t.path, t.open = append(t.path, k), append(t.open, k)
}

// advance enters a new successor of the current node, or else leaves the node.
func (t *tarjan) advance() {
	k := t.path[len(t.path)-1]
	for arc, end := t.next[k], t.first[k+1]; arc < end; arc++ {
		i := int(t.heads[arc])
		if t.index[i] >= t.low[k] || !t.keep(k, i, t.weights[arc]) {
			continue
		}
		if t.index[i] == 0 {
			t.next[k] = arc + 1
			t.enter(i)
			return
		}
		t.low[k] = t.index[i]
	}
	t.path = t.path[:len(t.path)-1]
	if t.low[k] < t.index[k] {
		parent := t.path[len(t.path)-1]
		t.low[parent] = min(t.low[parent], t.low[k])
		return
	}
	start := len(t.open) - 1
	for t.open[start] != k {
		start--
	}
	members := slices.Clone(t.open[start:])
	slices.Sort(members)
	for _, i := range members {
		t.index[i] = t.nodes() + 1
	}
	t.open, t.found = t.open[:start], append(t.found, members)
}
