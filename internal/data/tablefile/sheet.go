package tablefile

import (
	"encoding/xml"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/tropic-lang/tropic/internal/data/table"
	"github.com/tropic-lang/tropic/internal/script/value"
)

// sheet streams the rows of a worksheet that hold anything.
type sheet struct {
	*part
	book   *workbook
	source table.Source
	// place is the number of the row that the stream is in.
	place int
	cells []table.Cell
}

func (w *workbook) openSheet(name string) (*sheet, error) {
	file := ""
	for _, entry := range w.file.WorkBook.Sheets.Sheet {
		if entry.Name == name {
			file = w.parts[entry.ID]
		}
	}
	p, err := w.openPart(file)
	return &sheet{part: p, book: w, source: table.Source{Name: fmt.Sprintf("%s, sheet %s", w.name, name), Unit: "row"}}, err
}

// next implements [rows]. A row is known to be whole when the next one starts.
func (s *sheet) next() (row, bool, error) {
	s.cells = s.cells[:0]
	for column := 0; ; {
		start, err := s.seek("row", "c")
		if err == nil && start.Name.Local == "c" {
			if column, err = s.addCell(start, column+1); err == nil {
				continue
			}
		}
		if err != nil {
			return row{}, false, err
		}
		whole := row{s.place, s.cells}
		s.place, column = s.place+1, 0
		if stated, err := strconv.ParseInt(attribute(start, "r"), 10, 32); err == nil && stated > 0 {
			s.place = int(stated)
		}
		if len(whole.cells) > 0 || start.Name.Local == "" {
			return whole, len(whole.cells) > 0, s.ledger.Spend(len(whole.cells))
		}
	}
}

// addCell reads a cell, which is in the given column unless it says otherwise, and returns the column that it was in.
func (s *sheet) addCell(start xml.StartElement, column int) (_ int, err error) {
	if name := attribute(start, "r"); name != "" {
		if column, _, err = excelize.CellNameToCoordinates(name); err != nil {
			return 0, s.errDamaged(err)
		}
	}
	if column <= len(s.cells) || column > table.MaxColumns {
		return 0, s.errDamaged(fmt.Errorf("a cell of row %d is out of place", s.place))
	}
	text, err := s.contents()
	if err != nil || text == "" {
		return column, err
	}
	cell, err := s.book.cell(text, attribute(start, "t"), attribute(start, "s"))
	if err == nil && cell.Text != "" {
		s.cells = append(append(s.cells, make([]table.Cell, column-1-len(s.cells))...), cell)
	}
	return column, err
}

// cell interprets a stored value by its type and style.
func (w *workbook) cell(stored, kind, style string) (table.Cell, error) {
	switch kind {
	case "s":
		i, err := strconv.Atoi(stored)
		if err != nil || i < 0 || i >= len(w.strings) {
			return table.Cell{}, w.errDamaged(fmt.Errorf("there is no shared string %s", table.Quote(stored)))
		}
		return table.Cell{Text: w.strings[i]}, nil
	case "b":
		return table.Cell{Text: strconv.FormatBool(stored == "1" || stored == "true"), Kind: table.Boolean}, nil
	case "", "n":
		if x, ok := table.ParseNumber(stored, table.Point); ok {
			if date, ok := w.date(x, style); ok {
				return table.Cell{Text: date}, nil
			}
			return numberCell(x), nil
		}
	}
	return table.Cell{Text: stored}, nil
}

func numberCell(x float64) table.Cell {
	return table.Cell{Text: value.ExactNumber(x), Kind: table.Number}
}

// date writes a serial number in ISO 8601, if its style shows it as a date or a time of day.
func (w *workbook) date(serial float64, style string) (string, bool) {
	const lastDay = 2958465 // 31 December 9999
	id, err := strconv.Atoi(style)
	if err != nil || serial >= lastDay+1 || !w.isDated(id) {
		return "", false
	}
	moment, err := excelize.ExcelDateToTime(serial, w.from1904)
	layout := time.DateTime
	if serial < 1 {
		layout = time.TimeOnly
	} else if serial == math.Floor(serial) {
		layout = time.DateOnly
	}
	return moment.Round(time.Second).Format(layout), err == nil
}

func (w *workbook) isDated(id int) bool {
	dated, known := w.dated[id]
	if known {
		return dated
	}
	style, err := w.file.GetStyle(id)
	if err != nil {
		return false
	}
	// These are the date and time formats that ECMA-376 numbers, the East Asian ones included. 46 is a duration.
	n := style.NumFmt
	dated = (n >= 14 && n <= 22) || (n >= 27 && n <= 36) || n == 45 || n == 47 || (n >= 50 && n <= 58)
	if style.CustomNumFmt != nil {
		dated = isDateFormat(*style.CustomNumFmt)
	}
	w.dated[id] = dated
	return dated
}

// isDateFormat reports whether a format code has letters for a date or a time, outside its literal parts.
func isDateFormat(code string) bool {
	code = strings.ToLower(code)
	if strings.Contains(code, "[h") || strings.Contains(code, "[m]") || strings.Contains(code, "[mm]") || strings.Contains(code, "[s") {
		return false // a duration is a quantity
	}
	for i := 0; i < len(code); i++ {
		switch code[i] {
		case '"':
			i += 1 + strings.IndexByte(code[i+1:]+`"`, '"')
		case '[':
			i += strings.IndexByte(code[i:]+"]", ']')
		case '\\', '_', '*':
			i++
		case '0', '#', '?':
			return false // as in 0.0 km
		case 'y', 'm', 'd', 'h', 's':
			return true
		}
	}
	return false
}
