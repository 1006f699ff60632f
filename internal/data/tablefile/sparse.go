package tablefile

import (
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/data/table"
	"github.com/tropic-lang/tropic/internal/script/value"
	"github.com/tropic-lang/tropic/runtime/semifield"
)

var (
	matrixMarketBanner = regexp.MustCompile(`(?i)^\s*%%? ?MatrixMarket`)
	dimacsProblem      = regexp.MustCompile(`^\s*p[ \t]+[a-zA-Z][\w.-]*[ \t]+\d+[ \t]+\d+\s`)
)

// A sparseFormat is a file format that lists a matrix's entries.
type sparseFormat struct {
	phrase string
	read   func(*entryReader) error
}

// sparseFormatOf returns the format of a text, if it is one whose lists of entries would pass for rows of numbers.
func (r *reader) sparseFormatOf(text string) *sparseFormat {
	start := opening(text)
	switch {
	case matrixMarketBanner.MatchString(start):
	case dimacsProblem.MatchString(opening(afterDIMACSComments(text))) || r.extension() == ".gr":
		return &sparseFormat{"a DIMACS graph", (*entryReader).dimacs}
	case r.extension() != ".mtx":
		return nil
	}
	return &sparseFormat{"a Matrix Market file", (*entryReader).matrixMarket}
}

// entryReader gathers the entries of a sparse matrix from lines of words.
type entryReader struct {
	*reader
	field semifield.Semifield
	rest  string
	line  int
	// words are those of the current line. A line with more than fit is wrong in any format.
	words []string
	room  [8]string

	rows, cols int
	entries    []semifield.Entry
	// The line sizeLine promises so many entries, of which listed have come.
	sizeLine, promised, listed int
}

func (r *reader) sparseMatrix(format *sparseFormat, text string, field semifield.Semifield) (value.Value, error) {
	if r.Blank != nil {
		return value.Value{}, fault.New("blank does not apply to %s, which is %s", r.name, format.phrase).
			Try("entries that it leaves out are the zero of the semifield in force; for inf, write using minplus first")
	}
	e := &entryReader{reader: r, field: field, rest: text}
	if err := format.read(e); err != nil {
		return value.Value{}, err
	}
	if e.listed < e.promised {
		return value.Value{}, r.errAt(e.line, "the file ends after %s, but line %d promises %d",
			fault.Count(e.listed, "entry"), e.sizeLine, e.promised).
			Try("check that the file is whole, or correct the count")
	}
	if err := r.ledger.Take(16*e.rows + 12*len(e.entries)); err != nil {
		return value.Value{}, err
	}
	m, err := field.Assemble(r.ledger.Context(), e.rows, e.cols, e.entries)
	return value.SparseOf(m), err
}

// next moves to the next line with words that does not start with the comment sign, and reports whether there is one.
func (e *entryReader) next(comment byte) (bool, error) {
	for e.rest != "" {
		var text string
		text, e.rest, _ = strings.Cut(e.rest, "\n")
		e.line++
		if err := e.ledger.Spend(16 + len(text)); err != nil {
			return false, err
		}
		e.split(text)
		if len(e.words) > 0 && e.words[0][0] != comment {
			return true, nil
		}
	}
	return false, nil
}

func (e *entryReader) split(text string) {
	e.words = e.room[:0]
	for at := 0; at < len(text) && len(e.words) < len(e.room); at++ {
		start := at
		for at < len(text) && text[at] > ' ' {
			at++
		}
		if at > start {
			e.words = append(e.words, text[start:at])
		}
	}
}

// errLine returns an error for a line that is not what the format has there.
func (e *entryReader) errLine(wanted string) error {
	return e.errAt(e.line, "%s is not %s", table.Quote(strings.Join(e.words, " ")), wanted).
		Try("correct the line, and check that the file is whole")
}

// sizes reads whole numbers from the words of the line that gives the matrix's size.
func (e *entryReader) sizes(words []string, into ...*int) error {
	for k, word := range words {
		n, err := strconv.Atoi(word)
		if err != nil || n < 0 || n >= math.MaxInt32 {
			return e.errAt(e.line, "%s is not a size", table.Quote(word)).
				Try("write a whole number from 0 to %d", math.MaxInt32-1)
		}
		*into[k] = n
	}
	e.sizeLine = e.line
	return nil
}

// expect makes room for the promised entries, each of which is stored so many times. A false
// promise costs no more than the file's length.
func (e *entryReader) expect(copies int) (err error) {
	e.entries, err = budget.Grow(e.ledger, e.entries, copies*min(e.promised, len(e.rest)/2+1), entryBytes)
	return err
}

// entryBytes is the size of a [semifield.Entry].
const entryBytes = 24

// count notes that the line lists an entry.
func (e *entryReader) count() error {
	if e.listed++; e.listed > e.promised {
		return e.errAt(e.line, "there are more entries than the %d that line %d promises", e.promised, e.sizeLine).
			Try("correct the count")
	}
	return nil
}

// index reads a position from 1 to length, and counts it from 0.
func (e *entryReader) index(word, noun string, length int) (int, error) {
	i, err := strconv.Atoi(word)
	if err != nil || i < 1 || i > length {
		return 0, e.errAt(e.line, "there is no %s %s: line %d gives %s",
			noun, table.Quote(word), e.sizeLine, fault.Count(length, noun)).
			Try("number them from 1, or correct the size")
	}
	return i - 1, nil
}

func (e *entryReader) number(word string) (float64, error) {
	x, err := strconv.ParseFloat(word, 64)
	if err != nil {
		// Fortran writes its exponents with a D.
		x, err = strconv.ParseFloat(strings.Replace(strings.ToLower(word), "d", "e", 1), 64)
	}
	if err != nil || math.IsNaN(x) {
		return 0, e.errAt(e.line, "%s is not a number", table.Quote(word)).
			Try("write it with a decimal point, as in 1.5 or 2e-3")
	}
	return x, nil
}

func (e *entryReader) add(i, j int, x float64) (err error) {
	if x < 0 && (e.field == semifield.MaxTimes || e.field == semifield.MinTimes) {
		return e.errAt(e.line, "%s is negative, which %s does not allow", value.FormatNumber(x), e.field).
			Try("use maxplus or minplus for numbers of either sign")
	}
	if e.entries, err = budget.Grow(e.ledger, e.entries, 1, entryBytes); err == nil {
		e.entries = append(e.entries, semifield.Entry{Row: i, Col: j, Value: x})
	}
	return err
}

// entry reads a line's words as a row, a column and a value, which is 1 if it is left out.
func (e *entryReader) entry(words []string, rowNoun, colNoun string) (i, j int, x float64, err error) {
	if err = e.count(); err == nil {
		i, err = e.index(words[0], rowNoun, e.rows)
	}
	if err == nil {
		j, err = e.index(words[1], colNoun, e.cols)
	}
	x = 1
	if err == nil && len(words) > 2 {
		x, err = e.number(words[2])
	}
	return i, j, x, err
}
