package value

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/base/source"
)

// The most rows and columns of an abridged table.
const longTable, wideTable = 20, 10

// header is the position of the row of names.
const header = Gap - 1

// Grid is named columns of text, as a table shows them.
type Grid struct {
	Names []string
	Rows  int
	Cell  func(i, j int) string
	// Numeric reports whether a column is aligned on the right.
	Numeric func(j int) bool
}

// Describe implements [Describer].
func (g Grid) Describe(meter budget.Meter, abridge bool) (string, error) {
	ledger := budget.NewLedger(meter)
	mostRows := g.Rows
	if abridge {
		mostRows = longTable
	}
	if err := ledger.Take(8 * mostRows); err != nil {
		return "", err
	}
	rows := slices.AppendSeq([]int{header}, Shown(g.Rows, abridge, longTable))
	columns := slices.Collect(Shown(len(g.Names), abridge, wideTable))
	widths := make([]int, len(columns))
	for _, i := range rows {
		for k, j := range columns {
			label := g.label(i, j, abridge)
			if err := ledger.Spend(64 + len(label)); err != nil {
				return "", err
			}
			widths[k] = max(widths[k], source.Width(label))
		}
	}
	text := TextBuilder{Meter: meter}
	for _, i := range rows {
		owed := 0 // spaces are written only before more text, so that no line ends in them
		for k, j := range columns {
			label := g.label(i, j, abridge)
			padding := widths[k] - source.Width(label)
			if j != Gap && g.Numeric(j) {
				owed, padding = owed+padding, 0
			}
			if label != "" {
				text.Write(strings.Repeat(" ", owed), label)
				owed = 0
			}
			owed += padding + 2
		}
		text.Write("\n")
		if text.Err != nil {
			break
		}
	}
	text.Write("(", fault.Count(g.Rows, "row"))
	if abridge && (g.Rows > longTable || len(g.Names) > wideTable) {
		text.Write(", ", fault.Count(len(g.Names), "column"), "; print shows it whole")
	}
	text.Write(")")
	return text.Finish()
}

func (g Grid) label(i, j int, abridge bool) string {
	var label string
	switch {
	case j == Gap:
		return "…"
	case i == Gap:
		return "⋮"
	case i == header:
		label = g.Names[j]
	default:
		label = g.Cell(i, j)
	}
	if abridge {
		label = Shorten(label)
	}
	// A file's control characters must not reach the terminal.
	if strings.ContainsFunc(label, unicode.IsControl) {
		return strconv.Quote(label)
	}
	return label
}

// longCell is how many characters of a cell are shown in a message or an abridged table.
const longCell = 40

// Shorten cuts a cell to that length.
func Shorten(text string) string {
	count := 0
	for at := range text {
		if count++; count == longCell && utf8.RuneCountInString(text[at:min(at+8, len(text))]) > 1 {
			return text[:at] + "…"
		}
	}
	return text
}

// describeRecords lays a list out as a table, if its items are two or more records with the same fields.
func describeRecords(meter budget.Meter, list *List, abridge bool) (text string, alike bool, err error) {
	records, err := likeRecords(meter, list.Items)
	if records == nil || err != nil {
		return "", false, err
	}
	names := records[0].names
	item := func(i, j int) Value {
		if records[i].names[j] == names[j] {
			return records[i].Items[j]
		}
		return records[i].Items[slices.Index(records[i].names, names[j])]
	}
	numeric := slices.Repeat([]bool{true}, len(names))
	for i := range records {
		for j := range names {
			numeric[j] = numeric[j] && (item(i, j).IsNumber() || item(i, j).IsNothing())
		}
	}
	var failure error
	cell := func(i, j int) string {
		v := item(i, j)
		if s, isText := v.Obj.(String); isText || v.IsNothing() || failure != nil {
			return string(s)
		}
		f := formatter{TextBuilder{Meter: meter}, abridge}
		f.inline(v)
		var text string
		text, failure = f.Finish()
		return text
	}
	text, err = Grid{names, len(records), cell, func(j int) bool { return numeric[j] }}.Describe(meter, abridge)
	return text, true, cmp.Or(failure, err)
}

// likeRecords returns nil unless there are several items, all of them records with the same fields.
func likeRecords(meter budget.Meter, items []Value) ([]*Record, error) {
	if len(items) < 2 || !IsRecord(items[0]) {
		return nil, nil
	}
	ledger := budget.NewLedger(meter)
	var records []*Record
	for _, item := range items {
		plain, err := MaterializeRecord(meter, item)
		record, ok := plain.Obj.(*Record)
		if err != nil || !ok || len(record.names) == 0 {
			return nil, err
		}
		records = append(records, record)
		held, first := 16, records[0].names
		if plain != item {
			held += int(record.Measure(func(Value) {}))
		}
		if err := cmp.Or(ledger.Take(held), ledger.Spend(8*len(first))); err != nil || len(record.names) != len(first) {
			return nil, err
		}
		if slices.Equal(record.names, first) {
			continue
		}
		for _, name := range first {
			if err := ledger.Spend(4 * len(first)); err != nil || !slices.Contains(record.names, name) {
				return nil, err
			}
		}
	}
	return records, nil
}
