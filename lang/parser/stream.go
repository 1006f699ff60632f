package parser

import (
	"errors"
	"sync"

	"github.com/alecthomas/participle/v2"
	"github.com/alecthomas/participle/v2/lexer"
)

var grammar = sync.OnceValue(buildGrammar)

// buildGrammar depends on nothing but the tags, so a failure here is a bug that any test finds.
func buildGrammar() *participle.Parser[block] {
	return participle.MustBuild[block](participle.Lexer(vocabulary{}), participle.UseLookahead(0))
}

// vocabulary names the kinds of token for the grammar. It never has to lex, since the tokens come from a stream.
type vocabulary struct{ lexer.Definition }

func (vocabulary) Symbols() map[string]lexer.TokenType {
	symbols := map[string]lexer.TokenType{"EOF": lexer.EOF}
	for name, k := range map[string]kind{
		"Name": nameToken, "Number": numberToken, "String": stringToken, "Boolean": boolToken, "Plain": plainToken,
		"Infix": infixToken, "Prefix": prefixToken, "Postfix": postfixToken,
		"Label": labelToken, "Last": lastToken, "Newline": newlineToken, "Space": spaceToken,
	} {
		symbols[name] = lexer.TokenType(k)
	}
	return symbols
}

// stream hands tokens to participle. The offset of each is an index into tokens, where the rest is known about it; a
// separator has the index of the token that follows it.
type stream struct {
	tokens    []token
	folder    *folder // nil for an item that is matched on its own
	next      int
	separated bool // the separator before the next token has been sent
}

var errTooVaried = errors.New("too many tokens to match")

func (s *stream) Next() (lexer.Token, error) {
	for s.next < len(s.tokens) && s.tokens[s.next].dropped {
		s.next++
	}
	out := lexer.EOFToken(lexer.Position{Offset: min(s.next, len(s.tokens)-1)})
	if s.next == len(s.tokens) {
		return out, nil
	}
	if s.folder != nil {
		if s.folder.sent++; s.folder.sent > maxMatched {
			return out, errTooVaried
		}
	}
	t := &s.tokens[s.next]
	if s.separated = t.separator != noToken && !s.separated; s.separated {
		out.Type = lexer.TokenType(t.separator)
	} else if t.kind != endOfText {
		out.Type, out.Value = s.take(t)
	}
	return out, nil
}

func (s *stream) take(t *token) (lexer.TokenType, string) {
	if s.folder != nil {
		if end := s.folder.fold(s.tokens, s.next); end > s.next {
			s.next = end
			return lexer.TokenType(nameToken), standIn
		}
	}
	s.next++
	if !t.fixed() {
		// participle matches quoted words by value alone, and a field named end must not close a block.
		return lexer.TokenType(t.kind), ""
	}
	return lexer.TokenType(t.kind), t.text
}
