package centre

import (
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/solve/discrete/facility"
)

// Among very many entries a pass over all costs more than a cover does. So a cover is first tried on a pool: a sample
// of the entries, and those that earlier covers missed.
const (
	// pooledEntries is the least number of entries that has a pool.
	pooledEntries = 1 << 15
	// poolGrowth is the most that one pass over all adds to the pool.
	poolGrowth = 1 << 11
)

// pooled is an entry in the pool, with the position of the site that last served it.
type pooled struct {
	row
	owner int
}

// failsPool reports whether the sites leave any of the pool above the level. It adds each site's worst to the rows.
func (s *solver) failsPool(sites []facility.Site, level float64) (fails bool, err error) {
	if len(sites) == 0 {
		return false, nil
	}
	worst := slices.Repeat([]entryCost{noEntry}, len(sites))
	for i := range s.pool {
		r := &s.pool[i]
		// Most are served as they were last time.
		if r.owner < len(sites) && r.costAt(sites[r.owner]) <= level {
			continue
		}
		var distance float64
		r.owner, distance = r.nearest(sites)
		h := entryCost{s.number(&r.row), r.Cost(distance), distance}
		if h.cost > level && h.exceeds(worst[r.owner]) && !s.isRow.Has(h.number) {
			worst[r.owner] = h
		}
	}
	for _, h := range worst {
		fails = (h.number >= 0 && s.addRow(h.number)) || fails
	}
	steps := 4 * len(s.pool) * len(sites)
	s.steps += steps
	return fails, s.run.Work(steps)
}

// growPool adds an even sample of the entries that the latest cover missed, of which there are so many.
func (s *solver) growPool(missed int) error {
	entries := len(s.current.owners)
	if entries < pooledEntries || len(s.pool) > entries/8 {
		return nil
	}
	stride, before := missed/poolGrowth+1, len(s.pool)
	for number := range entries {
		if s.missed.Has(number) {
			if missed--; missed%stride == 0 {
				s.pool = append(s.pool, pooled{row: s.row(number)})
			}
		}
	}
	return s.ledger.Take(2 * rowBytes * (len(s.pool) - before))
}

// nearest returns the position of the site nearest to the row's point, and its distance.
func (r *row) nearest(sites []facility.Site) (owner int, distance float64) {
	distance = math.Inf(1)
	for k, site := range sites {
		if d := r.table.From(site, r.Point); d < distance {
			owner, distance = k, d
		}
	}
	return owner, distance
}
