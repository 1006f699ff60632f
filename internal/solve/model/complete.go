package model

import (
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/solve/expr"
)

// Complete rounds the whole unknowns of x, and has solve find the best real ones to go with them.
// The model's parts are convex. The answer is in the model's terms, but has no proof, prices or detail.
func (m *Model) Complete(
	meter budget.Meter, x []float64, solve func(budget.Meter, *Model) (*Answer, error),
) (*Answer, error) {
	if err := meter.Reserve(m.Bytes()); err != nil {
		return nil, err
	}
	ev := expr.NewEvaluator(meter, m.Dim)
	reals, basis := &Model{}, make([]expr.Linear, m.Dim)
	for i := range basis {
		if m.Domain(i) == Real {
			basis[i] = expr.Axis(reals.Dim, 1)
			reals.Dim++
			continue
		}
		lower, upper := m.Domain(i).Bounds()
		ev.X[i] = min(max(math.Round(x[i]), lower), upper) + 0 // the sum turns -0 into 0
	}
	reals.Dim = max(reals.Dim, 1) // the methods need an unknown, though nothing may use it
	for _, e := range m.Terms {
		reals.Terms = append(reals.Terms, ev.Substitute(e, basis))
	}
	for _, e := range slices.Concat(m.Constraints, m.Definitions) {
		reals.Constraints = append(reals.Constraints, ev.Substitute(e, basis))
	}
	if ev.Err != nil {
		return nil, ev.Err
	}
	found, err := solve(meter, reals)
	if err != nil {
		return nil, err
	}
	widened := func(narrow, wide []float64) []float64 {
		if narrow == nil {
			return nil
		}
		for i, axis := range basis {
			if axis != nil {
				wide[i] = axis.Dot(narrow)
			}
		}
		return wide
	}
	answer := &Answer{Status: found.Status, Value: found.Value, Noise: found.Noise}
	answer.Conflict = slices.DeleteFunc(found.Conflict, func(ref Ref) bool { return ref.Part >= len(m.Constraints) })
	answer.Point = widened(found.Point, ev.X)
	answer.Ray = widened(found.Ray, make([]float64, m.Dim))
	answer.Leeway.Point = widened(found.Leeway.Point, make([]float64, m.Dim))
	return answer, nil
}
