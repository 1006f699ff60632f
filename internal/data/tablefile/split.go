package tablefile

import (
	"strings"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/data/table"
)

// splitter cuts delimited text into rows. encoding/csv is not used, since it hides empty lines and which cells were
// quoted, and cannot take spaces around quotes without also letting a stray quote swallow rows.
type splitter struct {
	*reader
	rest string
	// line is the number of the line that rest starts on.
	line int
	// separator is a space for any run of blanks, and a newline where there is one column.
	separator byte
	// widest is the most cells that a row may have.
	widest int
	cells  []table.Cell
}

// next implements [rows].
func (s *splitter) next() (row, bool, error) {
	if s.rest == "" {
		return row{}, false, nil
	}
	first, start := s.line, s.rest
	s.cells = s.cells[:0]
	for more := true; more; {
		text, err := s.cell()
		if err == nil && len(s.cells) == cap(s.cells) {
			err = s.widen()
		}
		if err != nil {
			return row{}, false, err
		}
		s.cells = append(s.cells, table.Cell{Text: text})
		if s.separator == ' ' {
			s.skipBlanks()
		}
		if more = s.rest != "" && s.rest[0] != '\n'; s.rest != "" && (!more || s.separator != ' ') {
			s.rest = s.rest[1:]
		}
	}
	s.line++
	next := row{place: first, last: s.line - 1, cells: s.cells}
	next.isQuotedBlank = s.separator == oneColumn && s.cells[0].Text == "" && strings.HasPrefix(start, `"`)
	return next, true, s.ledger.Spend(len(start) - len(s.rest) + 16)
}

func (s *splitter) widen() (err error) {
	if len(s.cells) > s.widest {
		return s.errAt(s.line, "there are more than the limit of %d columns", s.widest).
			Try("for a grid of plain numbers, use read_matrix")
	}
	s.cells, err = budget.Grow(s.ledger, s.cells, 1, cellBytes)
	return err
}

func (s *splitter) skipBlanks() {
	for s.rest != "" && (s.rest[0] == ' ' || (s.rest[0] == '\t' && s.separator != '\t')) {
		s.rest = s.rest[1:]
	}
}

func (s *splitter) endsCell(c byte) bool {
	return c == s.separator || c == '\n' || (c == '\t' && s.separator == ' ')
}

// cell reads up to the next separator or line end.
func (s *splitter) cell() (string, error) {
	s.skipBlanks()
	// ="007" is how exports keep a spreadsheet from dropping the zeros.
	if start := strings.TrimPrefix(s.rest, "="); strings.HasPrefix(start, `"`) {
		if text, ok, err := s.quoted(start[1:]); ok || err != nil {
			return text, err
		}
	}
	rest, end := s.rest, 0
	// Digits and letters lie above the comma and the tab, so most bytes take one comparison.
	for highest := max(s.separator, ' '); end < len(rest) && (rest[end] > highest || !s.endsCell(rest[end])); {
		end++
	}
	s.rest = rest[end:]
	return table.Trim(rest[:end]), nil
}

// quoted reads a cell whose opening quote comes just before inside. It leaves "Big" Apple to be read as plain text.
func (s *splitter) quoted(inside string) (text string, ok bool, err error) {
	end, doubled := closingQuote(inside)
	after := *s
	if end >= 0 {
		text, after.rest = inside[:end], inside[end+1:]
		if s.separator != ' ' {
			after.skipBlanks()
		}
	}
	breaks := strings.Count(text, "\n")
	if isWhole := after.rest == "" || s.endsCell(after.rest[0]); end < 0 || (!isWhole && breaks > 0) {
		return "", false, s.errAt(s.line, "a quote is opened and not closed").
			Try(`close it; inside quotes, write a quote twice: ""`)
	} else if !isWhole {
		return "", false, nil
	}
	s.rest, s.line = after.rest, s.line+breaks
	if doubled {
		text = strings.ReplaceAll(text, `""`, `"`)
	}
	return table.Unguard(text), true, nil
}

// closingQuote returns the position of the first quote that is not doubled, or -1, and whether any before it is.
func closingQuote(text string) (at int, doubled bool) {
	for {
		n := strings.IndexByte(text[at:], '"')
		if n < 0 {
			return -1, doubled
		}
		if at += n; !strings.HasPrefix(text[at+1:], `"`) {
			return at, doubled
		}
		at, doubled = at+2, true
	}
}
