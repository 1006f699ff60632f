package semifield

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
)

// TwoSided returns the greatest x ≤ upper with A ⊗ x = B ⊗ x. There always is one,
// though any or all of its entries may be zero. A nil upper stands for ones. No operand
// may hold the top element, except in a bottleneck algebra.
//
// The system is a mean-payoff game (Akian, Gaubert and Guterman, "Tropical polyhedra
// are equivalent to mean payoff games", 2012), which it solves by policy iteration
// in exact sums. A round takes O(mn) time, and their number does not grow with the
// size of the entries.
func (s Semifield) TwoSided(ctx context.Context, a, b Matrix, upper []float64) ([]float64, error) {
	if a.Rows != b.Rows || a.Cols != b.Cols {
		return nil, fmt.Errorf("%w: the two sides need equal shapes, not %s and %s", ErrShape, a.shape(), b.shape())
	}
	if err := s.check(ctx, a, b, column(upper)); err != nil {
		return nil, err
	}
	if upper == nil {
		upper = slices.Repeat([]float64{s.One()}, a.Cols)
	}
	if len(upper) != a.Cols {
		return nil, errVectorLength(a, upper)
	}
	if s.bottleneck() {
		return s.alternate(ctx, a, b, upper)
	}
	g, err := s.newGame(ctx, a, b, upper)
	if err != nil {
		return nil, err
	}
	for improved := true; improved; {
		if err := g.evaluate(ctx); err != nil {
			return nil, err
		}
		if improved, err = g.improve(ctx); err != nil {
			return nil, err
		}
	}
	return g.solution(), nil
}

// A game has a node for each of the two sides of each equation, and after them one
// for each unknown. A side's weight is that of its best term. A policy gives each
// unknown one bound: either upper, or what keeps its term in one side within the
// other side. It starts at upper, and changes only to a bound that is strictly lower.
// So every cycle of a policy loses weight, its values are those of the best paths from
// the unknowns that are at upper, and they never fall below a solution.
type game struct {
	*scale
	*ruler
	// coefficients has the rows of A and then those of B, so that side i faces side i ± m.
	coefficients Matrix
	upper        []float64
	// gain[k, i] is the weight of unknown k in side i, and cost[i, j] the greater of unknown j's two in equation i.
	// Their rounding error is counted in favour of a solution.
	gain, cost Matrix
	// Taken in a shuffled order, few terms improve on the best so far, even if the coefficients are sorted.
	unknowns, equations []int

	bound     []int   // for each unknown, the side that bounds it, or −1 for upper
	followers [][]int // for each side, the unknowns that it bounds
	term      []int   // for each side, the unknown in its best term
	settled   []int   // the unknowns other than zero, each after the one that it depends on

	weight   *heights
	previous []fixed // each side's weight under the last policy
	lead     []fixed // its weight now, less that
	open     ranking
	depth    *heights // minus the weights, so that raising finds the lowest bound
	nothing  fixed
}

func (s Semifield) newGame(ctx context.Context, a, b Matrix, upper []float64) (*game, error) {
	m, n := a.Rows, a.Cols
	if err := afford(ctx, 40*float64(len(a.Data)), 8*float64(len(a.Data))); err != nil {
		return nil, err
	}
	entries := slices.Concat(a.Data, b.Data, upper)
	sc, err := s.scaleOf(ctx, column(entries))
	if err == nil && sc.tops > 0 {
		err = fmt.Errorf("%w: a two-sided system cannot hold the top element, %v", ErrDomain, s.Top())
	}
	nodes := 2*m + n
	if err = cmp.Or(err, afford(ctx, 2*exactBytes(&sc, nodes)*float64(nodes), 0)); err != nil {
		return nil, err
	}
	if sc.whole && sc.largest <= 0x1p53 {
		sc.exactUpTo = math.Inf(1)
	}
	r := newRuler(&sc, nodes)
	g := &game{
		scale: &sc, ruler: &r, coefficients: Matrix{2 * m, n, entries[:2*m*n]}, upper: upper,
		gain: newMatrix(n, 2*m), cost: newMatrix(m, n),
		bound: slices.Repeat([]int{-1}, n), followers: make([][]int, 2*m), term: make([]int, 2*m),
		weight: newHeights(&r, nodes), previous: r.zeros(2 * m), lead: r.zeros(2 * m),
		depth: newHeights(&r, nodes), nothing: r.zero(),
	}
	shuffle := rand.New(rand.NewPCG(1, 1))
	g.unknowns, g.equations = shuffle.Perm(n), shuffle.Perm(m)
	g.open = newRanking(2*m, func(i, j int) bool { return g.lead[i].exceeds(g.lead[j]) })
	fill(g.cost.Data, math.Inf(-1))
	fill(g.gain.Data, math.Inf(-1))
	for i := range 2 * m {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		cost := g.cost.Row(i % m)
		for j, x := range g.coefficients.Row(i) {
			if x != s.Zero() {
				w := sc.scaled(x)
				g.gain.Row(j)[i], cost[j] = w+sc.doubt(w), max(cost[j], w-sc.doubt(w))
			}
		}
	}
	return g, nil
}

func (g *game) sides() int { return g.coefficients.Rows }

