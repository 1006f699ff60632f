package table

import (
	"strconv"
	"unicode"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/script/value"
)

// Describe implements [value.Describer].
func (t *Table) Describe(meter budget.Meter, abridge bool) (string, error) {
	return value.Grid{
		Names: t.names, Rows: t.Len(),
		Cell:    func(i, j int) string { return spell(t.Shown(i, j)) },
		Numeric: func(j int) bool { return t.columns[j].numbers != nil },
	}.Describe(meter, abridge)
}

func spell(cell value.Value) string {
	switch obj := cell.Obj.(type) {
	case nil:
		return value.FormatNumber(cell.Num)
	case value.String:
		return string(obj)
	case value.Bool:
		return strconv.FormatBool(bool(obj))
	case *value.Array:
		if obj.Rank == value.Vector {
			return value.FormatNumbers(obj.Data)
		}
	}
	if cell.IsNothing() {
		return ""
	}
	return "<" + cell.Type() + ">"
}

func brief(cell value.Value) string { return value.Shorten(spell(cell)) }

func isIdentifier(name string) bool {
	for i, r := range name {
		if r != '_' && !unicode.IsLetter(r) && (i == 0 || !unicode.IsDigit(r)) {
			return false
		}
	}
	return name != ""
}
