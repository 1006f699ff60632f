package mip

import (
	"cmp"
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/solve/expr"
	"github.com/tropic-lang/tropic/internal/solve/lp/sparse"
)

// cutRoot adds rounds of cuts for as long as they raise the bound.
func (s *solver) cutRoot() error {
	const worthwhile, patience = 0.02, 3
	mostRounds := 40
	if s.isHeuristic() {
		mostRounds = 4
	}
	if isOpen, err := s.relax(0, false); !isOpen {
		return err
	}
	first, idle := s.lp.Objective(), 0
	for round := 0; round < mostRounds && idle < patience && s.isFractional(); round++ {
		before := s.lp.Objective()
		cuts, err := s.gomoryCuts()
		if err != nil {
			return err
		}
		cuts = slices.Concat(s.coverCuts(), s.roundingCuts(), cuts)
		if added, err := s.addCuts(cuts); added == 0 || err != nil {
			return err
		}
		if isOpen, err := s.relax(2, false); !isOpen {
			return err
		}
		idle++
		if s.lp.Objective()-before > worthwhile*(s.lp.Objective()-first) {
			idle = 0
		}
		s.lp.retire(2)
	}
	s.lp.retire(0)
	return nil
}

// cutNode adds cover cuts, which are cheap and hold in the whole tree. It reports whether it found any.
func (s *solver) cutNode() (bool, error) {
	added, err := s.addCuts(s.coverCuts())
	return added > 0, err
}

// addCuts adds the deepest cuts, leaving out those that are nearly parallel to a deeper one, and returns their number.
func (s *solver) addCuts(cuts []sparse.Row) (int, error) {
	const most, leastDepth, parallel = 100, 1e-4, 0.8
	type scored struct {
		sparse.Row
		length, depth float64
	}
	var found, chosen []scored
	for _, row := range cuts {
		by, _ := excess(&row, s.x)
		if length := lengthOf(row.Coefs); by > leastDepth*length {
			found = append(found, scored{row, length, by / length})
		}
	}
	if found == nil {
		return 0, nil
	}
	slices.SortStableFunc(found, func(a, b scored) int { return cmp.Compare(b.depth, a.depth) })
	cuts = cuts[:0]
	dense := make([]float64, len(s.x))
	for _, f := range found {
		for _, c := range f.Coefs {
			dense[c.Var] = c.Value
		}
		isParallel := func(other scored) bool {
			s.steps += len(other.Coefs)
			return other.Coefs.Dot(dense) > parallel*f.length*other.length
		}
		if len(chosen) < most && !slices.ContainsFunc(chosen, isParallel) {
			chosen, cuts = append(chosen, f), append(cuts, f.Row)
		}
		for _, c := range f.Coefs {
			dense[c.Var] = 0
		}
	}
	if err := s.lp.pool(cuts, cut); err != nil {
		return 0, err
	}
	return s.lp.activate(s.x, noticeable)
}

func lengthOf(coefs expr.Linear) float64 {
	squares := 0.0
	for _, c := range coefs {
		squares += c.Value * c.Value
	}
	return math.Sqrt(squares)
}

func byVariable(a, b expr.Coef) int { return a.Var - b.Var }
