package sparse

import "slices"

// entry is a number of a sparse row or column.
type entry struct {
	index int32
	value float64
}

const entryBytes = 16

// vector holds all its numbers, with a list of those that are not 0.
type vector struct {
	values   []float64
	nonzeros []int32
}

// reset makes the vector n zeros.
func (v *vector) reset(n int) {
	if len(v.values) != n {
		v.values = zeroed(v.values, n)
	} else {
		for _, i := range v.nonzeros {
			v.values[i] = 0
		}
	}
	v.nonzeros = v.nonzeros[:0]
}

func (v *vector) set(i int32, value float64) {
	v.values[i] = value
	v.nonzeros = append(v.nonzeros, i)
}

// zeroed returns n zeros, in the slice's own memory if they fit.
func zeroed[T any](s []T, n int) []T {
	s = slices.Grow(s[:0], n)[:n]
	clear(s)
	return s
}

// without removes the entry with the index, which is there, and returns its value. The order is not kept.
func without(entries []entry, index int32) (rest []entry, value float64) {
	k, last := 0, len(entries)-1
	for entries[k].index != index {
		k++
	}
	value, entries[k] = entries[k].value, entries[last]
	return entries[:last], value
}

// lists are lists that share one array, so that making them again allocates nothing.
type lists[T any] struct {
	of    [][]T
	array []T
}

// carve makes an empty list for each count, with room for that many and some to spare.
func (l *lists[T]) carve(counts []int32, spare int) {
	total := spare * len(counts)
	for _, count := range counts {
		total += int(count)
	}
	l.array = slices.Grow(l.array[:0], total)
	l.of = slices.Grow(l.of[:0], len(counts))
	start := 0
	for _, count := range counts {
		end := start + int(count) + spare
		l.of = append(l.of, l.array[start:start:end])
		start = end
	}
}

func (l *lists[T]) add(k int32, item T) { l.of[k] = append(l.of[k], item) }

// subtract takes a multiple of the entries from the values.
func subtract(values []float64, multiple float64, entries []entry) {
	for _, e := range entries {
		values[e.index] -= multiple * e.value
	}
}

func dot(values []float64, entries []entry) (sum float64) {
	for _, e := range entries {
		sum += values[e.index] * e.value
	}
	return sum
}
