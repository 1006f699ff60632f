package sparse

import (
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/budget"
)

// nucleus is the part of a basis that is still to be eliminated: its entries by columns, and their pattern by rows.
type nucleus struct {
	columns                     lists[entry]
	rows                        lists[int32]
	columnsByCount, rowsByCount buckets
	// multiples holds the pivot's column of L, and seen the last column that was found to have an entry in each row.
	multiples []float64
	seen      []int
	visits    int
}

func (e *elimination) pivotNucleus(ledger *budget.Ledger, columns [][]entry, basis []int32) error {
	const roomForFill = 4
	n, m := &e.nucleus, len(basis)
	for slot, row := range e.rowOf {
		e.rowCounts[row], e.columnCounts[e.positionOf[slot]] = -roomForFill, -roomForFill
	}
	n.columns.carve(e.columnCounts, roomForFill)
	n.rows.carve(e.rowCounts, roomForFill)
	n.multiples, n.seen, n.visits = zeroed(n.multiples, m), zeroed(n.seen, m), 0
	n.columnsByCount.reset(m)
	n.rowsByCount.reset(m)
	for position := range int32(m) {
		if e.slotOfPosition[position] != unpivoted {
			continue
		}
		for _, a := range columns[basis[position]] {
			if e.slotOfRow[a.index] == unpivoted {
				n.columns.add(position, a)
				n.rows.add(a.index, position)
			}
		}
		n.columnsByCount.put(position, len(n.columns.of[position]))
	}
	for row := range int32(m) {
		n.rowsByCount.put(row, len(n.rows.of[row]))
	}

	held := 0
	defer func() { ledger.Release(held) }()
	for len(e.rowOf) < m {
		row, position, found := n.choosePivot()
		if !found {
			return nil
		}
		steps, fill := e.eliminate(row, position)
		held += 4 * entryBytes * fill
		if err := ledger.Take(4 * entryBytes * fill); err != nil {
			return err
		}
		if err := ledger.Spend(steps); err != nil {
			return err
		}
	}
	return nil
}

// choosePivot looks through a few of the shortest rows and columns for the stable pivot that makes the least fill.
func (n *nucleus) choosePivot() (row, position int32, found bool) {
	const threshold, enough = 0.1, 4
	least, searched := math.MaxInt, 0
	// consider looks at one row of a column, or at all if that is negative.
	consider := func(column, only int32) {
		entries, greatest := n.columns.of[column], 0.0
		for _, a := range entries {
			greatest = max(greatest, math.Abs(a.value))
		}
		for _, a := range entries {
			if (only >= 0 && a.index != only) || math.Abs(a.value) < max(threshold*greatest, singular) {
				continue
			}
			if fill := (len(entries) - 1) * (len(n.rows.of[a.index]) - 1); fill < least {
				least, row, position, found = fill, a.index, column, true
			}
		}
	}
	for count := 1; count < len(n.columnsByCount.first); count++ {
		for column := n.columnsByCount.first[count]; column >= 0; column = n.columnsByCount.next[column] {
			consider(column, -1)
			if searched++; found && (searched >= enough || least <= (count-1)*(count-1)) {
				return row, position, true
			}
		}
		for r := n.rowsByCount.first[count]; r >= 0; r = n.rowsByCount.next[r] {
			for _, column := range n.rows.of[r] {
				consider(column, r)
			}
			if searched++; found && (searched >= enough || least <= count*(count-1)) {
				return row, position, true
			}
		}
	}
	return row, position, found
}

// eliminate takes a pivot's row and column out of the nucleus, and returns the work and the number of new entries.
func (e *elimination) eliminate(row, position int32) (steps, fill int) {
	n := &e.nucleus
	column, pivot := without(n.columns.of[position], row)
	start := e.open(row, position, pivot)
	for _, a := range column {
		pattern := n.rows.of[a.index]
		pattern[slices.Index(pattern, position)] = pattern[len(pattern)-1]
		n.rows.of[a.index] = pattern[:len(pattern)-1]
		if multiple := a.value / pivot; multiple != 0 {
			e.etaEntries = append(e.etaEntries, entry{a.index, multiple})
			n.multiples[a.index] = multiple
		}
	}
	multiples := e.etaEntries[start:]
	for _, other := range n.rows.of[row] {
		if other == position {
			continue
		}
		var value float64
		n.columns.of[other], value = without(n.columns.of[other], row)
		if value != 0 {
			e.upper = append(e.upper, entry{other, value})
			fill += n.subtractFrom(other, value, multiples)
		}
		steps += 2*len(n.columns.of[other]) + 16
		n.columnsByCount.put(other, len(n.columns.of[other]))
	}
	for _, a := range column {
		n.multiples[a.index] = 0
		n.rowsByCount.put(a.index, len(n.rows.of[a.index]))
	}
	n.columnsByCount.put(position, 0)
	n.rowsByCount.put(row, 0)
	e.close(start)
	return steps, fill
}

// subtractFrom takes value times the multiples from a column, and returns the number of new entries.
func (n *nucleus) subtractFrom(column int32, value float64, multiples []entry) (fill int) {
	n.visits++
	entries, fill := n.columns.of[column], len(multiples)
	for k := 0; k < len(entries) && fill > 0; k++ {
		if a := &entries[k]; n.multiples[a.index] != 0 {
			a.value -= value * n.multiples[a.index]
			n.seen[a.index] = n.visits
			fill--
		}
	}
	for k := 0; k < len(multiples) && fill > 0; k++ {
		if a := multiples[k]; n.seen[a.index] != n.visits {
			n.columns.add(column, entry{a.index, -value * a.value})
			n.rows.add(a.index, column)
		}
	}
	return fill
}

// buckets holds items in a doubly linked list for each count above 0. A link of -1 is none.
type buckets struct {
	first, next, previous, count []int32
}

func (b *buckets) reset(items int) {
	b.first, b.count = zeroed(b.first, items+1), zeroed(b.count, items)
	b.next, b.previous = zeroed(b.next, items), zeroed(b.previous, items)
	for count := range b.first {
		b.first[count] = -1
	}
}

// put moves an item to the list for a count.
func (b *buckets) put(item int32, count int) {
	if old := b.count[item]; old > 0 {
		before, after := b.previous[item], b.next[item]
		if before < 0 {
			b.first[old] = after
		} else {
			b.next[before] = after
		}
		if after >= 0 {
			b.previous[after] = before
		}
	}
	b.count[item] = int32(count)
	if count == 0 {
		return
	}
	after := b.first[count]
	b.first[count], b.previous[item], b.next[item] = item, -1, after
	if after >= 0 {
		b.previous[after] = item
	}
}
