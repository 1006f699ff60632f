package parser

import (
	"errors"
	"iter"

	"github.com/alecthomas/participle/v2"
	"github.com/alecthomas/participle/v2/lexer"

	"github.com/tropic-lang/tropic/internal/base/budget"
)

// This file is the cache of forms. It changes the parser's speed and never its result, which the fuzz test checks.
//
// participle takes microseconds a token, which is too slow for a script that a program wrote. But such a script
// repeats a few forms: sequences of tokens that differ only in their names and literals. Four lists grow long:
// statements, elseif cases, the entries of a literal and the operands of an expression. Their items are matched one
// at a time, each form once.
//
// The cache folds a run of matched items into one name, which is a valid item of each list, and the grammar reads that
// name. Lowering gets the items back from [each]. An item that does not match is left for the grammar to read in place.

// maxFormSize is the most tokens in a cached form. A longer item is read in place, and its own lists are folded.
const maxFormSize = 64

// standIn is the value of a name that stands for a run.
const standIn = "…"

// cache is a stream of tokens in which runs are folded.
type cache struct {
	stream
	watch      *budget.Watch
	formSize   int
	statements listCache[statement]
	cases      listCache[guarded]
	entries    listCache[expression]
	operands   listCache[operand]

	form  []byte // scratch space
	sent  int    // how many tokens the grammar has been given
	fault *fault // set once that is too many
	base  int    // what offsets count from, in the item being lowered
}

// listCache is the cache for one kind of list, whose items are the rule R.
type listCache[R any] struct {
	joins func(*token) bool // finds the symbols between items
	ends  func(*token) bool // finds whatever else may follow an item
	// multiline says that a separator does not end an item.
	multiline bool
	// keepsLast leaves the last item in place, because the spans around it end where it does.
	keepsLast bool

	forms map[string]*R     // nil for a form that is not an R
	runs  map[int][]item[R] // by the index of their first token
}

// item is one use of a shared match, whose offsets count from the token with index base.
type item[R any] struct {
	base  int
	match *R
}

func newCache(tokens []token, formSize int) *cache {
	return &cache{
		stream:   stream{tokens: tokens},
		formSize: formSize,
		statements: listCache[statement]{
			joins: func(t *token) bool { return t.is(";") },
			ends:  func(t *token) bool { return t.is("else", "elseif") },
		},
		cases: listCache[guarded]{
			joins:     func(t *token) bool { return t.is("elseif") },
			ends:      func(t *token) bool { return t.is("else") },
			multiline: true,
		},
		entries: listCache[expression]{
			joins: func(t *token) bool { return t.is(",", ";") },
			ends:  func(*token) bool { return false },
		},
		operands: listCache[operand]{
			joins: func(t *token) bool { return t.kind == infixToken },
			ends: func(t *token) bool {
				return t.kind == keywordToken || t.kind == updateToken || t.is(",", ";", "=")
			},
			keepsLast: true,
		},
	}
}

// parseRule returns nil if the input is not an R.
func parseRule[R any](input *lexer.PeekingLexer) *R {
	rule, err := participle.ParserForProduction[R](grammar())
	if err != nil {
		return nil
	}
	match, err := rule.ParseFromLexer(input)
	if err != nil {
		return nil
	}
	return match
}

// Next implements [lexer.Lexer].
func (c *cache) Next() (lexer.Token, error) {
	c.watch.Tick()
	out, _ := c.stream.Next()
	first := out.Pos.Offset
	if c.sent++; c.sent > maxMatched {
		c.fault = tooVaried(c.tokens[first].Start)
		return out, errors.New(c.fault.message)
	}
	if first == 0 || c.separated || out.EOF() {
		return out, nil
	}
	if end := c.fold(first); end > first {
		c.next = end
		out.Type, out.Value = lexer.TokenType(nameToken), standIn
	}
	return out, nil
}

