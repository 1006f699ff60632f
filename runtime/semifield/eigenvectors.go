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
	return sp.eigenvectors(ctx)
}

func (sp *spectrum) eigenvectors(ctx context.Context) (Matrix, error) {
	components, err := sp.criticalComponents(ctx)
	if err != nil {
		return Matrix{}, err
	}
	n, count := sp.nodes(), float64(len(components))
	if err := afford(ctx, (8*count+exactBytes(sp.scale, n))*float64(n), 16*count*float64(n+len(sp.heads))); err != nil {
		return Matrix{}, err
	}
	v, err := allocate(ctx, n, len(components))
	if err != nil {
		return Matrix{}, err
	}
	search := pathSearch{
		spectrum: sp, λ: sp.meanOf(sp.best),
		labels: make([]label, n), weight: newHeights(sp.ruler, n), lead: sp.zeros(n),
	}
	search.open = newRanking(n, search.before)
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
	weight *heights // of the best path to each node that is known so far
	lead   []fixed  // that weight less the node's potential
	open   ranking  // the members of the current component that are reached and not done
}

// A label describes such a path.
type label struct {
	reached, done bool
	top           bool    // its weight is +∞
	doubt         float64 // the total doubt of the weights on it
	from          int     // the node before; −1 at the start
	value         float64 // the path's weight in the semifield, once done
}

func (p *pathSearch) from(ctx context.Context, start int) error {
	for i := range p.labels {
		p.labels[i] = label{value: p.Zero()}
	}
	fill(p.weight.floor, math.Inf(-1))
	p.weight.start(start)
	p.labels[start] = label{reached: true, top: math.IsInf(p.best.mean, 1), from: -1}
	for _, members := range p.members[p.of[start]:] {
		for _, i := range members {
			if p.labels[i].reached {
				p.open.promote(i)
			}
		}
		for len(p.open.nodes) > 0 {
			if err := ctx.Err(); err != nil {
				return err
			}
			k := p.open.pop()
			p.labels[k].done, p.labels[k].value = true, p.valueAt(k)
			p.extend(k)
		}
	}
	return nil
}

// before reports whether node i is to be settled before node j.
func (p *pathSearch) before(i, j int) bool {
	if p.labels[i].top || p.labels[j].top {
		return !p.labels[j].top
	}
	return p.lead[i].exceeds(p.lead[j])
}

// extend relaxes the arcs from k.
func (p *pathSearch) extend(k int) {
	at := p.labels[k]
	if !at.top {
		p.weight.leave(k, p.best.exact)
	}
	heads, weights := p.arcs(k)
	for arc, head := range heads {
		i, w := int(head), weights[arc]
		switch l := &p.labels[i]; {
		case l.done || l.top:
			continue
		case at.top || math.IsInf(w, 1):
			*l = label{reached: true, top: true, from: k}
		case p.weight.mayRaise(i, w) && p.weight.raises(i, w):
			p.weight.arrive(i, w)
			p.lead[i].sub(p.weight.exact[i], p.potential.exact[i])
			*l = label{reached: true, doubt: at.doubt + p.doubt(w) + p.best.doubt, from: k}
		default:
			continue
		}
		if p.of[i] == p.of[k] {
			p.open.promote(i)
		}
	}
}

func (p *pathSearch) valueAt(k int) float64 {
	l := p.labels[k]
	if l.top {
		return p.Top()
	}
	// Rounding to one with the full doubt would disturb A ⊗ v = λ ⊗ v.
	value := p.element(p.float(p.weight.exact[k]), l.doubt/1024+p.roughNoise)
	if !p.times() || p.whole || l.from < 0 || value == p.One() {
		return value
	}
	// The entries themselves give more digits than their logarithms do, unless
	// their product leaves the normal range on the way.
	before := p.labels[l.from].value
	product := p.entry(k, l.from) * before
	if min(before, product) >= 0x1p-1022 && !math.IsInf(product, 0) {
		return product / p.λ
	}
	return value
}
