package tablefile

import (
	"encoding/xml"
	"strconv"
	"strings"

	"github.com/tropic-lang/tropic/internal/base/budget"
)

// styles is all that is needed of a workbook's styles: which of them show a number as a date or a time.
type styles struct {
	// formats holds the number format of each style of a cell.
	formats []int32
	// dated says for each of the workbook's own formats whether it shows a date or a time.
	dated map[int32]bool
}

func (w *workbook) readStyles(file string) error {
	w.dated = map[int32]bool{}
	// Other sections have elements of the same names.
	section := ""
	return w.eachElement(file, func(_ *part, start xml.StartElement) (err error) {
		id, _ := strconv.ParseInt(attribute(start, "numFmtId"), 10, 32) // without one, the format is General
		switch name := start.Name.Local; {
		case name == "numFmt" && section == "numFmts":
			w.dated[int32(id)] = isDateFormat(attribute(start, "formatCode"))
			err = w.ledger.Take(32)
		case name == "xf" && section == "cellXfs":
			if w.formats, err = budget.Grow(w.ledger, w.formats, 1, 4); err == nil {
				w.formats = append(w.formats, int32(id))
			}
		case name != "numFmt" && name != "xf":
			section = name
		}
		return err
	}, "numFmt", "xf", "numFmts", "cellXfs", "cellStyleXfs", "dxfs", "extLst")
}

func (s *styles) isDated(style int) bool {
	if style < 0 || style >= len(s.formats) {
		return false
	}
	// ECMA-376 numbers these formats, the East Asian ones included. 46 is a duration.
	n := s.formats[style]
	return (n >= 14 && n <= 22) || (n >= 27 && n <= 36) || n == 45 || n == 47 || (n >= 50 && n <= 58) || s.dated[n]
}

// isDateFormat reports whether a format code has letters for a date or a time, outside its literal parts.
func isDateFormat(code string) bool {
	code = strings.ToLower(code)
	if strings.Contains(code, "[h") || strings.Contains(code, "[m]") ||
		strings.Contains(code, "[mm]") || strings.Contains(code, "[s") {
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
