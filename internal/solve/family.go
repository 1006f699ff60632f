package solve

import (
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/runtime/semifield"
)

// Family gives every optimum as Map times (Star ⊗ u), in max-plus, for Lower <= u <= Upper.
type Family struct {
	Map, Star    semifield.Matrix
	Lower, Upper []float64
}

// IsUnscaled reports whether a closed form was solved in the model's own coordinates, so that its Map is the identity.
func (s *Solution) IsUnscaled() bool { return s.Method == Chebyshev || s.Method == Spectral }

// paidBy returns the closed form with its work charged to another meter.
func (c *closedForm) paidBy(meter budget.Meter) (*closedForm, error) {
	system, copied := *c.system, *c
	system.meter, copied.system = meter, &system
	return &copied, meter.Reserve(6 * 8 * float64(c.ground) * float64(c.ground))
}

// Family returns the parametric form of the optima, for any method but [Linear].
func (s *Solution) Family(meter budget.Meter) (*Family, error) {
	c, err := s.closed.paidBy(meter)
	if err != nil {
		return nil, err
	}
	b, err := c.extremes()
	if err != nil {
		return nil, err
	}
	n := c.ground
	f := &Family{Map: semifield.Matrix{Rows: n, Cols: n, Data: make([]float64, n*n)}, Upper: b.greatest}
	for i, bound := range c.fromGround(false) {
		f.Lower = append(f.Lower, orZero(min(bound.length, b.greatest[i]), b.noise[i]))
		f.Upper[i] = orZero(f.Upper[i], b.noise[i])
		for _, coef := range c.inverse(i) {
			f.Map.Data[i*n+coef.Var] = coef.Value
		}
	}
	f.Star, err = c.star()
	return f, err
}

// differences returns the paper's B: the entry (i, k) is the least y[i] - y[k].
func (c *closedForm) differences() semifield.Matrix {
	n := c.ground
	b := semifield.Matrix{Rows: n, Cols: n, Data: slices.Repeat([]float64{math.Inf(-1)}, n*n)}
	for i := range c.edges {
		if e := &c.edges[i]; e.from != n && e.to != n {
			b.Data[e.to*n+e.from] = max(b.Data[e.to*n+e.from], e.length)
		}
	}
	return b
}

// star closes B after reweighting it to entries <= 0, so that cycles accepted here as 0 cannot diverge there.
func (c *closedForm) star() (semifield.Matrix, error) {
	n := c.ground
	potential, err := c.closure(c.emptyPaths(), false)
	if err == nil {
		err = c.meter.Work(n * n * n / 8)
	}
	if err != nil {
		return semifield.Matrix{}, err
	}
	b := c.differences()
	for at := range b.Data {
		b.Data[at] = min(0, b.Data[at]+(potential[at%n].length-potential[at/n].length))
	}
	star, err := semifield.MaxPlus.Star(c.meter.Context(), b)
	for at := range star.Data {
		star.Data[at] += potential[at/n].length - potential[at%n].length
	}
	return star, err
}
