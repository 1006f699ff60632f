package table

import (
	"context"
	"strings"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/script/value"
)

// Row is a view of one row, which scripts take for a record.
type Row struct {
	table *Table
	index int
}

// Type implements [value.Object].
func (Row) Type() string { return "record" }

// IsRecordView implements [value.RecordView].
func (Row) IsRecordView() {}

// Measure implements [value.Holder].
func (r Row) Measure(visit func(value.Value)) float64 {
	visit(value.Of(r.table))
	return 16
}

// FieldNames implements [value.Fielder].
func (r Row) FieldNames() []string { return r.table.names }

// Field implements [value.Fielder].
func (r Row) Field(meter budget.Meter, name string) (value.Value, error) {
	j, err := r.table.Find(name)
	if err != nil {
		return value.Value{}, err
	}
	c := r.table.columns[j]
	if c.numbers == nil {
		return c.item(budget.NewLedger(meter), r.index)
	}
	if cell := c.cell(r.index); cell.IsNumber() {
		return cell, nil
	}
	return value.Value{}, r.table.errFlaw(r.index, j)
}

// Export implements [value.Exporter]. A blank is nothing, and a mistyped number is its text.
func (r Row) Export(meter budget.Meter) (value.Value, error) {
	return r.record(budget.NewLedger(meter))
}

func (r Row) record(ledger *budget.Ledger) (value.Value, error) {
	if err := ledger.Take(96 + valueBytes*len(r.table.columns)); err != nil {
		return value.Value{}, err
	}
	items := make([]value.Value, len(r.table.columns))
	for j := range items {
		items[j] = r.table.Shown(r.index, j)
		if text, isText := items[j].Obj.(value.String); isText {
			if err := ledger.Take(16 + len(text)); err != nil {
				return value.Value{}, err
			}
			items[j] = value.Text(strings.Clone(string(text)))
		}
	}
	return value.NewRecord(ledger.Meter, r.table.names, items...)
}

// Describe implements [value.Describer].
func (r Row) Describe(meter budget.Meter, abridge bool) (string, error) {
	record, err := r.Export(meter)
	if err != nil {
		return "", err
	}
	return value.Format(meter, record, abridge)
}

// String shows a row inside a list. There is no meter there, so only cells that are plainly small are spelled out.
func (r Row) String() string {
	items := make([]value.Value, len(r.table.columns))
	for j := range items {
		if items[j] = r.table.Shown(r.index, j); !isPlain(items[j]) {
			items[j] = value.Text(brief(items[j]))
		}
	}
	meter := budget.Unlimited(context.Background())
	// Plain cells do not nest, and this meter never refuses.
	record, _ := value.NewRecord(meter, r.table.names, items...)
	text, _ := value.Format(meter, record, false)
	return text
}

func isPlain(cell value.Value) bool {
	_, holds := cell.Obj.(value.Holder)
	text, _ := cell.Obj.(value.String)
	return !holds && len(text) <= 1<<10
}

// Shown returns a cell for output: nothing if it is blank, and the text of a mistyped number.
// Text is a view of the table's memory, so it must not reach a script's variables.
func (t *Table) Shown(i, j int) value.Value { return t.columns[j].cell(i) }

// Cell is [Table.Shown] for computing with: a mistyped number is an error.
func (t *Table) Cell(i, j int) (value.Value, error) {
	cell := t.Shown(i, j)
	if t.columns[j].numbers != nil && !cell.IsNumber() && !cell.IsNothing() {
		return cell, t.errFlaw(i, j)
	}
	return cell, nil
}
