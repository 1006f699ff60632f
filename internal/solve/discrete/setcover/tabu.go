package setcover

import (
	"math"
	"math/rand/v2"
	"slices"
)

// tabuSearch looks for a cover by swapping one column at a time. A row that stays uncovered gains weight, which leads
// the search out of local minima.
type tabuSearch struct {
	*matrix
	random *rand.Rand
	// chosen holds a column in each slot, and loss the weight of the rows that only this slot covers.
	chosen []int32
	loss   []int64
	state  []rowState
	// uncovered lists the rows that no slot covers.
	uncovered []int32
	// moved is the last iteration at which each column came or went.
	moved     []int
	iteration int
	// regained is scratch: how much of each slot's loss a new column would cover, with the slots where that is not 0.
	regained []int64
	touched  []int32
}

type rowState struct {
	weight int64
	// covers counts the slots that cover the row, and slots is their exclusive or: the slot itself if there is one.
	covers, slots int32
	// place is the row's position in uncovered.
	place int32
}

// newTabuSearch starts from the given columns, and adds or drops columns greedily
// until limit are chosen or all is covered.
func newTabuSearch(m *matrix, limit int, start []int32, seed uint64) *tabuSearch {
	w := &tabuSearch{
		matrix: m, random: rand.New(rand.NewPCG(seed, 1)), iteration: tenure + 1,
		state: make([]rowState, len(m.rows)), moved: make([]int, len(m.cols)),
	}
	for i := range w.state {
		w.state[i] = rowState{weight: 1, place: int32(i)}
		w.uncovered = append(w.uncovered, int32(i))
	}
	for _, j := range start {
		if w.gain(j) > 0 {
			w.grow(j)
		}
	}
	for len(w.chosen) > limit {
		w.shrink(slices.Index(w.loss, slices.Min(w.loss)))
	}
	for len(w.chosen) < limit && len(w.uncovered) > 0 {
		w.grow(slices.MaxFunc(m.rows[w.uncovered[0]], func(a, b int32) int { return w.gain(a) - w.gain(b) }))
	}
	w.regained = make([]int64, len(w.chosen))
	return w
}

// gain counts the uncovered rows of a column.
func (w *tabuSearch) gain(j int32) int {
	count := 0
	for _, i := range w.cols[j] {
		if w.state[i].covers == 0 {
			count++
		}
	}
	return count
}

func (w *tabuSearch) grow(j int32) {
	w.chosen, w.loss = append(w.chosen, 0), append(w.loss, 0)
	w.fill(int32(len(w.chosen)-1), j)
}

func (w *tabuSearch) shrink(slot int) {
	last := len(w.chosen) - 1
	w.empty(int32(last))
	if slot != last {
		w.empty(int32(slot))
		w.fill(int32(slot), w.chosen[last])
	}
	w.chosen, w.loss = w.chosen[:last], w.loss[:last]
}

func (w *tabuSearch) fill(slot, j int32) {
	w.chosen[slot] = j
	for _, i := range w.cols[j] {
		row := &w.state[i]
		switch row.covers {
		case 0:
			w.loss[slot] += row.weight
			last := w.uncovered[len(w.uncovered)-1]
			w.uncovered[row.place], w.state[last].place = last, row.place
			w.uncovered = w.uncovered[:len(w.uncovered)-1]
		case 1:
			w.loss[row.slots] -= row.weight
		}
		row.covers++
		row.slots ^= slot
	}
}

func (w *tabuSearch) empty(slot int32) {
	w.loss[slot] = 0
	for _, i := range w.cols[w.chosen[slot]] {
		row := &w.state[i]
		row.covers--
		row.slots ^= slot
		switch row.covers {
		case 0:
			row.place = int32(len(w.uncovered))
			w.uncovered = append(w.uncovered, i)
		case 1:
			w.loss[row.slots] += row.weight
		}
	}
}

// tenure is for how many iterations a column that has moved stays as it is.
const tenure = 2

func (w *tabuSearch) isFree(j int32) bool { return w.iteration-w.moved[j] > tenure }

func (w *tabuSearch) isDone() bool { return len(w.uncovered) == 0 }

// run swaps until all is covered or the steps are taken, and returns how many were.
func (w *tabuSearch) run(steps int) (taken int) {
	for ; !w.isDone() && taken < steps; w.iteration++ {
		row := w.rows[w.uncovered[w.random.IntN(len(w.uncovered))]]
		best, cheapest := swap{gain: math.MinInt64}, w.cheapestSlot()
		for _, j := range row {
			if !w.isFree(j) {
				continue
			}
			s := w.bestSwap(j, cheapest)
			if s.gain > best.gain || (s.gain == best.gain && w.moved[j] < w.moved[best.column]) {
				best = s
			}
			taken += 2 * len(w.cols[j])
		}
		taken += len(w.chosen) + len(w.uncovered) + 32
		if best.gain > math.MinInt64 {
			w.moved[w.chosen[best.slot]], w.moved[best.column] = w.iteration, w.iteration
			w.empty(best.slot)
			w.fill(best.slot, best.column)
		}
		if best.gain <= 0 {
			for _, i := range w.uncovered {
				w.state[i].weight++
			}
		}
	}
	return taken
}

// swap puts a column in a slot, and lowers the uncovered weight by gain.
type swap struct {
	column, slot int32
	gain         int64
}

// cheapestSlot returns the free slot of least loss, and of those the one longest unchanged.
// If none is free, it is any.
func (w *tabuSearch) cheapestSlot() int32 {
	best := -1
	for slot, j := range w.chosen {
		switch {
		case !w.isFree(j):
		case best < 0, w.loss[slot] < w.loss[best]:
			best = slot
		case w.loss[slot] == w.loss[best] && w.moved[j] < w.moved[w.chosen[best]]:
			best = slot
		}
	}
	return int32(max(best, 0))
}

func (w *tabuSearch) bestSwap(j, cheapest int32) swap {
	gain, touched := int64(0), w.touched[:0]
	for _, i := range w.cols[j] {
		switch row := &w.state[i]; row.covers {
		case 0:
			gain += row.weight
		case 1:
			if w.regained[row.slots] == 0 {
				touched = append(touched, row.slots)
			}
			w.regained[row.slots] += row.weight
		}
	}
	best := swap{j, cheapest, gain - w.loss[cheapest]}
	for _, slot := range touched {
		if net := gain - w.loss[slot] + w.regained[slot]; net > best.gain && w.isFree(w.chosen[slot]) {
			best = swap{j, slot, net}
		}
		w.regained[slot] = 0
	}
	w.touched = touched
	return best
}
