package centre

import (
	"cmp"
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/solve/discrete/facility"
	"github.com/tropic-lang/tropic/internal/solve/discrete/setcover"
	"github.com/tropic-lang/tropic/internal/solve/search"
)

// candidates is a finite space.
type candidates struct {
	ledger *budget.Ledger
	tree   *group
}

// traversal gathers the columns of the candidates at one level.
type traversal struct {
	ledger *budget.Ledger
	family *family
	rows   []row
	level  float64
	// next is at most the least cost above the level that would add to a column.
	next float64
	// columns is scratch.
	columns setcover.Bits
}

func (c *candidates) columns(family *family, rows []row, level float64) (next float64, err error) {
	all := make([]int32, len(rows))
	for i := range all {
		all[i] = int32(i)
	}
	d := traversal{ledger: c.ledger, family: family, rows: rows, level: level, next: math.Inf(1)}
	none := setcover.NewBits(len(rows))
	const coarseGroups, largeTree = 512, 1 << 14
	n := len(c.tree.members)
	if n < largeTree {
		err = d.visit(c.tree, none, all, 0)
		return d.next, err
	}
	// A coarse first pass finds columns that let the second pass over most of a large tree, a part on each core.
	if err := d.visit(c.tree, none, all, n/coarseGroups); err != nil {
		return 0, err
	}
	parts := c.tree.parts(3)
	traversals, errs := make([]traversal, len(parts)), make([]error, len(parts))
	err = search.Share(c.ledger, len(parts), math.MaxInt32, func(k int) int {
		counter := &budget.Counter{Meter: budget.Unlimited(c.ledger.Context())}
		own := budget.NewLedger(counter)
		found := setcover.NewFamily[facility.Site](own, len(rows))
		traversals[k] = traversal{ledger: own, family: found, rows: rows, level: level, next: math.Inf(1)}
		if errs[k] = traversals[k].family.AddAll(family); errs[k] == nil {
			errs[k] = traversals[k].visit(parts[k], none, all, 0)
		}
		return counter.Ops
	})
	for k := 0; k < len(parts) && err == nil; k++ {
		if err = cmp.Or(errs[k], c.ledger.Reserve(c.ledger.Held()+traversals[k].ledger.Held())); err == nil {
			d.next = min(d.next, traversals[k].next)
			err = family.AddAll(traversals[k].family)
		}
	}
	return d.next, err
}

// visit adds the columns of a group, whose members all meet the rows in met and may meet the open ones.
// A group of at most few members gives only its middle's.
func (d *traversal) visit(g *group, met setcover.Bits, open []int32, few int) error {
	if err := d.ledger.Spend(8 * len(open) * (1 + min(len(g.members), 16))); err != nil {
		return err
	}
	met = slices.Clone(met)
	doubtful := make([]int32, 0, len(open))
	for _, i := range open {
		switch least, greatest := g.costs(&d.rows[i]); {
		case greatest <= d.level:
			met.Add(int(i))
		case least <= d.level:
			doubtful = append(doubtful, i)
		case least < d.next:
			d.next = least
		}
	}
	d.columns = append(d.columns[:0], met...)
	for _, i := range doubtful {
		d.columns.Add(int(i))
	}
	switch {
	case d.family.Dominates(d.columns):
		return nil
	case len(doubtful) == 0, len(g.members) <= few:
		return d.add([]int32{int32(g.middle)}, met, doubtful)
	case g.halves == nil:
		return d.add(g.members, met, doubtful)
	}
	for _, half := range g.halves {
		if err := d.visit(half, met, doubtful, few); err != nil {
			return err
		}
	}
	return nil
}

// add adds the columns of a few candidates.
func (d *traversal) add(members []int32, met setcover.Bits, doubtful []int32) error {
	d.columns = d.columns[:0]
	for range members {
		d.columns = append(d.columns, met...)
	}
	column := func(k int) setcover.Bits { return d.columns[k*len(met) : (k+1)*len(met)] }
	distances := make([]float64, len(members))
	for _, i := range doubtful {
		r := &d.rows[i]
		r.table.FromCandidates(members, r.Point, distances)
		for k, distance := range distances {
			if cost := r.Cost(distance); cost <= d.level {
				column(k).Add(int(i))
			} else if cost < d.next {
				d.next = cost
			}
		}
	}
	for k, candidate := range members {
		if err := d.family.Add(column(k), facility.Site{Candidate: int(candidate)}); err != nil {
			return err
		}
	}
	return nil
}

func (c *candidates) centre(rows []row, site facility.Site) (better facility.Site, steps int) {
	least := greatestCost(rows, site)
	isBelow := func(cost func(*row) float64) bool {
		for i := len(rows) - 1; i >= 0; i-- {
			steps += 8
			if cost(&rows[i]) >= least {
				return false
			}
		}
		return true
	}
	try := func(candidate int) {
		if isBelow(func(r *row) float64 { return r.Cost(r.table.FromCandidate(candidate, r.Point)) }) {
			site = facility.Site{Candidate: candidate}
			least = greatestCost(rows, site)
		}
	}
	// Breadth first, so that a good site is known before the groups are many.
	for queue := []*group{c.tree}; len(queue) > 0; queue = queue[1:] {
		g := queue[0]
		leastCost := func(r *row) float64 {
			cost, _ := g.costs(r)
			return cost
		}
		if !isBelow(leastCost) {
			continue
		}
		try(g.middle)
		queue = append(queue, g.halves...)
		for k := 0; k < len(g.members) && g.halves == nil; k++ {
			try(int(g.members[k]))
		}
	}
	return site, steps
}

func (c *candidates) closest(r row) (site facility.Site, steps int) {
	r.Entry = facility.Entry{Weight: 1, Existing: math.Inf(1)}
	return c.centre([]row{r}, facility.Site{})
}
