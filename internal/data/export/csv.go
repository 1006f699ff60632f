package export

import (
	"strconv"
	"strings"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/data/table"
	"github.com/tropic-lang/tropic/internal/script/value"
)

// CSV writes a value as delimited text.
func CSV(meter budget.Meter, v value.Value, separator string) (string, error) {
	w := csvWriter{value.TextBuilder{Meter: meter}, separator}
	if err := layOut(meter, v, w.grid); err != nil {
		return "", err
	}
	return w.Finish()
}

type csvWriter struct {
	value.TextBuilder
	separator string
}

func (w *csvWriter) grid(g grid) error {
	if len(g.header) > 0 {
		w.line(len(g.header), func(j int) value.Value { return value.Text(g.header[j]) })
	}
	for i := 0; i < g.rows && w.Err == nil; i++ {
		w.line(g.cols, func(j int) value.Value { return g.at(i, j) })
	}
	return w.Err
}

func (w *csvWriter) line(cols int, at func(j int) value.Value) {
	for j := 0; j < cols && w.Err == nil; j++ {
		if j > 0 {
			w.Write(w.separator)
		}
		cell := at(j)
		if cols == 1 && (cell.IsNothing() || cell == value.Text("")) {
			w.Write(`""`) // readers pass over an empty line
		}
		w.cell(cell)
	}
	w.Write("\n")
}

func (w *csvWriter) cell(v value.Value) {
	switch obj := v.Obj.(type) {
	case nil:
		w.Write(value.ExactNumber(v.Num))
	case value.Bool:
		w.Write(strconv.FormatBool(bool(obj)))
	case value.String:
		w.text(string(obj))
	default:
		if !v.IsNothing() {
			w.Check(fault.New("%s does not fit in a cell of a CSV file", v.Phrase()).
				Try("write it to .json, or to a file of its own"))
		}
	}
}

// text quotes whatever any reader might split or trim, and whatever needs guarding from a spreadsheet.
func (w *csvWriter) text(s string) {
	if guarded := table.Guard(s); guarded != s || strings.ContainsAny(s, "\",;|\t\r\n") || s != table.Trim(s) {
		w.Write(`"`, strings.ReplaceAll(guarded, `"`, `""`), `"`)
	} else {
		w.Write(s)
	}
}
