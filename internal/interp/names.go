package interp

import (
	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/script/resolve"
	"github.com/tropic-lang/tropic/internal/script/value"
	"github.com/tropic-lang/tropic/lang/parser"
)

// predefined returns the constant or built-in function that a name means unless the script assigns it.
func (c *compiler) predefined(name string) (value.Value, bool) {
	if x, ok := resolve.Constant(name, c.field); ok {
		return value.Number(x), true
	}
	if f := c.library.Lookup(name); f != nil {
		return value.Of(boundBuiltin{f, c.field}), true
	}
	return value.Unset, false
}

func loadSlot(slot int) expr {
	return func(t *Thread) (value.Value, error) { return t.stack[t.base+slot], nil }
}

func (c *compiler) load(name *parser.Name) expr {
	b := c.names.Bindings[name]
	if b.Kind != resolve.Global && b.Kind != resolve.Predefined {
		return c.loadLocal(name, b)
	}
	fallback, isPredefined := c.predefined(name.Text)
	if b.Kind == resolve.Predefined {
		return constant(fallback)
	}
	at, slot := c.span(name), b.Index
	return func(t *Thread) (value.Value, error) {
		if v := t.globals[slot]; !v.IsUnset() {
			return v, nil
		}
		if isPredefined {
			return fallback, nil
		}
		err := fault.New("%s has no value yet", name.Text).Try("assign it before this line runs")
		if t.session != nil {
			err = err.Suggest(name.Text, append(t.session.Names(), t.library.Names()...))
		}
		return value.Value{}, at.fail(err)
	}
}

func (c *compiler) loadLocal(name *parser.Name, b resolve.Binding) expr {
	at, slot := c.span(name), b.Index
	unset := func() error {
		return at.fail(fault.New("%s is read before it is assigned", name.Text).
			Try("a name assigned anywhere in a function or a minimize block is local to it; " +
				"assign it first, pass it in, or use another name"))
	}
	if b.Kind == resolve.Local {
		return func(t *Thread) (value.Value, error) {
			if v := t.stack[t.base+slot]; !v.IsUnset() {
				return v, nil
			}
			return value.Value{}, unset()
		}
	}
	find := cellOf(b)
	return func(t *Thread) (value.Value, error) {
		if v := find(t).held; !v.IsUnset() {
			return v, nil
		}
		return value.Value{}, unset()
	}
}

// cellOf returns the function that finds a variable's cell, or makes one with its present value if it has none.
func cellOf(b resolve.Binding) func(*Thread) *cell {
	index := b.Index
	if b.Kind == resolve.Local {
		return func(t *Thread) *cell {
			value.Share(t.stack[t.base+index])
			return &cell{t.stack[t.base+index]}
		}
	}
	if b.Kind == resolve.Captured {
		return func(t *Thread) *cell { return t.running().cells[index] }
	}
	return func(t *Thread) *cell { return t.stack[t.base+index].Obj.(*cell) }
}

// destination is a variable that the current code assigns. It is never a captured one.
type destination struct {
	kind resolve.Kind
	slot int
}

func (c *compiler) destination(name *parser.Name) destination {
	b := c.names.Bindings[name]
	return destination{b.Kind, b.Index}
}

// address is valid until the stack next grows.
func (d destination) address(t *Thread) *value.Value {
	switch d.kind {
	case resolve.Global:
		return &t.globals[d.slot]
	case resolve.Cell:
		return &t.stack[t.base+d.slot].Obj.(*cell).held
	default:
		return &t.stack[t.base+d.slot]
	}
}
