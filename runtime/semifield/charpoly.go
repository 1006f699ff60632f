package semifield

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
)

// CharPoly returns the characteristic polynomial of an n×n matrix: the n + 1
// coefficients with which [Semifield.PolyValue] gives the permanent of A ⊕ x ⊗ I.
// That of xᵏ is the best permanent of a principal submatrix of size n − k, but may be
// zero instead if its term is nowhere the only best. A may not hold the top
// element, except in a bottleneck algebra.
//
// It solves an assignment problem where two known terms cross, at most n + 1 times
// (Burkard and Butkovič, Discrete Applied Mathematics 130, 2003).
func (s Semifield) CharPoly(ctx context.Context, a Matrix) ([]float64, error) {
	if err := s.checkSquare(ctx, a); err != nil {
		return nil, err
	}
	n := a.Rows
	coefficients := slices.Repeat([]float64{s.Zero()}, n+1)
	coefficients[n] = s.One()
	if s.bottleneck() {
		// All powers of x are the same.
		permanent, err := s.Permanent(ctx, a)
		coefficients[0] = permanent
		return coefficients, err
	}
	sc, err := s.scaleOf(ctx, a)
	if err == nil && sc.tops > 0 {
		err = fmt.Errorf("%w: a matrix that holds the top element, %v, has no characteristic polynomial",
			ErrDomain, s.Top())
	}
	if err != nil {
		return nil, err
	}
	h := hull{scale: &sc, a: a, coefficients: coefficients}
	// Below this, a term of lower degree wins whatever its coefficient.
	_, largest := sc.weightRange()
	lowest, err := h.bestTerm(ctx, -4*float64(n)*cmp.Or(largest, 1), 1)
	if err != nil {
		return nil, err
	}
	return coefficients, h.complete(ctx, lowest, term{degree: n})
}

// A hull finds the terms of a characteristic polynomial that are somewhere the best.
type hull struct {
	*scale
	a            Matrix
	coefficients []float64
}

// A term is one of those, with the entries whose product is its coefficient.
type term struct {
	degree  int
	entries []float64
}

// complete records a term, and those that lie between it and one of higher degree.
func (h *hull) complete(ctx context.Context, low, high term) error {
	h.coefficients[low.degree] = h.productOf(low.entries)
	if high.degree-low.degree < 2 {
		return nil
	}
	lowWeight, _ := h.weigh(low.entries)
	highWeight, _ := h.weigh(high.entries)
	middle, err := h.bestTerm(ctx, lowWeight-highWeight, float64(high.degree-low.degree))
	if err != nil || middle.degree <= low.degree || middle.degree >= high.degree {
		return err
	}
	if err := h.complete(ctx, low, middle); err != nil {
		return err
	}
	return h.complete(ctx, middle, high)
}

// bestTerm returns the best term where x has the weight p / q. Multiplying through by q keeps whole weights whole.
func (h *hull) bestTerm(ctx context.Context, p, q float64) (term, error) {
	n := h.a.Rows
	weights, err := mapEntries(ctx, h.a, func(x float64) float64 { return q * h.scaled(x) })
	if err = cmp.Or(err, afford(ctx, 0, math.Pow(float64(n), 3)/16)); err != nil {
		return term{}, err
	}
	for i := range n {
		weights.Row(i)[i] = max(weights.At(i, i), p)
	}
	sc, err := MaxPlus.scaleOf(ctx, weights)
	as, assignErr := cheapest(ctx, weights, sc.costAvoidingTop)
	if err = cmp.Or(err, assignErr); err != nil {
		return term{}, err
	}
	// The coefficient may be far smaller than x, so the duals must be small beside the entries.
	bound := 0x1p20 * sc.smallest * sc.factor
	if sc.whole {
		bound = largestWhole / float64(n)
	}
	as, err = sc.refine(ctx, weights, as, func(_ Matrix, as *assignment) bool { return as.extent() <= bound })
	if err != nil {
		return term{}, err
	}
	var best term
	for i, j := range as.columnOf {
		if entry := h.a.At(i, j); i == j && q*h.scaled(entry) < p {
			best.degree++
		} else {
			best.entries = append(best.entries, entry)
		}
	}
	return best, nil
}
