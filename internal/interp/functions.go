package interp

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tropic-lang/tropic/internal/script/builtin"
	"github.com/tropic-lang/tropic/internal/script/resolve"
	"github.com/tropic-lang/tropic/internal/script/value"
	"github.com/tropic-lang/tropic/lang/parser"
	"github.com/tropic-lang/tropic/runtime/semifield"
)

// function is a compiled definition. Its frame starts with its parameters.
type function struct {
	span
	// declared has the name and the parameters, to match arguments as for a built-in.
	declared  builtin.Func
	frameSize int
	body      []clause
}

// closure is a function with the variables of enclosing functions that it reads.
type closure struct {
	*function
	cells []*cell
}

// cell holds a variable that may outlive its frame.
type cell struct{ held value.Value }

// boundBuiltin is a built-in function with the semifield in force where it was named.
type boundBuiltin struct {
	*builtin.Func
	field semifield.Semifield
}

func (*closure) Type() string     { return "function" }
func (boundBuiltin) Type() string { return "function" }
func (*cell) Type() string        { return "variable" }

func (f *closure) String() string     { return "<function " + f.declared.Signature() + ">" }
func (f boundBuiltin) String() string { return "<function " + f.Signature() + ">" }

func (f boundBuiltin) Help() string { return f.Describe() }

// Help quotes the comment lines above the definition.
func (f *closure) Help() string {
	at := f.position()
	lines := strings.Split(f.file.Text[:f.Start], "\n")
	comment := ""
	for i := len(lines) - 2; i >= 0 && strings.HasPrefix(strings.TrimSpace(lines[i]), "# "); i-- {
		comment = "  " + strings.TrimSpace(lines[i])[2:] + "\n" + comment
	}
	return fmt.Sprintf("%s\n\n%s  Defined at %s:%d.\n", f.declared.Signature(), comment, at.File, at.Line)
}

func (f *closure) Measure(visit func(value.Value)) float64 {
	for _, c := range f.cells {
		visit(value.Of(c))
	}
	return 32 + 8*float64(len(f.cells))
}

func (c *cell) Measure(visit func(value.Value)) float64 {
	visit(c.held)
	return value.Bytes
}

// running returns the function whose frame is on top. A call leaves it just below the frame.
func (t *Thread) running() *closure { return t.stack[t.base-1].Obj.(*closure) }

func (c *compiler) function(s *parser.Function) stmt {
	create, target := c.closure(s, c.span(s.Name), s.Name.Text, s.Params, s.Body), c.destination(s.Name)
	return func(t *Thread) (flow, error) {
		made, err := create(t)
		*target.address(t) = made
		return onward, err
	}
}

// nameless stands for the name of a function that has none.
const nameless = "λ"

func (c *compiler) lambda(e *parser.Lambda) expr {
	body := []parser.Stmt{&parser.Return{Span: e.Body.Extent(), Value: e.Body}}
	return c.closure(e, c.span(e), nameless, e.Params, body)
}

// closure compiles a definition to the expression that makes its function.
func (c *compiler) closure(node parser.Node, at span, name string, params []*parser.Name, body []parser.Stmt) expr {
	resolved := c.names.Functions[node]
	fn := &function{span: at, declared: builtin.Func{Name: name}}
	var shared []int
	for _, param := range params {
		fn.declared.Params = append(fn.declared.Params, param.Text)
		if b := c.names.Bindings[param]; b.Variable.Edited || b.Kind == resolve.Cell {
			shared = append(shared, b.Index)
		}
	}
	outer := c.layout
	c.layout = layoutOf(resolved)
	if len(shared) > 0 || resolved.Cells > 0 {
		fn.body = []clause{{run: prologue(fn.span, shared, resolved.Cells)}}
	}
	fn.body = append(fn.body, c.clauses(body)...)
	fn.frameSize = c.layout.size
	c.layout = outer

	captures := make([]func(*Thread) *cell, len(resolved.Captures))
	for i, b := range resolved.Captures {
		captures[i] = cellOf(b)
	}
	return func(t *Thread) (value.Value, error) {
		made := &closure{fn, make([]*cell, len(captures))}
		for i, find := range captures {
			made.cells[i] = find(t)
		}
		return value.Of(made), fn.fail(t.Reserve(32 + (8+value.Bytes)*float64(len(captures))))
	}
}

// prologue shares the arguments that the body may change or keep, and puts the first slots in cells.
// Other arguments are only borrowed, so passing an array that is being filled does not cost a copy.
func prologue(at span, shared []int, cells int) stmt {
	return func(t *Thread) (flow, error) {
		slots := t.stack[t.base:]
		for _, slot := range shared {
			value.Share(slots[slot])
		}
		for slot := range cells {
			slots[slot] = value.Of(&cell{slots[slot]})
		}
		return onward, at.fail(t.Reserve(value.Bytes * float64(cells)))
	}
}

// grow extends the stack to the given height with unset slots.
func (t *Thread) grow(height int) {
	used := len(t.stack)
	t.stack = slices.Grow(t.stack, height-used)[:height]
	for i := used; i < height; i++ {
		t.stack[i] = value.Unset
	}
}
