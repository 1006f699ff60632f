package table

import (
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/base/source"
	"github.com/tropic-lang/tropic/internal/script/value"
)

// The most rows and columns of an abridged table.
const longTable, wideTable = 20, 10

// header is the position of the row of names.
const header = value.Gap - 1

// Describe implements [value.Describer].
func (t *Table) Describe(meter budget.Meter, abridge bool) (string, error) {
	ledger := budget.NewLedger(meter)
	mostRows := t.Len()
	if abridge {
		mostRows = longTable
	}
	if err := ledger.Take(8 * mostRows); err != nil {
		return "", err
	}
	rows := slices.AppendSeq([]int{header}, value.Shown(t.Len(), abridge, longTable))
	columns := slices.Collect(value.Shown(len(t.columns), abridge, wideTable))
	widths := make([]int, len(columns))
	for _, i := range rows {
		for k, j := range columns {
			label := t.label(i, j, abridge)
			if err := ledger.Spend(64 + len(label)); err != nil {
				return "", err
			}
			widths[k] = max(widths[k], source.Width(label))
		}
	}
	text := value.TextBuilder{Meter: meter}
	for _, i := range rows {
		owed := 0 // spaces are written only before more text, so that no line ends in them
		for k, j := range columns {
			label := t.label(i, j, abridge)
			padding := widths[k] - source.Width(label)
			if j != value.Gap && t.columns[j].numbers != nil {
				owed, padding = owed+padding, 0
			}
			if label != "" {
				text.Write(strings.Repeat(" ", owed), label)
				owed = 0
			}
			owed += padding + 2
		}
		if text.Write("\n"); text.Err != nil {
			break
		}
	}
	text.Write("(", fault.Count(t.Len(), "row"))
	if abridge && (t.Len() > longTable || len(t.columns) > wideTable) {
		text.Write(", ", fault.Count(len(t.columns), "column"), "; print shows it whole")
	}
	text.Write(")")
	return text.Finish()
}

func (t *Table) label(i, j int, abridge bool) string {
	var label string
	switch {
	case j == value.Gap:
		return "…"
	case i == value.Gap:
		return "⋮"
	case i == header:
		label = t.names[j]
	default:
		label = spell(t.Shown(i, j))
	}
	if abridge {
		label = shorten(label)
	}
	// A file's control characters must not reach the terminal.
	if strings.ContainsFunc(label, unicode.IsControl) {
		return strconv.Quote(label)
	}
	return label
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

func brief(cell value.Value) string { return shorten(spell(cell)) }

func isIdentifier(name string) bool {
	for i, r := range name {
		if r != '_' && !unicode.IsLetter(r) && (i == 0 || !unicode.IsDigit(r)) {
			return false
		}
	}
	return name != ""
}
