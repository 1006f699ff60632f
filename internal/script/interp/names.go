package interp

import (
	"math"

	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/script/value"
	"github.com/tropic-lang/tropic/lang/parser"
)

// Constants are the names that stand for numbers.
var Constants = []string{"inf", "zero", "ε", "𝟘", "one", "𝟙"}

// predefined returns the constant or built-in function that a name means unless the script assigns it.
func (c *compiler) predefined(name string) (value.Value, bool) {
	switch name {
	case "inf":
		return value.Number(math.Inf(1)), true
	case "zero", "ε", "𝟘":
		return value.Number(c.field.Zero()), true
	case "one", "𝟙":
		return value.Number(c.field.One()), true
	}
	if f := c.library.Lookup(name); f != nil {
		return value.Of(boundBuiltin{f, c.field}), true
	}
	return value.Unset, false
}

func (c *compiler) isVariable(name string) bool {
	v, _ := c.frame.find(name)
	_, global := c.globals[name]
	return v != nil || global || (c.interactive && c.frame.isFunction())
}

func loadSlot(slot int) expr {
	return func(t *Thread) (value.Value, error) { return t.stack[t.base+slot], nil }
}

func (c *compiler) load(name *parser.Name) expr {
	at := c.site(name)
	if v, owner := c.frame.find(name.Text); v != nil {
		v.reads++
		return c.loadLocal(name, v, owner)
	}
	fallback, isPredefined := c.predefined(name.Text)
	if !c.isVariable(name.Text) {
		if !isPredefined && c.err == nil {
			c.report(name, c.errUnknown(name))
		}
		return constant(fallback)
	}
	slot := c.globalSlot(name.Text)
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

func (c *compiler) loadLocal(name *parser.Name, v *variable, owner *frame) expr {
	at, slot := c.site(name), v.slot
	unset := func() error {
		return at.fail(fault.New("%s is read before it is assigned", name.Text).
			Try("a name assigned anywhere in a function or a minimize block is local to it; assign it first, pass it in, or use another name"))
	}
	if !v.boxed {
		return func(t *Thread) (value.Value, error) {
			if v := t.stack[t.base+slot]; !v.IsUnset() {
				return v, nil
			}
			return value.Value{}, unset()
		}
	}
	box := func(t *Thread) *cell { return t.stack[t.base+slot].Obj.(*cell) }
	if owner != c.frame {
		index := c.frame.capture(v, owner)
		box = func(t *Thread) *cell { return t.running().cells[index] }
	}
	return func(t *Thread) (value.Value, error) {
		if v := box(t).held; !v.IsUnset() {
			return v, nil
		}
		return value.Value{}, unset()
	}
}

// place is a variable that the current code assigns.
type place struct {
	slot          int
	global, boxed bool
}

func (c *compiler) place(name string) place {
	if v := c.frame.local(name); v != nil {
		return place{slot: v.slot, boxed: v.boxed}
	}
	return place{slot: c.globalSlot(name), global: true}
}

// address is valid until the stack next grows.
func (p place) address(t *Thread) *value.Value {
	switch {
	case p.global:
		return &t.globals[p.slot]
	case p.boxed:
		return &t.stack[t.base+p.slot].Obj.(*cell).held
	}
	return &t.stack[t.base+p.slot]
}
