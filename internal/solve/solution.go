package solve

import (
	"sync"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/rounding"
	"github.com/tropic-lang/tropic/internal/solve/model"
	"github.com/tropic-lang/tropic/internal/solve/optima"
)

// Solution is a model with its answer. It is safe for concurrent use. Its methods are for the status [model.Optimal].
// A conflict in it is minimal: the rest can hold once any one member is dropped.
type Solution struct {
	Model *model.Model
	*model.Answer

	lazy   sync.Mutex
	optima *optima.Set
}

// Optima returns the optimal set, which may take longer to find than the minimum did.
// If the method knows no ranges, the set has only its Point.
func (s *Solution) Optima(meter budget.Meter) (*optima.Set, error) {
	s.lazy.Lock()
	defer s.lazy.Unlock()
	ranges, known := s.Detail.(model.Ranges)
	switch {
	case s.optima != nil:
		return s.optima, nil
	case !known:
		return &optima.Set{Point: s.Point}, nil
	}
	set, err := ranges.Optima(meter)
	if _, central := s.Detail.(model.Parametric); err == nil && !central {
		err = s.preferMiddle(meter, set)
	}
	if err != nil {
		return nil, err
	}
	s.optima = set
	return set, nil
}

// preferMiddle moves the point to the middle of every range, if that is an optimum. A mean of extremes can be lopsided.
func (s *Solution) preferMiddle(meter budget.Meter, set *optima.Set) error {
	if set.Unique || set.Vertices != nil || !set.Bounded() {
		return nil
	}
	middle := make([]float64, len(set.Point))
	for i := range middle {
		middle[i] = set.Lower[i]/2 + set.Upper[i]/2
	}
	isOptimal, err := s.admits(meter, middle, set.Noise, rounding.Allowance)
	if isOptimal {
		set.Point = middle
	}
	return err
}

// Bytes is roughly the memory that the solution holds.
func (s *Solution) Bytes() float64 {
	bytes := s.Model.Bytes() + 64*float64(s.Model.Dim)
	if s.Detail != nil {
		bytes += s.Detail.Bytes()
	}
	return bytes
}
