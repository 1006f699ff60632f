package lsp

import (
	"regexp"
	"strings"

	"github.com/tropic-lang/tropic/internal/base/source"
	"github.com/tropic-lang/tropic/lang/parser"
)

// The text at the cursor is often not a script yet, so it is read here without the parser.

func wordsOf(text string) []string {
	return strings.FieldsFunc(text, func(r rune) bool { return !source.IsNamePart(r) })
}

// wordAt returns the name or number that touches an offset. It may be empty.
func wordAt(text string, offset int) parser.Span {
	return parser.Span{
		Start: len(strings.TrimRightFunc(text[:offset], source.IsNamePart)),
		End:   len(text) - len(strings.TrimLeftFunc(text[offset:], source.IsNamePart)),
	}
}

func contains(span parser.Span, offset int) bool { return span.Start <= offset && offset <= span.End }

// prose matches a comment or a string. It has a group if the string is closed.
var prose = regexp.MustCompile(`#.*|"(?:[^"\\\n]|\\.?)*(")?|` + "`[^`]*(`)?")

// inProse reports whether the end of the text is inside a comment or a string.
func inProse(before string) bool {
	matches := prose.FindAllStringSubmatchIndex(before, -1)
	if len(matches) == 0 {
		return false
	}
	last := matches[len(matches)-1]
	end, quote, backquote := last[1], last[2], last[4]
	return end == len(before) && quote < 0 && backquote < 0
}

// codeOf returns a line without its comment, and with its strings emptied.
func codeOf(line string) string {
	return strings.TrimSpace(prose.ReplaceAllStringFunc(line, func(text string) string {
		if text[0] == '#' {
			return ""
		}
		return text[:1] + text[:1]
	}))
}
