package setcover

import "math/bits"

// Bits is a set of small numbers.
type Bits []uint64

func wordsFor(n int) int { return (n + 63) / 64 }

// NewBits returns an empty set for the numbers below n.
func NewBits(n int) Bits { return make(Bits, wordsFor(n)) }

func allBits(n int) Bits {
	b := NewBits(n)
	for i := range n {
		b.Add(i)
	}
	return b
}

// Add puts i in the set.
func (b Bits) Add(i int) { b[i>>6] |= 1 << (i & 63) }

// Has reports whether i is in the set.
func (b Bits) Has(i int) bool { return b[i>>6]&(1<<(i&63)) != 0 }

func (b Bits) remove(i int) { b[i>>6] &^= 1 << (i & 63) }

// all yields the members in order. The loop's body may remove any that it has seen.
func (b Bits) all(yield func(int) bool) {
	for w, word := range b {
		for ; word != 0; word &= word - 1 {
			if !yield(w<<6 + bits.TrailingZeros64(word)) {
				return
			}
		}
	}
}

// first returns the least member, or -1.
func (b Bits) first() int {
	for w, word := range b {
		if word != 0 {
			return w<<6 + bits.TrailingZeros64(word)
		}
	}
	return -1
}

func (b Bits) count() int { return b.countShared(b) }

func (b Bits) countShared(other Bits) int {
	n := 0
	for w, word := range b {
		n += bits.OnesCount64(word & other[w])
	}
	return n
}

func (b Bits) isWithin(other Bits) bool {
	for w, word := range b {
		if word&^other[w] != 0 {
			return false
		}
	}
	return true
}

// intersect keeps the members that other has too, and reports whether any are left.
func (b Bits) intersect(other Bits) bool {
	left := uint64(0)
	for w := range b {
		b[w] &= other[w]
		left |= b[w]
	}
	return left != 0
}

// bitTable is sets of one capacity, side by side.
type bitTable struct {
	words int
	data  []uint64
}

func newBitTable(sets, capacity int) bitTable {
	return bitTable{wordsFor(capacity), make([]uint64, sets*wordsFor(capacity))}
}

func (t bitTable) at(i int) Bits { return t.data[i*t.words : (i+1)*t.words] }
