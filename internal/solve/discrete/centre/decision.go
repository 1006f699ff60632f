package centre

import (
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/solve/discrete/facility"
	"github.com/tropic-lang/tropic/internal/solve/discrete/setcover"
)

// decision is a decision problem: it asks whether the objective can be at most its target.
type decision struct {
	target    float64
	hasTarget bool
	// The rest is the set cover of the rows that there were when it was built. search is nil between two such.
	search *setcover.Search
	family *family
	rows   int
	next   float64
	bytes  int
}

// levelAndLimit returns the level that no cost may pass, and the most sites, for a target.
func (s *solver) levelAndLimit(target float64) (level float64, limit int) {
	if s.minimisesCount {
		return 0, int(target)
	}
	return target, s.Sites
}

// formulate builds the decision problem's set cover of the given rows.
func (s *solver) formulate(p *decision, rows []row) (err error) {
	level, limit := s.levelAndLimit(p.target)
	held := s.ledger.Held()
	defer func() { p.bytes = int(s.ledger.Held() - held) }()
	p.rows = len(rows)
	p.family = setcover.NewFamily[facility.Site](s.ledger, p.rows)
	if p.next, err = s.space.columns(p.family, rows, level); err != nil {
		return err
	}
	if s.minimisesCount {
		p.next = p.target + 1
	}
	warmStart := make([]setcover.Bits, len(s.cover))
	for k, site := range s.cover {
		warmStart[k] = setcover.NewBits(len(rows))
		for i := range rows {
			// A free site lies on the rim of its rows' discs, on either side by rounding.
			if rows[i].Cost(rows[i].table.From(site, rows[i].Point)*(1-1e-9)) <= level {
				warmStart[k].Add(i)
			}
		}
	}
	if p.search, err = p.family.Search(limit, warmStart); err == nil {
		s.steps += p.search.Steps
	}
	return err
}

// release frees the decision problem's set cover.
func (s *solver) release(p *decision) {
	s.ledger.Release(p.bytes)
	*p = decision{target: p.target, hasTarget: p.hasTarget}
}

// advance works on a decision problem for about so many steps, of which localShare goes to local search.
// It updates the value and the bound.
func (s *solver) advance(p *decision, steps int, localShare float64) (setcover.Outcome, error) {
	for end := s.steps + steps; s.steps < end; {
		if p.search == nil {
			if err := s.formulate(p, s.rows); err != nil {
				return setcover.Undecided, err
			}
		}
		before := p.search.Steps
		outcome, err := p.search.Run(s.ledger, max(end-s.steps, 1), localShare)
		s.steps += p.search.Steps - before
		if err != nil || outcome == setcover.Undecided {
			return outcome, err
		}
		if outcome == setcover.Impossible {
			s.run.Bound = max(s.run.Bound, p.next)
			s.release(p)
			return outcome, nil
		}
		s.cover = nil
		for _, column := range p.search.Cover() {
			s.cover = append(s.cover, p.family.Tag(column))
		}
		formulated := p.rows
		s.release(p)
		if err := s.generateRows(p.target); err != nil {
			return setcover.Undecided, err
		}
		if s.run.Value <= p.target {
			return outcome, nil
		}
		if len(s.rows) == formulated {
			// The cover meets every entry, but for rounding.
			s.resolution = 2 * (s.run.Value - p.target)
			return outcome, nil
		}
	}
	return setcover.Undecided, nil
}

// generateRows adds rows that the latest cover misses, for as long as recentring makes it cover those too.
func (s *solver) generateRows(target float64) error {
	level, _ := s.levelAndLimit(target)
	for isRepair := false; ; isRepair = true {
		rows := len(s.rows)
		sites, cost, err := s.locateAndAllocate(s.cover)
		if err != nil {
			return err
		}
		s.cover = sites
		if cost > level && isRepair {
			return nil
		}
		if err := s.separate(sites, target); err != nil || s.run.Value <= target || len(s.rows) == rows {
			return err
		}
	}
}

