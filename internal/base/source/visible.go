package source

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Visible spells out, as a string literal would, whatever a terminal could obey rather than show. Line
// feeds and tabs stay.
func Visible(text string) string {
	var out strings.Builder
	done := 0
	for i, r := range text {
		if ' ' <= r && r <= '~' || r == '\n' || r == '\t' {
			continue
		}
		_, size := utf8.DecodeRuneInString(text[i:])
		switch {
		case size == 1: // a control character, or a byte that is not UTF-8
			fmt.Fprintf(&out, `%s\x%02x`, text[done:i], text[i])
		case isCommand(r):
			fmt.Fprintf(&out, `%s\u%04x`, text[done:i], r)
		default:
			continue
		}
		done = i + size
	}
	if done == 0 {
		return text
	}
	return out.String() + text[done:]
}

// VisibleLine is [Visible] for text that must stay on one line.
func VisibleLine(text string) string { return strings.ReplaceAll(Visible(text), "\n", `\n`) }

// isCommand reports whether r is a control character, or reorders the text after it.
func isCommand(r rune) bool {
	return unicode.IsControl(r) || '\u202a' <= r && r <= '\u202e' || '\u2066' <= r && r <= '\u2069'
}
