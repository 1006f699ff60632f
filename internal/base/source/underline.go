package source

import (
	"strings"
	"unicode"

	"golang.org/x/text/width"
)

// Underline returns two indented lines: the text, and carets under count characters from the column on.
// A long line is cut down to the part around the column.
func Underline(line string, column, count int, indent string) string {
	const before, shown = 60, 120
	var text, marks strings.Builder
	first, at := max(1, column-before), 0
	if len(line) <= shown {
		first = 1
	}
	if first > 1 {
		text.WriteString("…")
		marks.WriteString(" ")
	}
	for _, r := range line {
		if at++; at < first {
			continue
		}
		if at >= first+shown {
			text.WriteString("…")
			break
		}
		if isCommand(r) {
			r = ' '
		}
		text.WriteRune(r)
		if at < column {
			marks.WriteString(strings.Repeat(" ", cells(r)))
		} else if at < column+max(count, 1) {
			marks.WriteString(strings.Repeat("^", cells(r)))
		}
	}
	if !strings.HasSuffix(marks.String(), "^") {
		marks.WriteString("^")
	}
	return indent + text.String() + "\n" + indent + marks.String()
}

// Width is how many columns of a terminal the text takes.
func Width(text string) (columns int) {
	for _, r := range text {
		columns += cells(r)
	}
	return columns
}

// cells is how many columns of a terminal a character takes.
func cells(r rune) int {
	switch kind := width.LookupRune(r).Kind(); {
	case unicode.Is(unicode.Mn, r):
		return 0
	case kind == width.EastAsianWide || kind == width.EastAsianFullwidth:
		return 2
	}
	return 1
}
