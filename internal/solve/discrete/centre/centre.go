// Package centre solves the p-centre problem, among candidates or in the plane, and the location set covering problem:
// to find the fewest candidates that meet caps.
//
// At a level θ each point must have a site within a radius of its own, so whether θ can be reached is a set cover
// (Minieka, 1970). Only a few points are covered at first, and the worst that a cover misses are added. That row
// generation is the relaxation method of Chen and Chen (2009). If the few have no cover, θ is a bound. The full matrix
// of distances is never formed.
package centre

import (
	"cmp"
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/solve/discrete/facility"
	"github.com/tropic-lang/tropic/internal/solve/discrete/setcover"
	"github.com/tropic-lang/tropic/internal/solve/model"
	"github.com/tropic-lang/tropic/internal/solve/search"
)

// Solve returns the sites whose greatest term is least.
func Solve(meter budget.Meter, p *facility.Problem) (*facility.Result, error) {
	s := &solver{Problem: p}
	return s.solve(meter, s.leastLevel)
}

// Fewest returns the fewest candidates that meet the demands, which are all caps.
func Fewest(meter budget.Meter, p *facility.Problem) (*facility.Result, error) {
	s := &solver{Problem: p, minimisesCount: true}
	return s.solve(meter, s.leastCount)
}

// Feasible returns any sites that meet the caps and leave every term finite, or else a conflict.
func Feasible(meter budget.Meter, p *facility.Problem) (*facility.Result, error) {
	s := &solver{Problem: p}
	return s.solve(meter, s.start)
}

// solver is one search. Its run holds the incumbent and the bound.
type solver struct {
	*facility.Problem
	// minimisesCount says that the objective is the number of sites.
	// The caps are then read as terms that may not pass 0.
	minimisesCount bool

	run    *search.Run
	ledger *budget.Ledger
	space  space
	// starts holds the number of each demand's first entry among all entries, and then their count.
	starts []int
	// rows are the entries that a cover must meet, and isRow marks their numbers.
	rows  []row
	isRow setcover.Bits
	pool  []pooled

	current assignment
	// missed marks the entries that the latest cover leaves above its level.
	missed setcover.Bits
	// best is the incumbent as it was found, before spare sites completed it.
	best []facility.Site
	// cover is the latest cover of the rows.
	cover    []facility.Site
	conflict []row
	// firstBound is the first bound.
	firstBound float64
	// resolution is the least improvement that is looked for, once rounding has hidden a smaller one.
	resolution float64
	steps      int
}

// row is an entry of a demand.
type row struct {
	facility.Ref
	facility.Entry
	table *facility.Table
}

const rowBytes = 64

func (r *row) costAt(site facility.Site) float64 { return r.Cost(r.table.From(site, r.Point)) }

// family is the columns of a set cover, each with the site that it stands for.
type family = setcover.Family[facility.Site]

// space is where sites may lie.
type space interface {
	// columns adds to the family enough sites that any site meets, at the level, a subset of the rows that one of them
	// does. It returns a level below which no other rows can be met.
	columns(family *family, rows []row, level float64) (next float64, err error)
	// centre returns the site whose greatest cost over the rows is least.
	// It need only look for one that beats the site given.
	centre(rows []row, site facility.Site) (better facility.Site, steps int)
	// closest returns the site nearest to a row's point.
	closest(r row) (site facility.Site, steps int)
}

func (s *solver) solve(meter budget.Meter, method func() error) (*facility.Result, error) {
	var proved float64
	ended, err := search.Do(meter, s.Limits, func(run *search.Run) error {
		s.run, s.ledger = run, budget.NewLedger(run)
		err := s.prepare()
		if err == nil {
			err = method()
		}
		proved = min(run.Bound, run.Value)
		return err
	})
	if err != nil {
		return nil, err
	}
	result := &facility.Result{Result: ended}
	for _, r := range s.conflict {
		result.Conflict = append(result.Conflict, r.Ref)
	}
	// A limit may stop the search when its proof is already complete.
	switch {
	case s.conflict != nil:
		result.Status = model.Infeasible
	case ended.HasIncumbent() && s.isClosed():
		result.Status, result.Bound = model.Optimal, result.Value
	}
	if s.Candidates == 0 {
		// In the plane the bound only comes within the accuracy of the value.
		result.Bound = proved
	}
	return result, nil
}

func (s *solver) prepare() error {
	s.starts = []int{0}
	for k, d := range s.Demands {
		s.starts = append(s.starts, s.starts[k]+d.Count)
	}
	entries := s.starts[len(s.Demands)]
	if err := s.ledger.Take((assignmentBytes + 5) * entries); err != nil {
		return err
	}
	s.isRow, s.missed = setcover.NewBits(entries), setcover.NewBits(entries)
	s.current = newAssignment(entries)
	if s.Candidates == 0 {
		s.space = newPlane(s.ledger, s.Problem)
		return nil
	}
	tree, err := newTree(s.ledger, s.Problem)
	s.space = &candidates{s.ledger, tree}
	return err
}

// row returns the entry with the given number.
func (s *solver) row(number int) row {
	k := 0
	if len(s.Demands) > 1 {
		k, _ = slices.BinarySearch(s.starts, number+1)
		k--
	}
	d, j := &s.Demands[k], number-s.starts[k]
	r := row{facility.Ref{Demand: k, Point: j}, d.Entry(j), d.Table}
	r.IsCap = r.IsCap && !s.minimisesCount
	return r
}

func (s *solver) number(r *row) int { return s.starts[r.Demand] + r.Point }

// addRow reports whether the entry is new to the rows.
func (s *solver) addRow(number int) bool {
	if s.isRow.Has(number) {
		return false
	}
	s.isRow.Add(number)
	s.rows = append(s.rows, s.row(number))
	return true
}

// completed returns the sites in order, with as many as were asked for, and no candidate twice.
func (s *solver) completed(sites []facility.Site) []facility.Site {
	order := func(a, b facility.Site) int {
		return cmp.Or(a.Candidate-b.Candidate, cmp.Compare(a.At[0], b.At[0]), cmp.Compare(a.At[1], b.At[1]))
	}
	sites = slices.Compact(slices.SortedFunc(slices.Values(sites), order))
	used := len(sites)
	for i := 0; !s.minimisesCount && len(sites) < s.Sites; i++ {
		spare := facility.Site{Candidate: i}
		if s.Candidates == 0 {
			sites = append(sites, sites[0])
		} else if _, isUsed := slices.BinarySearchFunc(sites[:used], spare, order); !isUsed {
			sites = append(sites, spare)
		}
	}
	slices.SortFunc(sites, order)
	return sites
}

// anyLevel is the level that every finite cost meets.
const anyLevel = math.MaxFloat64
