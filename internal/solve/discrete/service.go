package discrete

import (
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/solve/discrete/facility"
	"github.com/tropic-lang/tropic/internal/solve/expr"
	"github.com/tropic-lang/tropic/internal/solve/model"
	"github.com/tropic-lang/tropic/internal/solve/search"
)

// Reaches returns the distances of the objective, or else those of the constraints. Of several to the same points it
// returns the first. Their points, in this order, are the model's.
func Reaches(m *model.Model) (reaches []*facility.Reach) {
	seen := map[*facility.Reach]bool{}
	var walk func(*expr.Expr)
	walk = func(e *expr.Expr) {
		for _, arg := range e.Args {
			walk(arg)
		}
		reach, isReach := e.Siting.(*facility.Reach)
		if !isReach || seen[reach] {
			return
		}
		seen[reach] = true
		// Single points may coincide, and are still different points.
		hasItsPoints := func(r *facility.Reach) bool { return r.HasPointsOf(reach.Table) }
		if reach.Count == 1 || !slices.ContainsFunc(reaches, hasItsPoints) {
			reaches = append(reaches, reach)
		}
	}
	for _, parts := range [][]*expr.Expr{m.Terms, m.Constraints} {
		for _, e := range parts {
			walk(e)
		}
		if reaches != nil {
			break
		}
	}
	return reaches
}

// Service says which site serves each of a model's points.
type Service struct {
	// Sites holds the new and the existing sites in the order of their rows, and then any that are no rows.
	Sites []Station
	// Assignment holds each point's nearest of the sites that are rows, and Owners its nearest of all, at Distances.
	// Of equally near sites they have the first.
	Assignment, Owners []int32
	Distances          []float64
}

// Station is a site with the points that it serves.
type Station struct {
	// New is the site's position among the new ones, or -1 for one that existed.
	New int
	// Candidate is the position of a new site among the candidates, if there are any.
	Candidate int
	// Axes holds the unknowns of a free site.
	Axes [2]int
	// At is nil if the site has no coordinates.
	At []float64
	// Farthest is the point, of the Count that it serves, that is farthest away.
	Count, Farthest int
}

// Serve returns the service when the unknowns are x, given a model's [Reaches].
func Serve(meter budget.Meter, reaches []*facility.Reach, x []float64) (*Service, error) {
	s := &Service{}
	for n, reach := range reaches {
		if err := meter.Reserve(32 * float64(len(s.Owners)+reach.Count)); err != nil {
			return nil, err
		}
		sites := reach.Sites(x)
		owners, distances, err := nearest(meter, reach.Table, sites)
		if err != nil {
			return nil, err
		}
		stations, newRows, oldRows := stationsOf(reach, sites)
		if n == 0 || len(stations) > len(s.Sites) {
			s.Sites = stations
		}
		for j := 0; j < len(owners) && len(sites) > 0; j++ {
			owners[j] = newRows[owners[j]]
		}
		admit := func(isRow bool) {
			for k, old := range reach.Old {
				for j := 0; j < len(owners) && old.IsRow == isRow; j++ {
					if d := old.Distances[j]; d < distances[j] || (d == distances[j] && oldRows[k] < owners[j]) {
						owners[j], distances[j] = oldRows[k], d
					}
				}
			}
		}
		admit(true)
		s.Assignment = append(s.Assignment, owners...)
		admit(false)
		s.Owners = append(s.Owners, owners...)
		s.Distances = append(s.Distances, distances...)
	}
	s.countPoints()
	return s, nil
}

// countPoints gives each site its count and its farthest point. A point that no site can reach counts for none.
func (s *Service) countPoints() {
	const tie = 1e-10
	for j := 0; j < len(s.Owners) && len(s.Sites) > 0; j++ {
		if math.IsInf(s.Distances[j], 1) {
			continue
		}
		site := &s.Sites[s.Owners[j]]
		site.Count++
		// A centre is equally far from several points, and rounding must not choose among them.
		if site.Count == 1 || s.Distances[j] > s.Distances[site.Farthest]+tie*math.Abs(s.Distances[site.Farthest]) {
			site.Farthest = j
		}
	}
}

// ServeAssigned returns the service in which each point has one of the chosen candidates, which are in order.
// It has Distances only if there is a reach, which is then about those points.
func ServeAssigned(meter budget.Meter, reaches []*facility.Reach, chosen, candidates []int) (*Service, error) {
	if err := meter.Reserve(16*float64(len(candidates)) + 96*float64(len(chosen))); err != nil {
		return nil, err
	}
	s := &Service{}
	for k, i := range chosen {
		s.Sites = append(s.Sites, Station{New: k, Candidate: i})
		if reaches != nil && reaches[0].Candidates != nil {
			s.Sites[k].At = reaches[0].Candidate(i)
		}
	}
	for j, i := range candidates {
		k, _ := slices.BinarySearch(chosen, i)
		s.Owners = append(s.Owners, int32(k))
		if reaches == nil {
			s.Sites[k].Count++
		} else {
			s.Distances = append(s.Distances, reaches[0].FromCandidate(i, j))
		}
	}
	s.Assignment = s.Owners
	if reaches != nil {
		s.countPoints()
	}
	return s, nil
}

// stationsOf lists a reach's sites, and returns where each new and each old one stands in that list.
func stationsOf(reach *facility.Reach, sites []facility.Site) (stations []Station, newRows, oldRows []int32) {
	addNew := func(end int) {
		for k := len(newRows); k < min(end, len(sites)); k++ {
			station := Station{New: k, Candidate: sites[k].Candidate}
			if reach.IsFree() {
				station.At, station.Axes = sites[k].At[:], reach.Axes[k]
			} else if reach.Candidates != nil {
				station.At = reach.Candidate(sites[k].Candidate)
			}
			newRows = append(newRows, int32(len(stations)))
			stations = append(stations, station)
		}
	}
	oldRows = make([]int32, len(reach.Old))
	for _, isRow := range []bool{true, false} {
		for k, old := range reach.Old {
			if old.IsRow == isRow {
				addNew(old.After)
				oldRows[k] = int32(len(stations))
				stations = append(stations, Station{New: -1, At: old.At})
			}
		}
		addNew(len(sites))
	}
	return stations, newRows, oldRows
}

// nearest returns each point's nearest site, and its distance.
func nearest(meter budget.Meter, t *facility.Table, sites []facility.Site) ([]int32, []float64, error) {
	owners := make([]int32, t.Count)
	distances := slices.Repeat([]float64{math.Inf(1)}, t.Count)
	err := search.ShareRange(meter, t.Count, len(sites), func(lo, hi int) {
		for k, site := range sites {
			t.Approach(site, int32(k), lo, distances[lo:hi], owners[lo:hi])
		}
	})
	return owners, distances, err
}
