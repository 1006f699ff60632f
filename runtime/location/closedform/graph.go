package closedform

import (
	"math"
	"slices"
	"unsafe"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/rounding"
)

// edge says weight·(y[from] - y[to] + offset) + addend <= θ, or <= 0 for a constraint.
type edge struct {
	from, to               int
	offset, weight, addend float64
	// size is that of the numbers behind offset + addend/weight.
	size float64
	// length is the least y[to] - y[from] at the current level, and noise is its rounding.
	length, noise float64
	constraint    bool
}

const edgeBytes = float64(unsafe.Sizeof(edge{}))

// graph has a node for each coordinate, and a ground node whose y is 0.
type graph struct {
	meter  budget.Meter
	ground int
	edges  []edge
	// linked says that some edge joins two coordinates. Without one, B* is the identity.
	linked bool
	// search and found are room for the paths and the result of positiveCycle.
	search []reach
	found  []int
}

// isLink reports whether the edge joins two coordinates.
func (g *graph) isLink(e *edge) bool { return e.from != g.ground && e.to != g.ground }

// setLevel gives the edges their lengths at θ. The level +inf leaves the constraints alone.
func (g *graph) setLevel(theta, thetaSize float64) {
	for i := range g.edges {
		e := &g.edges[i]
		if e.constraint {
			e.length, e.noise = e.offset+e.addend/e.weight, rounding.Allowance*e.size
		} else {
			e.length, e.noise = e.offset+(e.addend-theta)/e.weight, rounding.Allowance*(e.size+thetaSize/e.weight)
		}
	}
}

// reach is the longest path found to a node.
type reach struct {
	length, noise float64
	// via is the path's last edge, or -1.
	via int
}

// emptyPaths returns a path of no edges to each node.
func (g *graph) emptyPaths(room []reach) []reach {
	paths := resized(room, g.ground)
	for i := range paths {
		paths[i] = reach{via: -1}
	}
	return paths
}

func (e *edge) ends(backwards bool) (from, to int) {
	if backwards {
		return e.to, e.from
	}
	return e.from, e.to
}

// fromGround returns the longest single edges out of the ground, or into it when going backwards.
func (g *graph) fromGround(room []reach, backwards bool) []reach {
	paths := resized(room, g.ground)
	for i := range paths {
		paths[i] = reach{length: math.Inf(-1), via: -1}
	}
	for i := range g.edges {
		e := &g.edges[i]
		if from, to := e.ends(backwards); from == g.ground && to != g.ground && e.length > paths[to].length {
			paths[to] = reach{e.length, e.noise, i}
		}
	}
	return paths
}

// extend lengthens the paths along the edges between coordinates, which multiplies them by B*. It stops early with a
// cycle of positive length, if it meets one. This is Bellman–Ford, with gains within rounding ignored, so that cycles
// of length 0 do no harm.
func (g *graph) extend(paths []reach, backwards bool) (cycle []int, err error) {
	for round := 0; g.linked; round++ {
		if err := g.meter.Work(4 * (len(g.edges) + len(paths))); err != nil {
			return nil, err
		}
		changed := false
		for i := range g.edges {
			if round%2 == 1 {
				// Sweeping to and fro finishes a chain in few rounds, whichever way it was written.
				i = len(g.edges) - 1 - i
			}
			e := &g.edges[i]
			from, to := e.ends(backwards)
			if !g.isLink(e) {
				continue
			}
			length := paths[from].length + e.length
			if length <= paths[to].length {
				continue
			}
			noise := paths[from].noise + e.noise + rounding.Epsilon*math.Abs(length)
			if length-noise > paths[to].length {
				paths[to], changed = reach{length, noise, i}, true
			}
		}
		if !changed {
			break
		}
		if cycle := g.loopIn(paths, backwards); cycle != nil {
			return cycle, nil
		}
	}
	return nil, nil
}

// loopIn returns the edges of a cycle among the paths' last edges, in order.
func (g *graph) loopIn(paths []reach, backwards bool) []int {
	visitor := make([]int, len(paths))
	for start := range paths {
		node := start
		for node != g.ground && visitor[node] == 0 && paths[node].via >= 0 {
			visitor[node] = start + 1
			node, _ = g.edges[paths[node].via].ends(backwards)
		}
		if node != g.ground && visitor[node] == start+1 {
			return g.trace(nil, paths, node, node, backwards)
		}
	}
	return nil
}

// trace returns the edges of the path from start to node, in the given room if they fit.
func (g *graph) trace(room []int, paths []reach, start, node int, backwards bool) []int {
	edges := slices.Grow(room[:0], 2)
	for node != g.ground && (node != start || len(edges) == 0) {
		edges = append(edges, paths[node].via)
		node, _ = g.edges[paths[node].via].ends(backwards)
	}
	slices.Reverse(edges)
	return edges
}

// positiveCycle returns a cycle longer than its rounding, or nil if the edges can all hold. The next call overwrites
// it. Cycles through the ground are sought apart, so that one coordinate's large bounds do not blur another's small
// ones.
func (g *graph) positiveCycle() ([]int, error) {
	if err := g.meter.Work(4 * len(g.edges)); err != nil {
		return nil, err
	}
	g.search = resized(g.search, g.ground)
	if g.linked {
		if cycle, err := g.extend(g.emptyPaths(g.search), false); cycle != nil || err != nil {
			return cycle, err
		}
	}
	paths := g.fromGround(g.search, false)
	if cycle, err := g.extend(paths, false); cycle != nil || err != nil {
		return cycle, err
	}
	closing, longest := -1, 0.0
	for i := range g.edges {
		e := &g.edges[i]
		if e.to != g.ground {
			continue
		}
		length, noise := e.length, e.noise
		if e.from != g.ground {
			length, noise = length+paths[e.from].length, noise+paths[e.from].noise
		}
		if length > noise && length > longest {
			closing, longest = i, length
		}
	}
	if closing < 0 {
		return nil, nil
	}
	g.found = append(g.trace(g.found, paths, g.ground, g.edges[closing].from, false), closing)
	return g.found, nil
}

// levelOf returns the θ at which a cycle through the objective has length 0, and the size of the numbers behind it.
// Through the ground, that is a term of the paper's formula (14).
func (g *graph) levelOf(cycle []int) (theta, size float64) {
	terms := make([]*edge, 0, 2)
	gap, rate := 0.0, 0.0
	for _, i := range cycle {
		e := &g.edges[i]
		gap, size = gap+e.offset, size+e.size
		if e.constraint {
			gap += e.addend / e.weight
		} else {
			terms, rate = append(terms, e), rate+1/e.weight
		}
	}
	// Multiplying through by the weights, as the paper does, keeps whole numbers exact.
	if len(terms) == 2 && terms[0].weight != terms[1].weight {
		j, l := terms[0], terms[1]
		return (l.weight*j.addend + j.weight*l.addend + j.weight*l.weight*gap) / (j.weight + l.weight), size / rate
	}
	sum, shares := 0.0, 0.0
	for _, e := range terms {
		share := terms[0].weight / e.weight
		sum, shares = sum+share*e.addend, shares+share
	}
	return (sum + terms[0].weight*gap) / shares, size / rate
}

func (g *graph) crossesObjective(cycle []int) bool {
	return slices.ContainsFunc(cycle, func(i int) bool { return !g.edges[i].constraint })
}
