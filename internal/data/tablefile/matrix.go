package tablefile

import (
	"fmt"
	"io/fs"
	"math"
	"strings"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/data/table"
	"github.com/tropic-lang/tropic/internal/script/value"
)

// ReadMatrix reads rows of numbers, in which ε stands for zero. Rows up to [Options.Header] are passed over.
func ReadMatrix(env Env, fsys fs.FS, name string, options Options, zero float64) (value.Value, error) {
	r := &reader{options, name, budget.NewLedger(env), env.Warn}
	m := &matrixBuilder{reader: r, source: r.lines(), zero: zero}
	raw, err := r.load(fsys)
	if err != nil {
		return value.Value{}, err
	}
	if isZip(raw) {
		err = r.withSheet(raw, func(s *sheet) error {
			m.source = s.source
			return each(s, m.add)
		})
	} else {
		err = m.addFile(raw)
	}
	if err != nil {
		return value.Value{}, err
	}
	return m.finish()
}

// matrixBuilder collects entries. Those that depend on the decimal mark wait until all have been seen.
type matrixBuilder struct {
	*reader
	source     table.Source
	zero       float64
	rows, cols int
	isVector   bool
	data       []float64
	tally      table.Tally
	waiting    []waitingEntry
}

type waitingEntry struct {
	text         string
	index, place int
}

func (m *matrixBuilder) addFile(raw []byte) error {
	text, err := m.decode(raw)
	if err != nil {
		return err
	}
	if m.isJSON(text) {
		return m.addJSON(text)
	}
	s := m.splitter(text, math.MaxInt32)
	for line := range strings.Lines(s.rest) {
		place := s.line
		if s.rest = bare(line); s.rest == "" || place <= m.Header {
			s.line++
			err = m.ledger.Spend(16 + len(line))
		} else {
			err = m.addLine(&s)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// bare strips a line of its comment, and of the brackets around a matrix that was printed.
func bare(line string) string {
	if before, comment, _ := strings.Cut(line, "#"); !isSpreadsheetError(comment) {
		line = before
	}
	if strings.HasPrefix(line, "%") || table.Trim(line) == "" {
		return ""
	}
	return strings.TrimRight(strings.TrimLeft(line, " ["), " \t\n],;")
}

// isSpreadsheetError reports whether what follows a # makes it #N/A, #DIV/0!, #NAME? or their like, in any language.
func isSpreadsheetError(text string) bool {
	code := text[:len(text)-len(strings.TrimLeft(text, "ABCDEFGHIJKLMNOPQRSTUVWXYZ0/!?¡¿"))]
	return strings.ContainsAny(code, "/!?") || code == "NV" || code == "NA"
}

func (m *matrixBuilder) addLine(s *splitter) error {
	if s.separator == 0 {
		s.separator = m.matrixSeparator(s.rest)
	}
	m.Separator = string(s.separator)
	next, _, err := s.next()
	if err != nil {
		return err
	}
	return m.add(next)
}

// matrixSeparator finds the separator from the first row.
func (m *matrixBuilder) matrixSeparator(line string) byte {
	line = table.Trim(line)
	switch {
	case strings.Contains(line, ";"):
		return ';'
	case m.Decimal != table.Comma && (strings.Contains(line, ", ") || strings.Contains(line, ",\t") || strings.Contains(line, " ,")):
		return ','
	case strings.Contains(line, "\t"):
		return '\t'
	case strings.Contains(line, `",`) || (m.Decimal != table.Comma && strings.Contains(line, ",") && !strings.Contains(line, " ")):
		return ','
	}
	return ' '
}

func (m *matrixBuilder) addJSON(text string) error {
	top, several, err := m.document(text)
	if err != nil {
		return err
	}
	if several || !top.isArray() {
		return fault.New("%s is not an array of numbers or of rows", m.name).Try("write [[1, 2], [3, 4]]; read reads records")
	}
	m.source.Unit, m.isVector = "row", !top.first().isArray()
	var next row
	for item := range top.items() {
		next.place, next.cells = next.place+1, next.cells[:0]
		if !m.isVector && item.isArray() {
			item = item.inside()
		}
		for entry := range item.values() {
			if next.cells, err = budget.Grow(m.ledger, next.cells, 1, cellBytes); err != nil {
				return err
			}
			next.cells = append(next.cells, entry.cell())
		}
		if err := m.addEntries(next); err != nil {
			return err
		}
	}
	return nil
}

func (m *matrixBuilder) add(next row) error {
	if next.cells = next.cells[:next.extent()]; len(next.cells) == 0 || next.place <= m.Header {
		return nil
	}
	return m.addEntries(next)
}

func (m *matrixBuilder) addEntries(next row) (err error) {
	if m.data, err = budget.Grow(m.ledger, m.data, len(next.cells), 8); err != nil {
		return err
	}
	for j, cell := range next.cells {
		if err := m.addEntry(cell, next.place, j); err != nil {
			return err
		}
	}
	if m.rows++; m.rows == 1 {
		m.cols = len(next.cells)
	} else if len(next.cells) != m.cols {
		return fault.New("%s has %s, but the first row has %d", m.source.Place(next.place), fault.Count(len(next.cells), "entry"), m.cols).
			Try("give every row the same length, with ε where there is no entry")
	}
	return m.ledger.Spend(16)
}

func (m *matrixBuilder) entryPlace(place, j int) string {
	return fmt.Sprintf("%s, column %d", m.source.Place(place), j+1)
}

func (m *matrixBuilder) addEntry(cell table.Cell, place, j int) (err error) {
	text := table.Trim(cell.Text)
	x, ok := m.zero, text == "ε" || text == "ϵ" || text == "𝟘"
	switch {
	case text == "":
		return fault.New("%s: the entry is blank", m.entryPlace(place, j)).Try(`write ε where there is no entry; if tabs only line up the columns, give separator = " "`)
	case ok:
	case cell.Kind == table.Number || !strings.ContainsAny(text, ".,"):
		x, ok = table.Point.Parse(text)
	default:
		if ok = table.IsNumber(text); ok {
			m.tally.Add(text)
			m.waiting, err = budget.Grow(m.ledger, m.waiting, 1, 32)
			m.waiting = append(m.waiting, waitingEntry{text, len(m.data), place})
		}
	}
	if !ok {
		mistake := table.NotANumber(m.entryPlace(place, j), text, 0)
		if m.rows == 0 && !strings.HasPrefix(text, "#") {
			return mistake.Try("mend it, or if this is a heading, pass over it with header = %d; for named columns, use read and points", place)
		}
		return mistake
	}
	if m.data = append(m.data, x); err != nil {
		return err
	}
	return m.ledger.Spend(64)
}

func (m *matrixBuilder) finish() (value.Value, error) {
	if m.rows == 0 && !m.isVector {
		return value.Value{}, m.errEmpty()
	}
	mark := m.Mark(&m.tally, &m.tally)
	for _, entry := range m.waiting {
		var ok bool
		if m.data[entry.index], ok = mark.Parse(entry.text); !ok {
			return value.Value{}, table.NotANumber(m.entryPlace(entry.place, entry.index%m.cols), entry.text, mark)
		}
		if err := m.ledger.Spend(32); err != nil {
			return value.Value{}, err
		}
	}
	if m.isVector {
		return value.VectorOf(m.data), nil
	}
	return value.Shaping(value.MatrixShape(m.rows, m.cols), m.data), nil
}
