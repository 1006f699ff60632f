package closedform

import (
	"context"
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/rounding"
	"github.com/tropic-lang/tropic/runtime/semifield"
)

// Family gives the optima exactly: they are Map times (Star ⊗ u) for Lower <= u <= Upper,
// where the first product is the ordinary one and ⊗ is max-plus.
type Family struct {
	Map, Star    semifield.Matrix
	Lower, Upper []float64
}

// Family returns the parametric form of the optima. It takes time cubic in the number of coordinates.
func (s *Solution) Family(ctx context.Context) (Family, error) {
	if math.IsInf(s.Value, 0) {
		return Family{}, errNoOptimum
	}
	paid, err := s.paidBy(ctx, 6)
	if err != nil {
		return Family{}, err
	}
	b, err := paid.extremes(nil)
	if err != nil {
		return Family{}, err
	}
	n := s.ground
	f := Family{Map: semifield.Matrix{Rows: n, Cols: n, Data: make([]float64, n*n)}}
	for i, bound := range s.fromGround(nil, false) {
		f.Lower = append(f.Lower, rounding.OrZero(min(bound.length, b.greatest[i]), b.noise[i]))
		f.Upper = append(f.Upper, rounding.OrZero(b.greatest[i], b.noise[i]))
		for k := range n {
			f.Map.Data[i*n+k] = s.inverse(i, k)
		}
	}
	f.Star, err = paid.star()
	return f, err
}

// differences returns the paper's B: the entry (i, k) is the least y[i] - y[k].
func (s *Solution) differences() semifield.Matrix {
	n := s.ground
	b := semifield.Matrix{Rows: n, Cols: n, Data: slices.Repeat([]float64{math.Inf(-1)}, n*n)}
	for i := range s.edges {
		if e := &s.edges[i]; s.isLink(e) {
			b.Data[e.to*n+e.from] = max(b.Data[e.to*n+e.from], e.length)
		}
	}
	return b
}

// star closes B after reweighting it to entries <= 0, so that cycles accepted here as 0 cannot diverge there.
func (s *Solution) star() (semifield.Matrix, error) {
	n := s.ground
	potential, err := s.closure(s.emptyPaths(nil), false)
	if err == nil {
		err = s.meter.Work(n * n * n / 8)
	}
	if err != nil {
		return semifield.Matrix{}, err
	}
	b := s.differences()
	for at := range b.Data {
		b.Data[at] = min(0, b.Data[at]+(potential[at%n].length-potential[at/n].length))
	}
	star, err := semifield.MaxPlus.Star(s.meter.Context(), b)
	for at := range star.Data {
		star.Data[at] += potential[at/n].length - potential[at%n].length
	}
	return star, err
}