// locateAndAllocate assigns the rows and recentres the sites in turn, as in Cooper's method, for as long as that helps.
// It returns the sites with their greatest cost.
func (s *solver) locateAndAllocate(sites []facility.Site) (moved []facility.Site, cost float64, err error) {
	cost = math.Inf(1)
	const mostRounds = 8
	for range mostRounds {
		if sites, err = s.centredOnRows(sites); err != nil {
			return nil, 0, err
		}
		last := cost
		cost = math.Inf(-1)
		for i := range s.rows {
			_, distance := s.rows[i].nearest(sites)
			cost = max(cost, s.rows[i].Cost(distance))
		}
		s.steps += 8 * len(s.rows) * len(sites)
		if cost >= last {
			break
		}
	}
	return sites, cost, nil
}

// separate improves some sites and keeps them if they are the best.
// It adds to the rows entries that they leave above the target.
func (s *solver) separate(sites []facility.Site, target float64) error {
	level, limit := s.levelAndLimit(target)
	if fails, err := s.failsPool(sites, level); fails || err != nil {
		return err
	}
	if err := s.assign(sites); err != nil {
		return err
	}
	clear(s.missed)
	worst, count := noEntry, 0
	for h := range s.entryCosts() {
		if h.cost > level {
			s.missed.Add(h.number)
			count++
		}
		if h.exceeds(worst) {
			worst = h
		}
	}
	if err := s.growPool(count); err != nil {
		return err
	}
	// Among many points improving costs more than another cover does, so it is kept for sites that are already good.
	const manyPerRow = 64
	if len(s.current.owners) > manyPerRow*(len(s.rows)+manyPerRow) && len(sites) == limit && count > 0 {
		s.offer(sites, worst.cost)
		s.addWorst(level)
		return nil
	}
	if err := s.improve(limit); err != nil || s.run.Value <= target || s.addWorst(level) {
		return err
	}
	err := s.assign(sites)
	if err == nil {
		s.addWorst(level)
	}
	return err
}

// improve opens any spare sites, and recentres all for as long as that helps.
func (s *solver) improve(limit int) error {
	enough := s.run.Bound
	if s.minimisesCount {
		enough = 0
	}
	last := math.Inf(1)
	for round := 0; ; round++ {
		worst, err := s.fill(limit, enough)
		if err != nil {
			return err
		}
		isIncumbent := s.offer(s.current.sites, worst.cost)
		isLarge := len(s.current.owners) >= pooledEntries
		if len(s.current.sites) == 0 || (round > 0 && worst.cost >= last) || (round >= 2 && (!isIncumbent || isLarge)) {
			return nil
		}
		sites, err := s.recentred()
		if err != nil {
			return err
		}
		if err := s.assign(sites); err != nil {
			return err
		}
		last = worst.cost
	}
}

// offer makes sites with the given greatest cost the incumbent if they are better, and reports whether they are.
func (s *solver) offer(sites []facility.Site, cost float64) bool {
	value := cost
	if s.minimisesCount {
		if cost > 0 {
			return false
		}
		value = float64(len(s.completed(sites)))
	}
	if value >= s.run.Value {
		return false
	}
	s.best = slices.Clone(sites)
	return s.run.Offer(s.PointOf(s.completed(sites)), value)
}

// addWorst adds to the rows each site's worst entry, of those that are above the level and that the latest cover
// missed. It reports whether it added any.
func (s *solver) addWorst(level float64) (added bool) {
	worst := slices.Repeat([]entryCost{noEntry}, max(len(s.current.sites), 1))
	for h := range s.entryCosts() {
		own := &worst[s.current.owners[h.number]]
		if h.cost > level && h.exceeds(*own) && s.missed.Has(h.number) && !s.isRow.Has(h.number) {
			*own = h
		}
	}
	for _, h := range worst {
		added = (h.number >= 0 && s.addRow(h.number)) || added
	}
	return added
}
