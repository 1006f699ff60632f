package export

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
	"unicode/utf16"

	"github.com/xuri/excelize/v2"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/base/source"
	"github.com/tropic-lang/tropic/internal/data/geo"
	"github.com/tropic-lang/tropic/internal/script/solution"
	"github.com/tropic-lang/tropic/internal/script/value"
)

// What a workbook costs while it is built: once, for each sheet, and for each cell beside its text.
const workbookBytes, sheetBytes, cellBytes, cellWork = 1 << 20, 64 << 10, 400, 512

// Workbook writes a value as an xlsx file: a solution or a record of tables in several sheets, and
// anything else in one.
// given is a grid for a solution whose block has none, or nil.
func Workbook(meter budget.Meter, v value.Value, given *geo.Grid, warn func(string)) (string, error) {
	b := &workbook{file: excelize.NewFile(), ledger: budget.NewLedger(meter)}
	defer b.file.Close()
	if err := cmp.Or(b.ledger.Take(workbookBytes), b.addStyles()); err != nil {
		return "", err
	}
	var err error
	record, isRecord := v.Obj.(*value.Record)
	if best, isSolution := v.Obj.(*solution.Solution); isSolution {
		err = b.addSolution(best, given, warn)
	} else if isRecord && len(record.Items) > 0 && !slices.ContainsFunc(record.Items, isNoSheet) {
		for j := 0; j < len(record.Items) && err == nil; j++ {
			err = b.addValue(record.FieldNames()[j], record.Items[j])
		}
	} else {
		err = b.addValue("Sheet1", v)
	}
	if err != nil {
		return "", err
	}
	out := &meteredWriter{TextBuilder: value.TextBuilder{Meter: meter}}
	if _, err := b.file.WriteTo(out); err != nil {
		return "", cmp.Or(out.Err, err)
	}
	return out.Finish()
}

func isNoSheet(v value.Value) bool {
	list, isList := v.Obj.(*value.List)
	_, isTable := v.Obj.(value.Table)
	return !isTable && (!isList || list.Len() == 0 || !value.IsRecord(list.Items[0]))
}

// meteredWriter lets the limits end the work of compressing.
type meteredWriter struct{ value.TextBuilder }

func (w *meteredWriter) Write(data []byte) (int, error) {
	w.TextBuilder.Write(string(data))
	return len(data), w.Err
}

type workbook struct {
	file   *excelize.File
	ledger *budget.Ledger
	sheets []string
	// The styles mark a cell as text, so that it stays text when it is edited.
	headerStyle, textStyle int
}

func (b *workbook) addStyles() (err error) {
	const textFormat = 49
	if b.textStyle, err = b.file.NewStyle(&excelize.Style{NumFmt: textFormat}); err == nil {
		b.headerStyle, err = b.file.NewStyle(&excelize.Style{NumFmt: textFormat, Font: &excelize.Font{Bold: true}})
	}
	return err
}

func (b *workbook) addValue(name string, v value.Value) error {
	return layOut(b.ledger.Meter, v, func(g grid) error { return b.addSheet(name, g) })
}

func (b *workbook) addSheet(name string, g grid) error {
	headed := min(len(g.header), 1)
	if g.rows+headed > excelize.TotalRows || g.cols > excelize.MaxColumns {
		return fault.New("%s of %s do not fit in a sheet, which has at most %d rows and %d columns",
			fault.Count(g.rows+headed, "row"), fault.Count(g.cols, "column"), excelize.TotalRows, excelize.MaxColumns).
			Try("write it to .csv")
	}
	err := b.open(name)
	if err == nil {
		err = b.setWidths(name, g)
	}
	if err == nil && headed > 0 {
		err = cmp.Or(
			b.file.SetPanes(name, &excelize.Panes{
				Freeze: true, YSplit: 1, TopLeftCell: "A2", ActivePane: "bottomLeft",
			}),
			b.addRow(name, 1, g.cols, b.headerStyle, func(j int) value.Value { return value.Text(g.header[j]) }))
	}
	for i := 0; i < g.rows && err == nil; i++ {
		err = b.addRow(name, headed+i+1, g.cols, b.textStyle, func(j int) value.Value { return g.at(i, j) })
	}
	if err != nil {
		return err
	}
	return b.file.SetSheetDimension(name, "A1:"+cellName(max(g.rows+headed, 1), max(g.cols, 1)))
}

