package semifield

import (
	"context"
	"math"
)

// A spectrum is the graph of a square matrix with the best cycle of each of its
// strongly connected components.
type spectrum struct {
	*howard
	entry  func(i, j int) float64 // of the matrix
	cycles []cycle                // for each component
	best   cycle
	// leftOut lists the components that the critical graph may not use, when best stands for a lesser eigenvalue.
	leftOut []int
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
	return newSpectrum(ctx, &sc, g, a.At)
}

func newSpectrum(ctx context.Context, sc *scale, g *graph, entry func(i, j int) float64) (*spectrum, error) {
	p, err := g.components(ctx, nil)
	if err != nil {
		return nil, err
	}
	sp := &spectrum{
		howard: newHoward(sc, g, p), entry: entry, cycles: make([]cycle, 0, len(p.members)), best: noCycle(),
	}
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
	return sp.meanOfEntries(c, func() []float64 {
		entries := make([]float64, len(c.nodes))
		for t, i := range c.nodes {
			entries[t] = sp.entry(i, c.nodes[(t+1)%len(c.nodes)])
		}
		return entries
	})
}

// meanOfEntries is meanOf, given a way to list the cycle's entries.
func (sc *scale) meanOfEntries(c cycle, entries func() []float64) float64 {
	mean := sc.element(c.mean, c.doubt)
	if !sc.times() || sc.whole || mean == sc.One() || math.IsInf(c.mean, 0) {
		return mean
	}
	// The entries themselves give more digits than their logarithms do.
	return geometricMean(entries())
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
	return sp.cycleTime(ctx)
}

func (sp *spectrum) cycleTime(ctx context.Context) ([]float64, error) {
	rates := make([]float64, len(sp.members))
	for c := range rates {
		rates[c] = sp.meanOf(sp.cycles[c])
	}
	χ := make([]float64, sp.nodes())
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
					rate = sp.Mul(rate, sp.Top())
				}
				rates[sp.of[i]] = sp.Add(rates[sp.of[i]], rate)
			}
		}
	}
	return χ, nil
}
