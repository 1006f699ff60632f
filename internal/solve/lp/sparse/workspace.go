package sparse

import "slices"

// blockBits is the logarithm of how many numbers share a mark.
const blockBits = 5

// workspace is a vector that is filled in while it is walked. It marks the blocks that may not be 0, so that a walk
// passes over the others. That makes a chain of 50,000 rows several times quicker to solve.
type workspace struct {
	values   []float64
	isMarked []bool
}

// resize changes the length of a workspace that is all 0.
func (w *workspace) resize(n int) {
	blocks := n>>blockBits + 1
	w.values = slices.Grow(w.values[:0], blocks<<blockBits)[:blocks<<blockBits]
	w.isMarked = slices.Grow(w.isMarked[:0], blocks)[:blocks]
}

func (w *workspace) add(i int32, value float64) {
	w.values[i] += value
	w.isMarked[i>>blockBits] = true
}

// subtract takes away a multiple of the entries.
func (w *workspace) subtract(multiple float64, entries []entry) {
	values, isMarked := w.values, w.isMarked
	for _, e := range entries {
		values[e.index] -= multiple * e.value
		isMarked[e.index>>blockBits] = true
	}
}

// forget drops the marks, once all numbers are 0 again.
func (w *workspace) forget() { clear(w.isMarked) }

// ascending yields the numbers that are not 0 when the walk reaches them.
func (w *workspace) ascending(yield func(int32, float64) bool) {
	for block := range int32(len(w.isMarked)) {
		if !w.isMarked[block] {
			continue
		}
		for i := block << blockBits; i < (block+1)<<blockBits; i++ {
			if v := w.values[i]; v != 0 && !yield(i, v) {
				return
			}
		}
	}
}

// descending is [workspace.ascending] from the end.
func (w *workspace) descending(yield func(int32, float64) bool) {
	for block := int32(len(w.isMarked)) - 1; block >= 0; block-- {
		if !w.isMarked[block] {
			continue
		}
		for i := (block+1)<<blockBits - 1; i >= block<<blockBits; i-- {
			if v := w.values[i]; v != 0 && !yield(i, v) {
				return
			}
		}
	}
}
