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

// optimum is what it takes to find the other optima later.
type optimum struct {
	solver
	answer *model.Answer
	hull   *hull
	// inHull keeps x in the hull, and is nil if that is a point.
	inHull []*expr.Expr
}

func newOptimum(s solver, p *program, answer *model.Answer) *optimum {
	o := &optimum{solver: s, answer: answer, hull: p.hull()}
	o.start, o.length = answer.Point, p.length
	if !o.hull.isPoint() {
		o.inHull = o.hull.constraints(p)
		o.fixed = len(o.hull.rows)
	}
	return o
}

// Bytes implements [model.Detail].
func (o *optimum) Bytes() float64 { return 40 * float64(o.Dim) * float64(len(o.hull.rows)) }

// Optima implements [model.Ranges]. Each end of a range is the answer to a problem of its own.
func (o *optimum) Optima(meter budget.Meter) (*optima.Set, error) {
	set := optima.New(o.Dim)
	var ends [][]float64
	for i, x := range o.start {
		set.Point[i], set.Lower[i], set.Upper[i] = x, x, x
		set.Noise[i] = o.answer.Leeway.Point[i] / 100
		if o.hull.fixes(i) {
			continue
		}
		lowest, err := o.farthest(meter, expr.Var(i))
		if err != nil {
			return nil, err
		}
		highest, err := o.farthest(meter, expr.Negated(expr.Var(i)))
		if err != nil {
			return nil, err
		}
		lower, upper := math.Inf(-1), math.Inf(1)
		if lowest != nil {
			lower = min(lowest[i], x)
		}
		if highest != nil {
			upper = max(highest[i], x)
		}
		if upper-lower > negligible*o.length*o.units[i] {
			set.Lower[i], set.Upper[i] = lower, upper
			ends = append(ends, lowest, highest)
		}
	}
	if set.Bounded() && ends != nil {
		o.centre(set, ends)
	}
	set.Snap()
	return set, nil
}

// centre moves the point to the mean of the extremes, and gives a segment in the plane its vertices.
func (o *optimum) centre(set *optima.Set, ends [][]float64) {
	for i := range set.Point {
		var total rounding.Sum
		for _, end := range ends {
			total.Add(end[i])
		}
		set.Point[i] = rounding.Tidy(total.Value()/float64(len(ends)), set.Noise[i]/4)
	}
	if o.Dim == 2 && len(o.hull.rows) == 1 {
		set.Vertices = []optima.Vertex{optima.Vertex(ends[0]), optima.Vertex(ends[1])}
	}
}

// farthest returns an optimum at which the cost is least, or nil if the cost has no least value among them.
func (o *optimum) farthest(meter budget.Meter, cost *expr.Expr) ([]float64, error) {
	constraints := slices.Concat(o.Constraints, o.inHull)
	for _, e := range o.Terms {
		if err := meter.Reserve(8 * float64(e.Len)); err != nil {
			return nil, err
		}
		level := expr.Shifted(e, expr.Constant(-o.answer.Value), e.Len)
		level.Cancelled = max(level.Cancelled, o.answer.Noise/rounding.Allowance)
		constraints = append(constraints, level)
	}
	among := o.with([]*expr.Expr{cost}, constraints)
	end, err := among.Solve(meter)
	switch {
	case errors.Is(err, model.ErrNotAttained) || (err == nil && end.Status == model.Unbounded):
		return nil, nil
	case err != nil:
		return nil, err
	case end.Status != model.Optimal:
		return nil, model.ErrStalled
	}
	if verdict, err := verify.Answer(meter, among.Model, end); err != nil || verdict == verify.Wrong {
		return nil, cmp.Or(err, model.ErrStalled)
	}
	return end.Point, nil
}
