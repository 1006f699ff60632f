package semifield

import (
	"math"
	"math/bits"
	"slices"
)

// A fixed is a whole number of a [ruler]'s units, in two's complement with the
// lowest word first. Sums of fixed numbers are exact, so a cycle of tiny weights
// is still seen behind a huge edge. They are not big.Ints because the inner
// loops may use one for every arc.
type fixed []uint64

// A ruler gives the fixed numbers for one matrix their unit and their length.
// They hold any sum of a few weights for each node. A whole word lies below the
// last digit of every weight, and takes the fractions of cycle means.
type ruler struct {
	exponent int // the unit is 2^exponent
	words    int
	// noise is more than rounded means can put into a path, and less than any
	// true difference between paths.
	noise      fixed
	roughNoise float64
}

func newRuler(sc *scale, nodes int) ruler {
	smallest, largest := sc.weightRange()
	_, low := split(smallest / 2) // a cautious weight may be a little smaller
	_, high := split(largest)
	const fraction, mantissa, headroom = 64, 53, 6
	length := fraction + max(high-low, 0) + mantissa + bits.Len(uint(nodes)) + headroom
	r := ruler{exponent: low - fraction, words: (length + 63) / 64}
	r.noise = r.zero()
	// Rounded means err by a unit for each node of a path. Two means differ by at least 2⁶⁴ / nodes² units.
	n := uint64(nodes) + 1
	r.noise[0] = max(1<<62/n/n, 8*n)
	r.roughNoise = r.float(r.noise)
	return r
}

// split returns the magnitude of a finite x as mantissa × 2^exponent.
func split(x float64) (mantissa uint64, exponent int) {
	raw := math.Float64bits(x)
	mantissa, exponent = raw&(1<<52-1), int(raw>>52&0x7ff)
	if exponent == 0 {
		return mantissa, -1074
	}
	return mantissa | 1<<52, exponent - 1075
}

func (r *ruler) zero() fixed { return make(fixed, r.words) }

// zeros returns n numbers that share one allocation.
func (r *ruler) zeros(n int) []fixed {
	return slices.Collect(slices.Chunk(make(fixed, n*r.words), r.words))
}

// add sets z to x + w, for a finite weight w.
func (r *ruler) add(z, x fixed, w float64) {
	mantissa, exponent := split(w)
	shift := uint(max(exponent-r.exponent, 0))
	first, low, high := int(shift/64), mantissa<<(shift%64), mantissa>>(64-shift%64)
	// To subtract is to add the complement and one.
	flip := uint64(int64(math.Float64bits(w)) >> 63)
	carry := flip & 1
	for i, word := range x {
		var part uint64
		if i >= first {
			part, low, high = low, high, 0
		}
		z[i], carry = bits.Add64(word, part^flip, carry)
	}
}

// float returns the float64 nearest to x.
func (r *ruler) float(x fixed) float64 {
	flip := uint64(int64(x[len(x)-1]) >> 63)
	// Find the two leading words of the magnitude, and whether any bits follow them.
	var high, low, rest, before, earlier uint64
	top, carry := 0, flip&1
	for i, word := range x {
		if word, carry = bits.Add64(word^flip, 0, carry); word != 0 {
			top, high, low, rest = i, word, before, earlier
		}
		before, earlier = word, earlier|before
	}
	shift := bits.LeadingZeros64(high)
	leading := high<<shift | low>>(64-shift)
	if low<<shift|rest != 0 {
		leading |= 1 // enough to break a tie
	}
	magnitude := math.Ldexp(float64(leading), 64*top-shift+r.exponent)
	if flip != 0 {
		return -magnitude
	}
	return magnitude
}

// sum sets z to x + y.
func (z fixed) sum(x, y fixed) {
	var carry uint64
	for i := range z {
		z[i], carry = bits.Add64(x[i], y[i], carry)
	}
}

// mul sets z, which is as long as x and y together, to x × y.
func (z fixed) mul(x, y fixed) {
	clear(z)
	for i, a := range x {
		var carry uint64
		for j, b := range y {
			high, low := bits.Mul64(a, b)
			low, first := bits.Add64(low, carry, 0)
			low, second := bits.Add64(low, z[i+j], 0)
			z[i+j], carry = low, high+first+second
		}
		z[i+len(y)] = carry
	}
	// Read without its sign, a negative factor is too large by one beyond its last word.
	if int64(x[len(x)-1]) < 0 {
		z[len(x):].sub(z[len(x):], y)
	}
	if int64(y[len(y)-1]) < 0 {
		z[len(y):].sub(z[len(y):], x)
	}
}

// sub sets z to x − y.
func (z fixed) sub(x, y fixed) {
	var borrow uint64
	for i := range z {
		z[i], borrow = bits.Sub64(x[i], y[i], borrow)
	}
}

// divide sets z to z / n, rounded down.
func (z fixed) divide(n int) {
	flip := uint64(int64(z[len(z)-1]) >> 63)
	var remainder uint64
	for i, word := range slices.Backward(z) {
		word, remainder = bits.Div64(remainder, word^flip, uint64(n))
		z[i] = word ^ flip
	}
}

// exceeds reports whether z > y.
func (z fixed) exceeds(y fixed) bool {
	i := len(z) - 1
	if z[i] != y[i] {
		return int64(z[i]) > int64(y[i])
	}
	for i > 0 && z[i] == y[i] {
		i--
	}
	return z[i] > y[i]
}
