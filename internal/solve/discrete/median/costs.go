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
	// offers holds for each point the candidates that can serve it, cheapest first. The cheapest costs 0.
	offers [][]offer
	// base is the sum of what was taken off to make that so.
	base float64
	// isWhole says that all the costs are whole numbers.
	isWhole bool
}

type offer struct {
	cost      float64
	candidate int32
}

// cost returns what a need adds to the sum at a distance.
func cost(need *facility.Need, distance float64) float64 {
	if need.IsCap {
		return max(need.Cost(distance), 0)
	}
	return need.Value(distance)
}

// total returns the sum of the terms at some sites.
func total(ledger *budget.Ledger, p *facility.Problem, sites []facility.Site) (float64, error) {
	var sum rounding.Sum
	for _, d := range p.Demands {
		for j := range d.Count {
			need, least := d.Need(j), math.Inf(1)
			for _, site := range sites {
				least = min(least, d.From(site, j))
			}
			sum.Add(cost(&need, least))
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
		lists := make([][]offer, d.Count)
		err := search.ShareRange(ledger, d.Count, 32*p.Candidates, func(lo, hi int) {
			for j := lo; j < hi; j++ {
				lists[j] = offersTo(&d, j, p.Candidates)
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
				c.offers = append(c.offers, list)
			}
		}
	}
	c.base = base.Value()
	return c, nil
}

func offersTo(d *facility.Demand, j, candidates int) []offer {
	need, list := d.Need(j), make([]offer, 0, candidates)
	for i := range candidates {
		if v := cost(&need, d.FromCandidate(i, j)); !math.IsInf(v, 1) {
			list = append(list, offer{v, int32(i)})
		}
	}
	slices.SortFunc(list, func(a, b offer) int {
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
	for _, list := range c.offers {
		k := slices.IndexFunc(list, func(o offer) bool { return isOpen[o.candidate] })
		if k < 0 {
			return math.Inf(1)
		}
		sum.Add(list[k].cost)
	}
	return sum.Value()
}

// accuracy is the fraction of the cost above the base by which a sum that is called least may miss it.
const accuracy = 1e-10

// rulesOut reports whether nothing above the bound improves on the best cost.
func (c *costs) rulesOut(bound, best float64) bool {
	if c.isWhole {
		return bound > best-1 || bound >= best
	}
	return bound >= best*(1-accuracy)
}
