package semifield

import (
	"context"
	"math"
)

// A spectrum is the graph of a square matrix with the best cycle of each of its
// strongly connected components.
type spectrum struct {
	*howard
	a      Matrix
	cycles []cycle // for each component
	best   cycle
}

func (s Semifield) spectrumOf(ctx context.Context, a Matrix) (*spectrum, error) {
	if err := s.checkSquare(ctx, a); err != nil {
		return nil, err
	}
	return s.analyse(ctx, a, (*scale).scaled)
}

func (s Semifield) analyse(ctx context.Context, a Matrix, weigh func(*scale, float64) float64) (*spectrum, error) {
	sc, err := s.scaleOf(ctx, a)
	if err != nil {
		return nil, err
	}
	g, err := newGraph(ctx, &sc, a, weigh)
	if err != nil {
		return nil, err
	}
	p, err := g.components(ctx, func(int, int, float64) bool { return true })
	if err != nil {
		return nil, err
	}
	sp := &spectrum{howard: newHoward(&sc, g, p), a: a, best: noCycle()}
	for _, members := range p.members {
		c, err := sp.bestCycle(ctx, members)
		if err != nil {
			return nil, err
		}
		sp.cycles = append(sp.cycles, c)
		if c.beats(sp.best) {
			sp.best = c
		}
	}
	return sp, nil
}

// meanOf returns the mean of a cycle as an element of the semifield.
func (sp *spectrum) meanOf(c cycle) float64 {
	mean := sp.element(c.mean, c.doubt)
	if !sp.times() || sp.whole || mean == sp.One() || math.IsInf(c.mean, 0) {
		return mean
	}
	// The entries themselves give more digits than their logarithms do.
	factors := make([]float64, len(c.nodes))
	for t, i := range c.nodes {
		factors[t] = sp.a.At(i, c.nodes[(t+1)%len(c.nodes)])
	}
	return geometricMean(factors)
}

// geometricMean takes positive, finite factors.
func geometricMean(factors []float64) float64 {
	n := len(factors)
	fraction, exponent := splitProduct(factors)
	whole := int(math.Round(float64(exponent) / float64(n)))
	root := math.Exp2((math.Log2(fraction) + float64(exponent-whole*n)) / float64(n))
	// One step of Newton's method recovers the last digits.
	roots := make([]float64, n)
	fill(roots, root)
	powerFraction, powerExponent := splitProduct(roots)
	power := math.Ldexp(powerFraction, powerExponent+whole*n-exponent)
	return math.Ldexp(root+root*((fraction-power)/power/float64(n)), whole)
}

// splitProduct returns the product of positive, finite factors as
// fraction × 2^exponent, which cannot overflow.
func splitProduct(factors []float64) (fraction float64, exponent int) {
	fraction = 1
	for _, x := range factors {
		f, e := math.Frexp(x)
		product, carry := math.Frexp(fraction * f)
		fraction, exponent = product, exponent+e+carry
	}
	return fraction, exponent
}

// Eigenvalue returns the greatest eigenvalue λ of a square matrix, which is the
// best mean weight of a cycle, or zero if there is no cycle.
func (s Semifield) Eigenvalue(ctx context.Context, a Matrix) (float64, error) {
	sp, err := s.spectrumOf(ctx, a)
	if err != nil {
		return 0, err
	}
	return sp.meanOf(sp.best), nil
}

// CycleTime returns the rate at which each entry of x(t) = A ⊗ x(t−1) grows in
// the long run from a finite start: the best mean of a cycle that the node can
// reach, or zero if there is none.
func (s Semifield) CycleTime(ctx context.Context, a Matrix) ([]float64, error) {
	sp, err := s.spectrumOf(ctx, a)
	if err != nil {
		return nil, err
	}
	rates := make([]float64, len(sp.members))
	for c := range rates {
		rates[c] = sp.meanOf(sp.cycles[c])
	}
	χ := make([]float64, a.Rows)
	for c, members := range sp.members {
		for _, k := range members {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			χ[k] = rates[c]
			heads, weights := sp.arcs(k)
			for arc, i := range heads {
				rate := χ[k]
				if math.IsInf(weights[arc], 1) {
					rate = s.Mul(rate, s.Top())
				}
				rates[sp.of[i]] = s.Add(rates[sp.of[i]], rate)
			}
		}
	}
	return χ, nil
}
