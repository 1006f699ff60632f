package semifield

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
)

// An Arc of a timed event graph says that event To comes at least Time after
// event From did Tokens rounds before. Events count from 0.
type Arc struct {
	From, To     int
	Time, Tokens float64
}

// DeadlockError names a cycle without tokens whose time is above one, so that
// each of its events waits for itself.
type DeadlockError struct {
	// Cycle is in travel order from its least node.
	Cycle []int
}

func (e *DeadlockError) Error() string {
	return fmt.Sprintf("the cycle %v has no tokens, which is a deadlock", e.Cycle)
}

// CycleRatio returns the best total time per token over the cycles of the arcs,
// and such a cycle in travel order from its least node. In the times semifields
// that is the product of the times, to the power of one over the tokens. Tokens
// are finite and not negative, and need not be whole.
//
// Without a cycle that has tokens, the result is zero and nil. A cycle that has
// none is passed over, unless its time is above one: that is a [*DeadlockError].
func (s Semifield) CycleRatio(ctx context.Context, arcs []Arc) (ratio float64, nodes []int, err error) {
	e, err := s.newEventGraph(ctx, arcs)
	if err != nil {
		return 0, nil, err
	}
	sc, err := s.scaleOf(ctx, column(e.weights))
	if err != nil {
		return 0, nil, err
	}
	g := e.reweighed(&sc, (*scale).scaled)
	if err := e.ruleOutDeadlock(ctx, &sc, g); err != nil {
		return 0, nil, err
	}
	best, err := bestRatioCycle(ctx, &sc, g, e.tokens)
	if err != nil || best == nil {
		return s.Zero(), nil, err
	}
	return sc.ratioOf(pickAt(e.weights, best), pickAt(e.tokens, best)), g.nodesAlong(best), nil
}

// An eventGraph has the times as its weights.
type eventGraph struct {
	*graph
	tokens []float64
}

// The tokens on an arc, unless it has none, lie in a range that no sum leaves.
const fewestTokens, mostTokens = 1e-100, 1e100

func (s Semifield) newEventGraph(ctx context.Context, arcs []Arc) (eventGraph, error) {
	n := 0
	for _, a := range arcs {
		if min(a.From, a.To) < 0 || max(a.From, a.To) >= maxSide {
			return eventGraph{}, fmt.Errorf("%w: there cannot be an arc from %d to %d", ErrShape, a.From, a.To)
		}
		if a.Tokens != 0 && !(a.Tokens >= fewestTokens && a.Tokens <= mostTokens) {
			return eventGraph{}, fmt.Errorf("%w: an arc cannot have %v tokens", ErrDomain, a.Tokens)
		}
		n = max(n, a.From+1, a.To+1)
	}
	nodes, size := float64(n), float64(len(arcs))
	err := cmp.Or(checkArcCount(len(arcs)), afford(ctx, (24+partitionBytes+policyBytes)*nodes+48*size, 8*(nodes+size)))
	if err != nil {
		return eventGraph{}, err
	}
	first, zero := make([]int, n+1), s.Zero()
	for _, a := range arcs {
		if a.Time != zero {
			first[a.From+1]++
		}
	}
	next := accumulate(first)
	e := eventGraph{&graph{first, make([]int32, first[n]), make([]float64, first[n])}, make([]float64, first[n])}
	for _, a := range arcs {
		at := next[a.From]
		if a.Time != zero {
			e.heads[at], e.weights[at], e.tokens[at] = int32(a.To), a.Time, a.Tokens
			next[a.From]++
		}
	}
	return e, s.check(ctx, column(e.weights))
}

func checkArcCount(arcs int) error {
	if arcs > maxSide {
		return fmt.Errorf("%w: a network has at most %d arcs, not %d", ErrShape, maxSide, arcs)
	}
	return nil
}

// ruleOutDeadlock looks for a cycle without tokens that gains. If only rounding
// makes one do so, the arcs without tokens get their cautious weights in g.
func (e eventGraph) ruleOutDeadlock(ctx context.Context, sc *scale, g *graph) error {
	if !slices.Contains(e.tokens, 0) {
		return nil
	}
	empty := &graph{first: make([]int, 1, len(e.first))}
	for k := range e.nodes() {
		for arc := e.first[k]; arc < e.first[k+1]; arc++ {
			if e.tokens[arc] == 0 {
				empty.heads, empty.weights = append(empty.heads, e.heads[arc]), append(empty.weights, e.weights[arc])
			}
		}
		empty.first = append(empty.first, len(empty.heads))
	}
	cycle, err := empty.reweighed(sc, (*scale).scaled).gainingCycle(ctx, sc)
	if cycle == nil || err != nil {
		return err
	}
	if cycle, err = empty.reweighed(sc, (*scale).cautious).gainingCycle(ctx, sc); cycle != nil {
		return &DeadlockError{cycle}
	}
	for arc, tokens := range e.tokens {
		if tokens == 0 {
			g.weights[arc] = sc.cautious(e.weights[arc])
		}
	}
	return err
}

// gainingCycle returns the nodes of a cycle of positive weight, or nil.
func (g *graph) gainingCycle(ctx context.Context, sc *scale) ([]int, error) {
	arcs, err := bestRatioCycle(ctx, sc, g, nil)
	r := newRuler(sc, g.nodes())
	if err != nil || sc.cycleOf(&r, pickAt(g.weights, arcs)).mean <= 0 {
		return nil, err
	}
	return g.nodesAlong(arcs), nil
}

// nodesAlong lists the nodes on a cycle of arcs, from the least.
func (g *graph) nodesAlong(arcs []int) []int {
	nodes := make([]int, len(arcs))
	for k, arc := range arcs {
		nodes[k] = int(g.heads[arc])
	}
	return fromLeast(nodes)
}

// ratioOf returns the time per token of a cycle.
func (sc *scale) ratioOf(times, tokens []float64) float64 {
	if slices.Contains(times, sc.Top()) {
		return sc.Top()
	}
	weight, doubt := sc.weigh(times)
	count := 0.0
	for _, t := range tokens {
		count += t
	}
	ratio := sc.element(weight/count, doubt/count)
	if !sc.times() || sc.whole || ratio == sc.One() {
		return ratio
	}
	// The entries themselves give more digits than their logarithms do.
	if product := math.Ldexp(splitProduct(times)); isNormal(product) {
		return math.Pow(product, 1/count)
	}
	return ratio
}

// isNormal reports whether a positive number is finite and has all its digits.
func isNormal(x float64) bool { return x >= 0x1p-1022 && !math.IsInf(x, 0) }
