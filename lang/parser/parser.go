// Package parser turns the text of a tropic script into a syntax tree, and formats it.
//
// It checks syntax only. Whether names exist and are distinct, and whether return, break, continue and param stand
// where they may, is for the compiler to say.
//
// The text goes through four stages. The scanner cuts it into tokens; the outline pairs up brackets and blocks; the
// layout decides what each space and line end means there; and a participle grammar reads the result, which is then
// lowered to the tree. When the grammar stops, a diagnosis words the error from the tokens around that place.
//
// Two shortcuts keep generated scripts fast. A literal of plain entries bypasses the grammar (plain.go), and a form
// that repeats is matched only once (cache.go).
package parser

import (
	"context"

	"github.com/alecthomas/participle/v2/lexer"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/source"
)

const (
	maxSourceSize = source.MaxSize
	maxNesting    = 500
	// maxTokens bounds the memory for the tokens and the tree.
	maxTokens = 4_000_000
	// maxMatched bounds the tokens that reach the grammar, and so its time. It also keeps every list below
	// participle's own limit of a million items.
	maxMatched = 500_000
	// quickMatch is how many tokens the grammar reads in a few milliseconds.
	quickMatch = 2000
)

// Parse reads a script. The name is only used in errors, which are always of type [*Error].
//
// The source is UTF-8, or UTF-16 with a byte-order mark, with any kind of line end. It may be 16 MiB long, nest 500
// deep and hold four million tokens, where a literal of plain numbers, names and strings counts as one. Of those, half
// a million may be in statements, entries and terms that do not repeat the form of an earlier one. The depth of the
// tree is at most a small multiple of the nesting. Parse is safe for concurrent use.
func Parse(name, src string) (*Script, error) { return ParseContext(context.Background(), name, src) }

// ParseContext is [Parse], but returns the context's error soon after it ends.
func ParseContext(ctx context.Context, name, src string) (_ *Script, err error) {
	if len(src) > maxSourceSize {
		return nil, tooLarge().locate(&source.File{Name: name})
	}
	watch := budget.NewWatch(ctx)
	defer watch.Catch(&err)
	text, intact := source.Decode(src)
	file := &source.File{Name: name, Text: text}
	body, f := read(file, scanner{text: text, damaged: !intact, watch: watch}, maxPlainDepth, maxFormSize)
	if f != nil {
		return nil, f.locate(file)
	}
	return &Script{Text: text, Body: body}, nil
}

func read(file *source.File, start scanner, plainDepth, formSize int) ([]Stmt, *fault) {
	body, f := parse(file, newOutline(start, plainDepth), formSize)
	if f != nil && f.hint == lonelyMaximizeHint {
		// Read as a block, the maximize shows what it lacks, and whether more lines could supply that.
		return parse(file, newOutline(start, plainDepth, f.offset), formSize)
	}
	return body, f
}

func parse(file *source.File, o *outline, formSize int) ([]Stmt, *fault) {
	o.layOut()
	if o.fault != nil && o.fault.limit != NoLimit {
		return nil, o.fault
	}
	tokens := newCache(o.tokens, formSize)
	tokens.watch = o.scanner.watch
	input, err := lexer.Upgrade(tokens)
	if err != nil {
		return nil, tokens.fault
	}
	var script *block
	match := func() { script, err = grammar().ParseFromLexer(input) }
	if tokens.sent > quickMatch {
		o.scanner.watch.Await(match) // participle cannot be stopped
	} else {
		match()
	}
	if err != nil {
		return nil, diagnose(file, o, *input.Peek())
	}
	l := lowerer{tokens: o.tokens, cache: tokens}
	body := l.block(script)
	return body, l.fault
}
