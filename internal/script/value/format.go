package value

import (
	"fmt"
	"iter"
	"math"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/source"
)

// FormatNumber writes x with up to 12 significant digits.
func FormatNumber(x float64) string {
	switch {
	case x == 0:
		return "0"
	case math.IsInf(x, 1):
		return "inf"
	case math.IsInf(x, -1):
		return "-inf"
	}
	digits, exponent, scientific := strings.Cut(strconv.FormatFloat(x, 'g', 12, 64), "e")
	if !scientific {
		return digits
	}
	return digits + "e" + strings.TrimPrefix(exponent[:1], "+") + strings.TrimLeft(exponent[1:], "0")
}

// FormatNumbers writes a vector on one line, abridged if it is long.
func FormatNumbers(v []float64) string {
	var entries []string
	for i := range Shown(len(v), true, longList) {
		if i == Gap {
			entries = append(entries, "…")
		} else {
			entries = append(entries, FormatNumber(v[i]))
		}
	}
	return "[" + strings.Join(entries, ", ") + "]"
}

// Format writes v for a person, and where possible so that it can be pasted back. Abridging drops the middle of long
// arrays. Control characters are spelled out, whatever kind of value holds them.
func Format(meter budget.Meter, v Value, abridge bool) (string, error) {
	f := formatter{TextBuilder{Meter: meter}, abridge}
	switch obj := v.Obj.(type) {
	case Describer:
		text, err := obj.Describe(meter, abridge)
		return source.Visible(text), err
	case *Array:
		if obj.Rank == Matrix && obj.Rows > 1 && obj.Cols > 1 {
			f.aligned(cellsOf(obj))
			return f.Finish()
		}
	case *Exact:
		if obj.Rows > 1 && obj.Cols > 1 {
			f.aligned(f.exactCells(obj))
			return f.Finish()
		}
	case Packed:
		f.packed(obj, true)
		return f.Finish()
	case *List:
		if text, alike, err := describeRecords(meter, obj, abridge); alike || err != nil {
			return source.Visible(text), err
		}
		if len(obj.Items) > 1 && depthOf(obj.Items[0]) > 0 {
			f.separated("[\n  ", ",\n  ", "\n]", len(obj.Items), func(i int) { f.inline(obj.Items[i]) })
			return f.Finish()
		}
	}
	f.inline(v)
	return f.Finish()
}

// Plain is [Format], but leaves a string unquoted.
func Plain(meter budget.Meter, v Value) (string, error) {
	if s, ok := v.Obj.(String); ok {
		return string(s), nil
	}
	return Format(meter, v, false)
}

type formatter struct {
	TextBuilder
	abridge bool
}

// The most entries shown of an abridged vector or list, and of a matrix's row.
const longList, longRow = 20, 12

// Gap stands for the entries that abridging leaves out.
const Gap = -1

// Shown yields the positions to show out of n.
func Shown(n int, abridge bool, most int) iter.Seq[int] {
	return func(yield func(int) bool) {
		for i := 0; i < n; i++ {
			if abridge && n > most && i == most/2 {
				if !yield(Gap) {
					return
				}
				i = n - most/2
			}
			if !yield(i) {
				return
			}
		}
	}
}

func (f *formatter) separated(open, separator, closing string, n int, item func(i int)) {
	f.Write(open)
	for i := range Shown(n, f.abridge, longList) {
		if i != 0 {
			f.Write(separator)
		}
		switch {
		case f.Err != nil:
			return
		case i == Gap:
			f.Write("… ", strconv.Itoa(n-longList), " more …")
		default:
			item(i)
		}
	}
	f.Write(closing)
}

// cells is a number or an array, with the text of the entry at each position in its data.
type cells struct {
	Shape
	text func(position int) string
}

func cellsOf(a *Array) cells {
	return cells{a.Shape, func(position int) string { return FormatNumber(a.Data[position]) }}
}

