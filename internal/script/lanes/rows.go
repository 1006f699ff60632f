package lanes

import (
	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/script/ops"
	"github.com/tropic-lang/tropic/internal/script/value"
)

// row is a row of a table that differs from pass to pass. Nothing knows its type, so only its fields can be used.
type row struct {
	table value.Table
	// position says which row each pass has. It is nil if the passes go through the whole table.
	position *Value
}

// Type implements [value.Object].
func (*row) Type() string { return "lanes" }

// Measure implements [value.Holder].
func (r *row) Measure(visit func(value.Value)) float64 {
	visit(value.Of(r.table.(value.Object)))
	if r.position != nil {
		visit(value.Of(r.position))
	}
	return value.Bytes
}

// FieldNames implements [value.Fielder].
func (r *row) FieldNames() []string { return r.table.FieldNames() }

// Field implements [value.Fielder], for a column of numbers.
func (r *row) Field(meter budget.Meter, name string) (value.Value, error) {
	column, err := r.table.Field(meter, name)
	if err != nil || !column.HasRank(value.Vector) {
		return value.Value{}, ErrApart
	}
	return build(value.ScalarShape, func(int) (value.Value, error) {
		if r.position == nil {
			return column, nil
		}
		return r.position.pick(ops.Context{Meter: meter}, column, 0)
	})
}
