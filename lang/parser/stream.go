package parser

import "github.com/alecthomas/participle/v2/lexer"

// stream hands tokens to participle. The offset of each is an index into tokens, where the rest is known about it.
// A separator has the index of the token that follows it.
type stream struct {
	tokens    []token
	next      int
	separated bool // the separator before the next token has been sent
}

// Next implements [lexer.Lexer]. It never fails.
func (s *stream) Next() (lexer.Token, error) {
	for s.next < len(s.tokens) && s.tokens[s.next].dropped {
		s.next++
	}
	out := lexer.EOFToken(lexer.Position{Offset: min(s.next, len(s.tokens)-1)})
	if s.next == len(s.tokens) {
		return out, nil
	}
	t := &s.tokens[s.next]
	s.separated = t.separator != noToken && !s.separated
	if s.separated {
		out.Type = lexer.TokenType(t.separator)
	} else if t.kind != endOfText {
		s.next++
		out.Type = lexer.TokenType(t.kind)
		// participle matches quoted words by value alone, and a field named end must not close a block.
		if t.fixed() {
			out.Value = t.text
		}
	}
	return out, nil
}