// fold matches the run that starts at the token with index first, and returns the index after it, or first if there
// is none. It leaves the first item of a list alone, since only a separator shows that a place is in a list.
func (c *cache) fold(first int) int {
	prev, t := &c.tokens[first-1], &c.tokens[first]
	separated := t.separator != noToken
	switch {
	case c.operands.joins(prev):
		return c.operands.fold(c, first)
	case c.cases.joins(prev):
		return c.cases.fold(c, first)
	case (separated || c.statements.joins(prev)) && t.within.isBlock():
		return c.statements.fold(c, first)
	case (separated || c.entries.joins(prev)) && t.within.isLiteral():
		return c.entries.fold(c, first)
	default:
		return first
	}
}

func (l *listCache[R]) fold(c *cache, first int) (end int) {
	var run []item[R]
	end = first
	for start, more := first, true; more && c.sent <= maxMatched; {
		c.watch.Tick()
		stop := l.itemEnd(c.tokens, start, c.formSize)
		after := &c.tokens[stop]
		separated := l.separated(after)
		joined := !separated && l.joins(after) && !after.dropped
		if stop == start || l.keepsLast && !joined {
			break
		}
		match := l.match(c, c.tokens[start:stop])
		if match == nil {
			break
		}
		run, end = appendDoubling(run, item[R]{start, match}), stop
		start, more = stop, separated
		if joined {
			start, more = stop+1, c.tokens[stop+1].separator == noToken
		}
	}
	if run != nil {
		l.runs[first] = run
	}
	return end
}

func (l *listCache[R]) separated(t *token) bool { return t.separator != noToken && !l.multiline }

// itemEnd returns the index after the item that begins at start, or start if it is longer than size.
func (l *listCache[R]) itemEnd(tokens []token, start, size int) int {
	within := tokens[start].within
	for i := start; i < min(start+size, len(tokens)); i++ {
		t := &tokens[i]
		if t.within == within && (i > start && l.separated(t) || i == within.close || l.joins(t) || l.ends(t)) {
			return i
		}
	}
	return start
}

// match returns nil if the tokens are not an R.
func (l *listCache[R]) match(c *cache, tokens []token) *R {
	c.form = appendForm(c.form[:0], tokens)
	match, known := l.forms[string(c.form)]
	if known {
		return match
	}
	input, _ := lexer.Upgrade(&stream{tokens: tokens, separated: true})
	match = parseRule[R](input)
	c.sent += input.Cursor()
	if l.forms == nil {
		l.forms, l.runs = map[string]*R{}, map[int][]item[R]{}
	}
	l.forms[string(c.form)] = match
	return match
}

// appendForm encodes all that the grammar would see of the tokens.
func appendForm(form []byte, tokens []token) []byte {
	for i := range tokens {
		t := &tokens[i]
		if i > 0 {
			form = append(form, byte(t.separator))
		}
		form = append(form, byte(t.kind))
		if t.fixed() && !t.dropped {
			form = append(form, t.text...)
		}
	}
	return form
}

// run returns the items that a match with this first token stands for, or nil if it is not a stand-in.
func (l *listCache[R]) run(first lexer.Token) []item[R] {
	if first.Value != standIn {
		return nil
	}
	return l.runs[first.Pos.Offset]
}

// foldable is an item of one of the four lists.
type foldable[R any] interface {
	*R
	run(*cache) []item[R]
}

func (s *statement) run(c *cache) []item[statement]   { return c.statements.run(s.Tokens[0]) }
func (g *guarded) run(c *cache) []item[guarded]       { return c.cases.run(g.Cond.first()) }
func (e *expression) run(c *cache) []item[expression] { return c.entries.run(e.first()) }
func (o *operand) run(c *cache) []item[operand]       { return c.operands.run(o.Tokens[0]) }

// each yields the items of a list as the script has them. Lower each before asking for the next.
func each[R any, P foldable[R]](l *lowerer, matches []P) iter.Seq[*R] {
	return func(yield func(*R) bool) {
		c, more := l.cache, true
		for i := 0; more && i < len(matches); i++ {
			c.watch.Tick()
			run := matches[i].run(c)
			if run == nil {
				more = yield(matches[i])
			}
			for k := 0; more && k < len(run); k++ {
				c.watch.Tick()
				c.base = run[k].base
				more = yield(run[k].match)
				c.base = 0 // runs do not nest
			}
		}
	}
}

// index returns the position in the script's tokens of one that the grammar matched.
func (l *lowerer) index(t lexer.Token) int { return l.cache.base + t.Pos.Offset }
