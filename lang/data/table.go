package data

import (
	"context"
	"fmt"
	"reflect"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/data/table"
	"github.com/tropic-lang/tropic/internal/script/hostvalue"
	"github.com/tropic-lang/tropic/internal/script/value"
)

// Table is a table to pass to scripts in [eval.Vars]. It does not change, so any number of runs may share it, and none
// copies it. Only [NewTable] makes one.
type Table struct{ carrier }

type carrier = hostvalue.Carrier

// NewTable copies a slice of structs, or of pointers to them, into a table with a column for each exported field.
// A column has the field's name in lower case, or the one in its tag `tropic:"name"`; `tropic:"-"` leaves it out.
// A nil pointer in a field is a blank cell, and NaN is an error.
func NewTable[T any](rows []T) (Table, error) {
	rowType := reflect.TypeFor[T]()
	if rowType.Kind() == reflect.Pointer {
		rowType = rowType.Elem()
	}
	if rowType.Kind() != reflect.Struct {
		return Table{}, fmt.Errorf("the rows of a table must be structs, not %s", rowType)
	}
	var names []string
	for _, field := range hostvalue.Fields(rowType) {
		names = append(names, field.Name)
	}
	meter := budget.Unlimited(context.Background())
	encoded, err := hostvalue.Encode(meter, "rows", rows)
	if err != nil {
		return Table{}, err
	}
	var records []value.Value
	if list, ok := encoded.Obj.(*value.List); ok {
		records = list.Items
	}
	if len(records) != len(rows) {
		return Table{}, fmt.Errorf("the rows of a table must be plain structs, not %s", rowType)
	}
	t, err := table.FromRecords(meter, table.Source{Name: "the table", Unit: "row"}, names, records)
	if err != nil {
		return Table{}, err
	}
	value.Freeze(value.Of(t))
	return Table{hostvalue.Carry(value.Of(t))}, nil
}
