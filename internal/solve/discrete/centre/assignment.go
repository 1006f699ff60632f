package centre

import (
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/solve/discrete/facility"
	"github.com/tropic-lang/tropic/internal/solve/search"
)

// assignment is some sites, with each entry's nearest site, and the distance to it.
type assignment struct {
	sites     []facility.Site
	distances []float64
	owners    []int32
}

const assignmentBytes = 12

func newAssignment(entries int) assignment {
	return assignment{distances: make([]float64, entries), owners: make([]int32, entries)}
}

// assign assigns the entries to the sites afresh.
func (s *solver) assign(sites []facility.Site) error {
	for k := range s.current.distances {
		s.current.distances[k], s.current.owners[k] = math.Inf(1), 0
	}
	s.current.sites = nil
	return s.open(sites...)
}

// open adds sites to the assignment.
func (s *solver) open(sites ...facility.Site) error {
	first := len(s.current.sites)
	s.current.sites = append(s.current.sites, sites...)
	s.steps += 2 * len(sites) * len(s.current.distances)
	for k, d := range s.Demands {
		distances, owners := s.current.distances[s.starts[k]:], s.current.owners[s.starts[k]:]
		err := search.ShareRange(s.run, d.Count, 2*len(sites), func(lo, hi int) {
			for n, site := range sites {
				d.Approach(site, int32(first+n), lo, distances[lo:hi], owners[lo:hi])
			}
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// entryCost is how badly an entry is served. Of two with one cost, such as two broken caps, the farther is worse off.
type entryCost struct {
	number         int
	cost, distance float64
}

var noEntry = entryCost{-1, math.Inf(-1), math.Inf(-1)}

func (h entryCost) exceeds(other entryCost) bool {
	return h.cost > other.cost || (h.cost == other.cost && h.distance > other.distance)
}

// entryCosts yields every entry's.
func (s *solver) entryCosts() func(yield func(entryCost) bool) {
	return func(yield func(entryCost) bool) {
		s.steps += 8 * len(s.current.distances)
		for k := range s.Demands {
			d, start := &s.Demands[k], s.starts[k]
			isUniform := isUniform(d)
			var entry facility.Entry
			for j, distance := range s.current.distances[start:s.starts[k+1]] {
				if j == 0 || !isUniform {
					entry = s.row(start + j).Entry
				}
				if !yield(entryCost{start + j, entry.Cost(distance), distance}) {
					return
				}
			}
		}
	}
}

func (s *solver) worst() entryCost {
	worst := noEntry
	for h := range s.entryCosts() {
		if h.exceeds(worst) {
			worst = h
		}
	}
	return worst
}

// fill opens a site by the worst entry until there are limit sites, that is no help, or no cost is above enough.
// It returns the worst entry then.
func (s *solver) fill(limit int, enough float64) (entryCost, error) {
	for {
		worst := s.worst()
		if len(s.current.sites) >= limit || worst.cost <= enough {
			return worst, nil
		}
		r := s.row(worst.number)
		site, steps := s.space.closest(r)
		s.steps += steps
		if r.costAt(site) >= worst.cost {
			return worst, nil
		}
		if err := s.open(site); err != nil {
			return worst, err
		}
	}
}

// recentred returns the sites, each moved to the best centre of the entries that it serves.
func (s *solver) recentred() ([]facility.Site, error) {
	counts := make([]int, len(s.current.sites))
	for _, owner := range s.current.owners {
		counts[owner]++
	}
	clusters := make([][]int32, len(s.current.sites))
	for k, count := range counts {
		clusters[k] = make([]int32, 0, count)
	}
	for number, owner := range s.current.owners {
		clusters[owner] = append(clusters[owner], int32(number))
	}
	return s.centresOf(clusters, s.current.sites, len(s.current.owners))
}

// centredOnRows returns the sites, each moved to the best centre of the rows that it serves.
func (s *solver) centredOnRows(sites []facility.Site) ([]facility.Site, error) {
	if len(sites) == 0 {
		return nil, nil
	}
	clusters := make([][]int32, len(sites))
	for _, r := range s.rows {
		owner, _ := r.nearest(sites)
		clusters[owner] = append(clusters[owner], int32(s.number(&r)))
	}
	for _, cluster := range clusters {
		slices.Sort(cluster)
	}
	return s.centresOf(clusters, sites, len(s.rows))
}

// centresOf returns the best centre of each cluster, whose entries are in order, starting from the given sites.
func (s *solver) centresOf(clusters [][]int32, from []facility.Site, entries int) ([]facility.Site, error) {
	sites, steps := slices.Clone(from), make([]int, len(from))
	err := search.Share(s.run, len(sites), 64*entries, func(k int) int {
		sites[k], steps[k] = s.centreOf(clusters[k], sites[k])
		return steps[k]
	})
	for _, taken := range steps {
		s.steps += taken
	}
	return sites, err
}

// centreOf returns the best site for some entries.
// It centres a few, and adds the worst of the others until none is worse.
func (s *solver) centreOf(members []int32, site facility.Site) (best facility.Site, steps int) {
	const mostRows = 24
	var few []row
	best, bestCost := site, math.Inf(1)
	fewCost := math.Inf(-1)
	for len(few) < mostRows && s.run.Context().Err() == nil {
		worst, worstCost := s.worstAt(members, site)
		steps += 12 * len(members)
		if worstCost < bestCost {
			best, bestCost = site, worstCost
		}
		if worstCost <= fewCost {
			break
		}
		few = append(few, s.row(worst))
		var taken int
		site, taken = s.space.centre(few, best)
		steps += taken
		fewCost = greatestCost(few, site)
	}
	return best, steps
}

// worstAt returns the entry that a site serves worst, and its cost.
func (s *solver) worstAt(members []int32, site facility.Site) (number int, cost float64) {
	cost = math.Inf(-1)
	for k := 0; k < len(members); {
		first := s.row(int(members[k]))
		d := &s.Demands[first.Demand]
		start, end := s.starts[first.Demand], s.starts[first.Demand+1]
		entry, isUniform := first.Entry, isUniform(d)
		for ; k < len(members) && int(members[k]) < end; k++ {
			if !isUniform {
				entry = s.row(int(members[k])).Entry
			}
			if c := entry.Cost(d.From(site, int(members[k])-start)); c > cost {
				number, cost = int(members[k]), c
			}
		}
	}
	return number, cost
}

// isUniform reports whether all entries of a demand have the same cost at one distance.
func isUniform(d *facility.Demand) bool {
	return d.Weights.IsConstant() && d.Addends.IsConstant() && d.Existing == nil && (!d.IsCap || !d.IsFree())
}

func greatestCost(rows []row, site facility.Site) float64 {
	greatest := math.Inf(-1)
	for i := range rows {
		greatest = max(greatest, rows[i].costAt(site))
	}
	return greatest
}
