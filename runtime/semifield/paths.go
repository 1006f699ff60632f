package semifield

import (
	"cmp"
	"context"
	"fmt"
	"runtime"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/parallel"
)

// UnboundedError says that the paths between two nodes have no finite best weight.
type UnboundedError struct {
	// Cycle is a cycle above one that the paths can visit, in travel order from
	// its least node. It is nil if a step or a sum is itself the top element.
	Cycle []int
}

func (e *UnboundedError) Error() string {
	if e.Cycle == nil {
		return "the weight of the best path is the top element"
	}
	return fmt.Sprintf("the cycle %v makes the best path unbounded", e.Cycle)
}

func (n *Network) checkNodes(nodes ...int) error {
	for _, i := range nodes {
		if i < 0 || i >= n.a.Rows {
			return fmt.Errorf("%w: a network of %d nodes has no node %d", ErrShape, n.a.Rows, i)
		}
	}
	return nil
}

// Path returns the nodes of a best path, with both its ends, or nil if there is
// no path. If A*[from, to] is the top element, the error is an [*UnboundedError],
// except in a bottleneck algebra.
func (n *Network) Path(ctx context.Context, from, to int) ([]int, error) {
	if err := n.checkNodes(from, to); err != nil {
		return nil, err
	}
	r, err := n.router(ctx, nil, 1, 12*float64(n.a.Rows))
	if err != nil {
		return nil, err
	}
	s := r.newSearch()
	s.before, s.goal = make([]int32, n.a.Rows), int32(to)
	if err := s.fromNode(ctx, from, make([]float64, n.a.Rows)); err != nil {
		return nil, err
	}
	switch {
	case s.value[to] == r.Zero():
		return nil, nil
	case s.value[to] == r.Top() && !r.bottleneck():
		return nil, &UnboundedError{s.cycleBefore(from, to)}
	}
	path := []int{to}
	for i := to; i != from; i = int(s.before[i]) {
		path = append(path, int(s.before[i]))
	}
	slices.Reverse(path)
	return path, nil
}

// Star returns part of A*: the weights of the best paths from each source, a row
// each, to each target. Nil targets stand for all nodes. The sources share the
// processors.
func (n *Network) Star(ctx context.Context, sources, targets []int) (Matrix, error) {
	if err := cmp.Or(n.checkNodes(sources...), n.checkNodes(targets...)); err != nil {
		return Matrix{}, err
	}
	width := len(targets)
	if targets == nil {
		width = n.a.Rows
	}
	r, err := n.router(ctx, nil, len(sources), 8*float64(len(sources))*float64(width))
	if err != nil {
		return Matrix{}, err
	}
	star, err := allocate(ctx, len(sources), width)
	if err != nil {
		return Matrix{}, err
	}
	return star, r.each(len(sources), func(s *search, k int) error {
		if targets == nil {
			return s.fromNode(ctx, sources[k], star.Row(k))
		}
		if s.value == nil {
			s.value = make([]float64, n.a.Rows)
		}
		if len(targets) == 1 {
			s.goal = int32(targets[0])
		}
		err := s.fromNode(ctx, sources[k], s.value)
		copy(star.Row(k), pickAt(s.value, targets))
		return err
	})
}

// Extend returns X ⊗ A* without forming A*: each row of X gives the nodes a
// weight to start with. For A* ⊗ b, extend the row b in the reverse network.
func (n *Network) Extend(ctx context.Context, x Matrix) (Matrix, error) {
	if err := cmp.Or(checkInner(x.Cols, n.a.Rows), n.field.check(ctx, x)); err != nil {
		return Matrix{}, err
	}
	r, err := n.router(ctx, x.Data, x.Rows, 8*float64(len(x.Data)))
	if err != nil {
		return Matrix{}, err
	}
	y, err := x.clone(ctx)
	if err != nil {
		return Matrix{}, err
	}
	return y, r.each(y.Rows, func(s *search, k int) error { return s.fromWeights(ctx, y.Row(k)) })
}

// A router is what all the searches in a network share.
type router struct {
	Semifield
	*graph
	// sign times an element is its cost, of which the least is the best.
	sign float64
	// The least and the greatest cost of a step.
	cheapest, dearest float64
	// gains is nil unless a step is above one.
	gains   *gains
	workers int
}

