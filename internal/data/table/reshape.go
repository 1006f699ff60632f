package table

import (
	"cmp"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/script/value"
)

// Group returns a list of {key, rows}, in order of first appearance.
func (t *Table) Group(meter budget.Meter, names []string) (value.Value, error) {
	ledger := budget.NewLedger(meter)
	p, err := t.partition(ledger, names...)
	if err != nil {
		return value.Value{}, err
	}
	fields, groups := []string{"key", "rows"}, make([]value.Value, len(p.parts))
	for k, part := range p.parts {
		key, keyErr := p.label(meter, k)
		rows, rowsErr := t.pick(ledger, part)
		if err = cmp.Or(keyErr, rowsErr); err == nil {
			groups[k], err = value.NewRecord(meter, fields, key, value.Of(rows))
		}
		if err != nil {
			return value.Value{}, err
		}
	}
	return value.NewList(meter, groups)
}

// Pivot returns {matrix, rows, cols} from a table with a row for each pair. Without a blank, every
// pair must have a number.
func (t *Table) Pivot(meter budget.Meter, row, col, entry string, blank *float64) (value.Value, error) {
	ledger := budget.NewLedger(meter)
	rows, rowsErr := t.partition(ledger, row)
	cols, colsErr := t.partition(ledger, col)
	j, entryErr := t.Find(entry)
	if err := cmp.Or(rowsErr, colsErr, entryErr); err != nil {
		return value.Value{}, err
	}
	matrix, err := value.NewArray(meter, value.MatrixShape(len(rows.parts), len(cols.parts)))
	if err == nil {
		err = ledger.Take(12 * matrix.Size())
	}
	if err != nil {
		return value.Value{}, err
	}
	// givenBy holds the row, from 1, that gave each entry.
	givenBy := make([]int32, matrix.Size())
	for i := range t.Len() {
		at := rows.partOf[i]*matrix.Cols + cols.partOf[i]
		if k := max(rows.blank(i), cols.blank(i)); k >= 0 {
			return value.Value{}, fault.New("%s: the cell is blank, and a name is needed", t.cellPlace(i, k)).
				Try("fill it in, or leave out such rows with where(t, %q)", FormulaName(t.names[k])+" != nil")
		}
		if givenBy[at] > 0 {
			return value.Value{}, fault.New("%s: the pair %s, %s is given again, after %s",
				t.Place(i), rows.quoted(i), cols.quoted(i), t.Place(int(givenBy[at])-1)).
				Try("keep one row for each pair; unique(t) drops rows that are the same throughout")
		}
		givenBy[at] = int32(i + 1)
		if matrix.Data[at], err = t.numberOr(ledger, i, j, blank); err != nil {
			return value.Value{}, err
		}
	}
	for at, i := range givenBy {
		if i == 0 && blank == nil {
			r, c := rows.parts[at/matrix.Cols][0], cols.parts[at%matrix.Cols][0]
			return value.Value{}, fault.New("%s has no row with %s %s and %s %s",
				t.source.Name, row, rows.quoted(r), col, cols.quoted(c)).
				Try("add the row, or give the number for absent pairs, as in blank = inf")
		} else if i == 0 {
			matrix.Data[at] = *blank
		}
	}
	rowLabels, rowsErr := rows.labels(meter)
	colLabels, colsErr := cols.labels(meter)
	if err := cmp.Or(rowsErr, colsErr); err != nil {
		return value.Value{}, err
	}
	return value.NewRecord(meter, []string{"matrix", "rows", "cols"}, value.Of(matrix), rowLabels, colLabels)
}

// numberOr returns a cell that must be a number, or blank if that is given.
func (t *Table) numberOr(ledger *budget.Ledger, i, j int, blank *float64) (float64, error) {
	switch cell := t.Shown(i, j); {
	case cell.IsNumber():
		return cell.Num, ledger.Spend(32)
	case cell.IsNothing() && blank != nil:
		return *blank, ledger.Spend(32)
	case t.columns[j].numbers != nil:
		return 0, t.errFlaw(i, j)
	}
	return 0, t.errNotNumeric(ledger.Meter, j)
}
