package solve

import (
	"slices"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/rounding"
	"github.com/tropic-lang/tropic/internal/solve/convex"
)

// PrintedPrecision is the relative error of a number shown with 12 digits.
const PrintedPrecision = 1e-11

// Contains reports whether the finite point x is an optimum, given that its coordinates may be off by blur,
// and by [PrintedPrecision] of their size.
func (s *Solution) Contains(meter budget.Meter, x []float64, blur float64) (bool, error) {
	set, err := s.Optima(meter)
	if err != nil {
		return false, err
	}
	noise := slices.Repeat([]float64{blur}, len(x))
	most := set.NoiseNear(x, PrintedPrecision)
	for i, own := range set.Noise {
		if set.Lower[i] != set.Upper[i] {
			own = min(own, most)
		}
		noise[i] += own
	}
	return s.admits(meter, x, noise, PrintedPrecision)
}

// admits evaluates the model at x, whose coordinates have the given absolute and relative errors.
func (s *Solution) admits(meter budget.Meter, x, noise []float64, precision float64) (bool, error) {
	ev := convex.NewEvaluator(meter, s.Model.Dim)
	copy(ev.X, x)
	within := func(parts []*convex.Expr, level, slack float64) bool {
		ok := true
		for _, e := range parts {
			ev.Scan(e, func(lo int, values []float64) {
				for j := 0; ok && j < len(values); j++ {
					if excess := values[j] - level; excess > slack {
						piece := ev.Tangent(e, lo+j)
						ok = excess <= slack+2*piece.Dir.Magnitude(noise)+
							precision*piece.Dir.Magnitude(x)+rounding.Allowance*piece.Size
					}
				}
			})
		}
		return ok
	}
	return within(s.Model.Constraints, 0, 0) && within(s.Model.Terms, s.Value, s.Noise), ev.Err
}
