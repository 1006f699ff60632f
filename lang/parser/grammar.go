package parser

import (
	"sync"

	"github.com/alecthomas/participle/v2"
	"github.com/alecthomas/participle/v2/lexer"
)

// A rule of the grammar is a tagged struct in a grammar_*.go file, and stands above the method that lowers it to the
// tree. A test keeps docs/grammar.md the same as the tags.
//
// One token decides every choice, so the parser never goes back, and it stops at the mistake. What one token cannot
// decide, such as whether an expression is the target of an assignment, is left to lowering.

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
		"Parameters": parametersToken, "Update": updateToken,
		"Label": labelToken, "Last": lastToken, "Newline": newlineToken, "Space": spaceToken,
	} {
		symbols[name] = lexer.TokenType(k)
	}
	return symbols
}

// extent receives the tokens that a production matched.
type extent struct{ Tokens []lexer.Token }

// lowerer turns what the grammar matched into the tree. It goes on after a fault, and keeps the earliest.
type lowerer struct {
	tokens      []token
	cache       *cache
	constraints bool // statements here come after subject to
	fault       *fault
}

func (l *lowerer) report(f *fault) {
	if f != nil && (l.fault == nil || f.offset < l.fault.offset) {
		l.fault = f
	}
}

func (l *lowerer) fail(offset int, message, hint string) { l.report(faultAt(offset, message, hint)) }

func (l *lowerer) token(t lexer.Token) *token { return &l.tokens[l.index(t)] }

func (l *lowerer) span(tokens []lexer.Token) Span {
	return Span{l.token(tokens[0]).Start, l.token(tokens[len(tokens)-1]).End}
}

// start includes the parentheses that the expression's own node leaves out.
func (l *lowerer) start(e *expression) int { return l.token(e.first()).Start }

func (l *lowerer) name(t lexer.Token) *Name { return &Name{l.token(t).Span, l.token(t).text} }
