package location

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/solve"
	"github.com/tropic-lang/tropic/internal/solve/model"
	"github.com/tropic-lang/tropic/runtime/semifield"
)

// Status says whether a problem has a feasible point. Distances are bounded below, so it then has a minimum.
type Status string

// The statuses.
const (
	Optimal    Status = "optimal"
	Infeasible Status = "infeasible"
)

// Method is the way a problem was solved.
type Method string

// The methods.
const (
	MethodChebyshev         Method = "chebyshev"          // Theorem 3
	MethodChebyshevScaled   Method = "chebyshev-scaled"   // Theorem 5
	MethodRectilinear       Method = "rectilinear"        // Theorem 7
	MethodRectilinearTilted Method = "rectilinear-tilted" // Theorem 9
	MethodLinear            Method = "linear"             // no closed form fits
	MethodEuclidean         Method = "euclidean"
	MethodSpherical         Method = "spherical"
)

// Kind is a field of [Problem].
type Kind string

// The kinds of item.
const (
	Term       Kind = "term"       // the weighted distance to Points[Index], or for Minisum their sum
	Cap        Kind = "cap"        // Caps[Index]
	LowerBound Kind = "lower"      // Lower[Index]
	UpperBound Kind = "upper"      // Upper[Index]
	Side       Kind = "half-space" // HalfSpaces[Index]
	Budget     Kind = "budget"     // the Budget of a [Several]
	Capacity   Kind = "capacity"   // Capacities[Index] of a [Several]
)

// Item is a term of the objective or a constraint.
type Item struct {
	Kind  Kind
	Index int
}

// Binding is an item that helps to prove the minimum.
type Binding struct {
	Item
	// Price is, barring ties, the change in the minimum per unit added to a term or by which a constraint is loosened.
	Price float64
}

// Solution is the complete answer to a [Problem].
type Solution struct {
	Status Status
	Method Method

	// Value is the minimum, and Point an optimum in the middle of the others.
	Value  float64
	Point  []float64
	Unique bool
	// Lower and Upper are each coordinate's range over all optima. Where they are nil, Unique is not known
	// either: MethodSpherical never finds them, and another method leaves them out if it cannot confirm them.
	Lower, Upper []float64
	// Vertices are the corners of an optimal point, segment or polygon in the plane, counter-clockwise from the least.
	Vertices [][2]float64
	Binding  []Binding

	// Conflict, for an infeasible problem, holds constraints that cannot hold together and can once any one is dropped.
	Conflict []Item
	// Shortfall is the least amount by which loosening each of them ends that conflict.
	Shortfall float64

	solved *solve.Solution
}

// Solve solves the problem, and keeps none of its slices. An infeasible problem is an answer and not an error.
func Solve(ctx context.Context, p Problem) (*Solution, error) {
	stated, items, err := p.model()
	if err != nil {
		return nil, err
	}
	meter := budget.Unlimited(ctx)
	solved, err := solve.Solve(meter, stated)
	if errors.Is(err, model.ErrNoMethod) {
		err = fmt.Errorf("%w: %w", ErrInvalid, err)
	}
	if err != nil {
		return nil, err
	}
	s := &Solution{
		Status: Status(solved.Status), Method: Method(solved.Method),
		Value: solved.Value, Shortfall: solved.Shortfall, solved: solved,
	}
	for _, ref := range solved.Conflict {
		s.Conflict = append(s.Conflict, itemOf(ref, items))
	}
	if s.Status != Optimal {
		return s, nil
	}
	for _, price := range solved.Binding {
		s.Binding = append(s.Binding, Binding{itemOf(price.Ref, items), price.Value})
	}
	optima, err := solved.Optima(meter)
	if err != nil {
		return nil, err
	}
	s.Point, s.Unique, s.Lower, s.Upper = optima.Point, optima.Unique, optima.Lower, optima.Upper
	s.Vertices = optima.Vertices
	return s, nil
}

// itemOf returns the item behind an entry of a model, given that behind the first entry of each constraint.
func itemOf(ref model.Ref, items []Item) Item {
	if !ref.Constraint {
		return Item{Term, ref.Entry}
	}
	return Item{items[ref.Part].Kind, items[ref.Part].Index + ref.Entry}
}

// Contains reports whether x is an optimum, up to rounding.
func (s *Solution) Contains(x []float64) bool {
	if s.solved == nil || s.solved.Status != model.Optimal ||
		len(x) != s.solved.Model.Dim || slices.ContainsFunc(x, isNotFinite) {
		return false
	}
	contains, err := s.solved.Contains(budget.Unlimited(context.Background()), x, 0)
	return contains && err == nil
}

// Family gives the optima exactly: they are Map times (Star ⊗ u) for Lower <= u <= Upper,
// where the first product is the ordinary one and ⊗ is max-plus.
type Family struct {
	Map, Star    semifield.Matrix
	Lower, Upper []float64
}

// ErrNoFamily is returned by [Solution.Family] for an infeasible problem and for a method that is no closed form.
var ErrNoFamily = errors.New("only an optimum found in closed form has a family")

// Family returns the parametric form of the optima. It takes time cubic in the number of coordinates.
func (s *Solution) Family(ctx context.Context) (Family, error) {
	if s.solved == nil || s.solved.Status != model.Optimal {
		return Family{}, ErrNoFamily
	}
	parametric, known := s.solved.Detail.(model.Parametric)
	if !known {
		return Family{}, ErrNoFamily
	}
	family, err := parametric.Family(budget.Unlimited(ctx))
	return Family(family), err
}
