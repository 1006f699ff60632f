package parser

import "slices"

var keywords = []string{
	"and", "break", "continue", "else", "elseif", "end", "false", "for", "function", "if", "in",
	"minimize", "not", "or", "over", "param", "return", "subject", "true", "using", "while",
}

// Keywords returns the reserved words in alphabetical order.
func Keywords() []string { return slices.Clone(keywords) }

func isKeyword(word string) bool { return slices.Contains(keywords, word) }

// kind is the class of a token. isAtom and fixed rely on the order.
type kind uint8

const (
	noToken kind = iota
	nameToken
	numberToken
	stringToken
	boolToken
	plainToken // a whole literal of plain entries
	lastToken  // end inside an index
	keywordToken
	markToken       // a bracket or punctuation
	parametersToken // the parenthesis that opens the parameters before ->
	updateToken     // += and its like
	infixToken
	prefixToken
	postfixToken
	labelToken     // the name before a constraint's colon
	newlineToken   // a line end that separates statements or rows
	spaceToken     // a space that separates entries
	semicolonToken // as a separator of rows
	invalidToken   // the place of the outline's fault
	endOfText
)

// token is a word, literal or symbol of the script.
type token struct {
	Span
	text   string     // as written, except that an operator has its usual spelling
	within *enclosure // the innermost bracket or block around it, which for a closer is the one it closes
	array  *Array     // the value of a plainToken
	kind   kind

	spaced, startsLine bool // what precedes it in the text
	separator          kind // what that means: newlineToken, spaceToken or noToken
	dropped            bool // a comma or semicolon that separates nothing
	maximizes          bool // a minimize that is written maximize
}

// fixed reports whether the language, and not the script's author, chose the token's text.
func (t *token) fixed() bool { return keywordToken <= t.kind && t.kind <= postfixToken }

// is reports whether the token is one of these keywords or symbols.
func (t *token) is(texts ...string) bool { return t.fixed() && slices.Contains(texts, t.text) }

// named reports whether the token is one of these names.
func (t *token) named(names ...string) bool {
	return t.kind == nameToken && slices.Contains(names, t.text)
}

func (t *token) isSign() bool { return t.is("-", "+") }

func (t *token) isAtom() bool { return nameToken <= t.kind && t.kind <= lastToken }

// startsOperand leaves signs out, since they may also join two operands.
func (t *token) startsOperand() bool { return t.isAtom() || t.is("(", "[", "{", "not", "minimize") }

func (t *token) endsOperand() bool {
	return t.isAtom() || t.kind == postfixToken || t.is(")", "]", "}") || t.is("end") && t.within.opener == "minimize"
}

// wantsOperand reports whether what follows this token is part of its statement.
func (t *token) wantsOperand() bool {
	return t.continuesLine() || t.is(".", "if", "elseif", "while", "for", "function", "param", "using")
}

// continuesLine reports whether a statement goes on when its line ends in this token.
func (t *token) continuesLine() bool {
	return t.kind == infixToken || t.kind == prefixToken || t.kind == updateToken ||
		t.is(",", "=", "in", "from", "minimize", "over", "with")
}
