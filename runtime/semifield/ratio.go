package semifield

import (
	"context"
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/budget"
)

// policyBytes is about what a ratioSearch takes for each node, before any exact sums.
const policyBytes = 64

// A ratioSearch solves the maximum cycle ratio problem: it finds the cycle with
// the greatest weight per token. With λ the ratio of the best cycle so far, a
// better one is a cycle that gains under the weights w − λt.
//
// The method is policy iteration, like [howard], but any node may also start
// afresh at 0. So only the paths that gain are ever followed, and most nodes
// keep out of it. The price is that it gives no eigenvector.
//
// Potentials are float64 with bounds on their error, and an arc is chosen only if
// it surely gains. When none does, those in doubt are tested exactly. So every
// new cycle is truly better, and the last is the best.
type ratioSearch struct {
	*graph
	tokens    []float64 // of each arc; nil for one each
	component []int

	policy    []choice
	potential []estimate
	order     []int32 // the nodes, each after the tail of its chosen arc
	mark      []int32
	doubtful  []choice // arcs that may gain

	// The rulers of the weights and of the tokens.
	weighing, counting ruler
	best               []int // the arcs of the best cycle
	bestTotal          total
	// An arc counts as share × weight − λ × tokens. Until there is a cycle, share
	// is 0 and λ is −1, so that any cycle with tokens gains.
	share, λ    float64
	left, right fixed // scratch space for products
}

// A choice is an arc with its tail. A tail of −1 stands for starting afresh.
type choice struct{ arc, tail int32 }

// An estimate is a number and a bound on its error.
type estimate struct{ value, noise float64 }

// A total is the exact weight and tokens of some arcs.
type total struct{ weight, tokens fixed }

// bestRatioCycle returns the arcs of the best cycle that has tokens, in order, or
// nil if there is none. No cycle without tokens may have a positive weight.
func bestRatioCycle(ctx context.Context, sc *scale, g *graph, tokens []float64) ([]int, error) {
	p, err := g.components(ctx, nil)
	if err != nil {
		return nil, err
	}
	if sc.tops > 0 && g.hasTopWithin(p) {
		// Any cycle through such an arc is best, so count only those arcs.
		counted := countingScale()
		return bestRatioCycle(ctx, &counted, g.reweighed(sc, countTop), nil)
	}
	tokenScale := countingScale()
	if tokens != nil {
		v, err := MaxPlus.survey(ctx, column(tokens))
		tokenScale.survey = v
		if err != nil {
			return nil, err
		}
	}
	n := g.nodes()
	r := &ratioSearch{
		graph: g, tokens: tokens, component: p.of, λ: -1,
		policy: make([]choice, n), potential: make([]estimate, n), order: make([]int32, 0, n), mark: make([]int32, n),
		weighing: newRuler(sc, n), counting: newRuler(&tokenScale, n),
	}
	r.bestTotal = r.newTotal()
	r.weighing.add(r.bestTotal.weight, r.bestTotal.weight, -math.Ldexp(1, max(r.weighing.exponent+64, -1074)))
	r.left, r.right = make(fixed, r.weighing.words+r.counting.words), make(fixed, r.weighing.words+r.counting.words)
	return r.run(ctx)
}

// countingScale returns a scale for the weights 0 and 1.
func countingScale() scale {
	return MaxPlus.scaleFor(survey{smallest: 1, largest: 1, whole: true})
}

func countTop(_ *scale, w float64) float64 {
	if math.IsInf(w, 1) {
		return 1
	}
	return 0
}

// hasTopWithin reports whether an arc of weight +∞ lies on a cycle.
func (g *graph) hasTopWithin(p partition) bool {
	for k, c := range p.of {
		heads, weights := g.arcs(k)
		for arc, i := range heads {
			if math.IsInf(weights[arc], 1) && p.of[i] == c {
				return true
			}
		}
	}
	return false
}

func (r *ratioSearch) run(ctx context.Context) ([]int, error) {
	meter := budget.From(ctx)
	r.chooseHeaviest()
	for pass := 0; ; pass++ {
		if err := meter.Work(r.nodes() + len(r.heads)); err != nil {
			return nil, err
		}
		r.cutCycles()
		r.evaluate()
		if r.improve(pass%2 == 1) {
			continue
		}
		if improved, err := r.improveExactly(meter); !improved || err != nil {
			return r.best, err
		}
	}
}

func (r *ratioSearch) tokensOn(arc int32) float64 {
	if r.tokens == nil {
		return 1
	}
	return r.tokens[arc]
}

// chooseHeaviest starts the policy with the arc into each node that has the best ratio of its own.
func (r *ratioSearch) chooseHeaviest() {
	for i := range r.policy {
		r.policy[i].tail, r.potential[i].value = -1, math.Inf(-1)
	}
	for k, c := range r.component {
		for arc := int32(r.first[k]); arc < int32(r.first[k+1]); arc++ {
			i := r.heads[arc]
			if ratio := r.weights[arc] / r.tokensOn(arc); ratio > r.potential[i].value && r.component[i] == c {
				r.policy[i], r.potential[i].value = choice{arc, int32(k)}, ratio
			}
		}
	}
}

