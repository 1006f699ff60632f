package semifield

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
)

// A Network is a square sparse matrix seen as a graph: A[i, k] is the step from
// node i to node k. Its methods take memory in proportion to the nodes and the
// steps, beside their results, and are safe for concurrent use.
type Network struct {
	field Semifield
	a     Sparse
}

// Network returns the network of A. It keeps A, which must not change afterwards.
func (s Semifield) Network(ctx context.Context, a Sparse) (*Network, error) {
	if a.Rows != a.Cols {
		return nil, fmt.Errorf("%w: the matrix must be square, but it is %d×%d", ErrShape, a.Rows, a.Cols)
	}
	err := cmp.Or(checkArcCount(len(a.Values)), afford(ctx, 0, float64(a.Rows+len(a.Values))), s.checkSparse(ctx, a))
	if err != nil {
		return nil, err
	}
	return &Network{s, a}, nil
}

// Reverse returns the network with every step turned round.
func (n *Network) Reverse(ctx context.Context) (*Network, error) {
	if err := n.afford(ctx, 16, 12); err != nil {
		return nil, err
	}
	return &Network{n.field, n.a.Transpose()}, nil
}

// afford pays for a few passes over the network, with so many bytes for each node and each step.
func (n *Network) afford(ctx context.Context, perNode, perStep float64) error {
	nodes, steps := float64(n.a.Rows), float64(len(n.a.Values))
	return afford(ctx, perNode*nodes+perStep*steps, 8*(nodes+steps))
}

// steps returns the graph whose arcs are the steps, with the entries as their weights.
func (n *Network) steps() *graph { return &graph{n.a.Start, n.a.Columns, n.a.Values} }

// partitionBytes is about what the search for components takes for each node.
const partitionBytes = 80

// Components returns each node's strongly connected component. They are
// numbered from 0 in the order of their least nodes.
func (n *Network) Components(ctx context.Context) ([]int, error) {
	if err := n.afford(ctx, partitionBytes, 0); err != nil {
		return nil, err
	}
	p, err := n.steps().components(ctx, nil)
	if err != nil {
		return nil, err
	}
	numbers, count := make([]int, n.a.Rows), 0
	for i, c := range p.of {
		if least := p.members[c][0]; least < i {
			numbers[i] = numbers[least]
		} else {
			numbers[i] = count
			count++
		}
	}
	return numbers, nil
}

// Eigenvalue is [Semifield.Eigenvalue] for the network's matrix.
func (n *Network) Eigenvalue(ctx context.Context) (float64, error) {
	sc, err := n.field.scaleOf(ctx, column(n.a.Values))
	if err = cmp.Or(err, n.afford(ctx, partitionBytes+policyBytes, 8)); err != nil {
		return 0, err
	}
	g := n.steps().reweighed(&sc, (*scale).scaled)
	arcs, err := bestRatioCycle(ctx, &sc, g, nil)
	if err != nil {
		return 0, err
	}
	r := newRuler(&sc, g.nodes())
	c := sc.cycleOf(&r, pickAt(g.weights, arcs))
	return sc.meanOfEntries(c, func() []float64 { return pickAt(n.a.Values, arcs) }), nil
}

func pickAt[T any](v []T, positions []int) []T {
	picked := make([]T, len(positions))
	for k, at := range positions {
		picked[k] = v[at]
	}
	return picked
}

// exactBytes is about what Howard's method and one search in exact numbers take for each node.
func exactBytes(sc *scale, nodes int) float64 {
	return partitionBytes + 200 + 24*float64(newRuler(sc, nodes).words)
}

func (n *Network) spectrum(ctx context.Context) (*spectrum, error) {
	sc, err := n.field.scaleOf(ctx, column(n.a.Values))
	if err = cmp.Or(err, n.afford(ctx, exactBytes(&sc, n.a.Rows), 20)); err != nil {
		return nil, err
	}
	precedence := Network{n.field, n.a.Transpose()}
	return newSpectrum(ctx, &sc, precedence.steps().reweighed(&sc, (*scale).scaled), n.a.At)
}

// Eigenvectors is [Semifield.Eigenvectors] for the network's matrix.
func (n *Network) Eigenvectors(ctx context.Context) (Matrix, error) {
	return fromSpectrum(ctx, n, (*spectrum).eigenvectors)
}

