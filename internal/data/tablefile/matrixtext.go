package tablefile

import (
	"cmp"
	"math"
	"strings"

	"github.com/tropic-lang/tropic/internal/data/table"
)

// matrixLines gives the rows of a matrix in text, a line each.
type matrixLines struct {
	splitter
	// unread is the text after the line that the splitter has.
	unread string
}

func (m *matrixBuilder) addText(text string) error {
	lines := &matrixLines{splitter: m.splitter(text, math.MaxInt32)}
	lines.unread = lines.rest
	if lines.separator == 0 {
		if err := lines.detectSeparator(); err != nil {
			return err
		}
	}
	m.Separator = string(lines.separator)
	return m.addRows(lines)
}

// advance moves to the next line that holds a row, and returns it with the number of empty lines just before it.
func (l *matrixLines) advance() (line string, empty int, ok bool, err error) {
	for ; l.unread != ""; l.line++ {
		line, l.unread = cutRow(l.unread)
		if err := l.ledger.Spend(16 + len(line)/4); err != nil {
			return "", 0, false, err
		}
		switch kept := bare(line); {
		case l.line <= l.Header:
			l.line += strings.Count(line, "\n")
		case line == "":
			empty++
		case kept != "":
			return kept, empty, true, nil
		default:
			empty = 0
		}
	}
	return "", 0, false, nil
}

// cutRow cuts a text at the first line end that is not inside a quoted cell.
func cutRow(text string) (line, rest string) {
	end := quotedUpTo(text)
	line, rest, _ = strings.Cut(text[end:], "\n")
	return text[:end+len(line)], rest
}

// quotedUpTo returns the end of the last quoted cell in a text's first row, before any comment, or 0.
func quotedUpTo(text string) (end int) {
	const between = " \t,;|\n"
	if line, _, _ := strings.Cut(text, "\n"); !strings.Contains(line, `"`) || strings.HasPrefix(line, "%") {
		return 0
	}
	for at := 0; at < len(text) && text[at] != '\n' && text[at] != '#'; at++ {
		if text[at] != '"' || at > 0 && strings.IndexByte(between, text[at-1]) < 0 {
			continue
		}
		length, _ := closingQuote(text[at+1:])
		after := at + length + 2
		if length < 0 || after < len(text) && strings.IndexByte(between, text[after]) < 0 {
			break
		}
		at, end = after-1, after
	}
	return end
}

// next implements [rows].
func (l *matrixLines) next() (row, bool, error) {
	line, empty, ok, err := l.advance()
	if !ok {
		return row{}, false, err
	}
	next, err := l.split(line)
	next.emptyAbove = empty
	return next, err == nil, err
}

func (l *matrixLines) split(line string) (row, error) {
	// A row may end in a comma or a semicolon. Only the separator there stands for a gap.
	ends := " \t,;"
	if l.separator != ' ' {
		ends = strings.Replace(ends, string(l.separator), "", 1)
	}
	l.rest = cmp.Or(strings.TrimRight(line, ends), "\n")
	next, _, err := l.splitter.next()
	return next, err
}

// bare strips a line of its comment, and of the brackets around a matrix that was printed.
func bare(line string) string {
	quoted := quotedUpTo(line)
	before, comment, _ := strings.Cut(line[quoted:], "#")
	if !isSpreadsheetError(comment) && !endsInLabel(before, comment) {
		line = line[:quoted+len(before)]
	}
	if strings.HasPrefix(line, "%") || table.Trim(line) == "" {
		return ""
	}
	line = strings.TrimLeft(line, " [")
	if closed := strings.TrimRight(line, " \t,;"); strings.HasSuffix(closed, "]") {
		return strings.TrimRight(closed, " \t],;")
	}
	return line
}

// endsInLabel reports whether a # is part of a label, as in Store #4.
func endsInLabel(before, after string) bool {
	return after != "" && after[0] >= '0' && after[0] <= '9' &&
		isWord(table.Trim(before[strings.LastIndexAny(before, ",;\t")+1:]))
}

// isSpreadsheetError reports whether what follows a # makes it #N/A, #DIV/0!, #NAME? or their like, in any language.
func isSpreadsheetError(text string) bool {
	code := text[:len(text)-len(strings.TrimLeft(text, "ABCDEFGHIJKLMNOPQRSTUVWXYZ0/!?¡¿"))]
	return strings.ContainsAny(code, "/!?") || code == "NV" || code == "NA"
}

// detectSeparator goes by the first line if that is plain entries. Otherwise titles, labels or gaps are in the way, and
// it takes the separator that makes the first lines look most like entries.
func (l *matrixLines) detectSeparator() error {
	trial := *l
	line, _, ok, err := trial.advance()
	l.separator = l.likelySeparator(line)
	if !ok {
		return err
	}
	trial.separator = l.separator
	first, err := trial.split(line)
	if isLimit(err) {
		return err
	}
	candidates := ";\t,| "
	if isPlain := err == nil && first.extent() > 0 && first.count(isEntry) == first.extent(); isPlain {
		ending := strings.TrimLeft(line[len(strings.TrimRight(line, " \t,;")):], " ")
		if first.extent() > 1 || ending == "" {
			return nil
		}
		candidates = ending[:1] // a lone entry may have a gap after it
	}
	most := 0
	for _, separator := range []byte(candidates) {
		// Beside tabs or semicolons, a space parts thousands or the words of a label.
		isOutranked := separator == ' ' && most > 0 && l.separator != ','
		if isOutranked || (separator == ',' && l.Decimal == table.Comma) {
			continue
		}
		trial = *l
		trial.separator = separator
		score, err := trial.score()
		if err != nil {
			return err
		}
		if score > most {
			l.separator, most = separator, score
		}
	}
	return nil
}

// score counts for the entries in the first lines that the separator cuts, and against the other cells beside them.
func (l *matrixLines) score() (score int, err error) {
	for range matrixSample {
		next, ok, err := l.next()
		if isLimit(err) {
			return 0, err
		}
		if !ok {
			break
		}
		if entries := next.count(isEntry); entries > 0 && next.extent() > 1 {
			score += 2*entries - (next.filled() - entries)
		}
	}
	return score, nil
}

// likelySeparator finds the separator of a line of entries.
func (r *reader) likelySeparator(line string) byte {
	line = table.Trim(strings.TrimRight(line, " \t,;"))
	switch {
	case strings.Contains(line, ";"):
		return ';'
	case r.Decimal != table.Comma &&
		(strings.Contains(line, ", ") || strings.Contains(line, ",\t") || strings.Contains(line, " ,")):
		return ','
	case strings.Contains(line, "\t"):
		return '\t'
	case strings.Contains(line, `",`) ||
		(r.Decimal != table.Comma && strings.Contains(line, ",") && !strings.Contains(line, " ")):
		return ','
	}
	return ' '
}
