package table

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/script/value"
)

// Quote returns a cell's text for a message.
func Quote(text string) string { return strconv.Quote(value.Shorten(text)) }

// Recalculate says how to give formulas their results.
const Recalculate = "open the file in a spreadsheet, recalculate all its formulas, and save it"

// NotANumber returns the error for a cell at the given place that is not a number under the mark.
func NotANumber(place, text string, mark Mark) *fault.Error {
	asPoint, fitsPoint := ParseNumber(text, Point)
	asComma, fitsComma := ParseNumber(text, Comma)
	switch {
	case strings.HasPrefix(text, "="):
		return fault.New("%s: %s is a formula that has not been calculated", place, Quote(text)).Try("%s", Recalculate)
	case fitsPoint && fitsComma:
		return fault.New("%s: %s is ambiguous: it could be %s or %s, depending on the decimal mark",
			place, Quote(text), value.FormatNumber(asPoint), value.FormatNumber(asComma)).
			Try(`read the file with decimal = "." for the first, or decimal = "," for the second`)
	case (fitsPoint || fitsComma) && mark != 0:
		return fault.New("%s: %s is not a number where the decimal mark is %q", place, Quote(text), string(mark)).
			Try(`write all the numbers one way, or name the right mark with decimal =`)
	}
	return fault.New("%s: %s is not a number", place, Quote(text)).Try("mend the cell")
}

func (t *Table) cellPlace(i, j int) string {
	from := t.provenance(j)
	return fmt.Sprintf("%s, column %s", from.place(i), from.column)
}

// errFlaw says why a cell of a numeric column is not a number.
func (t *Table) errFlaw(i, j int) error {
	c := t.columns[j]
	text := Trim(c.typed(i))
	if text == "" {
		return fault.New("%s: the cell is blank, and a number is needed", t.cellPlace(i, j)).
			Try("fill it in, or leave out such rows with where(t, %q)", FormulaName(t.names[j])+" != nil")
	}
	err := NotANumber(t.cellPlace(i, j), text, c.mark)
	switch r := classify(text); {
	case strings.HasPrefix(text, "="):
	case c.mark == 0 && r != notNumber:
		return err.Try("%s; if other columns have the other mark, %s", err.Hint, groupedRemedy(t.names[j], Comma))
	case r == notNumber && IsAmount(text):
		return err.Try("mend the cell, or give read text = %q and write number(%s)", t.names[j], ScriptName(t.names[j]))
	case r == notNumber:
		return err.Try("mend the cell, or give read either missing = %s to take it for a blank, "+
			"or text = %q to keep the column as text", Quote(text), t.names[j])
	}
	return err
}

// errNotNumeric points at a cell that keeps a column from being numeric.
func (t *Table) errNotNumeric(meter budget.Meter, j int) error {
	ledger := budget.NewLedger(meter)
	for i := range t.Len() {
		cell := t.Shown(i, j)
		text, isText := cell.Obj.(value.String)
		if err := ledger.Spend(32 + len(text)); err != nil {
			return err
		}
		if !cell.IsNumber() && !cell.IsNothing() && (!isText || classify(string(text)) == notNumber) {
			return fault.New("%s: %s is not a number", t.cellPlace(i, j), Quote(brief(cell))).
				Try("choose a column of plain numbers; number(%s) reads those with units or symbols",
					ScriptName(t.names[j]))
		}
	}
	return fault.New("the column %s of %s is text, as identifiers with leading zeros are", t.names[j], t.source.Name).
		Try("if it does hold quantities, write column(t, %q)", "float("+FormulaName(t.names[j])+")")
}

// ScriptName returns how a script refers to a column of the table t.
func ScriptName(name string) string {
	if isIdentifier(name) {
		return "t." + name
	}
	return "t[" + strconv.Quote(name) + "]"
}

// FormulaName returns how a formula refers to a column.
func FormulaName(name string) string {
	if isIdentifier(name) {
		return name
	}
	return "$env['" + name + "']"
}
