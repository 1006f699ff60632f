package semifield

import "math"

// blur bounds, with room to spare, the relative error of a few float64 operations.
const blur = 0x1p-50

// heights holds an exact number for each node, which arcs try to raise. Whether
// one does is settled in float64 if possible, then in pairs of them, and only
// then exactly.
type heights struct {
	*ruler
	exact []fixed
	near  []pair
	// floor is a little below each number. It is −∞ for a node that has none yet.
	floor []float64

	// The offer is what the current arcs start from, and ceiling is a little above it.
	offer     fixed
	nearOffer pair
	ceiling   float64

	scratch fixed
}

// A pair is the float64 nearest to a number, and the one nearest to what is left.
type pair struct{ high, low float64 }

func newHeights(r *ruler, nodes int) *heights {
	return &heights{
		ruler: r, exact: r.zeros(nodes), near: make([]pair, nodes), floor: make([]float64, nodes),
		offer: r.zero(), scratch: r.zero(),
	}
}

func (h *heights) pairOf(x fixed) pair {
	high := h.float(x)
	h.add(h.scratch, x, -high)
	return pair{high, h.float(h.scratch)}
}

// start gives i the number 0.
func (h *heights) start(i int) {
	clear(h.exact[i])
	h.near[i], h.floor[i] = pair{}, 0
}

// leave starts the arcs from k, each of which costs λ.
func (h *heights) leave(k int, λ fixed) { h.offerFrom(h.exact[k], λ) }

// offerFrom starts arcs from the number x − y.
func (h *heights) offerFrom(x, y fixed) {
	h.offer.sub(x, y)
	h.nearOffer = h.pairOf(h.offer)
	h.ceiling = h.nearOffer.high + blur*math.Abs(h.nearOffer.high)
}

// arrive gives i what an arc of weight w offers.
func (h *heights) arrive(i int, w float64) {
	h.add(h.exact[i], h.offer, w)
	h.near[i] = h.pairOf(h.exact[i])
	h.floor[i] = h.near[i].high - blur*math.Abs(h.near[i].high)
}

// mayRaise is a quick test that passes every arc that raises i, and few others.
func (h *heights) mayRaise(i int, w float64) bool { return h.ceiling+w > h.floor[i] }

// nextRaisable returns the first position from k on whose node passes [heights.mayRaise], or else the number of nodes.
// A loop with no calls in it keeps its numbers in registers.
func (h *heights) nextRaisable(nodes []int, weights []float64, k int) int {
	ceiling, floor := h.ceiling, h.floor[:len(weights)]
	for ; k < len(nodes); k++ {
		if i := nodes[k]; ceiling+weights[i] > floor[i] {
			break
		}
	}
	return k
}

// raises reports whether an arc of weight w offers i more than it has, beyond the noise.
func (h *heights) raises(i int, w float64) bool {
	if math.IsInf(h.floor[i], -1) {
		return true
	}
	from, to := h.nearOffer, h.near[i]
	gap, lost := twoSum(from.high, -to.high)
	gain := (gap + w) + (lost + (from.low - to.low))
	if gain+blur*(math.Abs(lost)+math.Abs(from.low)+math.Abs(to.low)) <= h.roughNoise {
		return false
	}
	h.add(h.scratch, h.offer, w)
	h.scratch.sub(h.scratch, h.noise)
	return h.scratch.exceeds(h.exact[i])
}

// twoSum returns a + b, and the error of rounding it (Knuth).
func twoSum(a, b float64) (sum, lost float64) {
	sum = a + b
	bPart := sum - a
	return sum, (a - (sum - bPart)) + (b - bPart)
}
