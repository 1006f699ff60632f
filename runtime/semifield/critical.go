package semifield

import (
	"context"
	"math"
	"slices"
)

// Critical returns, in ascending order, the nodes on the cycles whose mean is
// the eigenvalue, up to rounding.
func (s Semifield) Critical(ctx context.Context, a Matrix) ([]int, error) {
	sp, err := s.spectrumOf(ctx, a)
	if err != nil {
		return nil, err
	}
	return sp.critical(ctx)
}

func (sp *spectrum) critical(ctx context.Context) ([]int, error) {
	components, err := sp.criticalComponents(ctx)
	nodes := slices.Concat(components...)
	slices.Sort(nodes)
	return nodes, err
}

// criticalComponents returns the strongly connected components of the critical
// graph, ordered by their least nodes.
func (sp *spectrum) criticalComponents(ctx context.Context) (components [][]int, err error) {
	if math.IsInf(sp.best.mean, 0) {
		for c, members := range sp.members {
			if math.IsInf(sp.cycles[c].mean, 1) {
				components = append(components, members)
			}
		}
	} else {
		components, _, err = sp.tightComponents(ctx)
	}
	slices.SortFunc(components, func(a, b []int) int { return a[0] - b[0] })
	return components, err
}

// criticalGraph returns those components in any order, with the test for their arcs.
func (sp *spectrum) criticalGraph(ctx context.Context) (components [][]int, isCritical arcFilter, err error) {
	tight := func(int, int, float64) bool { return true }
	if math.IsInf(sp.best.mean, 0) {
		components, err = sp.criticalComponents(ctx)
	} else {
		components, tight, err = sp.tightComponents(ctx)
	}
	of := make([]int, sp.nodes()) // from 1
	for c, members := range components {
		for _, i := range members {
			of[i] = c + 1
		}
	}
	return components, func(k, i int, w float64) bool { return of[k] != 0 && of[k] == of[i] && tight(k, i, w) }, err
}

// tightComponents finds the critical graph as the cycles of the tight arcs: those
// with no slack against Howard's potentials. The tolerance on an arc depends on
// the weights of its cycle, so each round takes it from the components of the
// round before, until it stops shrinking. It returns the last round's test too.
func (sp *spectrum) tightComponents(ctx context.Context) ([][]int, arcFilter, error) {
	t := tightness{spectrum: sp, group: sp.partition, allowed: make([]float64, len(sp.members)), slack: sp.zero()}
	fill(t.allowed, math.Inf(1))
	for _, c := range sp.leftOut {
		t.allowed[c] = math.Inf(-1)
	}
	for {
		next, err := sp.components(ctx, t.holds)
		if err != nil {
			return nil, nil, err
		}
		allowed, err := t.allowances(ctx, next)
		if err != nil {
			return nil, nil, err
		}
		var cyclic [][]int
		settled := true
		for c, members := range next.members {
			if allowed[c] >= 0 {
				cyclic = append(cyclic, members)
				settled = settled && allowed[c] >= t.allowed[t.group.of[members[0]]]/2
			}
		}
		if settled {
			return cyclic, t.holds, nil
		}
		t.group, t.allowed = next, allowed
	}
}

// tightness is one round's test for the arcs that may be critical.
type tightness struct {
	*spectrum
	group   partition
	allowed []float64 // the slack to allow in each group; −∞ if it has no cycle
	slack   fixed     // scratch space
}

func (t *tightness) holds(k, i int, w float64) bool {
	if t.group.of[k] != t.group.of[i] {
		return false
	}
	allowed := t.allowed[t.group.of[k]]
	to, from, λ := t.potential.floor[i], t.potential.floor[k], t.best.mean
	rough := to - (from + w - λ)
	const underflow = 0x1p-1060
	if math.Abs(rough-allowed) > 4*blur*(math.Abs(to)+math.Abs(from)+math.Abs(w)+math.Abs(λ))+underflow {
		return rough < allowed
	}
	t.measureSlack(t.slack, k, i, w)
	t.slack.sub(t.slack, t.noise)
	return t.float(t.slack) <= allowed
}

// measureSlack sets z to what the arc of weight w from k to i lacks of being tight.
func (sp *spectrum) measureSlack(z fixed, k, i int, w float64) {
	z.sub(sp.potential.exact[k], sp.best.exact)
	sp.add(z, z, w)
	z.sub(sp.potential.exact[i], z)
}

// allowances returns the rounding error to expect on the tight cycles of each
// component of next.
func (t *tightness) allowances(ctx context.Context, next partition) ([]float64, error) {
	allowed := make([]float64, len(next.members))
	fill(allowed, math.Inf(-1))
	for k, c := range next.of {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		heads, weights := t.arcs(k)
		for arc, i := range heads {
			if next.of[i] != c {
				continue
			}
			tolerance := t.doubt(weights[arc]) + t.best.doubt
			if tolerance > allowed[c] && t.holds(k, int(i), weights[arc]) {
				allowed[c] = tolerance
			}
		}
	}
	return allowed, nil
}
