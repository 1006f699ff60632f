package sparse

import (
	"math"

	"github.com/tropic-lang/tropic/internal/base/budget"
)

// elimination is the working memory of a factorisation. Singletons go first, since they change no other entry. What
// is left is the nucleus, whose pivots are chosen by Markowitz's rule with a threshold (Suhl and Suhl, 1990).
type elimination struct {
	*factor
	// byRow is the basis by rows, and the counts are those of the entries that are not yet eliminated.
	byRow                   lists[entry]
	rowCounts, columnCounts []int32
	// upper holds U's rows one after another, by positions, and upperEnds where each ends.
	upper     []entry
	upperEnds []int
	// singletons holds columns, and rows as their complements.
	singletons []int32

	nucleus nucleus
}

const (
	unpivoted = -1
	// singular is the size below which a pivot counts as 0.
	singular = 1e-11
)

// factorise factors the basis whose column at each position is columns[basis[position]].
// If that is singular, it leaves some rows and as many positions without a slot, and reports false.
func (e *elimination) factorise(ledger *budget.Ledger, f *factor, columns [][]entry, basis []int32) (bool, error) {
	e.start(f, columns, basis)
	e.pivotSingletons(columns, basis)
	if len(f.rowOf) < len(basis) {
		if err := e.pivotNucleus(ledger, columns, basis); err != nil {
			return false, err
		}
	}
	if len(f.rowOf) < len(basis) {
		return false, nil
	}
	e.finish()
	return true, ledger.Spend(16*len(basis) + 8*f.size)
}

func (e *elimination) start(f *factor, columns [][]entry, basis []int32) {
	m := len(basis)
	e.factor = f
	f.rowOf, f.positionOf, f.diagonal = f.rowOf[:0], f.positionOf[:0], f.diagonal[:0]
	f.lower, f.updates, f.etaEntries = f.lower[:0], f.updates[:0], f.etaEntries[:0]
	f.slotOfRow, f.slotOfPosition = zeroed(f.slotOfRow, m), zeroed(f.slotOfPosition, m)
	f.work.resize(m)
	e.upper, e.upperEnds = e.upper[:0], e.upperEnds[:0]
	e.rowCounts, e.columnCounts = zeroed(e.rowCounts, m), zeroed(e.columnCounts, m)
	for position, v := range basis {
		f.slotOfRow[position], f.slotOfPosition[position] = unpivoted, unpivoted
		e.columnCounts[position] = int32(len(columns[v]))
		for _, a := range columns[v] {
			e.rowCounts[a.index]++
		}
	}
	e.byRow.carve(e.rowCounts, 0)
	for position, v := range basis {
		for _, a := range columns[v] {
			e.byRow.add(a.index, entry{int32(position), a.value})
		}
	}
}

func (e *elimination) pivotSingletons(columns [][]entry, basis []int32) {
	e.singletons = e.singletons[:0]
	for k := range int32(len(basis)) {
		if e.columnCounts[k] == 1 {
			e.singletons = append(e.singletons, k)
		}
	}
	e.drainSingletons(columns, basis)
	for k := range int32(len(basis)) {
		if e.rowCounts[k] == 1 && e.slotOfRow[k] == unpivoted {
			e.singletons = append(e.singletons, ^k)
		}
	}
	e.drainSingletons(columns, basis)
}

func (e *elimination) drainSingletons(columns [][]entry, basis []int32) {
	for k := 0; k < len(e.singletons); k++ {
		var row, position int32
		var pivot float64
		if single := e.singletons[k]; single >= 0 {
			position = single
			row, pivot = firstUnpivoted(columns[basis[position]], e.slotOfRow)
		} else {
			row = ^single
			position, pivot = firstUnpivoted(e.byRow.of[row], e.slotOfPosition)
		}
		if math.Abs(pivot) > singular && e.slotOfRow[row] == unpivoted && e.slotOfPosition[position] == unpivoted {
			e.pivotSingleton(row, position, pivot, columns[basis[position]])
		}
	}
	e.singletons = e.singletons[:0]
}

func firstUnpivoted(entries []entry, slots []int32) (index int32, value float64) {
	for _, a := range entries {
		if slots[a.index] == unpivoted {
			return a.index, a.value
		}
	}
	return 0, 0
}

func (e *elimination) pivotSingleton(row, position int32, pivot float64, column []entry) {
	start := e.open(row, position, pivot)
	for _, a := range e.byRow.of[row] {
		if e.slotOfPosition[a.index] == unpivoted {
			e.upper = append(e.upper, a)
			if e.columnCounts[a.index]--; e.columnCounts[a.index] == 1 {
				e.singletons = append(e.singletons, a.index)
			}
		}
	}
	for _, a := range column {
		if e.slotOfRow[a.index] == unpivoted {
			e.etaEntries = append(e.etaEntries, entry{a.index, a.value / pivot})
			if e.rowCounts[a.index]--; e.rowCounts[a.index] == 1 {
				e.singletons = append(e.singletons, ^a.index)
			}
		}
	}
	e.close(start)
}

// open gives a pivot the next slot, and returns where its column of L starts.
func (e *elimination) open(row, position int32, pivot float64) (start int) {
	slot := int32(len(e.rowOf))
	e.slotOfRow[row], e.slotOfPosition[position] = slot, slot
	e.rowOf, e.positionOf = append(e.rowOf, row), append(e.positionOf, position)
	e.diagonal = append(e.diagonal, pivot)
	return len(e.etaEntries)
}

// close ends the last pivot's row of U and its column of L.
func (e *elimination) close(start int) {
	e.upperEnds = append(e.upperEnds, len(e.upper))
	if end := len(e.etaEntries); end > start {
		e.lower = append(e.lower, eta{int32(len(e.rowOf) - 1), start, end})
	}
}

// finish numbers the entries by slots, now that all have one.
func (e *elimination) finish() {
	const roomForUpdates = 3
	for k, a := range e.etaEntries {
		e.etaEntries[k].index = e.slotOfRow[a.index]
	}
	clear(e.columnCounts)
	for k, a := range e.upper {
		e.upper[k].index = e.slotOfPosition[a.index]
		e.columnCounts[e.upper[k].index]++
	}
	start := 0
	for slot, end := range e.upperEnds {
		e.rowCounts[slot], start = int32(end-start), end
	}
	e.columns.carve(e.columnCounts, 0)
	e.rows.carve(e.rowCounts, roomForUpdates)
	start = 0
	for slot, end := range e.upperEnds {
		e.rows.of[slot] = append(e.rows.of[slot], e.upper[start:end]...)
		for _, a := range e.upper[start:end] {
			e.columns.add(a.index, entry{int32(slot), a.value})
		}
		start = end
	}
	e.fresh = len(e.upper) + len(e.etaEntries)
	e.size = e.fresh
}
