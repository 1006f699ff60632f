package tablefile

import (
	"slices"
	"strings"

	"github.com/tropic-lang/tropic/internal/data/table"
)

// oneColumn is the separator of a file that has none.
const oneColumn = '\n'

func (r *reader) delimitedTable(text string) (*table.Table, error) {
	text, err := r.withoutTNTPMetadata(text)
	if err != nil {
		return nil, err
	}
	s := r.splitter(text, table.MaxColumns)
	if s.separator == 0 {
		if s, err = s.withoutTerminators(); err != nil {
			return nil, err
		}
	}
	if s.separator == 0 {
		if s.separator, err = s.detectSeparator(); err != nil {
			return nil, err
		}
	}
	r.Separator = string(s.separator)
	return r.gridTable(r.lines(), &s)
}

// splitter starts on a text, with the separator that the options or a first line such as sep=; give, if any.
func (r *reader) splitter(text string, widest int) splitter {
	s := splitter{reader: r, rest: text, line: 1, widest: widest}
	first, rest, _ := strings.Cut(text, "\n")
	if first = strings.ReplaceAll(opening(first), `"`, ""); len(first) > 4 && strings.EqualFold(first[:4], "sep=") &&
		strings.Trim(first[5:], first[4:5]+" ") == "" {
		s.rest, s.line, s.separator = rest, 2, first[4]
	}
	if r.Separator != "" {
		s.separator = r.Separator[0]
	}
	return s
}

// detectSeparator returns the separator that gives the most rows of one width. Of two that do as well, the comma
// loses, since it is also found in numbers and prose.
func (s splitter) detectSeparator() (byte, error) {
	candidates := []byte{'\t', ';', '|', ','}
	best, most := byte(oneColumn), 0
	for _, s.separator = range append(candidates, ' ') {
		if s.separator == ' ' && (most > 0 || s.extension() == ".csv" || s.extension() == ".tsv") {
			break
		}
		trial := s
		sample, err := s.sample(&trial)
		// A mistake in the text is met again, and reported, if this separator is chosen.
		if isLimit(err) {
			return 0, err
		}
		score := s.score(sample)
		if err != nil && len(trial.cells) > table.MaxColumns {
			score = sampleSize
		}
		if score > most {
			best, most = s.separator, score
		}
	}
	return best, nil
}

// score counts the rows of the usual width, unless they do not look like a table.
func (s splitter) score(sample []row) int {
	usual, count := commonest(sample, func(r row) int { return len(r.cells) })
	first := slices.IndexFunc(sample, func(r row) bool { return len(r.cells) > 1 })
	if first < 0 {
		return 0
	}
	narrow := 0
	for _, r := range sample[first:] {
		if len(r.cells) == 1 {
			narrow++
		}
	}
	switch {
	case first > 0 && s.Header >= 0 &&
		(count == 1 || (s.separator == ',' && usual == 2 && sample[first].numbers() == 2)):
		return 0 // one column, with a comma in a name or in its numbers
	case 2*narrow > len(sample)-first:
		return 0
	case s.separator == ' ' && (narrow > 0 || sample[len(sample)-1].numbers() == 0):
		return 0
	}
	return count
}
