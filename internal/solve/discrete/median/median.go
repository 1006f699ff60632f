// Package median solves the p-median problem: it chooses p candidates so that the sum of the terms is least.
//
// Pricing out "each point is served once" leaves a problem that sorting solves, and whose value is a bound (Cornuéjols,
// Fisher and Nemhauser, 1977). Subgradient steps raise the bound, its margins fix candidates open or closed, swaps
// improve the sites that it suggests, and branching on a candidate does the rest.
package median

import (
	"cmp"
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/solve/discrete/centre"
	"github.com/tropic-lang/tropic/internal/solve/discrete/facility"
	"github.com/tropic-lang/tropic/internal/solve/model"
	"github.com/tropic-lang/tropic/internal/solve/search"
)

// Solve returns the candidates whose terms have the least sum.
func Solve(meter budget.Meter, p *facility.Problem) (*facility.Result, error) {
	s := &solver{result: &facility.Result{}}
	ended, err := search.Do(meter, p.Limits, func(run *search.Run) error {
		s.run, s.ledger = run, budget.NewLedger(run)
		return s.solve(p)
	})
	finished := ended.IsFinished()
	if err != nil {
		return nil, err
	}
	r := s.result
	r.Value, r.Bound = s.run.Value, min(s.run.Bound, s.run.Value)
	if r.Status = facility.StatusOf(finished || r.Conflict != nil, r.Value); r.Status == model.Optimal {
		r.Bound = r.Value
	}
	return r, nil
}

type solver struct {
	run    *search.Run
	ledger *budget.Ledger
	*costs
	best   choice
	result *facility.Result
}

// choice is some candidates with their total cost.
type choice struct {
	sites []int32
	cost  float64
}

func (s *solver) solve(p *facility.Problem) error {
	unlimited := *p
	unlimited.Limits = search.Limits{}
	first, err := centre.Feasible(s.run, &unlimited)
	if err != nil {
		return err
	}
	if s.result.Conflict = first.Conflict; !first.Status.HasValue() {
		return s.run.Context().Err()
	}
	s.result.Sites = first.Sites
	if s.run.Value, err = total(s.ledger, p, first.Sites); err != nil || math.IsInf(s.run.Value, -1) {
		return err
	}
	if s.costs, err = newCosts(s.ledger, p); err != nil {
		return err
	}
	s.run.Bound = s.base
	var sites []int32
	for _, site := range first.Sites {
		sites = append(sites, int32(site.Candidate))
	}
	s.best.cost = math.Inf(1)
	s.offer(choice{sites, s.costOf(sites)})
	if math.IsInf(s.best.cost+s.base, 0) {
		return model.ErrOverflow
	}
	w := s.newWorker()
	w.improve(slices.Clone(sites))
	s.offer(w.best)
	return s.branch()
}

func (s *solver) offer(c choice) {
	if c.cost >= s.best.cost {
		return
	}
	s.best, s.run.Value, s.result.Sites = c, s.base+c.cost, nil
	for _, i := range slices.Sorted(slices.Values(c.sites)) {
		s.result.Sites = append(s.result.Sites, facility.Site{Candidate: int(i)})
	}
}

// lanes is how many nodes are worked on at a time. It is fixed, so that the answer does not depend on the cores.
const lanes = 8

// branch works on the nodes of least bound until none is left.
func (s *solver) branch() error {
	open := []*node{s.root()}
	for {
		open = slices.DeleteFunc(open, func(n *node) bool { return s.rulesOut(n.bound, s.best.cost) })
		if len(open) == 0 {
			return nil
		}
		slices.SortStableFunc(open, func(a, b *node) int { return cmp.Compare(b.bound, a.bound) })
		s.run.Bound = s.base + open[len(open)-1].bound
		nodeBytes := 8*len(s.offers) + s.candidates + 128
		bytes := (len(open) + 8*lanes) * nodeBytes
		for _, n := range open {
			if n.paused != nil {
				bytes += 16*len(s.offers) + 8*s.candidates
			}
		}
		if err := s.run.Reserve(s.ledger.Held() + float64(bytes)); err != nil {
			return err
		}
		rest := max(len(open)-lanes, 0)
		workers, children := make([]*worker, len(open)-rest), make([][]*node, len(open)-rest)
		err := search.Share(s.run, len(workers), math.MaxInt32, func(lane int) int {
			workers[lane] = s.newWorker()
			children[lane] = workers[lane].expand(open[rest+lane])
			return workers[lane].steps
		})
		for _, w := range workers {
			if w != nil {
				s.offer(w.best)
			}
		}
		if err != nil {
			return err
		}
		open = append(open[:rest], slices.Concat(children...)...)
	}
}
