package interp

import (
	"fmt"
	"strings"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/source"
	"github.com/tropic-lang/tropic/internal/script/builtin"
	"github.com/tropic-lang/tropic/internal/script/resolve"
	"github.com/tropic-lang/tropic/internal/script/symbolic"
	"github.com/tropic-lang/tropic/internal/script/value"
	"github.com/tropic-lang/tropic/lang/parser"
	"github.com/tropic-lang/tropic/runtime/semifield"
)

// The compiled forms of a syntax tree. An error that one returns has its position already.
//
// Functions that return the busiest closures are marked noinline: when Go inlines a function, it stops inlining inside
// that function's closures.
type (
	expr func(*Thread) (value.Value, error)
	cond func(*Thread) (bool, error)
	stmt func(*Thread) (flow, error)
)

// flow is how a statement ended.
type flow uint8

const (
	onward flow = iota
	broken
	continued
	returned
)

// compiler turns a script in which the resolver found no mistake into closures.
type compiler struct {
	// isRepeating says that an expression is being compiled a second time, which those inside it must not do again.
	isRepeating bool
	file        *source.File
	library     *builtin.Library
	names       *resolve.Result
	watch       *budget.Watch
	// interactive says that the script is an input of a session.
	interactive bool

	field  semifield.Semifield
	layout frameLayout
	// depth counts the statement lists around the current node, so 1 is the top level.
	depth  int
	params []param
	// exact holds the constants that are read as exact numbers.
	exact map[parser.Expr]bool
}

// frameLayout is the call frame of the function being compiled: its variables, and above them scratch slots.
type frameLayout struct {
	used, size int
	// nesting estimates the Go calls between the function's start and the current node.
	nesting int
	// last is the slot that end reads in the innermost index.
	last     int
	minimize *blockLayout
}

func layoutOf(f *resolve.Function) frameLayout { return frameLayout{used: f.Slots, size: f.Slots} }

func (f *frameLayout) scratchSlot() int {
	f.used++
	f.size = max(f.size, f.used)
	return f.used - 1
}

// enter starts a construct that costs so many Go calls, and returns the layout to pass to leave.
func (f *frameLayout) enter(calls int) frameLayout {
	outer := *f
	f.nesting += calls
	return outer
}

// leave ends a construct, and frees its scratch slots.
func (f *frameLayout) leave(outer frameLayout) {
	outer.size = f.size
	*f = outer
}

func (c *compiler) span(node parser.Node) span { return span{c.file, node.Extent()} }

// origin quotes a span on one line, without its comments.
func (c *compiler) origin(at parser.Span) symbolic.Origin {
	const longest = 500
	text := strings.ToValidUTF8(c.file.Text[at.Start:min(at.End, at.Start+longest)], "")
	if strings.Contains(text, "\n") {
		var words []string
		for line := range strings.Lines(text) {
			code, _, _ := strings.Cut(line, "#")
			words = append(words, strings.Fields(code)...)
		}
		text = strings.Join(words, " ")
	}
	if at.End-at.Start > longest {
		text += "…"
	}
	return symbolic.Origin{Line: c.file.Line(at.Start), Text: strings.TrimSpace(text)}
}

func constant(v value.Value) expr { return func(*Thread) (value.Value, error) { return v, nil } }

func (c *compiler) expr(node parser.Expr) expr {
	c.watch.Tick()
	if x, ok := c.float(node); ok {
		return constant(value.Number(x))
	}
	defer c.layout.leave(c.layout.enter(1))
	switch e := node.(type) {
	case *parser.Number:
		return c.exactNumber(e)
	case *parser.Bool:
		return constant(value.Boolean(e.Value))
	case *parser.String:
		return constant(value.Text(e.Value))
	case *parser.Name:
		return c.load(e)
	case *parser.Last:
		return loadSlot(c.layout.last)
	case *parser.Unary:
		return c.unary(e)
	case *parser.Chain:
		return c.chain(e)
	case *parser.Comparison:
		return c.comparison(e)
	case *parser.Mask:
		return c.mask(e)
	case *parser.Choice:
		return c.choice(e)
	case *parser.Lambda:
		return c.lambda(e)
	case *parser.Range:
		return rangeVector(c.span(e), c.progression(e))
	case *parser.Call:
		return c.call(e)
	case *parser.Index:
		return c.index(e)
	case *parser.Field:
		return c.fieldOf(e)
	case *parser.Array:
		return c.array(e)
	case *parser.Comprehension:
		return c.comprehension(e, false)
	case *parser.Record:
		return c.record(e)
	case *parser.Minimize:
		return c.minimize(e)
	}
	panic(fmt.Sprintf("cannot compile a %T", node))
}

func (c *compiler) exprs(nodes []parser.Expr) []expr {
	compiled := make([]expr, len(nodes))
	for i, node := range nodes {
		compiled[i] = c.expr(node)
	}
	return compiled
}

// pushAll evaluates the expressions onto the stack.
func (t *Thread) pushAll(exprs []expr) error {
	for _, e := range exprs {
		v, err := e(t)
		if err != nil {
			return err
		}
		t.push(v)
	}
	return nil
}