// cutCycles considers each cycle of the policy and cuts it open, which leaves a
// forest. It lists the nodes from the roots down.
func (r *ratioSearch) cutCycles() {
	clear(r.mark)
	r.order = r.order[:0]
	for start := range int32(len(r.policy)) {
		walk, i := len(r.order), start
		for ; i >= 0 && r.mark[i] == 0; i = r.policy[i].tail {
			r.mark[i], r.order = start+1, append(r.order, i)
		}
		slices.Reverse(r.order[walk:])
		if i >= 0 && r.mark[i] == start+1 {
			path := r.order[walk:]
			r.consider(path[:slices.Index(path, i)+1])
			r.policy[path[0]].tail = -1
		}
	}
}

func (r *ratioSearch) newTotal() total { return total{r.weighing.zero(), r.counting.zero()} }

// extend sets z to x with one more arc.
func (r *ratioSearch) extend(z, x total, arc int32) {
	r.weighing.add(z.weight, x.weight, r.weights[arc])
	r.counting.add(z.tokens, x.tokens, r.tokensOn(arc))
}

// gains reports whether x has more weight than its tokens cost at the best ratio.
func (r *ratioSearch) gains(x total) bool {
	r.left.mul(x.weight, r.bestTotal.tokens)
	r.right.mul(r.bestTotal.weight, x.tokens)
	return r.left.exceeds(r.right)
}

// consider keeps the policy's cycle through these nodes if it is the best so far.
func (r *ratioSearch) consider(nodes []int32) {
	sum := r.newTotal()
	for _, i := range nodes {
		r.extend(sum, sum, r.policy[i].arc)
	}
	if !r.gains(sum) {
		return
	}
	r.best, r.bestTotal = r.best[:0], sum
	for _, i := range nodes {
		r.best = append(r.best, int(r.policy[i].arc))
	}
	r.share, r.λ = 1, r.weighing.float(sum.weight)/r.counting.float(sum.tokens)
}

// offer returns the potential that an arc passes on.
func (r *ratioSearch) offer(from estimate, arc int32) estimate {
	// The least normal number covers what underflow takes from λ and from the cost.
	const underflow = 0x1p-1022
	tokens := r.tokensOn(arc)
	weight, cost := r.share*r.weights[arc], r.λ*tokens
	value := from.value + (weight - cost)
	return estimate{value, from.noise + blur*(math.Abs(cost)+math.Abs(weight)+math.Abs(value)) + underflow*(1+tokens)}
}

// evaluate computes the potentials down the forest. A node that surely loses starts afresh.
func (r *ratioSearch) evaluate() {
	for _, i := range r.order {
		var p estimate
		if c := r.policy[i]; c.tail >= 0 {
			if p = r.offer(r.potential[c.tail], c.arc); p.value < -p.noise {
				p, r.policy[i].tail = estimate{}, -1
			}
		}
		r.potential[i] = p
	}
}

// improve chooses the arcs that surely raise a potential, and reports whether
// there were any. If not, it leaves the arcs that might in doubtful. Passes go
// both ways in turn, so that a long path in either direction needs few.
func (r *ratioSearch) improve(backwards bool) (improved bool) {
	r.doubtful = r.doubtful[:0]
	n := r.nodes()
	for k := range n {
		if backwards {
			k = n - 1 - k
		}
		from := r.potential[k]
		for arc, end := int32(r.first[k]), int32(r.first[k+1]); arc < end; arc++ {
			i := r.heads[arc]
			offer, has := r.offer(from, arc), r.potential[i]
			gain, noise := offer.value-has.value, offer.noise+has.noise
			switch c := (choice{arc, int32(k)}); {
			case gain < -noise || r.component[i] != r.component[k]:
			case gain > noise:
				r.policy[i], r.potential[i], improved = c, offer, true
			case !improved && r.policy[i] != c:
				r.doubtful = append(r.doubtful, c)
			}
		}
	}
	return improved
}

// improveExactly chooses the doubtful arcs that raise a potential, and reports whether there were any.
func (r *ratioSearch) improveExactly(meter budget.Meter) (improved bool, err error) {
	if len(r.doubtful) == 0 {
		return false, nil
	}
	n, a, b := r.nodes(), r.weighing.words, r.counting.words
	if err := meter.Reserve(float64(n)*float64(policyBytes+8*(a+b)) + 16*float64(len(r.heads))); err != nil {
		return false, err
	}
	words := make(fixed, n*(a+b))
	path := func(i int32) total {
		own := words[int(i)*(a+b):]
		return total{own[:a], own[a : a+b]}
	}
	for _, i := range r.order {
		if c := r.policy[i]; c.tail >= 0 {
			r.extend(path(i), path(c.tail), c.arc)
		}
	}
	gain := r.newTotal()
	for some := range slices.Chunk(r.doubtful, 1024) {
		if err := meter.Work(len(some) * len(r.left)); err != nil {
			return false, err
		}
		for _, c := range some {
			i := r.heads[c.arc]
			r.extend(gain, path(c.tail), c.arc)
			gain.weight.sub(gain.weight, path(i).weight)
			gain.tokens.sub(gain.tokens, path(i).tokens)
			if r.gains(gain) {
				r.policy[i], improved = c, true
			}
		}
	}
	return improved, nil
}