// cellName returns a name such as B7, for a row and a column that are within a sheet.
func cellName(row, col int) string {
	name, _ := excelize.CoordinatesToCellName(col, row)
	return name
}

func (b *workbook) open(name string) (err error) {
	if err := cmp.Or(b.ledger.Take(sheetBytes), b.ledger.Spend(64*len(b.sheets))); err != nil {
		return err
	}
	isTaken := slices.ContainsFunc(b.sheets, func(other string) bool { return strings.EqualFold(name, other) })
	if len(b.sheets) == 0 {
		err = b.file.SetSheetName(b.file.GetSheetName(0), name)
	} else {
		_, err = b.file.NewSheet(name)
	}
	if err != nil || isTaken {
		return fault.New("a sheet cannot be called %q", name).
			Try(`choose a name of 1 to 31 characters without : \ / ? * [ ], ` +
				`that differs from the others in more than case`)
	}
	b.sheets = append(b.sheets, name)
	return nil
}

// setWidths fits the columns to the header and the first rows.
func (b *workbook) setWidths(sheet string, g grid) error {
	const rowsSeen, mostFitted, narrowest, widest = 100, 100, 8, 50
	widths := slices.Repeat([]int{narrowest}, min(g.cols, mostFitted))
	for j := range min(len(widths), len(g.header)) {
		widths[j] = max(widths[j], source.Width(value.Shorten(g.header[j])))
	}
	for i := range min(g.rows, rowsSeen) {
		for j := range widths {
			cell := g.at(i, j)
			text, _ := cell.Obj.(value.String)
			width := source.Width(string(text[:min(len(text), 4*widest)]))
			widths[j] = max(widths[j], width, len(value.FormatNumber(cell.Num)))
		}
	}
	for j, width := range widths {
		column := strings.TrimSuffix(cellName(1, j+1), "1")
		if err := b.file.SetColWidth(sheet, column, column, float64(min(width, widest)+2)); err != nil {
			return err
		}
	}
	return nil
}

func (b *workbook) addRow(sheet string, row, cols, textStyle int, at func(j int) value.Value) (err error) {
	for j := 0; j < cols && err == nil; j++ {
		err = b.setCell(sheet, cellName(row, j+1), textStyle, at(j))
	}
	return err
}

func (b *workbook) setCell(sheet, cell string, textStyle int, v value.Value) error {
	if v.IsNumber() && math.IsInf(v.Num, 0) {
		v = value.Text(value.FormatNumber(v.Num))
	}
	text, isText := v.Obj.(value.String)
	flag, isBoolean := v.Obj.(value.Bool)
	if err := cmp.Or(b.ledger.Take(cellBytes+8*len(text)), b.ledger.Spend(cellWork+8*len(text))); err != nil {
		return err
	}
	switch {
	case v.IsNumber():
		// The library's functions for numbers, and its stream writer, keep only 15 digits.
		return b.file.SetCellDefault(sheet, cell, value.ExactNumber(v.Num))
	case isBoolean:
		return b.file.SetCellBool(sheet, cell, bool(flag))
	case v.IsNothing() || isText && text == "":
		return nil
	case !isText:
		return fault.New("%s does not fit in a cell of a workbook", v.Phrase()).
			Try("write it to .json, or give each table a sheet: write(path, {towns: t, sites: s})")
	case len(text) > excelize.TotalCellChars && len(utf16.Encode([]rune(text))) > excelize.TotalCellChars:
		return fault.New("the text for cell %s is longer than the %d characters that a cell holds",
			cell, excelize.TotalCellChars).Try("write it to .csv")
	}
	return cmp.Or(b.setText(sheet, cell, string(text)), b.file.SetCellStyle(sheet, cell, cell, textStyle))
}

// needsEscape finds what XML cannot hold, and text that a reader would take for the escape of that, such as _x0001_.
var needsEscape = regexp.MustCompile(`[\x00-\x08\x0B\x0C\x0E-\x1F]|_x[0-9A-Fa-f]{4}`)

func (b *workbook) setText(sheet, cell, text string) error {
	escaped := needsEscape.ReplaceAllStringFunc(text, func(found string) string {
		return fmt.Sprintf("_x%04X_%s", found[0], found[1:])
	})
	if escaped == text {
		return b.file.SetCellStr(sheet, cell, text)
	}
	// The library's table of shared strings confuses escaped texts, so these go in the cell itself.
	return b.file.SetCellDefault(sheet, cell, escaped)
}
