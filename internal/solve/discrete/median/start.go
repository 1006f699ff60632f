package median

import (
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/rounding"
	"github.com/tropic-lang/tropic/internal/solve/discrete/facility"
	"github.com/tropic-lang/tropic/internal/solve/search"
)

// This file gives a large problem a bound and a good incumbent before its costs are sorted, which takes far longer, so
// that a search that is stopped early has both.

// isLarge reports whether sorting the costs takes long enough to be stopped.
func isLarge(p *facility.Problem) bool {
	pairs := 0.0
	for _, d := range p.Demands {
		pairs += float64(d.Count) * float64(p.Candidates)
	}
	return pairs > 1e6
}

// client is a point with its two cheapest sites, by their slots.
type client struct {
	facility.Entry
	table *facility.Table
	point int
	slots [2]int
	costs [2]float64
}

func (c *client) costAt(candidate int) float64 {
	return cost(&c.Entry, c.table.FromCandidate(candidate, c.point))
}

func (c *client) admit(slot int, cost float64) {
	if cost < c.costs[0] {
		c.slots, c.costs = [2]int{slot, c.slots[0]}, [2]float64{cost, c.costs[0]}
	} else if cost < c.costs[1] {
		c.slots[1], c.costs[1] = slot, cost
	}
}

func (c *client) serve(sites []float64) {
	c.slots, c.costs = [2]int{-1, -1}, [2]float64{math.Inf(1), math.Inf(1)}
	for slot, site := range sites {
		c.admit(slot, c.costAt(int(site)))
	}
}

// start raises the run's bound, and improves its incumbent, whose value is finite.
func (s *solver) start(p *facility.Problem) error {
	const clientBytes = 96
	var clients []client
	for _, d := range p.Demands {
		if err := s.ledger.Take(clientBytes * d.Count); err != nil {
			return err
		}
		defer s.ledger.Release(clientBytes * d.Count)
		for j := range d.Count {
			clients = append(clients, client{Entry: d.Entry(j), table: d.Table, point: j})
		}
	}
	if err := s.boundByCheapest(clients, p.Candidates); err != nil {
		return err
	}
	return s.swapEagerly(clients, p.Candidates)
}

// boundByCheapest serves each point from a distance of 0, or from its nearest candidate where a matrix has less.
func (s *solver) boundByCheapest(clients []client, candidates int) error {
	err := search.ShareRange(s.ledger, len(clients), candidates, func(lo, hi int) {
		for k := lo; k < hi; k++ {
			c, nearest := &clients[k], 0.0
			for i := 0; i < candidates && c.table.Matrix != nil; i++ {
				nearest = min(nearest, c.table.FromCandidate(i, c.point))
			}
			c.costs[0] = cost(&c.Entry, nearest)
		}
	})
	if err != nil {
		return err
	}
	var bound rounding.Sum
	for k := range clients {
		bound.Add(clients[k].costs[0])
	}
	s.run.Bound = bound.Value()
	return nil
}

// swapEagerly goes round the candidates, and swaps each in at once if that saves anything, as in Schubert and
// Rousseeuw's FasterPAM (2021). It needs no table, and the run has every gain as soon as it is made.
func (s *solver) swapEagerly(clients []client, candidates int) error {
	const mostRounds = 4
	sites := slices.Clone(s.run.Point)
	for k := range clients {
		clients[k].serve(sites)
		if err := s.ledger.Spend(len(sites)); err != nil {
			return err
		}
	}
	losses := make([]float64, len(sites))
	for turn, idle := 0, 0; turn < mostRounds*candidates && idle < candidates; turn++ {
		// The stride keeps candidates that are listed by district from pulling all the sites into the first ones.
		candidate, gain := int(int64(turn)*2654435761%int64(candidates)), 0.0
		clear(losses)
		for k := range clients {
			c := &clients[k]
			if cost := c.costAt(candidate); cost < c.costs[0] {
				gain += c.costs[0] - cost
			} else {
				losses[c.slots[0]] += min(cost, c.costs[1]) - c.costs[0]
			}
		}
		idle++
		if slot := slices.Index(losses, slices.Min(losses)); gain > losses[slot] {
			sites[slot], idle = float64(candidate), 0
			s.run.Offer(slices.Sorted(slices.Values(sites)), reassign(clients, sites, slot))
		}
		if err := s.ledger.Spend(8 * len(clients)); err != nil {
			return err
		}
	}
	return nil
}

// reassign takes in a new site in a slot, and returns the total cost.
func reassign(clients []client, sites []float64, slot int) float64 {
	var total rounding.Sum
	for k := range clients {
		c := &clients[k]
		if c.slots[0] == slot || c.slots[1] == slot {
			c.serve(sites)
		} else {
			c.admit(slot, c.costAt(int(sites[slot])))
		}
		total.Add(c.costs[0])
	}
	return total.Value()
}
