package semifield

import (
	"context"
	"math"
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

// reweighed returns the same arcs with weigh of each weight.
func (g *graph) reweighed(sc *scale, weigh func(*scale, float64) float64) *graph {
	weights := make([]float64, len(g.weights))
	for arc, w := range g.weights {
		weights[arc] = weigh(sc, w)
	}
	return &graph{g.first, g.heads, weights}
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

// An arcFilter reports whether to keep the arc of weight w from k to i.
type arcFilter func(k, i int, w float64) bool

// components partitions the subgraph of the arcs that keep accepts, or all if it
// is nil, by Tarjan's algorithm (SIAM Journal on Computing 1, 1972) with an
// explicit stack.
func (g *graph) components(ctx context.Context, keep arcFilter) (partition, error) {
	n := g.nodes()
	t := tarjan{
		graph: g, keep: keep,
		index: make([]int32, n), of: make([]int, n), path: make([]descent, 0, n), open: make([]int32, 0, n),
	}
	for root := range n {
		if t.index[root] == 0 {
			t.enter(int32(root))
		}
		for len(t.path) > 0 {
			if err := ctx.Err(); err != nil {
				return partition{}, err
			}
			t.advance()
		}
	}
	// The components were found last to first.
	p := partition{of: t.of, members: make([][]int, len(t.sizes))}
	rest := make([]int, n)
	for c := range p.members {
		size := t.sizes[len(t.sizes)-1-c]
		p.members[c], rest = rest[:0:size], rest[size:]
	}
	for i, found := range t.of {
		c := len(t.sizes) - 1 - found
		p.of[i], p.members[c] = c, append(p.members[c], i)
	}
	return p, nil
}

// tarjan is the state of a depth-first search for components.
type tarjan struct {
	*graph
	keep    arcFilter
	entered int32
	index   []int32   // the order of entry from 1; above all others once in a component
	path    []descent // from the root to the current node
	open    []int32   // entered, and not yet in a component
	of      []int     // each node's component, in the order found
	sizes   []int32
}

// A descent is a node on the search's path.
type descent struct {
	node, low int32 // low is the least index that it is known to reach
	next, end int   // its arcs not yet followed
}

func (t *tarjan) enter(k int32) {
	t.entered++
	t.index[k] = t.entered
	t.path, t.open = append(t.path, descent{k, t.entered, t.first[k], t.first[k+1]}), append(t.open, k)
}

// advance enters a new successor of the current node, or else leaves the node.
func (t *tarjan) advance() {
	d := &t.path[len(t.path)-1]
	for arc := d.next; arc < d.end; arc++ {
		i := t.heads[arc]
		if t.index[i] >= d.low || t.keep != nil && !t.keep(int(d.node), int(i), t.weights[arc]) {
			continue
		}
		if t.index[i] == 0 {
			d.next = arc + 1
			t.enter(i)
			return
		}
		d.low = t.index[i]
	}
	t.path = t.path[:len(t.path)-1]
	if d.low < t.index[d.node] {
		parent := &t.path[len(t.path)-1]
		parent.low = min(parent.low, d.low)
		return
	}
	start := len(t.open) - 1
	for t.open[start] != d.node {
		start--
	}
	for _, i := range t.open[start:] {
		t.index[i], t.of[i] = math.MaxInt32, len(t.sizes)
	}
	t.open, t.sizes = t.open[:start], append(t.sizes, int32(len(t.open)-start))
}