func (f *formatter) inline(v Value) {
	switch obj := v.Obj.(type) {
	case nil:
		f.Write(FormatNumber(v.Num))
	case Bool:
		f.Write(strconv.FormatBool(bool(obj)))
	case String:
		f.WriteQuoted(string(obj), strconv.Quote)
	case *Array:
		f.array(cellsOf(obj))
	case *Exact:
		f.array(f.exactCells(obj))
	case Packed:
		f.packed(obj, false)
	case *List:
		f.separated("[", ", ", "]", len(obj.Items), func(i int) { f.inline(obj.Items[i]) })
	case *Record:
		f.separated("{", ", ", "}", len(obj.Items), func(i int) {
			f.Write(fieldName(obj.names[i]), ": ")
			f.inline(obj.Items[i])
		})
	case fmt.Stringer:
		f.Write(source.Visible(obj.String()))
	case nothing:
		f.Write("nothing")
	default:
		f.Write("<", obj.Type(), ">")
	}
}

func fieldName(name string) string {
	isForeign := func(r rune) bool { return r != '_' && !unicode.IsLetter(r) && !unicode.IsDigit(r) }
	if name == "" || strings.ContainsFunc(name, isForeign) {
		return strconv.Quote(name)
	}
	return name
}

func (f *formatter) array(a cells) {
	row := func(open, separator, closing string, i int) {
		f.separated(open, separator, closing, a.Cols, func(j int) { f.Write(a.text(i*a.Cols + j)) })
	}
	switch {
	case a.Rank == Scalar:
		f.Write(a.text(0))
	case a.Rank == Vector:
		f.separated("[", ", ", "]", a.Rows, func(i int) { f.Write(a.text(i)) })
	case a.Size() == 0:
		f.Write(fmt.Sprintf("fill(0, %d, %d)", a.Rows, a.Cols))
	case a.Rows == 1 || a.Cols == 1:
		f.separated("[", ", ", "]", a.Rows, func(i int) { row("[", ", ", "]", i) })
	default:
		f.separated("[", "; ", "]", a.Rows, func(i int) { row("", " ", "", i) })
	}
}

// columnsThatFit returns how many columns to show when abridging: fewer for a wide matrix whose numbers are long.
func columnsThatFit(a cells) int {
	const width = 80
	if a.Cols <= longRow {
		return longRow
	}
	longest := 0
	for j := range longRow {
		longest = max(longest, len(a.text(j)))
	}
	return min(longRow, max(2, width/(longest+2)&^1))
}

// aligned writes a matrix, and its size if it is abridged.
func (f *formatter) aligned(a cells) {
	f.columns(a)
	if f.abridge && (a.Rows > longList || a.Cols > longRow) {
		f.Write(fmt.Sprintf("  # %d×%d; print shows it whole", a.Rows, a.Cols))
	}
}

// columns writes a matrix in right-aligned columns.
func (f *formatter) columns(a cells) {
	cell := func(i, j int) string {
		switch {
		case j == Gap:
			return "…"
		case i == Gap:
			return "⋮"
		}
		return a.text(i*a.Cols + j)
	}
	rows, cols := Shown(a.Rows, f.abridge, longList), Shown(a.Cols, f.abridge, columnsThatFit(a))
	widths := make([]int32, a.Cols+1)
	for i := range rows {
		for j := range cols {
			if j%1024 == 0 && !f.Check(f.Meter.Work(32*min(a.Cols, 1024))) {
				return
			}
			widths[j+1] = max(widths[j+1], int32(utf8.RuneCountInString(cell(i, j))))
		}
	}
	lead := "["
	for i := range rows {
		for j := range cols {
			text := cell(i, j)
			f.Write(lead, strings.Repeat(" ", max(0, int(widths[j+1])-utf8.RuneCountInString(text))), text)
			if f.Err != nil {
				return
			}
			lead = "  "
		}
		lead = "\n "
	}
	f.Write("]")
}
