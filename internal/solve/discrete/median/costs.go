package median

import (
	"cmp"
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/rounding"
	"github.com/tropic-lang/tropic/internal/solve/discrete/facility"
	"github.com/tropic-lang/tropic/internal/solve/search"
)

// costs is the problem as a table. A cap is a point that its allowed candidates serve for nothing.
type costs struct {
	candidates, sites int
	// arcs holds for each point the candidates that can serve it, cheapest first. The cheapest costs 0.
	arcs [][]arc
	// base is the sum of what was taken off to make that so.
	base float64
	// isWhole says that all the costs are whole numbers.
	isWhole bool
}

// arc is a candidate that can serve a point, and at what cost.
type arc struct {
	cost      float64
	candidate int32
}

// cost returns what an entry adds to the sum at a distance.
func cost(entry *facility.Entry, distance float64) float64 {
	if entry.IsCap {
		return max(entry.Cost(distance), 0)
	}
	return entry.Value(distance)
}

// total returns the sum of the terms at some sites.
func total(ledger *budget.Ledger, p *facility.Problem, sites []facility.Site) (float64, error) {
	var sum rounding.Sum
	for _, d := range p.Demands {
		for j := range d.Count {
			entry, least := d.Entry(j), math.Inf(1)
			for _, site := range sites {
				least = min(least, d.From(site, j))
			}
			sum.Add(cost(&entry, least))
			if err := ledger.Spend(len(sites)); err != nil {
				return math.Inf(1), err
			}
		}
	}
	return sum.Value(), nil
}

// newCosts tabulates a problem that some sites solve at a finite cost.
func newCosts(ledger *budget.Ledger, p *facility.Problem) (*costs, error) {
	c := &costs{candidates: p.Candidates, sites: p.Sites, isWhole: true}
	var base rounding.Sum
	for _, d := range p.Demands {
		if err := ledger.Take(d.Count * (16*p.Candidates + 32)); err != nil {
			return nil, err
		}
		lists := make([][]arc, d.Count)
		err := search.ShareRange(ledger, d.Count, 32*p.Candidates, func(lo, hi int) {
			for j := lo; j < hi; j++ {
				lists[j] = arcsTo(&d, j, p.Candidates)
			}
		})
		if err != nil {
			return nil, err
		}
		for _, list := range lists {
			least := list[0].cost
			base.Add(least)
			for k := range list {
				list[k].cost -= least
				c.isWhole = c.isWhole && list[k].cost == math.Trunc(list[k].cost)
			}
			// A point that all candidates serve alike decides nothing.
			if len(list) < p.Candidates || list[len(list)-1].cost > 0 {
				c.arcs = append(c.arcs, list)
			}
		}
	}
	c.base = base.Value()
	return c, nil
}

func arcsTo(d *facility.Demand, j, candidates int) []arc {
	entry := d.Entry(j)
	list := make([]arc, 0, candidates)
	for i := range candidates {
		if v := cost(&entry, d.FromCandidate(i, j)); !math.IsInf(v, 1) {
			list = append(list, arc{v, int32(i)})
		}
	}
	slices.SortFunc(list, func(a, b arc) int {
		if a.cost == b.cost {
			return int(a.candidate - b.candidate)
		}
		return cmp.Compare(a.cost, b.cost)
	})
	return list
}

// costOf returns the cost of some sites above the base.
func (c *costs) costOf(sites []int32) float64 {
	isOpen := make([]bool, c.candidates)
	for _, i := range sites {
		isOpen[i] = true
	}
	var sum rounding.Sum
	for _, list := range c.arcs {
		k := slices.IndexFunc(list, func(a arc) bool { return isOpen[a.candidate] })
		if k < 0 {
			return math.Inf(1)
		}
		sum.Add(list[k].cost)
	}
	return sum.Value()
}

// accuracy is the fraction of the cost above the base by which a sum that is called least may miss it.
const accuracy = 1e-10

// prunes reports whether nothing above the bound improves on the incumbent's cost.
func (c *costs) prunes(bound, incumbent float64) bool {
	if c.isWhole {
		return bound > incumbent-1 || bound >= incumbent
	}
	return bound >= incumbent*(1-accuracy)
}
