package semifield

import (
	"context"
	"math"
)

// Eigenvectors returns the columns that generate all solutions of A ⊗ v = λ ⊗ v
// for the greatest eigenvalue λ. There is one for each strongly connected
// component of the critical graph, in the order of their least nodes: that
// node's column of (λ⁻¹ ⊗ A)*. A matrix without cycles has none. If λ is the top
// element, so is every entry other than zero.
func (s Semifield) Eigenvectors(ctx context.Context, a Matrix) (Matrix, error) {
	sp, err := s.spectrumOf(ctx, a)
	if err != nil {
		return Matrix{}, err
	}
	components, err := sp.criticalComponents(ctx)
	if err != nil {
		return Matrix{}, err
	}
	v, err := allocate(ctx, a.Rows, len(components))
	if err != nil {
		return Matrix{}, err
	}
	search := pathSearch{spectrum: sp, λ: sp.meanOf(sp.best), labels: make([]label, a.Rows)}
	for j, members := range components {
		if err := search.from(ctx, members[0]); err != nil {
			return Matrix{}, err
		}
		for i, l := range search.labels {
			v.Row(i)[j] = l.value
		}
	}
	return v, nil
}

// A pathSearch finds a column of (λ⁻¹ ⊗ A)*, a single-source best path problem.
// It takes the components in topological order, with Dijkstra's algorithm in
// each, on weights reduced by Howard's potentials as in Johnson's algorithm.
type pathSearch struct {
	*spectrum
	λ      float64
	labels []label
}

// A label describes the best path to a node that is known so far.
type label struct {
	weight wide
	size   float64 // the total size of the weights on the path
	from   int     // the node before; −1 at the start
	done   bool
	value  float64 // the path's weight in the semifield, once done
}

func (p *pathSearch) from(ctx context.Context, start int) error {
	for i := range p.labels {
		p.labels[i] = label{weight: wide{hi: math.Inf(-1)}, value: p.Zero()}
	}
	p.labels[start] = label{from: -1}
	if math.IsInf(p.best.mean.hi, 1) {
		p.labels[start].weight = p.best.mean
	}
	for _, members := range p.members[p.of[start]:] {
		for k := p.nearest(members); k >= 0; k = p.nearest(members) {
			if err := ctx.Err(); err != nil {
				return err
			}
			p.labels[k].done, p.labels[k].value = true, p.valueAt(k)
			p.extend(k)
		}
	}
	return nil
}

// nearest returns the member to settle next, or −1 if none is waiting.
func (p *pathSearch) nearest(members []int) int {
	nearest, lead := -1, wide{hi: math.Inf(-1)}
	for _, i := range members {
		l := &p.labels[i]
		if l.done || math.IsInf(l.weight.hi, -1) {
			continue
		}
		if math.IsInf(l.weight.hi, 1) {
			return i
		}
		if d := l.weight.minus(p.potential[i]); d.exceeds(lead) {
			nearest, lead = i, d
		}
	}
	return nearest
}

// extend relaxes the arcs from k.
func (p *pathSearch) extend(k int) {
	at := p.labels[k]
	base := at.weight.minus(p.best.mean)
	heads, weights := p.arcs(k)
	for arc, i := range heads {
		l, w := &p.labels[i], weights[arc]
		if l.done {
			continue
		}
		offer := wide{hi: math.Inf(1)}
		if !math.IsInf(at.weight.hi, 1) && !math.IsInf(w, 1) {
			offer = base.plus(w)
		}
		if offer.exceeds(l.weight) {
			l.weight, l.size, l.from = offer, at.size+p.size(w)+p.best.size, k
		}
	}
}

func (p *pathSearch) valueAt(k int) float64 {
	l := p.labels[k]
	// Rounding to one with the full tolerance would disturb A ⊗ v = λ ⊗ v.
	value := p.element(l.weight.hi, l.size/1024)
	if !p.times() || p.exact || l.from < 0 || value == p.One() {
		return value
	}
	// The entries themselves give more digits than their logarithms do, unless
	// their product leaves the normal range on the way.
	before := p.labels[l.from].value
	product := p.a.At(k, l.from) * before
	if min(before, product) >= 0x1p-1022 && !math.IsInf(product, 0) {
		return product / p.λ
	}
	return value
}
