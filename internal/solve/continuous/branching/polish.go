package branching

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/rounding"
	"github.com/tropic-lang/tropic/internal/solve/expr"
	"github.com/tropic-lang/tropic/internal/solve/model"
	"github.com/tropic-lang/tropic/internal/solve/verify"
)

// bindingTolerance is the fraction of its size within which a condition counts as binding.
const bindingTolerance = 1e-6

// polish improves a point by solving a convex model that agrees with the true one around it, again and again (the
// convex-concave procedure). At an optimum that gives the prices.
func (t *tree) polish(x []float64) {
	const mostRounds = 64
	whole := t.root.relax(t.Dim)
	for range mostRounds {
		local := t.localModel(x)
		answer, err := t.solveAt(local, x)
		isUnsolved := errors.Is(err, model.ErrStalled) || errors.Is(err, model.ErrNotAttained)
		if isUnsolved || !t.check(err) || answer.Status != model.Optimal {
			return
		}
		before := t.run.Value
		t.offer(whole, answer)
		if !t.run.HasIncumbent() || answer.Value > t.run.Value+t.source.Noise+answer.Noise {
			return
		}
		if answer.Value >= t.run.Value-t.source.Noise-answer.Noise-gapTolerance*math.Abs(answer.Value) {
			t.prices = local.prices(answer)
		}
		if t.run.Value == before {
			return
		}
		x = t.run.Point
	}
}

func (r *relaxation) prices(answer *model.Answer) (prices []model.Price) {
	for _, price := range answer.Binding {
		price.Ref, _ = r.origin(price.Ref)
		prices = append(prices, price)
	}
	return model.Merged(prices)
}

// localModel returns the convex part of the model, with a convex majorant of each condition that binds or is
// violated at x.
func (t *tree) localModel(x []float64) *relaxation {
	const mostConditions = 64
	r := t.root.relax(t.Dim)
	copy(t.ev.X, x)
	value, _, _ := t.ev.Greatest(t.Terms)
	span := max(slices.Max(x), -slices.Min(x))
	for _, c := range r.nonconvex {
		type binding struct {
			entry  int
			excess float64
		}
		var found []binding
		level := levelOf(c, value)
		t.ev.Scan(c.Expr, func(lo int, values []float64) {
			for j, v := range values {
				// The first test is a cheap one that nearly all entries fail.
				margin := bindingTolerance * (math.Abs(c.Shift.At(lo+j)) + math.Abs(level))
				if c.Len == 1 || v >= level-margin-bindingTolerance*span*c.Scale.At(lo+j) {
					found = append(found, binding{lo + j, v - level})
				}
			}
		})
		slices.SortStableFunc(found, func(a, b binding) int { return cmp.Compare(b.excess, a.excess) })
		for _, b := range found[:min(len(found), mostConditions)] {
			for _, e := range t.majorants(c.Entry(b.entry), level) {
				r.add(c.derived(b.entry, e))
			}
		}
	}
	return r
}

// majorants returns convex functions whose greatest is e at the evaluator's point, and not below e around it.
// It may return none if e is well below the level there.
func (t *tree) majorants(e *expr.Expr, level float64) (parts []*expr.Expr) {
	if e.IsConvex() {
		return []*expr.Expr{e}
	}
	piece := t.ev.Tangent(e, 0)
	size := verify.At(piece, t.ev.X).Size
	if e.Kind != expr.Opposite && t.ev.At(e, 0) < level-bindingTolerance*size {
		return nil
	}
	core, rest := decompose(e)
	if core.Kind == expr.Opposite {
		tangent := t.ev.Tangent(core, 0)
		plane := expr.Plane(tangent.Dir, tangent.Const)
		plane.Cancelled = tangent.Size
		return []*expr.Expr{expr.Add(plane, rest)}
	}
	if core.Kind == expr.Zone {
		return t.nearestSides(core, 1e3*rounding.Allowance*size)
	}
	if core.Kind == expr.Min {
		arg, j, _ := t.ev.LeastOperand(core, 0)
		return t.majorants(expr.Add(expr.Scaled(arg.Entry(j), core.Scale, 1), rest), level)
	}
	for _, batch := range operands(core, rest) {
		for j := range batch.Len {
			parts = append(parts, t.majorants(batch.Entry(j), level)...)
		}
	}
	return parts
}

// nearestSides returns the half-planes of a zone's sides that are nearest to the evaluator's point,
// give or take the tolerance.
func (t *tree) nearestSides(zone *expr.Expr, tolerance float64) (sides []*expr.Expr) {
	at := t.ev.Where(zone)
	depth, _ := zone.Region.Depth(at)
	for _, k := range zone.Region.Near(at, math.Abs(depth)+tolerance) {
		side := &zone.Region.Sides[k]
		sides = append(sides, halfPlane{zone.Outward(side), side.From}.of(zone.Args[0], zone.Args[1]))
	}
	return sides
}
