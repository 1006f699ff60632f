package tablefile

import (
	"slices"
	"strings"
)

// eachLineChanged returns a text whose lines are changed but keep their numbers.
func (r *reader) eachLineChanged(text string, change func(line string) string) (string, error) {
	if err := r.ledger.Take(len(text)); err != nil {
		return "", err
	}
	var changed strings.Builder
	changed.Grow(len(text) + 1)
	for line := range strings.Lines(text) {
		changed.WriteString(change(strings.TrimSuffix(line, "\n")))
		changed.WriteByte('\n')
		if err := r.ledger.Spend(16 + len(line)); err != nil {
			return "", err
		}
	}
	return changed.String(), nil
}

// withoutTNTPMetadata leaves the table of a file of transport networks. That has lines such as <NUMBER OF NODES> 24,
// and then comments that start with ~, of which the last names the columns.
func (r *reader) withoutTNTPMetadata(text string) (string, error) {
	start := opening(text)
	if !strings.HasPrefix(start, "<NUMBER OF") || !strings.Contains(start, "<END OF METADATA>") || r.Header != 0 {
		return text, nil
	}
	header := ""
	for line := range strings.Lines(start) {
		if trimmed := strings.TrimSpace(line); strings.HasPrefix(trimmed, "~") {
			header = trimmed
		} else if trimmed != "" && trimmed[0] != '<' {
			break
		}
	}
	return r.eachLineChanged(text, func(line string) string {
		switch trimmed := strings.TrimSpace(line); {
		case trimmed == header:
			return strings.TrimPrefix(trimmed, "~")
		case strings.HasPrefix(trimmed, "<") || strings.HasPrefix(trimmed, "~"):
			return ""
		}
		return line
	})
}

// withoutTerminators returns a splitter for a text in which a semicolon ends each row, and tabs or spaces part the
// cells. For any other text it returns s.
func (s splitter) withoutTerminators() (splitter, error) {
	trial := s
	trial.separator = ';'
	sample, err := s.sample(&trial)
	isTerminated := func(r row) bool { return len(r.cells) == 2 && r.extent() == 1 }
	if isLimit(err) {
		return s, err
	} else if len(sample) < 2 || slices.ContainsFunc(sample[1:], func(r row) bool { return !isTerminated(r) }) ||
		sample[0].extent() > 1 {
		return s, nil
	}
	cut := s
	cut.rest, err = s.eachLineChanged(s.rest, func(line string) string {
		return strings.TrimSuffix(strings.TrimRight(line, " \t"), ";")
	})
	if err != nil {
		return s, err
	}
	// Every row must have the header's width, so that a column of names with spaces in them stays one.
	for _, cut.separator = range []byte{'\t', ' '} {
		trial = cut
		sample, err := s.sample(&trial)
		if isLimit(err) {
			return s, err
		}
		_, count := commonest(sample, row.extent)
		if count == len(sample) && (cut.separator == '\t' || s.extension() != ".csv" && cut.score(sample) > 0) {
			return cut, nil
		}
	}
	return s, nil
}
