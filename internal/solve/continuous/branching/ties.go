package branching

import (
	"errors"
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/optima"
	"github.com/tropic-lang/tropic/internal/base/rounding"
	"github.com/tropic-lang/tropic/internal/solve/expr"
	"github.com/tropic-lang/tropic/internal/solve/model"
	"github.com/tropic-lang/tropic/internal/solve/search"
)

// mostTiedNodes bounds the search for all optima beyond the plane, where they can be exponentially many.
const mostTiedNodes = 10_000

// unlisted ends a search for all optima that gives up, and says why.
type unlisted string

func (u unlisted) Error() string { return string(u) }

const errTooManyTies unlisted = "too many cases tie to list them"

// ties is the detail of a piecewise-linear model, whose optima are a union of polyhedra.
type ties struct {
	*problem
	answer *model.Answer
}

// tiedOptima is what a search for all optima has found.
type tiedOptima struct {
	// level is the minimum, with its rounding.
	level float64
	// parts hold the corners of convex sets of optima, and extent holds their ranges.
	parts  [][]optima.Vertex
	extent *optima.Set
}

// Bytes implements [model.Detail].
func (*ties) Bytes() float64 { return 0 }

// Optima implements [model.Ranges]. It searches again, and now keeps the nodes that tie.
func (d *ties) Optima(meter budget.Meter) (*optima.Set, error) {
	set := optima.New(d.Dim)
	copy(set.Point, d.answer.Point)
	copy(set.Lower, d.answer.Point)
	copy(set.Upper, d.answer.Point)
	level := d.answer.Value + 4*d.answer.Noise + 16*rounding.Allowance*math.Abs(d.answer.Value)
	g := &tiedOptima{level: level, extent: set}
	result, err := search.Do(meter, search.Limits{Seconds: d.Seconds}, func(run *search.Run) error {
		t := newTree(d.problem, run)
		t.ties = g
		run.Offer(d.answer.Point, d.answer.Value)
		if err := t.search(); err != nil || !set.Bounded() || d.Dim != 2 {
			return err
		}
		var err error
		set.Regions, err = optima.Merge(run, g.parts, 16*slices.Max(set.Noise))
		return err
	})
	switch reason, givesUp := errors.AsType[unlisted](err); {
	case givesUp:
		return optima.OnlyPoint(d.answer.Point, string(reason)), nil
	case err != nil:
		return nil, err
	case !result.IsFinished():
		return optima.OnlyPoint(d.answer.Point, "the time ran out in the search for them"), nil
	}
	for i := range set.Point {
		if set.Upper[i]-set.Lower[i] <= 16*set.Noise[i] {
			set.Lower[i], set.Upper[i] = set.Point[i], set.Point[i]
		}
	}
	set.Snap()
	if len(set.Regions) == 1 {
		set.Vertices = set.Regions[0]
	}
	return set, nil
}

// violatedAmongOptima returns a condition that some optimum of a relaxation may violate.
// If there is none, it records them.
func (t *tree) violatedAmongOptima(r *relaxation, relaxed *model.Answer) (*condition, []float64) {
	copy(t.ev.X, relaxed.Point)
	for _, constraints := range []bool{true, false} {
		if violated, _ := t.mostViolated(r, relaxed, constraints); violated != nil {
			return violated, relaxed.Point
		}
	}
	// The point is feasible at the relaxation's value, so that value is the minimum.
	set, err := t.relaxations.Optima(t.run, &r.Model, relaxed)
	if !t.check(err) {
		return nil, nil
	}
	if !set.HasRanges() {
		t.check(unlisted(set.Reason))
		return nil, nil
	}
	if c := t.undecidedOn(r, set, relaxed); c != nil {
		return c, set.Point
	}
	extent := t.ties.extent
	for i := range extent.Point {
		extent.Lower[i] = min(extent.Lower[i], set.Lower[i])
		extent.Upper[i] = max(extent.Upper[i], set.Upper[i])
		extent.Noise[i] = max(extent.Noise[i], set.Noise[i])
	}
	if t.take(16*len(set.Vertices) + 24) {
		t.ties.parts = append(t.ties.parts, set.Vertices)
	}
	return nil, nil
}

// undecidedOn returns a relaxed condition that does not plainly hold all over a convex set of optima, or nil.
func (t *tree) undecidedOn(r *relaxation, set *optima.Set, relaxed *model.Answer) (undecided *condition) {
	if set.Unique {
		return nil
	}
	radius := 0.0
	for i, x := range set.Point {
		radius = max(radius, x-set.Lower[i], set.Upper[i]-x)
	}
	copy(t.ev.X, set.Point)
	for _, c := range r.nonconvex {
		t.ev.Scan(c.Expr, func(lo int, values []float64) {
			for j := 0; j < len(values) && undecided == nil; j++ {
				greatest := values[j] + radius*expr.Steepness(c.Expr, lo+j)
				isSafe := math.IsInf(values[j], -1) || greatest <= levelOf(c, relaxed.Value)
				if !isSafe && !r.decided[condition{c, lo + j}] && !t.holdsOn(c, lo+j, set, relaxed) {
					undecided = &condition{c, lo + j}
				}
			}
		})
	}
	return undecided
}

// holdsOn reports whether a convex function above the condition, which touches it at the set's point, shows that it
// holds at every corner. That spares a split for each of the many conditions that are near but do not cut the set.
func (t *tree) holdsOn(c *clause, j int, set *optima.Set, relaxed *model.Answer) bool {
	if set.Vertices == nil || c.Kind != expr.Opposite {
		return false
	}
	tangent := t.ev.Tangent(c.Expr, j)
	return !slices.ContainsFunc(set.Vertices, func(v optima.Vertex) bool {
		return tangent.Dir.Dot(v[:])+tangent.Const > levelOf(c, relaxed.Value)
	})
}
