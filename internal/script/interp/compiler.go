package interp

import (
	"strings"

	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/base/source"
	"github.com/tropic-lang/tropic/internal/script/builtin"
	"github.com/tropic-lang/tropic/internal/script/value"
	"github.com/tropic-lang/tropic/internal/solve/convex"
	"github.com/tropic-lang/tropic/lang/parser"
	"github.com/tropic-lang/tropic/runtime/semifield"
)

// The compiled forms of a syntax tree. An error that leaves one has its place already.
//
// The makers of the busiest ones are marked noinline: when Go inlines a function, it stops inlining inside that
// function's closures.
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

// compiler keeps the first error and goes on, since nothing runs once there is one.
type compiler struct {
	file    *source.File
	library *builtin.Library
	globals map[string]int
	// interactive lets a function name a variable that a later input will assign.
	interactive bool

	field semifield.Semifield
	frame *frame
	// blocks counts the statement lists around the current one, so 1 is the top level.
	blocks     int
	params     []param
	paramNames map[string]bool
	// unknownNames holds the unknowns of every block so far, for a hint.
	unknownNames map[string]bool
	err          error
}

func (c *compiler) site(node parser.Node) site { return site{c.file, node.Extent()} }

func (c *compiler) report(node parser.Node, err *fault.Error) {
	if c.err == nil {
		c.err = c.site(node).fail(err)
	}
}

// origin quotes a span on one line, without its comments.
func (c *compiler) origin(span parser.Span) convex.Origin {
	const longest = 500
	text := strings.ToValidUTF8(c.file.Text[span.Start:min(span.End, span.Start+longest)], "")
	if strings.Contains(text, "\n") {
		var words []string
		for line := range strings.Lines(text) {
			code, _, _ := strings.Cut(line, "#")
			words = append(words, strings.Fields(code)...)
		}
		text = strings.Join(words, " ")
	}
	if span.End-span.Start > longest {
		text += "…"
	}
	return convex.Origin{Line: c.file.Line(span.Start), Text: strings.TrimSpace(text)}
}

func (c *compiler) checkDistinct(names []*parser.Name, what string) {
	seen := make(map[string]bool, len(names))
	for _, name := range names {
		if seen[name.Text] {
			c.report(name, fault.New("the %s %s appears twice", what, name.Text).Try("rename or remove one of them"))
		}
		seen[name.Text] = true
	}
}

func namesOf(bindings []parser.Binding) (names []*parser.Name, texts []string) {
	for _, b := range bindings {
		names, texts = append(names, b.Name), append(texts, b.Name.Text)
	}
	return names, texts
}

func constant(v value.Value) expr { return func(*Thread) (value.Value, error) { return v, nil } }

func (c *compiler) expr(node parser.Expr) expr {
	if x, ok := c.number(node); ok {
		return constant(value.Number(x))
	}
	c.frame.nesting++
	defer func() { c.frame.nesting-- }()
	switch e := node.(type) {
	case *parser.Bool:
		return constant(value.Boolean(e.Value))
	case *parser.String:
		return constant(value.Text(e.Value))
	case *parser.Name:
		return c.load(e)
	case *parser.Last:
		c.frame.last.reads++
		return loadSlot(c.frame.last.slot)
	case *parser.Unary:
		return c.unary(e)
	case *parser.Chain:
		return c.chain(e)
	case *parser.Comparison:
		return c.comparison(e)
	case *parser.Range:
		return c.rangeVector(e)
	case *parser.Call:
		return c.call(e)
	case *parser.Index:
		return c.index(e)
	case *parser.Field:
		return c.fieldOf(e)
	case *parser.Array:
		return c.array(e)
	case *parser.Comprehension:
		return c.comprehension(e)
	case *parser.Record:
		return c.record(e)
	case *parser.Minimize:
		return c.minimize(e)
	}
	c.report(node, fault.New("a lone : is only an index").Try("write A[:, j] for a column"))
	return nil
}

// number returns the value of a numeric literal or a constant, with its sign.
func (c *compiler) number(node parser.Expr) (float64, bool) {
	switch e := node.(type) {
	case *parser.Number:
		return e.Value, true
	case *parser.Name:
		if v, ok := c.predefined(e.Text); ok && v.IsNumber() && !c.isVariable(e.Text) {
			return v.Num, true
		}
	case *parser.Unary:
		if _, nested := e.X.(*parser.Unary); e.Op == parser.Sub && !nested {
			x, ok := c.number(e.X)
			return -x, ok
		}
	}
	return 0, false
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
