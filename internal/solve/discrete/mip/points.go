package mip

import (
	"cmp"
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/rounding"
)

// try fixes the whole variables at those of x, rounded, and accepts the best point that has them if it is better.
// It may change the relaxation's point.
func (s *solver) try(x []float64) error {
	point := slices.Clone(s.lower)
	for _, v := range s.wholes {
		point[v] = min(max(math.Round(x[v]), s.lower[v]), s.upper[v]) + 0
	}
	if s.isCompletable() {
		return s.tryCompleted(point)
	}
	defer s.backtrack(s.mark())
	for _, v := range s.wholes {
		s.narrow(interval{v, point[v], point[v]})
	}
	if isOpen, err := s.relax(0, true); !isOpen {
		return err
	}
	for v, isWhole := range s.IsWhole {
		if !isWhole {
			point[v] = s.x[v]
		}
	}
	s.accept(point, s.Cost.Exact(point))
	return nil
}

// isCompletable reports whether the whole variables give a point without the relaxation.
func (s *solver) isCompletable() bool {
	if s.Generator != nil {
		return s.Generator.Complete != nil
	}
	return len(s.wholes) == len(s.x)
}

// tryCompleted tries a point whose whole variables are set.
func (s *solver) tryCompleted(point []float64) (err error) {
	if s.Generator != nil {
		err = s.Generator.Complete(point)
	}
	// A search that is being stopped still keeps the point.
	if s.isFeasible(point) {
		s.accept(point, s.Cost.Exact(point))
	}
	return err
}

// improve has the generator make a point from the relaxation's, rounded.
func (s *solver) improve() error {
	point, isFixed := slices.Clone(s.lower), make([]bool, len(s.x))
	for _, v := range s.wholes {
		point[v], isFixed[v] = min(max(math.Round(s.x[v]), s.lower[v]), s.upper[v])+0, s.isFixed(v)
	}
	err := s.Generator.Improve(point, isFixed)
	return cmp.Or(err, s.tryCompleted(point))
}

// isFeasible reports whether a point meets the problem's bounds and its listed rows, up to rounding.
func (s *solver) isFeasible(x []float64) bool {
	for v, value := range x {
		if max(s.Lower[v]-value, value-s.Upper[v]) > beyondRounding*math.Abs(value) {
			return false
		}
	}
	for i := range s.Rows {
		s.steps += len(s.Rows[i].Coefs)
		if by, size := excess(&s.Rows[i], x); by > min(beyondRounding*size, rounding.WholeUnit) {
			return false
		}
	}
	return true
}

// accept makes a feasible point the incumbent if it is below the cutoff.
func (s *solver) accept(x []float64, value float64) {
	if value < s.cutoff {
		s.cutoff, s.incumbent = value, slices.Clone(x)
		s.offer(x, value)
	}
}