func (g *game) isZero(node int) bool { return math.IsInf(g.weight.floor[node], -1) }

// evaluate finds the weights under the policy by Dijkstra's method, with those under the last policy as potentials.
func (g *game) evaluate(ctx context.Context) error {
	if err := afford(ctx, 0, float64(len(g.gain.Data)+64*len(g.weight.floor))); err != nil {
		return err
	}
	for i := range g.followers {
		g.followers[i] = g.followers[i][:0]
		copy(g.previous[i], g.weight.exact[i])
	}
	for _, j := range g.unknowns {
		if side := g.bound[j]; side >= 0 {
			g.followers[side] = append(g.followers[side], j)
		}
	}
	var followed, others []int
	for i, followers := range g.followers {
		if len(followers) > 0 {
			followed = append(followed, i)
		} else {
			others = append(others, i)
		}
	}
	fill(g.weight.floor, math.Inf(-1))
	g.settled = g.settled[:0]
	for _, j := range g.unknowns {
		if g.bound[j] < 0 && g.upper[j] != g.Zero() && ctx.Err() == nil {
			g.weight.start(g.sides() + j)
			g.settle(j, g.sides()+j, g.scaled(g.upper[j]), followed)
		}
	}
	for len(g.open.nodes) > 0 && ctx.Err() == nil {
		side := g.open.pop()
		for _, j := range g.followers[side] {
			g.settle(j, side, -g.cost.At(side%g.cost.Rows, j), followed)
		}
	}
	// Nothing waits for the other sides, so they can take their terms in the shuffled order.
	for _, j := range g.unknowns {
		if !g.isZero(g.sides()+j) && ctx.Err() == nil {
			g.offer(j, others)
		}
	}
	return ctx.Err()
}

// settle gives unknown j the weight of a node plus w, and offers its terms to the sides.
func (g *game) settle(j, node int, w float64, sides []int) {
	g.weight.leave(node, g.nothing)
	g.weight.arrive(g.sides()+j, w)
	g.settled = append(g.settled, j)
	g.offer(j, sides)
}

func (g *game) offer(j int, sides []int) {
	weight, gains := g.weight, g.gain.Row(j)
	weight.leave(g.sides()+j, g.nothing)
	for k := weight.nextRaisable(sides, gains, 0); k < len(sides); k = weight.nextRaisable(sides, gains, k+1) {
		i := sides[k]
		if !weight.raises(i, gains[i]) {
			continue
		}
		weight.arrive(i, gains[i])
		g.term[i] = j
		if len(g.followers[i]) > 0 {
			g.lead[i].sub(weight.exact[i], g.previous[i])
			g.open.promote(i)
		}
	}
}

// improve gives each unknown its lowest bound, and reports whether any has changed.
func (g *game) improve(ctx context.Context) (improved bool, err error) {
	m, first, depth := g.cost.Rows, g.sides(), g.depth
	fill(depth.floor, math.Inf(1))
	for _, j := range g.settled {
		depth.offerFrom(g.nothing, g.weight.exact[first+j])
		depth.arrive(first+j, 0)
	}
	for _, i := range g.equations {
		if err := ctx.Err(); err != nil {
			return false, err
		}
		lesser := i
		if g.isZero(i+m) || !g.isZero(i) && g.weight.exact[i].exceeds(g.weight.exact[i+m]) {
			lesser = i + m
		}
		costs := g.cost.Row(i)
		if g.isZero(lesser) {
			for j, cost := range costs {
				if !math.IsInf(cost, -1) && !math.IsInf(depth.floor[first+j], 1) {
					depth.floor[first+j] = math.Inf(1)
					g.bound[j], improved = lesser, true
				}
			}
			continue
		}
		depth.offerFrom(g.nothing, g.weight.exact[lesser])
		ceiling := depth.ceiling
		for j, floor := range depth.floor[first:][:len(costs)] {
			if ceiling+costs[j] > floor && depth.raises(first+j, costs[j]) {
				depth.arrive(first+j, costs[j])
				g.bound[j], improved = lesser, true
			}
		}
	}
	return improved, nil
}

// solution follows the policy's paths again, with the coefficients as they were given.
func (g *game) solution() []float64 {
	x := slices.Repeat([]float64{g.Zero()}, len(g.upper))
	m, exact, doubt := g.cost.Rows, g.zeros(len(x)), make([]float64, len(x))
	for _, j := range g.settled {
		side := g.bound[j]
		if side < 0 {
			x[j] = g.upper[j]
			g.add(exact[j], exact[j], g.scaled(x[j]))
			continue
		}
		k := g.term[side]
		gain := g.coefficients.At(side, k)
		cost := g.Add(g.coefficients.At(side%m, j), g.coefficients.At(side%m+m, j))
		g.add(exact[j], exact[k], g.scaled(gain))
		g.add(exact[j], exact[j], -g.scaled(cost))
		doubt[j] = doubt[k] + g.doubt(g.scaled(gain)) + g.doubt(g.scaled(cost))
		x[j] = g.element(g.float(exact[j]), doubt[j]/1024)
		// The entries themselves give more digits than their logarithms do.
		if product := x[k] * gain; g.times() && isNormal(x[k]) && isNormal(product) {
			x[j] = product / cost
		}
	}
	return x
}
