package closedform

import (
	"context"
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/rounding"
	"github.com/tropic-lang/tropic/runtime/semifield"
)

// Derivation holds the intermediate results of a closed form, under the paper's names.
type Derivation struct {
	Shape Shape
	// Scales are the factors of the shape's change of coordinates.
	Scales []float64
	// B holds the differences, at the level θ for the spectral shape.
	B semifield.Matrix
	// The constraints give S <= y <= T, and the objective at θ gives Q <= y <= R.
	S, T, Q, R []float64
	Cycle      []Step
}

// Derivation returns the working, for a reader to check by hand.
func (s *Solution) Derivation(ctx context.Context) (Derivation, error) {
	if _, err := s.paidBy(ctx, 1); err != nil {
		return Derivation{}, err
	}
	filled := func(sign int) []float64 { return slices.Repeat([]float64{math.Inf(sign)}, s.ground) }
	d := Derivation{
		Shape: s.shape, Scales: slices.Clone(s.scales), B: s.differences(), Cycle: s.Cycle,
		S: filled(-1), T: filled(1), Q: filled(-1), R: filled(1),
	}
	for i := range s.edges {
		e, lower, upper := &s.edges[i], d.Q, d.R
		if e.constraint {
			lower, upper = d.S, d.T
		}
		length := rounding.OrZero(e.length, e.noise)
		switch {
		case e.from == s.ground && e.to != s.ground:
			lower[e.to] = max(lower[e.to], length)
		case e.from != s.ground && e.to == s.ground:
			upper[e.from] = min(upper[e.from], -length)
		}
	}
	return d, nil
}
