package tablefile

import (
	"iter"
	"strings"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/fault"
)

func (m *matrixBuilder) addJSON(text string) error {
	top, several, err := m.document(text)
	if err == nil && !several && top.IsObject() {
		top, err = m.unwrap(top)
	}
	if err != nil {
		return err
	}
	if several || !top.IsArray() {
		return fault.New("%s is not an array of numbers or of rows", m.name).
			Try("write [[1, 2], [3, 4]]; read reads records")
	}
	m.source.Unit, m.isJSON, m.isVector = "row", true, !top.First().IsArray()
	pull, stop := iter.Pull(top.Items())
	defer stop()
	grid := &jsonRows{ledger: m.ledger, pull: pull, isVector: m.isVector}
	// Labels are strings, so a null in the corner is a gap.
	if corner := top.First().First(); strings.HasPrefix(corner.Text, `"`) && !isEntry(corner.Str()) {
		return m.addRows(grid)
	}
	return each(grid, m.addEntries)
}

// wrapped is a matrix inside an object.
type wrapped struct {
	key    string
	matrix node
}

// matricesIn returns the arrays of arrays in an object, and in the objects inside it down to some depth.
func matricesIn(object node, depth int) (found []wrapped) {
	const enough = 100
	for key, item := range object.Members() {
		switch entry := item.First().First(); {
		case len(found) >= enough:
			return found
		case item.IsObject() && depth > 0:
			found = append(found, matricesIn(item, depth-1)...)
		case entry.Text != "" && !entry.IsArray() && !entry.IsObject():
			found = append(found, wrapped{key, item})
		}
	}
	return found
}

// unwrap returns the one matrix in an object, or the one that [Options.Sheet] names. If there is
// none, it returns the object.
func (m *matrixBuilder) unwrap(object node) (node, error) {
	const depth = 2
	if err := m.ledger.Work(8 * len(object.Text)); err != nil {
		return node{}, err
	}
	found := matricesIn(object, depth)
	var keys []string
	for i, w := range found {
		if i+1 == m.SheetNumber || (w.key == m.Sheet && m.Sheet != "") {
			return w.matrix, nil
		}
		keys = append(keys, w.key)
	}
	switch {
	case len(found) == 0:
		return object, nil
	case m.Sheet != "" || m.SheetNumber > 0:
		return node{}, fault.New("%s has no such matrix", m.name).Try("it has %s", fault.List(keys))
	case len(found) > 1:
		return node{}, fault.New("%s holds several matrices: %s", m.name, fault.List(keys)).
			Try("choose one with sheet = %q", keys[0])
	}
	return found[0].matrix, nil
}

// jsonRows gives an array's items as rows.
type jsonRows struct {
	ledger   *budget.Ledger
	pull     func() (node, bool)
	isVector bool
	row      row
}

// next implements [rows].
func (j *jsonRows) next() (_ row, ok bool, err error) {
	item, ok := j.pull()
	if !ok {
		return row{}, false, nil
	}
	j.row.place, j.row.cells = j.row.place+1, j.row.cells[:0]
	if !j.isVector && item.IsArray() {
		item = item.Inside()
	}
	for entry := range item.Values() {
		if j.row.cells, err = budget.Grow(j.ledger, j.row.cells, 1, cellBytes); err != nil {
			return row{}, false, err
		}
		j.row.cells = append(j.row.cells, cellOf(entry))
	}
	return j.row, true, nil
}
