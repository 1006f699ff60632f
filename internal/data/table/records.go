package table

import (
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/script/value"
)

// FromRecords makes a table of records, which keep their values as they are. It has the named columns, and then any
// other field that a record has. A field that a record lacks is blank.
func FromRecords(meter budget.Meter, source Source, names []string, records []value.Value) (*Table, error) {
	g := gatherer{ledger: budget.NewLedger(meter), rows: len(records), index: map[string]int{}}
	for _, name := range names {
		if _, err := g.column(name); err != nil {
			return nil, err
		}
	}
	if err := g.ledger.Take(4 * len(records)); err != nil {
		return nil, err
	}
	t := &Table{places: make([]int32, len(records))}
	for i, item := range records {
		t.places[i] = int32(i + 1)
		if err := g.add(source, i, item); err != nil {
			return nil, err
		}
	}
	t.heading = newHeading(source, g.names)
	for _, values := range g.columns {
		c, err := columnOf(g.ledger, values)
		if err != nil {
			return nil, err
		}
		t.columns = append(t.columns, c)
	}
	t.markOrigins()
	return t, g.ledger.Settle()
}

// gatherer sorts the fields of records into columns.
type gatherer struct {
	ledger  *budget.Ledger
	rows    int
	index   map[string]int
	names   []string
	columns [][]value.Value
}

func (g *gatherer) column(name string) ([]value.Value, error) {
	j, known := g.index[name]
	if !known {
		if err := g.ledger.Take(columnBytes + 2*len(name) + valueBytes*g.rows); err != nil {
			return nil, err
		}
		j, g.index[name] = len(g.names), len(g.names)
		g.names = append(g.names, name)
		g.columns = append(g.columns, slices.Repeat([]value.Value{value.Nothing}, g.rows))
	}
	return g.columns[j], g.ledger.Spend(32)
}

func (g *gatherer) add(source Source, i int, item value.Value) (err error) {
	if row, isRow := item.Obj.(Row); isRow {
		if item, err = row.record(g.ledger); err != nil {
			return err
		}
	}
	record, ok := item.Obj.(*value.Record)
	if !ok {
		return fault.New("%s: %s is not a record", source.Place(i+1), item.Phrase()).
			Try(`make each row a record, such as {name: "a", x: 1}`)
	}
	for k, name := range record.FieldNames() {
		values, err := g.column(name)
		if err != nil {
			return err
		}
		values[i] = record.Items[k]
	}
	return nil
}

func columnOf(ledger *budget.Ledger, values []value.Value) (*column, error) {
	if slices.ContainsFunc(values, func(v value.Value) bool { return !v.IsNumber() && !v.IsNothing() }) {
		for i, v := range values {
			if v == value.Text("") {
				values[i] = value.Nothing
			}
		}
		return &column{values: values}, nil
	}
	if err := ledger.Take(8 * len(values)); err != nil {
		return nil, err
	}
	numbers := make([]float64, len(values))
	for i, v := range values {
		numbers[i] = v.Num
		if v.IsNothing() {
			numbers[i] = math.NaN()
		}
	}
	return numericColumn(numbers), nil
}

// Of returns v as a table, if it is one or a list of records. An empty list, which is also an empty vector, counts.
func Of(meter budget.Meter, v value.Value) (t *Table, ok bool, err error) {
	var records []value.Value
	switch obj := v.Obj.(type) {
	case *Table:
		return obj, true, nil
	case *value.List:
		records, ok = obj.Items, len(obj.Items) == 0 || value.IsRecord(obj.Items[0])
	case *value.Array:
		ok = obj.Shape == value.VectorShape(0)
	}
	if ok {
		t, err = FromRecords(meter, Source{Name: "the list", Unit: "item"}, nil, records)
	}
	return t, ok, err
}
