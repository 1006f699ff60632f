package semifield

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
)

// PolyValue returns c[0] ⊕ c[1] ⊗ x ⊕ c[2] ⊗ x² ⊕ …. Like [Semifield.Mul], it
// does not check its operands.
func (s Semifield) PolyValue(c []float64, x float64) float64 {
	sum := s.Zero()
	for k, coefficient := range c {
		sum = s.Add(sum, s.Mul(coefficient, s.Pow(x, float64(k))))
	}
	return sum
}

// PolyProduct returns the coefficients of the product of two polynomials. The
// constant comes first in all three.
func (s Semifield) PolyProduct(ctx context.Context, c, d []float64) ([]float64, error) {
	if err := s.check(ctx, column(c), column(d)); err != nil || len(c) == 0 || len(d) == 0 {
		return nil, err
	}
	product := slices.Repeat([]float64{s.Zero()}, len(c)+len(d)-1)
	for i, x := range c {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		for j, y := range d {
			product[i+j] = s.Add(product[i+j], s.Mul(x, y))
		}
	}
	return product, nil
}

// Roots returns the points at which the best term of a polynomial changes, in
// ascending numeric order, each as often as the degree jumps there. Zero is a
// root as often as the coefficients start with zero. They are the slopes of the
// upper hull of the coefficients, the Newton polygon.
//
// A polynomial that is zero everywhere, or has the top element as a coefficient,
// gives [ErrDomain].
func (s Semifield) Roots(ctx context.Context, c []float64) ([]float64, error) {
	if err := cmp.Or(s.checkInverses(), s.check(ctx, column(c))); err != nil {
		return nil, err
	}
	var hull []int
	for k, x := range c {
		if x == s.Top() {
			return nil, fmt.Errorf("%w: a polynomial with the coefficient %v has no roots in %v", ErrDomain, x, s)
		}
		if x == s.Zero() {
			continue
		}
		for last := len(hull) - 1; last > 0; last-- {
			if s.above(s.crossing(c, hull[last], k), s.crossing(c, hull[last-1], hull[last])) {
				break
			}
			hull = hull[:last]
		}
		hull = append(hull, k)
	}
	if hull == nil {
		return nil, fmt.Errorf("%w: every number is a root of a polynomial whose coefficients are all zero", ErrDomain)
	}
	roots := make([]float64, hull[len(hull)-1])
	fill(roots, s.Zero())
	for at, k := range hull[1:] {
		fill(roots[hull[at]:k], s.crossing(c, hull[at], k))
	}
	slices.Sort(roots)
	return roots, nil
}

// crossing returns the x at which the terms of degrees i < j are equal.
func (s Semifield) crossing(c []float64, i, j int) float64 {
	quotient, gap := s.quotient(c[i], c[j]), float64(j-i)
	switch {
	case s.times() && isNormal(quotient):
		return math.Pow(quotient, 1/gap)
	case s.times():
		return math.Exp2((math.Log2(c[i]) - math.Log2(c[j])) / gap)
	case math.IsInf(quotient, 0):
		return c[i]/gap - c[j]/gap
	}
	return quotient / gap
}