// Eigenvalues is [Semifield.Eigenvalues] for the network's matrix.
func (n *Network) Eigenvalues(ctx context.Context) ([]float64, error) {
	return fromSpectrum(ctx, n, (*spectrum).eigenvalues)
}

// Eigenspace is [Semifield.Eigenspace] for the network's matrix.
func (n *Network) Eigenspace(ctx context.Context, λ float64) (Matrix, error) {
	sp, err := n.spectrum(ctx)
	if err != nil {
		return Matrix{}, err
	}
	return sp.eigenspace(ctx, λ)
}

// Cyclicity is [Semifield.Cyclicity] for the network's matrix.
func (n *Network) Cyclicity(ctx context.Context) (int, error) {
	return fromSpectrum(ctx, n, (*spectrum).cyclicity)
}

// Critical is [Semifield.Critical] for the network's matrix.
func (n *Network) Critical(ctx context.Context) ([]int, error) {
	return fromSpectrum(ctx, n, (*spectrum).critical)
}

// CriticalGraph returns the matrix of the steps that lie on critical cycles.
func (n *Network) CriticalGraph(ctx context.Context) (Sparse, error) {
	sp, err := n.spectrum(ctx)
	if err != nil {
		return Sparse{}, err
	}
	_, isCritical, err := sp.criticalGraph(ctx)
	if err = cmp.Or(err, n.afford(ctx, 0, 48)); err != nil {
		return Sparse{}, err
	}
	var steps []Entry
	for k := range sp.nodes() {
		heads, weights := sp.arcs(k)
		for arc, i := range heads {
			if isCritical(k, int(i), weights[arc]) {
				steps = append(steps, Entry{Row: int(i), Col: k, Value: n.a.At(int(i), k)})
			}
		}
	}
	return n.field.Assemble(ctx, n.a.Rows, n.a.Cols, steps)
}

// CycleTime is [Semifield.CycleTime] for the network's matrix.
func (n *Network) CycleTime(ctx context.Context) ([]float64, error) {
	return fromSpectrum(ctx, n, (*spectrum).cycleTime)
}

// Cycles returns one critical cycle of each component of the critical graph, in
// travel order from its least node. They are ordered by that node.
func (n *Network) Cycles(ctx context.Context) ([][]int, error) {
	return fromSpectrum(ctx, n, (*spectrum).criticalCycles)
}

func fromSpectrum[T any](
	ctx context.Context, n *Network, read func(*spectrum, context.Context) (T, error),
) (none T, err error) {
	sp, err := n.spectrum(ctx)
	if err != nil {
		return none, err
	}
	return read(sp, ctx)
}

func (sp *spectrum) criticalCycles(ctx context.Context) (cycles [][]int, err error) {
	if math.IsInf(sp.best.mean, 0) {
		for _, c := range sp.cycles {
			if math.IsInf(c.mean, 1) {
				cycles = append(cycles, c.nodes)
			}
		}
	} else {
		components, tight, err := sp.tightComponents(ctx)
		if err != nil {
			return nil, err
		}
		for _, members := range components {
			cycles = append(cycles, sp.shortestCycle(members, tight))
		}
	}
	slices.SortFunc(cycles, func(a, b []int) int { return a[0] - b[0] })
	return cycles, nil
}

// shortestCycle returns a cycle through the least member with the fewest arcs,
// by breadth-first search. The arcs that keep accepts must connect the members.
func (sp *spectrum) shortestCycle(members []int, keep arcFilter) []int {
	sp.stamp++
	unreached := sp.stamp
	for _, i := range members {
		sp.mark[i] = unreached
	}
	start := members[0]
	sp.queue = append(sp.queue[:0], start)
	for next := 0; sp.mark[start] == unreached; next++ {
		k := sp.queue[next]
		heads, weights := sp.arcs(k)
		for arc, i := range heads {
			if sp.mark[i] == unreached && keep(k, int(i), weights[arc]) {
				sp.mark[i], sp.parent[i] = 0, k
				sp.queue = append(sp.queue, int(i))
			}
		}
	}
	return sp.nodesAround(start)
}
