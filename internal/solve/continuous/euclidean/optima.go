package euclidean

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/optima"
	"github.com/tropic-lang/tropic/internal/base/rounding"
	"github.com/tropic-lang/tropic/internal/solve/expr"
	"github.com/tropic-lang/tropic/internal/solve/model"
	"github.com/tropic-lang/tropic/internal/solve/verify"
)

// rangeTolerance is the fraction of a typical distance by which the end of a range may miss the optima.
const rangeTolerance = rounding.Accuracy / 10

// optimum is what it takes to find the other optima later.
type optimum struct {
	// solver leads to the answer's program again, whose duals would be too much to keep.
	solver
	answer *model.Answer
	// length is that program's, and isUnique says that its duals alone leave no other optimum.
	length   float64
	isUnique bool
}

// Bytes implements [model.Detail].
func (*optimum) Bytes() float64 { return 0 }

// Optima implements [model.Ranges].
func (o *optimum) Optima(meter budget.Meter) (*optima.Set, error) {
	if o.isUnique {
		return o.setOf(meter, nil, 0)
	}
	p, err := o.minimize(meter)
	if err != nil {
		return nil, err
	}
	// Points that are nearly in line may not tie after all, and then it takes a finer angle to tell them apart.
	set, err := o.optimaWithin(meter, p, negligible)
	if errors.Is(err, model.ErrStalled) {
		return o.optimaWithin(meter, p, rangeTolerance/4)
	}
	return set, err
}

// optimaWithin finds the optima, taking directions within the angle for one. Each end of a range is the answer to a
// problem of its own.
func (o *optimum) optimaWithin(meter budget.Meter, p *program, angle float64) (*optima.Set, error) {
	inner, err := interiorOf(meter, p, angle, leeway)
	if err != nil {
		return nil, err
	}
	ends := make([][2][]float64, o.Dim)
	for i, coordinate := range inner.coordinates {
		if coordinate.IsFixed() {
			ends[i] = [2][]float64{o.answer.Point, o.answer.Point}
			continue
		}
		for side, sign := range []float64{1, -1} {
			cost := expr.Plane(coordinate.Dir.Times(sign/coordinate.Dir.Norm()), 0)
			if ends[i][side], err = o.farthest(meter, inner, cost); err != nil {
				return nil, err
			}
		}
	}
	return o.setOf(meter, ends, inner.Dim)
}

// farthest returns the optimum at which a cost is least, or nil if the cost has no least value among them.
func (o *optimum) farthest(meter budget.Meter, inner *interior, cost *expr.Expr) ([]float64, error) {
	among := inner.with([]*expr.Expr{cost}, inner.Constraints)
	p, err := among.minimize(meter)
	isEndless := errors.Is(err, model.ErrNotAttained)
	if err != nil && !isEndless {
		return nil, err
	}
	t := p.point()
	end := inner.at(t)
	// The end, or a point far out, is checked against the model, and its being the farthest against the conditions.
	rough := *o.answer
	rough.Leeway.Point = slices.Clone(rough.Leeway.Point)
	for i, unit := range o.units {
		end[i] = rounding.Tidy(end[i], max(unit*p.resolution(), o.answer.Leeway.Point[i]/100))
		rough.Leeway.Point[i] += rangeTolerance * unit * (o.length + maxNorm(t))
	}
	attains, err := verify.Attains(meter, o.Model, &rough, end)
	if err != nil || isEndless {
		return nil, cmp.Or(err, model.StalledUnless(attains != verify.Wrong))
	}
	var least model.Answer
	p.fillOptimum(&least)
	isFarthest, err := verify.Answer(meter, among.Model, &least)
	return end, cmp.Or(err, model.StalledUnless(min(attains, isFarthest) != verify.Wrong))
}

// setOf returns the set of the given dimension that has these ends for each coordinate, with their mean as its point.
func (o *optimum) setOf(meter budget.Meter, ends [][2][]float64, dim int) (*optima.Set, error) {
	set := optima.New(o.Dim)
	for i, x := range o.answer.Point {
		set.Point[i], set.Lower[i], set.Upper[i] = x, x, x
		set.Noise[i] = o.answer.Leeway.Point[i] / 100
	}
	var extremes [][]float64
	for i, pair := range ends {
		lower, upper := math.Inf(-1), math.Inf(1)
		if pair[0] != nil {
			lower = min(pair[0][i], set.Point[i])
		}
		if pair[1] != nil {
			upper = max(pair[1][i], set.Point[i])
		}
		if upper-lower > negligible*o.length*o.units[i] {
			set.Lower[i], set.Upper[i] = lower, upper
			extremes = append(extremes, pair[:]...)
		}
	}
	if set.Bounded() && extremes != nil {
		centre := meanOf(extremes, set.Noise)
		verdict, err := verify.Attains(meter, o.Model, o.answer, centre)
		if err != nil {
			return nil, err
		}
		if verdict != verify.Wrong {
			set.Point = centre
		}
		if o.Dim == 2 && dim == 1 {
			set.Vertices = []optima.Vertex{optima.Vertex(extremes[0]), optima.Vertex(extremes[1])}
		}
	}
	set.Snap()
	return set, nil
}

func meanOf(points [][]float64, noise []float64) []float64 {
	mean := make([]float64, len(noise))
	for i := range mean {
		var total rounding.Sum
		for _, point := range points {
			total.Add(point[i])
		}
		mean[i] = rounding.Tidy(total.Value()/float64(len(points)), noise[i]/4)
	}
	return mean
}
