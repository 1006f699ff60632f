package interp

import (
	"github.com/tropic-lang/tropic/internal/script/ops"
	"github.com/tropic-lang/tropic/internal/script/resolve"
	"github.com/tropic-lang/tropic/internal/script/value"
	"github.com/tropic-lang/tropic/lang/parser"
)

// place is the target of an assignment: a variable, and any indices and fields after it.
type place struct {
	span
	load     expr
	variable destination
	steps    []*subscript
}

func (c *compiler) place(target parser.Expr) *place {
	name, nodes := resolve.SplitTarget(target)
	p := &place{c.span(target), c.load(name), c.destination(name), make([]*subscript, len(nodes))}
	for i, node := range nodes {
		switch step := node.(type) {
		case *parser.Index:
			p.steps[i] = c.subscript(step)
		case *parser.Field:
			p.steps[i] = &subscript{c.span(step.Name), []expr{constant(value.Text(step.Name.Text))}, -1}
		}
	}
	return p
}

// locate returns the variable's value and the indices of all the steps, which it leaves on the stack.
func (p *place) locate(t *Thread) (base value.Value, indices []value.Value, err error) {
	base, err = p.load(t)
	// Below the indices is the part of base that the steps so far lead to.
	partAt := len(t.stack)
	t.push(base)
	for i := 0; i < len(p.steps) && err == nil; i++ {
		first := len(t.stack)
		if err = p.steps[i].push(t, partAt); err == nil && i+1 < len(p.steps) {
			var part value.Value
			part, err = ops.Index(ops.Context{Meter: t}, t.stack[partAt], t.stack[first:]...)
			t.stack[partAt], err = part, p.steps[i].fail(err)
		}
	}
	return base, t.stack[partAt+1:], err
}

// entry returns the place if it is one entry of an array that may be changed in place, and otherwise nil.
func (p *place) entry(base value.Value, indices []value.Value) *float64 {
	if a, ok := base.Obj.(*value.Array); ok && a.IsOwned() && len(p.steps) == 1 {
		if at, ok := offsetOf(a, indices); ok {
			return &a.Data[at]
		}
	}
	return nil
}

// path divides the indices among the steps.
func (p *place) path(indices []value.Value) [][]value.Value {
	path := make([][]value.Value, len(p.steps))
	for i, step := range p.steps {
		path[i], indices = indices[:len(step.indices)], indices[len(step.indices):]
	}
	return path
}

// update replaces what is at the place by what change makes of it.
func (p *place) update(
	t *Thread, base value.Value, indices []value.Value, change func(old value.Value) (value.Value, error),
) error {
	base, err := ops.Update(ops.Context{Meter: t}, base, p.path(indices), change)
	if err == nil {
		*p.variable.address(t) = base
	}
	return p.fail(err)
}

// assignInside compiles name[…].field[…] = item.
func (c *compiler) assignInside(s *parser.Assign) stmt {
	item, p := c.assigned(s.Value), c.place(s.Target)
	return func(t *Thread) (flow, error) {
		height := len(t.stack)
		v, err := item(t)
		if err != nil {
			return onward, err
		}
		value.Share(v)
		t.push(v)
		base, indices, err := p.locate(t)
		if err != nil {
			return onward, err
		}
		if entry := p.entry(base, indices); entry != nil && v.Obj == nil {
			*entry = v.Num
		} else if base, err = ops.Assign(ops.Context{Meter: t}, base, p.path(indices), v); err == nil {
			*p.variable.address(t) = base
		}
		t.popTo(height)
		return onward, p.fail(err)
	}
}

// updateInside compiles name[…].field[…] += item, and evaluates the indices once.
func (c *compiler) updateInside(s *parser.Assign) stmt {
	operator, p := c.link(parser.Link{Op: s.Op, OpSpan: s.OpSpan, X: s.Value}), c.place(s.Target)
	return func(t *Thread) (flow, error) {
		defer t.popTo(len(t.stack))
		v, err := operator.right.eval(t)
		if err != nil {
			return onward, err
		}
		t.push(v)
		base, indices, err := p.locate(t)
		if err != nil {
			return onward, err
		}
		if entry := p.entry(base, indices); entry != nil && v.Obj == nil {
			if v, err = operator.combine(t, value.Number(*entry), v); err == nil {
				*entry = v.Num
			}
			return onward, err
		}
		return onward, p.update(t, base, indices, func(old value.Value) (value.Value, error) {
			updated, err := operator.combine(t, old, v)
			value.Share(updated)
			return updated, err
		})
	}
}

// growth compiles v = append(v, …) and its like. The old value is given up, so it can be extended in place.
func (c *compiler) growth(s *parser.Assign, e *parser.Call) stmt {
	defer c.layout.leave(c.layout.enter(4))
	at := c.invocation(e)
	operands, p := c.exprs(append([]parser.Expr{e.Func}, e.Args...)), c.place(s.Target)
	return func(t *Thread) (flow, error) {
		height := len(t.stack)
		defer t.popTo(height)
		if err := t.pushAll(operands); err != nil {
			return onward, err
		}
		call := t.stack[height:]
		for _, part := range call[2:] {
			value.Share(part)
		}
		base, indices, err := p.locate(t)
		if err != nil {
			return onward, err
		}
		return onward, p.update(t, base, indices, func(old value.Value) (value.Value, error) {
			if f, ok := call[0].Obj.(boundBuiltin); ok && f.Grow != nil && old == call[1] && t.attempt == nil {
				if grown, err := f.Grow(t, old, call[2:]); err != nil || !grown.IsUnset() {
					return grown, at.fail(err)
				}
			}
			t.stack = append(t.stack, call...)
			v, err := t.invoke(at, len(t.stack)-len(call)+1)
			if v.IsNothing() && err == nil {
				err = at.fail(errNoValue())
			}
			value.Share(v)
			return v, err
		})
	}
}
