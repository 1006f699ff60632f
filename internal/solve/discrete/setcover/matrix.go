package setcover

import "slices"

// matrix is a covering problem, by columns and by rows, with a guess at the solution of its linear relaxation.
type matrix struct {
	cols, rows [][]int32
	entries    int
	// ids holds each column's number in the family.
	ids []int32
	// primals and duals are that guess. See [matrix.relax].
	primals, duals []int32
}

func (m *matrix) bytes() int { return 8*m.entries + 32*(len(m.cols)+len(m.rows)) }

// transpose sets the rows from the columns.
func (m *matrix) transpose(rows int) {
	counts := make([]int32, rows)
	for _, col := range m.cols {
		m.entries += len(col)
		for _, i := range col {
			counts[i]++
		}
	}
	m.rows = make([][]int32, rows)
	store := make([]int32, m.entries)
	for i, n := range counts {
		m.rows[i], store = store[:0:n], store[n:]
	}
	for j, col := range m.cols {
		for _, i := range col {
			m.rows[i] = append(m.rows[i], int32(j))
		}
	}
}

// submatrix is a matrix whose rows and columns are being struck out. The matrix itself does not change.
type submatrix struct {
	from               *matrix
	cols, rows         bitTable
	liveCols, liveRows Bits
	// A column that lost a row may now be dominated, and a row that lost a column may now imply others.
	shrunkCols, shrunkRows Bits
	primals, duals         []int32
	// taken holds the ids of the columns that were put in the cover.
	taken []int32
}

func (m *matrix) submatrix() *submatrix {
	cols, rows := len(m.cols), len(m.rows)
	d := &submatrix{
		from: m, cols: newBitTable(cols, rows), rows: newBitTable(rows, cols),
		liveCols: allBits(cols), liveRows: allBits(rows), shrunkCols: NewBits(cols), shrunkRows: NewBits(rows),
		primals: slices.Clone(m.primals), duals: slices.Clone(m.duals),
	}
	for j, col := range m.cols {
		set := d.cols.at(j)
		for _, i := range col {
			set.Add(int(i))
			d.rows.at(int(i)).Add(j)
		}
	}
	return d
}

func (d *submatrix) dropColumn(j int) {
	d.liveCols.remove(j)
	for i := range d.cols.at(j).all {
		d.rows.at(i).remove(j)
		d.shrunkRows.Add(i)
	}
	clear(d.cols.at(j))
}

func (d *submatrix) dropRow(i int) {
	d.liveRows.remove(i)
	for j := range d.rows.at(i).all {
		d.dropEntry(i, j)
	}
}

func (d *submatrix) dropEntry(i, j int) {
	d.rows.at(i).remove(j)
	d.cols.at(j).remove(i)
	d.shrunkRows.Add(i)
	d.shrunkCols.Add(j)
}

func (d *submatrix) take(j int) {
	d.taken = append(d.taken, d.from.ids[j])
	for i := range d.cols.at(j).all {
		d.dropRow(i)
	}
	d.liveCols.remove(j)
}

// reduce takes the columns that are forced, and drops dominated columns and implied rows, until none are left.
// It reports whether every row can still be covered.
func (d *submatrix) reduce() bool {
	otherCols, otherRows := slices.Clone(d.liveCols), slices.Clone(d.liveRows)
	for d.shrunkRows.intersect(d.liveRows) || d.shrunkCols.intersect(d.liveCols) {
		for i := range d.shrunkRows.all {
			d.shrunkRows.remove(i)
			if !d.liveRows.Has(i) {
				continue
			}
			switch row := d.rows.at(i); {
			case row.first() < 0:
				return false
			case row.count() == 1:
				d.take(row.first())
			case supersets(otherRows, d.liveRows, i, row, d.cols):
				for k := range otherRows.all {
					d.duals[i] = min(d.duals[i]+d.duals[k], unit)
					d.dropRow(k)
				}
			}
		}
		for j := range d.shrunkCols.all {
			d.shrunkCols.remove(j)
			if d.liveCols.Has(j) {
				d.dropIfDominated(j, otherCols)
			}
		}
	}
	return true
}

func (d *submatrix) dropIfDominated(j int, others Bits) {
	switch col := d.cols.at(j); {
	case col.first() < 0:
		d.dropColumn(j)
	case supersets(others, d.liveCols, j, col, d.rows):
		k := others.first()
		d.primals[k] = min(d.primals[k]+d.primals[j], penalty)
		d.dropColumn(j)
	}
}

// supersets sets out to the live lines, other than this one, that hold all of its members. across holds the lines
// through each member. It reports whether there are any.
func supersets(out, live Bits, line int, members Bits, across bitTable) bool {
	copy(out, live)
	out.remove(line)
	for k := range members.all {
		if !out.intersect(across.at(k)) {
			return false
		}
	}
	return true
}

// parts returns what is left, as matrices that share no row or column, from the smallest to the largest.
func (d *submatrix) parts() []*matrix {
	var parts []*matrix
	unseen := slices.Clone(d.liveRows)
	for first := unseen.first(); first >= 0; first = unseen.first() {
		rows, cols := NewBits(len(d.duals)), NewBits(len(d.primals))
		unseen.remove(first)
		for queue := []int{first}; len(queue) > 0; queue = queue[1:] {
			rows.Add(queue[0])
			for j := range d.rows.at(queue[0]).all {
				if cols.Has(j) {
					continue
				}
				cols.Add(j)
				for i := range d.cols.at(j).all {
					if unseen.Has(i) {
						unseen.remove(i)
						queue = append(queue, i)
					}
				}
			}
		}
		parts = append(parts, d.extract(rows, cols))
	}
	slices.SortStableFunc(parts, func(a, b *matrix) int { return a.entries - b.entries })
	return parts
}

// extract returns the given columns as a matrix. rows holds all their rows.
func (d *submatrix) extract(rows, cols Bits) *matrix {
	n := cols.count()
	m := &matrix{cols: make([][]int32, 0, n), ids: make([]int32, 0, n), primals: make([]int32, 0, n)}
	renumbered, entries := make([]int32, len(d.duals)), 0
	for i := range rows.all {
		renumbered[i] = int32(len(m.duals))
		m.duals = append(m.duals, d.duals[i])
		entries += d.rows.at(i).count()
	}
	store := make([]int32, 0, entries)
	for j := range cols.all {
		start := len(store)
		for i := range d.cols.at(j).all {
			store = append(store, renumbered[i])
		}
		m.cols = append(m.cols, store[start:])
		m.ids = append(m.ids, d.from.ids[j])
		m.primals = append(m.primals, d.primals[j])
	}
	m.transpose(len(m.duals))
	return m
}
