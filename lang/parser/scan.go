package parser

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/tropic-lang/tropic/internal/base/budget"
)

// scanner cuts text into tokens, knowing nothing of what surrounds them. A copy reads ahead without
// moving the original.
type scanner struct {
	text    string
	damaged bool // U+FFFD stands for bytes that were not text
	pos     int
	fault   *fault // why the last token was invalid
	watch   *budget.Watch
}

func (s *scanner) next() token {
	s.watch.Tick()
	before := s.pos
	t := token{startsLine: s.skipSpace()}
	t.Start, t.spaced = s.pos, s.pos > before
	rest := s.text[s.pos:]
	r, _ := utf8.DecodeRuneInString(rest)
	switch {
	case rest == "":
		t.kind, t.startsLine = endOfText, true
	case startsNumber(rest):
		t.kind, t.text = s.number()
	case startsName(r):
		t.kind, t.text = s.word()
	case r == '"':
		t.kind, t.text = s.quoted()
	case r == '`':
		t.kind, t.text = s.raw()
	default:
		t.kind, t.text = s.symbol()
	}
	t.End = s.pos
	return t
}

// skipSpace passes spaces and comments, and reports whether a line ended among them.
func (s *scanner) skipSpace() (newline bool) {
	for s.pos < len(s.text) {
		switch r, size := utf8.DecodeRuneInString(s.text[s.pos:]); {
		case r == '\n':
			newline = true
			s.pos++
		case r == '#':
			comment, _, _ := strings.Cut(s.text[s.pos:], "\n")
			s.pos += len(comment)
		case r == ' ' || r == '\t' || r == '\f' || r >= utf8.RuneSelf && unicode.Is(unicode.Zs, r):
			s.pos += size
		default:
			return newline
		}
	}
	return newline
}

func (s *scanner) take(size int) string {
	s.pos += size
	return s.text[s.pos-size : s.pos]
}

func (s *scanner) fail(f *fault) (kind, string) {
	s.fault = f
	return invalidToken, ""
}

func (s *scanner) word() (kind, string) {
	word := s.take(nameLength(s.text[s.pos:]))
	switch {
	case !isKeyword(word):
		return nameToken, word
	case word == "true" || word == "false":
		return boolToken, word
	case word == "and" || word == "or":
		return infixToken, word
	case word == "not":
		return prefixToken, word
	default:
		return keywordToken, word
	}
}

func (s *scanner) number() (kind, string) {
	start := s.pos
	number := s.take(numberLength(s.text[start:]))
	rest := s.text[s.pos:]
	if r, _ := utf8.DecodeRuneInString(rest); startsName(r) {
		return s.fail(gluedNumber(start, number, rest[:nameLength(rest)]))
	}
	return numberToken, number
}

func (s *scanner) quoted() (kind, string) {
	rest := s.text[s.pos:]
	for i := 1; i < len(rest) && rest[i] != '\n'; i++ {
		switch {
		case rest[i] == '"':
			return stringToken, s.take(i + 1)
		case strings.HasPrefix(rest[i:], `\"`) || strings.HasPrefix(rest[i:], `\\`):
			i++
		case s.damaged && strings.HasPrefix(rest[i:], string(utf8.RuneError)):
			return s.fail(strayCharacter(s.pos+i, utf8.RuneError))
		}
	}
	return s.fail(faultAt(s.pos, "this string has no closing quote",
		"end it with `\"` on the same line; inside it, write `\\n` for a line break and `\\\\` for a backslash, "+
			"or use a raw string in backquotes"))
}

// raw reads a string in backquotes, which has no escapes and may span lines.
func (s *scanner) raw() (kind, string) {
	text, _, closed := strings.Cut(s.text[s.pos+1:], "`")
	if !closed {
		f := faultAt(s.pos, "this raw string has no closing backquote",
			"end it with a backquote; a raw string cannot hold one")
		f.incomplete = true
		return s.fail(f)
	}
	if i := strings.IndexRune(text, utf8.RuneError); s.damaged && i >= 0 {
		return s.fail(strayCharacter(s.pos+1+i, utf8.RuneError))
	}
	return stringToken, s.take(len(text) + 2)
}

func (s *scanner) symbol() (kind, string) {
	rest := s.text[s.pos:]
	for _, sym := range symbolsByFirstByte()[rest[0]] {
		switch {
		case !strings.HasPrefix(rest, sym.spelling):
			continue
		case sym.kind == invalidToken:
			return s.fail(faultAt(s.pos, quote(sym.spelling)+" is not part of the language", sym.text))
		case sym.text == string(Conjugate) && startsNumber(rest[len(sym.spelling):]):
			return infixToken, s.take(len(Power)) // 2^-1
		}
		s.pos += len(sym.spelling)
		return sym.kind, sym.text
	}
	r, _ := utf8.DecodeRuneInString(rest)
	return s.fail(strayCharacter(s.pos, r))
}

func startsName(r rune) bool {
	if r < utf8.RuneSelf {
		return r == '_' || unicode.IsLetter(r)
	}
	return r == '𝟘' || r == '𝟙' || unicode.IsLetter(r) && !isSuperscript(r) && !isInvisible(r)
}

func continuesName(r rune) bool {
	isSubscript := '₀' <= r && r <= '₉'
	return startsName(r) || unicode.IsDigit(r) || isSubscript ||
		r >= utf8.RuneSelf && unicode.IsMark(r) && !isInvisible(r)
}

func nameLength(text string) int { return len(text) - len(strings.TrimLeftFunc(text, continuesName)) }

const infinity = "∞"

func startsNumber(text string) bool {
	return isDigit(text, 0) || isDigit(text, 1) && text[0] == '.' || strings.HasPrefix(text, infinity)
}

func numberLength(text string) int {
	if strings.HasPrefix(text, infinity) {
		return len(infinity)
	}
	n := skipDigits(text, 0)
	if isOneOf(text, n, ".") && !isOneOf(text, n+1, ".*") {
		n = skipDigits(text, n+1)
	}
	if !isOneOf(text, n, "eE") {
		return n
	}
	exponent := n + 1
	if isOneOf(text, exponent, "+-") {
		exponent++
	} else if strings.HasPrefix(text[exponent:], minusSign) {
		exponent += len(minusSign)
	}
	if isDigit(text, exponent) {
		return skipDigits(text, exponent)
	}
	return n
}

func skipDigits(text string, i int) int {
	for isDigit(text, i) {
		i++
	}
	return i
}

func isDigit(text string, i int) bool { return i < len(text) && '0' <= text[i] && text[i] <= '9' }

func isOneOf(text string, i int, bytes string) bool {
	return i < len(text) && strings.IndexByte(bytes, text[i]) >= 0
}
