package solve

import (
	"slices"

	"github.com/tropic-lang/tropic/internal/solve/convex"
)

// frame is the change of coordinates y[i] = scales[i]·z[i], where z is x, or (x₁ + x₂, x₂ - x₁) when rotated.
type frame struct {
	rotated bool
	scales  []float64
}

func (f frame) isUnscaled() bool {
	return !slices.ContainsFunc(f.scales, func(c float64) bool { return c != 1 })
}

// rotate writes a direction with at most two coefficients in terms of z, and counts the coefficients.
func (f frame) rotate(dir convex.Linear) (z [2]convex.Coef, n int) {
	if !f.rotated {
		return z, copy(z[:], dir)
	}
	var a [2]float64
	for _, c := range dir {
		a[c.Var] = c.Value / 2
	}
	for i, v := range [2]float64{convex.SumOrZero(a[0], a[1]), convex.SumOrZero(a[1], -a[0])} {
		if v != 0 {
			z[n] = convex.Coef{Var: i, Value: v}
			n++
		}
	}
	return z, n
}

// inverse returns x[i] as a linear function of y. The paper prints this wrongly for Theorem 9: each y[k] must be divided
// by its own scale before the two are combined.
func (f frame) inverse(i int) convex.Linear {
	if !f.rotated {
		return convex.Linear{{Var: i, Value: 1 / f.scales[i]}}
	}
	return convex.Linear{{Var: 0, Value: 0.5 / f.scales[0]}, {Var: 1, Value: float64(2*i-1) * 0.5 / f.scales[1]}}
}

// toX returns coordinate i of the point that y stands for. It divides, which is exact more often than [frame.inverse].
func (f frame) toX(y []float64, i int) float64 {
	if !f.rotated {
		return y[i] / f.scales[i]
	}
	return (y[0]/f.scales[0] + float64(2*i-1)*y[1]/f.scales[1]) / 2
}
