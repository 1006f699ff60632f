package sparse

import "math"

// factor is the LU factorisation of a basis, kept up to date by Forrest and Tomlin's method (1972).
//
// Each pivot has a slot, and U is triangular in the order of the slots. An update empties the slot of the column that
// leaves, and gives the one that enters a new slot at the end.
type factor struct {
	rowOf, slotOfRow           []int32
	positionOf, slotOfPosition []int32

	// diagonal is U's, and the rest of U is held both by columns and by rows.
	diagonal      []float64
	columns, rows lists[entry]
	// lower holds the columns of L that are not empty, and updates the row eliminated by each update.
	lower, updates []eta
	etaEntries     []entry
	// fresh is the number of entries after the last factorisation, and size their number now.
	fresh, size int

	// work holds the right-hand side that is being loaded, by slots. It is 0 between solves.
	work workspace
	// spike is the last entering column, before its solve with U.
	spike []entry
}

// eta is an elementary matrix: the identity but for one row or column, whose entries are a span of etaEntries.
type eta struct {
	slot       int32
	start, end int
}

// negligible is the size below which a number in a pivot's solves counts as 0.
const negligible = 1e-14

// addToRow and addToPosition load the right-hand side of [factor.forward] and [factor.backward].
func (f *factor) addToRow(row int32, value float64) { f.work.add(f.slotOfRow[row], value) }

func (f *factor) addToPosition(position int32, value float64) {
	f.work.add(f.slotOfPosition[position], value)
}

func (f *factor) addColumn(multiple float64, column []entry) {
	for _, e := range column {
		f.addToRow(e.index, multiple*e.value)
	}
}

// forward solves B·out = the loaded right-hand side. Numbers up to the floor count as 0.
func (f *factor) forward(out *vector, floor float64) {
	f.forwardLower(floor)
	f.forwardUpper(out, floor)
}

// forwardEntering is [factor.forward] for a column that [factor.replace] may then bring into the basis.
func (f *factor) forwardEntering(out *vector, column []entry) {
	f.addColumn(1, column)
	f.forwardLower(negligible)
	f.spike = f.spike[:0]
	for slot, v := range f.work.ascending {
		if math.Abs(v) > negligible {
			f.spike = append(f.spike, entry{slot, v})
		}
	}
	f.forwardUpper(out, negligible)
}

func (f *factor) forwardLower(floor float64) {
	work := &f.work
	for _, column := range f.lower {
		if v := work.values[column.slot]; math.Abs(v) > floor {
			work.subtract(v, f.etaEntries[column.start:column.end])
		}
	}
	for k, row := range f.updates {
		if v := work.values[row.slot] - dot(work.values, f.etaEntries[row.start:row.end]); v != 0 {
			work.add(int32(len(f.rowOf)+k), v)
		}
		work.values[row.slot] = 0
	}
}

func (f *factor) forwardUpper(out *vector, floor float64) {
	out.reset(len(f.rowOf))
	work := &f.work
	for slot, v := range work.descending {
		work.values[slot] = 0
		if math.Abs(v) > floor {
			v /= f.diagonal[slot]
			out.set(f.positionOf[slot], v)
			work.subtract(v, f.columns.of[slot])
		}
	}
	work.forget()
}

// backward solves Bᵀ·out = the loaded right-hand side. Numbers up to the floor count as 0.
func (f *factor) backward(out *vector, floor float64) {
	work, m := &f.work, len(f.rowOf)
	for slot, v := range work.ascending {
		work.values[slot] = 0
		if math.Abs(v) > floor {
			work.values[slot] = v / f.diagonal[slot]
			work.subtract(work.values[slot], f.rows.of[slot])
		}
	}
	for k := len(f.updates) - 1; k >= 0; k-- {
		if row, v := f.updates[k], work.values[m+k]; v != 0 {
			work.values[m+k] = 0
			work.add(row.slot, v)
			work.subtract(v, f.etaEntries[row.start:row.end])
		}
	}
	for k := len(f.lower) - 1; k >= 0; k-- {
		if v := dot(work.values, f.etaEntries[f.lower[k].start:f.lower[k].end]); v != 0 {
			work.add(f.lower[k].slot, -v)
		}
	}
	out.reset(m)
	for slot, v := range work.ascending {
		work.values[slot] = 0
		if math.Abs(v) > floor {
			out.set(f.rowOf[slot], v)
		}
	}
	work.forget()
}

// replace puts the last entering column at a position of the basis, where its solve gave the pivot.
// It reports whether the factors are still accurate.
func (f *factor) replace(position int32, pivot float64) (isAccurate bool) {
	old, slot := f.slotOfPosition[position], int32(len(f.diagonal))
	for _, e := range f.columns.of[old] {
		f.rows.of[e.index], _ = without(f.rows.of[e.index], old)
	}
	row := f.eliminateRow(old)
	f.size += len(f.spike) + len(row) - len(f.columns.of[old]) - len(f.rows.of[old])
	f.columns.of[old], f.rows.of[old] = nil, nil

	spike, start := f.work.values, len(f.etaEntries)
	for _, e := range f.spike {
		spike[e.index] = e.value
		if e.index != old {
			f.etaEntries = append(f.etaEntries, e)
			f.rows.add(e.index, entry{slot, e.value})
		}
	}
	diagonal := spike[old] - dot(spike, row)
	for _, e := range f.spike {
		spike[e.index] = 0
	}
	f.columns.of, f.rows.of = append(f.columns.of, f.etaEntries[start:]), append(f.rows.of, nil)
	f.diagonal = append(f.diagonal, diagonal)
	f.work.resize(len(f.diagonal))
	f.positionOf, f.slotOfPosition[position] = append(f.positionOf, position), slot
	// The determinant changes by the factor of the pivot.
	return math.Abs(diagonal-pivot*f.diagonal[old]) < 1e-8*math.Abs(diagonal)
}

// eliminateRow clears a row of U by the rows below it, and records and returns their multiples.
func (f *factor) eliminateRow(slot int32) []entry {
	work, start := &f.work, len(f.etaEntries)
	for _, e := range f.rows.of[slot] {
		work.add(e.index, e.value)
		f.columns.of[e.index], _ = without(f.columns.of[e.index], slot)
	}
	for k, v := range work.ascending {
		work.values[k] = 0
		if math.Abs(v) > negligible {
			v /= f.diagonal[k]
			f.etaEntries = append(f.etaEntries, entry{k, v})
			work.subtract(v, f.rows.of[k])
		}
	}
	work.forget()
	f.updates = append(f.updates, eta{slot, start, len(f.etaEntries)})
	return f.etaEntries[start:]
}

// isWorn reports whether updates have slowed the solves enough to pay for a new factorisation.
func (f *factor) isWorn() bool {
	m := len(f.rowOf)
	return len(f.updates) >= min(80+m/16, 1000) || f.size > 3*f.fresh+4*m
}
