package centre

import (
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/solve/discrete/facility"
	"github.com/tropic-lang/tropic/internal/solve/discrete/setcover"
)

// probe asks whether the objective can be at most its target.
type probe struct {
	target  float64
	isAimed bool
	// The rest is the question on the rows that there were when it was put. search is nil between two such.
	search *setcover.Search
	family *setcover.Family[facility.Site]
	rows   int
	next   float64
	bytes  int
}

// terms returns the level that no cost may pass, and the most sites, for a target.
func (s *solver) terms(target float64) (level float64, limit int) {
	if s.counts {
		return 0, int(target)
	}
	return target, s.Sites
}

// pose states the probe's question on the given rows.
func (s *solver) pose(p *probe, rows []row) (err error) {
	level, limit := s.terms(p.target)
	held := s.ledger.Held()
	defer func() { p.bytes = int(s.ledger.Held() - held) }()
	p.family, p.rows = setcover.NewFamily[facility.Site](s.ledger, len(rows)), len(rows)
	if p.next, err = s.space.columns(p.family, rows, level); err != nil {
		return err
	}
	if s.counts {
		p.next = p.target + 1
	}
	hints := make([]setcover.Bits, len(s.hint))
	for k, site := range s.hint {
		hints[k] = setcover.NewBits(len(rows))
		for i := range rows {
			// A free site lies on the rim of its rows' discs, on either side by rounding.
			if rows[i].Cost(rows[i].table.From(site, rows[i].Point)*(1-1e-9)) <= level {
				hints[k].Add(i)
			}
		}
	}
	if p.search, err = p.family.Search(limit, hints); err == nil {
		s.steps += p.search.Steps
	}
	return err
}

// drop ends the probe's question.
func (s *solver) drop(p *probe) {
	s.ledger.Release(p.bytes)
	*p = probe{target: p.target, isAimed: p.isAimed}
}

// advance works on a probe for about so many steps, of which the fraction walking goes to local search.
// It updates the value and the bound.
func (s *solver) advance(p *probe, steps int, walking float64) (setcover.Outcome, error) {
	for end := s.steps + steps; s.steps < end; {
		if p.search == nil {
			if err := s.pose(p, s.rows); err != nil {
				return setcover.Undecided, err
			}
		}
		before := p.search.Steps
		outcome, err := p.search.Run(s.ledger, max(end-s.steps, 1), walking)
		if s.steps += p.search.Steps - before; err != nil || outcome == setcover.Undecided {
			return outcome, err
		}
		if outcome == setcover.Impossible {
			s.run.Bound = max(s.run.Bound, p.next)
			s.drop(p)
			return outcome, nil
		}
		s.hint = nil
		for _, column := range p.search.Cover() {
			s.hint = append(s.hint, p.family.Tag(column))
		}
		posed := p.rows
		s.drop(p)
		if err := s.pursue(p.target); err != nil {
			return setcover.Undecided, err
		}
		if s.run.Value <= p.target {
			return outcome, nil
		}
		if len(s.rows) == posed {
			// The cover meets every entry, but for rounding.
			s.blur = 2 * (s.run.Value - p.target)
			return outcome, nil
		}
	}
	return setcover.Undecided, nil
}

// pursue learns from the hint, which is a cover, for as long as recentring makes it cover the new rows too.
func (s *solver) pursue(target float64) error {
	level, _ := s.terms(target)
	for isRepair := false; ; isRepair = true {
		rows := len(s.rows)
		sites, cost, err := s.settledOnRows(s.hint)
		if err != nil {
			return err
		}
		if s.hint = sites; cost > level && isRepair {
			return nil
		}
		if err := s.learn(sites, target); err != nil || s.run.Value <= target || len(s.rows) == rows {
			return err
		}
	}
}

// settledOnRows recentres the sites on the rows for as long as that helps, and returns them with their greatest cost.
func (s *solver) settledOnRows(sites []facility.Site) (settled []facility.Site, cost float64, err error) {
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
		if s.steps += 8 * len(s.rows) * len(sites); cost >= last {
			break
		}
	}
	return sites, cost, nil
}

// learn improves some sites and keeps them if they are the best. It adds to the rows entries that they leave above the target.
func (s *solver) learn(sites []facility.Site, target float64) error {
	level, limit := s.terms(target)
	if fails, err := s.failsPool(sites, level); fails || err != nil {
		return err
	}
	if err := s.serve(sites); err != nil {
		return err
	}
	clear(s.missed)
	worst, count := noHardship, 0
	for h := range s.hardships() {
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
	err := s.serve(sites)
	if err == nil {
		s.addWorst(level)
	}
	return err
}

// improve opens any spare sites, and recentres all for as long as that helps.
func (s *solver) improve(limit int) error {
	enough := s.run.Bound
	if s.counts {
		enough = 0
	}
	last := math.Inf(1)
	for round := 0; ; round++ {
		worst, err := s.fill(limit, enough)
		if err != nil {
			return err
		}
		isRecord := s.offer(s.current.sites, worst.cost)
		isLarge := len(s.current.owners) >= pooledEntries
		if len(s.current.sites) == 0 || (round > 0 && worst.cost >= last) || (round >= 2 && (!isRecord || isLarge)) {
			return nil
		}
		sites, err := s.recentred()
		if err != nil {
			return err
		}
		if err := s.serve(sites); err != nil {
			return err
		}
		last = worst.cost
	}
}

// offer keeps sites with the given greatest cost if they are the best so far, and reports whether they are.
func (s *solver) offer(sites []facility.Site, cost float64) bool {
	value := cost
	if s.counts {
		if value = float64(len(s.completed(sites))); cost > 0 {
			return false
		}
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
	worst := slices.Repeat([]hardship{noHardship}, max(len(s.current.sites), 1))
	for h := range s.hardships() {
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
