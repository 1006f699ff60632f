package median

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func randomCosts(r *rand.Rand, candidates, points int, unit float64) *costs {
	c := &costs{candidates: candidates, sites: 3}
	for range points {
		list := make([]offer, candidates)
		for i := range list {
			list[i] = offer{unit * r.Float64(), int32(i)}
		}
		slices.SortFunc(list, func(a, b offer) int { return cmp.Compare(a.cost, b.cost) })
		for k := candidates - 1; k >= 0; k-- {
			list[k].cost -= list[0].cost
		}
		c.offers = append(c.offers, list)
	}
	return c
}

func leastOfAllTriples(c *costs) float64 {
	least := math.Inf(1)
	for i := range int32(c.candidates) {
		for j := range i {
			for k := range j {
				least = min(least, c.costOf([]int32{i, j, k}))
			}
		}
	}
	return least
}

// In a large problem one step of the ascent uses up a turn. Workers that start with none left stand in for that.
func TestASearchEndsWhenEveryStepUsesUpItsTurn(t *testing.T) {
	const mostTurns = 100_000
	r := rand.New(rand.NewPCG(1, 2))
	for trial := range 20 {
		c := randomCosts(r, 12, 60, math.Pow(10, float64(r.IntN(25)-9)))
		first := []int32{0, 1, 2}
		best, open := choice{first, c.costOf(first)}, []*node{c.root()}
		for turns := 0; len(open) > 0; turns++ {
			if turns == mostTurns {
				t.Fatalf("trial %d has not ended after %d turns", trial, turns)
			}
			w, last := &worker{costs: c, ctx: t.Context(), best: best, steps: 16 * turn}, len(open)-1
			open = append(open[:last], w.expand(open[last])...)
			best = w.best
		}
		if want := leastOfAllTriples(c); math.Abs(best.cost-want) > 1e-9*want {
			t.Errorf("trial %d gives %v, want %v", trial, best.cost, want)
		}
	}
}
