package solve

import (
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/solve/convex"
	"github.com/tropic-lang/tropic/runtime/semifield"
)

// Derivation holds the intermediate results of a closed form, under the paper's names.
type Derivation struct {
	// The coordinates are y[i] = Scales[i]·z[i], where z is x, or (x₁ + x₂, x₂ - x₁) when Rotated.
	Rotated bool
	Scales  []float64
	// B holds the differences, at the level θ for the spectral method.
	B semifield.Matrix
	// The constraints give S <= y <= T, and the objective at θ gives Q <= y <= R.
	S, T, Q, R []float64
	// Cycle gives θ, or shows the conflict. Its steps follow one another.
	Cycle []Step
}

// Ground stands for the constant 0 at an end of a [Step].
const Ground = -1

// Step says y[To] >= y[From] + Offset + (Addend - θ)/Weight, where a constraint has no θ.
type Step struct {
	Ref
	From, To               int
	Offset, Weight, Addend float64
}

// Derivation returns the working of a closed form, or nil if there is none to show.
func (s *Solution) Derivation(meter budget.Meter) (*Derivation, error) {
	if s.closed == nil {
		return nil, nil
	}
	c, err := s.closed.paidBy(meter)
	if err != nil {
		return nil, err
	}
	filled := func(sign int) []float64 { return slices.Repeat([]float64{math.Inf(sign)}, c.ground) }
	d := &Derivation{Rotated: c.rotated, Scales: c.scales, B: c.differences(), S: filled(-1), T: filled(1), Q: filled(-1), R: filled(1)}
	for i := range c.edges {
		e, lower, upper := &c.edges[i], d.Q, d.R
		if e.ref.Constraint {
			lower, upper = d.S, d.T
		}
		switch length := orZero(e.length, e.noise); {
		case e.from == c.ground && e.to != c.ground:
			lower[e.to] = max(lower[e.to], length)
		case e.from != c.ground && e.to == c.ground:
			upper[e.from] = min(upper[e.from], -length)
		}
	}
	node := func(i int) int {
		if i == c.ground {
			return Ground
		}
		return i
	}
	for _, i := range c.critical {
		e := &c.edges[i]
		d.Cycle = append(d.Cycle, Step{e.ref, node(e.from), node(e.to), e.offset, e.weight, e.addend})
	}
	return d, nil
}

// Cut is an affine piece of a term or a constraint, with its multiplier in the linear method's proof.
// The cuts, so weighted, add up to the constant minimum.
type Cut struct {
	Ref
	convex.Tangent
	Multiplier float64
}

// Cuts returns the proof of a minimum that the method [Linear] found.
func (s *Solution) Cuts() []Cut { return s.face.proof }
