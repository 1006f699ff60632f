package median

import (
	"errors"
	"slices"
)

// errLosing ends a tree that the general method is likely to beat.
var errLosing = errors.New("the search is handed over")

// isLosing reports whether to hand over. This search is up to three times the quicker where it ends soon. But
// subgradient steps never quite reach the relaxation's bound, so where that ties with the minimum it may never end.
func (s *solver) isLosing() bool {
	const patience = 30
	return s.general != nil && s.steps > patience*s.rootSteps
}

// excluded marks the candidates that the root's duals rule out.
func (s *solver) excluded() []bool {
	relaxed := &relaxation{profits: make([]float64, s.candidates)}
	s.newWorker().relax(s.root, s.root.duals, relaxed)
	lastIn := relaxed.profits[relaxed.sites[s.sites-1]]
	isExcluded := slices.Repeat([]bool{true}, s.candidates)
	for k, i := range relaxed.sites {
		isExcluded[i] = k >= s.sites && s.prunes(relaxed.bound+lastIn-relaxed.profits[i], s.incumbent.cost)
	}
	return isExcluded
}

// adopt makes the sites at a point the incumbent, if they are better.
func (s *solver) adopt(point []float64) {
	var sites []int32
	for _, candidate := range point {
		sites = append(sites, int32(candidate))
	}
	s.accept(choice{sites, s.costOf(sites)})
}
