package solve

import (
	"sync"

	"github.com/tropic-lang/tropic/internal/base/budget"
)

// Status says whether a model has a minimum.
type Status string

// The statuses.
const (
	Optimal    Status = "optimal"
	Infeasible Status = "infeasible"
	Unbounded  Status = "unbounded"
)

// Method is the way a model was solved.
type Method string

// The methods, in the order in which they are tried.
const (
	Chebyshev         Method = "chebyshev"
	ChebyshevScaled   Method = "chebyshev-scaled"
	Rectilinear       Method = "rectilinear"
	RectilinearTilted Method = "rectilinear-tilted"
	Spectral          Method = "spectral"
	Linear            Method = "linear"
)

// Price is the change in the minimum per unit added to a term, or per unit that a constraint is loosened.
type Price struct {
	Ref
	Value float64
}

// Solution is the answer to a model. It is safe for concurrent use. Its methods are for the status [Optimal].
type Solution struct {
	Model  *Model
	Status Status
	Method Method

	Value   float64
	Binding []Price

	// Conflict holds constraints that cannot hold together, and can once any one is dropped.
	Conflict []Ref
	// Shortfall is the least amount by which loosening each of them ends that conflict.
	Shortfall float64

	valueNoise float64
	closed     *closedForm
	face       *face

	lazy   sync.Mutex
	optima *Optima
}

// Optima returns the optimal set, which the linear method works out only when first asked.
func (s *Solution) Optima(meter budget.Meter) (*Optima, error) {
	s.lazy.Lock()
	defer s.lazy.Unlock()
	if s.optima == nil {
		optima, err := s.face.clone(meter).optima()
		if err == nil && !optima.Unique && optima.Vertices == nil && optima.Bounded() {
			err = s.preferMiddle(meter, optima)
		}
		if err != nil {
			return nil, err
		}
		s.optima = optima
	}
	return s.optima, nil
}

// preferMiddle moves the point to the middle of every range, if that is an optimum. A mean of extremes can be lopsided.
func (s *Solution) preferMiddle(meter budget.Meter, o *Optima) error {
	middle := make([]float64, len(o.Point))
	for i := range middle {
		middle[i] = o.Lower[i]/2 + o.Upper[i]/2
	}
	isOptimal, err := s.admits(meter, middle, o.noise, rounding)
	if isOptimal {
		o.Point = middle
	}
	return err
}

// Bytes is roughly the memory that the solution holds.
func (s *Solution) Bytes() float64 {
	bytes := s.Model.Bytes() + 64*float64(s.Model.Dim)
	if s.closed != nil {
		bytes += edgeBytes * float64(len(s.closed.edges))
	}
	if s.face != nil {
		dim := float64(len(s.face.program.Point))
		bytes += 8 * dim * dim
	}
	return bytes
}
