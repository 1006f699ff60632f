package solve

import (
	"slices"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/rounding"
	"github.com/tropic-lang/tropic/internal/solve/expr"
)

// PrintedPrecision is the relative error of a number shown with 12 digits.
const PrintedPrecision = 1e-11

// Contains reports whether the finite point x is an optimum, given that its coordinates may be off by blur,
// and by [PrintedPrecision] of their size.
func (s *Solution) Contains(meter budget.Meter, x []float64, blur float64) (bool, error) {
	for i, v := range x {
		if !s.Model.Domain(i).Allows(v) {
			return false, nil
		}
	}
	set, err := s.Glance(meter)
	if err != nil {
		return false, err
	}
	noise := slices.Repeat([]float64{blur}, len(x))
	// The noise at a wide range's far ends says nothing about a point near 0.
	most := PrintedPrecision * max(slices.Max(x), -slices.Min(x), slices.Max(set.Point), -slices.Min(set.Point))
	for i, own := range set.Noise {
		if set.Lower[i] != set.Upper[i] {
			own = min(own, most)
		}
		noise[i] += own
	}
	ev := expr.NewEvaluator(meter, s.Model.Dim)
	copy(ev.X, x)
	within := true
	for ref, e := range s.Model.Parts {
		level := s.Value + s.Noise
		if ref.Constraint {
			level = 0
		}
		ev.ScanAbove(e, level, func(j int) bool {
			piece := ev.Tangent(e, j)
			slack := 2*piece.Dir.Magnitude(noise) + PrintedPrecision*piece.Dir.Magnitude(x) +
				rounding.Allowance*piece.Size
			within = within && ev.At(e, j)-level <= slack
			return within
		})
	}
	return within, ev.Err
}