// router prepares and pays for so many searches, whose results take the given
// memory. The starts are the weights that they begin with, if not one.
func (n *Network) router(ctx context.Context, starts []float64, searches int, resultBytes float64) (*router, error) {
	r := &router{Semifield: n.field, graph: n.steps(), sign: n.field.oriented(-1), workers: 1}
	r.cheapest, r.dearest = r.sign*r.Zero(), r.sign*r.Top()
	for _, x := range r.weights {
		if cost := r.sign * x; cost < r.cheapest {
			r.cheapest = cost
		}
		if cost := r.sign * x; cost > r.dearest {
			r.dearest = cost
		}
	}
	nodes, steps := float64(r.nodes()), float64(len(r.weights))
	work := 4 * float64(searches) * (nodes + steps)
	if work > 1<<17 {
		r.workers = min(searches, runtime.GOMAXPROCS(0))
	}
	if r.cheapest >= r.sign*r.One() {
		// A search holds a weight for each node, and at worst a visit for each step.
		return r, afford(ctx, resultBytes+float64(r.workers)*(24*nodes+16*steps), work)
	}
	sc, err := r.scaleWith(ctx, starts)
	shared, each := exactBytes(&sc, r.nodes())*nodes+8*steps, float64(48+8*newRuler(&sc, r.nodes()).words)*nodes
	if err = cmp.Or(err, afford(ctx, resultBytes+shared+float64(r.workers-1)*each, 4*work)); err != nil {
		return nil, err
	}
	r.gains, err = newGains(ctx, &sc, r.graph)
	return r, err
}

// each runs the tasks on the router's workers, each of which has a search of its own.
func (r *router) each(tasks int, do func(s *search, task int) error) error {
	searches := make([]*search, r.workers)
	return parallel.Each(r.workers, tasks, func(worker, task int) error {
		if searches[worker] == nil {
			searches[worker] = r.newSearch()
		}
		return do(searches[worker], task)
	})
}

// A search finds the best paths to all nodes.
type search struct {
	*router
	value  []float64 // the weight of the best path to each node so far
	before []int32   // the node before each on that path, if wanted
	goal   int32     // a node at which the search may stop, or −1
	frontier
	ordered *orderedSearch // where steps gain
}

func (r *router) newSearch() *search {
	s := &search{router: r, goal: -1}
	if r.gains != nil {
		s.ordered = newOrderedSearch(s)
	}
	return s
}

// fromNode overwrites value with the weights of the best paths from a node.
func (s *search) fromNode(ctx context.Context, source int, value []float64) error {
	fill(value, s.Zero())
	s.value, value[source] = value, s.One()
	if s.ordered != nil {
		return s.ordered.run(ctx)
	}
	if s.ring == nil && !s.times() && !s.bottleneck() && len(s.weights) > 0 {
		s.useBuckets(s.cheapest, s.dearest)
	}
	s.reset()
	s.push(visit{s.sign * s.One(), int32(source)})
	return s.dijkstra(ctx)
}

// fromWeights improves the given weights of the nodes along paths, in place.
func (s *search) fromWeights(ctx context.Context, value []float64) error {
	s.value = value
	if s.ordered != nil {
		return s.ordered.run(ctx)
	}
	s.reset()
	for i, x := range value {
		if x != s.Zero() {
			s.push(visit{s.sign * x, int32(i)})
		}
	}
	return s.dijkstra(ctx)
}

// dijkstra solves the best path problem where no step is above one (Dijkstra,
// Numerische Mathematik 1, 1959).
func (s *search) dijkstra(ctx context.Context) error {
	value, sign, adds := s.value, s.sign, !s.times() && !s.bottleneck()
	for visits := 0; s.waiting > 0; visits++ {
		if visits%1024 == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		v := s.pop()
		here := value[v.node]
		if sign*here != v.cost {
			continue // a better path has come since
		}
		if v.node == s.goal {
			break
		}
		heads, steps := s.arcs(int(v.node))
		for arc, i := range heads {
			there := here + steps[arc]
			if !adds {
				there = s.Mul(here, steps[arc])
			}
			if sign*there < sign*value[i] {
				s.arrive(int(i), int(v.node), there)
				s.push(visit{sign * there, i})
			}
		}
	}
	return nil
}

// arrive records a better path to i, whose last step is from k.
func (s *search) arrive(i, k int, weight float64) {
	s.value[i] = weight
	if s.before != nil {
		s.before[i] = int32(k)
	}
}
