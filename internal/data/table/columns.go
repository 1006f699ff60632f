package table

import (
	"slices"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/script/ops"
	"github.com/tropic-lang/tropic/internal/script/value"
)

// FromColumns makes a table with a column for each field of a record.
func FromColumns(meter budget.Meter, columns *value.Record) (*Table, error) {
	rows := 0
	if len(columns.Items) > 0 {
		i := slices.IndexFunc(columns.Items, isColumn)
		if i < 0 {
			return nil, fault.New("no field of this record is a vector or a list").
				Try("give the columns, as in table({n: [1, 2]}), or a list of rows, as in table([{n: 1}])")
		}
		rows, _ = ops.Count(columns.Items[i])
	}
	if err := meter.Reserve(4 * float64(rows)); err != nil {
		return nil, err
	}
	t := &Table{heading: newHeading(Source{Name: "the table", Unit: "row"}, nil), places: make([]int32, rows)}
	for i := range t.places {
		t.places[i] = int32(i + 1)
	}
	return t.With(meter, columns)
}

func isColumn(v value.Value) bool {
	_, err := ops.Count(v)
	return err == nil
}

// With returns the table with a record's fields as columns, added or in the place of those with their names.
func (t *Table) With(meter budget.Meter, fields *value.Record) (*Table, error) {
	ledger := budget.NewLedger(meter)
	names, columns := slices.Clone(t.names), slices.Clone(t.columns)
	for k, name := range fields.FieldNames() {
		cells, err := t.cellsOf(ledger, name, fields.Items[k])
		if err != nil {
			return nil, err
		}
		c, err := columnOf(ledger, cells)
		if err != nil {
			return nil, err
		}
		if j, replaces := t.exact[name]; replaces {
			columns[j] = c
		} else {
			names, columns = append(names, name), append(columns, c)
		}
	}
	wider := &Table{newHeading(t.source, names), columns, t.places}
	wider.markOrigins()
	return wider, ledger.Settle()
}

// cellsOf returns a cell for each row. A single value goes in all of them.
func (t *Table) cellsOf(ledger *budget.Ledger, name string, v value.Value) ([]value.Value, error) {
	if _, isFunction := v.Obj.(value.Function); isFunction {
		return nil, fault.New("the column %s cannot be %s", name, v.Phrase()).
			Try("give a value for each row, as in [f(r) for r in t]")
	}
	if err := ledger.Take(columnBytes + valueBytes*t.Len()); err != nil {
		return nil, err
	}
	if !isColumn(v) {
		return slices.Repeat([]value.Value{v}, t.Len()), nil
	}
	if n, _ := ops.Count(v); n != t.Len() {
		return nil, fault.New("the column %s has %s, but the table has %s", name,
			fault.Count(n, "entry"), fault.Count(t.Len(), "row")).
			Try("give each column one entry for each row, or a single value for all")
	}
	return ops.Items(ops.Context{Meter: ledger.Meter}, v)
}
