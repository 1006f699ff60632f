package solve

import (
	"math"
	"slices"
	"sync"

	"github.com/tropic-lang/tropic/internal/budget"
	"github.com/tropic-lang/tropic/internal/convex"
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

// Optima describes the set of all optimal points.
type Optima struct {
	// Point is a finite, central member.
	Point []float64
	// Lower and Upper are each coordinate's range.
	Lower, Upper []float64
	Unique       bool
	// Vertices are the corners of a bounded set in the plane, counter-clockwise from the least; otherwise nil.
	Vertices []Vertex

	// noise bounds the rounding in each coordinate.
	noise []float64
}

func newOptima(dim int) *Optima {
	all := make([]float64, 4*dim)
	return &Optima{Point: all[:dim:dim], Lower: all[dim : 2*dim : 2*dim], Upper: all[2*dim : 3*dim : 3*dim], noise: all[3*dim:]}
}

// Bounded reports whether every coordinate's range is finite.
func (o *Optima) Bounded() bool {
	for i := range o.Lower {
		if math.IsInf(o.Upper[i]-o.Lower[i], 0) {
			return false
		}
	}
	return true
}

// settle removes what only rounding put there: ranges of no real width, and coordinates that are 0.
func (o *Optima) settle() {
	o.Unique = true
	for i, noise := range o.noise {
		o.Point[i], o.Lower[i], o.Upper[i] = orZero(o.Point[i], noise), orZero(o.Lower[i], noise), orZero(o.Upper[i], noise)
		if o.Upper[i]-o.Lower[i] <= 2*noise {
			o.Lower[i], o.Upper[i] = o.Point[i], o.Point[i]
		} else {
			o.Unique = false
		}
	}
	if o.Unique && len(o.Point) == 2 {
		o.Vertices = []Vertex{Vertex(o.Point)}
	}
	for v := range o.Vertices {
		for i, noise := range o.noise {
			o.Vertices[v][i] = min(max(orZero(o.Vertices[v][i], noise), o.Lower[i]), o.Upper[i])
		}
	}
}

// estimate is a computed number with a bound on its rounding.
type estimate struct{ value, noise float64 }

// between returns a range from its computed ends. Its noise is the lesser, since a far-off end says nothing about the
// accuracy of the near one.
func between(from, to estimate) (lower, upper, noise float64) {
	better := from
	if math.IsInf(from.value, 0) || (to.noise < from.noise && !math.IsInf(to.value, 0)) {
		better = to
	}
	if to.value-from.value <= from.noise+to.noise {
		// The ends meet, or rounding has crossed them. The one that took less arithmetic stands for both.
		return better.value, better.value, better.noise
	}
	return from.value, to.value, better.noise
}

func orZero(v, noise float64) float64 {
	if math.Abs(v) <= noise {
		return 0
	}
	return v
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
	isOptimal, err := s.admits(meter, middle, slices.Max(o.noise), rounding)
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

// PrintedPrecision is the relative error of a number shown with 12 digits.
const PrintedPrecision = 1e-11

// Contains reports whether the finite point x is an optimum, given that its coordinates may be off by blur,
// and by [PrintedPrecision] of their size.
func (s *Solution) Contains(meter budget.Meter, x []float64, blur float64) (bool, error) {
	optima, err := s.Optima(meter)
	if err != nil {
		return false, err
	}
	return s.admits(meter, x, slices.Max(optima.noise)+blur, PrintedPrecision)
}

// admits evaluates the model at x, whose coordinates have the given absolute and relative errors.
func (s *Solution) admits(meter budget.Meter, x []float64, noise, precision float64) (bool, error) {
	ev := convex.NewEvaluator(meter, s.Model.Dim)
	copy(ev.X, x)
	within := func(parts []*convex.Expr, level, slack float64) bool {
		ok := true
		for _, e := range parts {
			ev.Scan(e, func(lo int, values []float64) {
				for j := 0; ok && j < len(values); j++ {
					if excess := values[j] - level; excess > slack {
						piece := ev.Tangent(e, lo+j)
						ok = excess <= slack+2*piece.Dir.Norm()*noise+
							precision*piece.Dir.Magnitude(x)+rounding*piece.Size
					}
				}
			})
		}
		return ok
	}
	return within(s.Model.Constraints, 0, 0) && within(s.Model.Terms, s.Value, s.valueNoise), ev.Err
}
