package parser

import (
	"sync"

	"github.com/alecthomas/participle/v2"
	"github.com/alecthomas/participle/v2/lexer"
)

// grammar is built on first use. It depends on nothing but the tags, so a failure to build is a bug that any test finds.
var grammar = sync.OnceValue(func() *participle.Parser[block] {
	return participle.MustBuild[block](participle.Lexer(vocabulary{}), participle.UseLookahead(0))
})

// vocabulary names the kinds of token for the grammar. It never has to lex, since match brings its own tokens.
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

// match runs the grammar. If it fails, the block is nil and stop is the token that it could not take.
func match(tokens []token) (script *block, stop lexer.Token) {
	input, _ := lexer.Upgrade(&stream{tokens: tokens}) // A stream never fails.
	script, err := grammar().ParseFromLexer(input)
	if err != nil {
		script = nil
	}
	return script, *input.Peek()
}

// stream hands tokens to participle. The offset of each is an index into tokens, where the rest is known about it; a
// separator has the index of the token that follows it.
type stream struct {
	tokens    []token
	next      int
	separated bool // the separator before the next token has been sent
}

func (s *stream) Next() (lexer.Token, error) {
	for s.next < len(s.tokens) && s.tokens[s.next].dropped {
		s.next++
	}
	out := lexer.EOFToken(lexer.Position{Offset: min(s.next, len(s.tokens)-1)})
	if s.next == len(s.tokens) {
		return out, nil
	}
	t := &s.tokens[s.next]
	if s.separated = t.separator != noToken && !s.separated; s.separated {
		out.Type = lexer.TokenType(t.separator)
		return out, nil
	}
	s.next++
	if t.kind != endOfText {
		out.Type = lexer.TokenType(t.kind)
	}
	// participle matches quoted words by value alone, and a field named end must not close a block.
	if t.fixed() {
		out.Value = t.text
	}
	return out, nil
}
