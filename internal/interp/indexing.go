package interp

import (
	"github.com/tropic-lang/tropic/internal/script/ops"
	"github.com/tropic-lang/tropic/internal/script/resolve"
	"github.com/tropic-lang/tropic/internal/script/value"
	"github.com/tropic-lang/tropic/lang/parser"
)

// subscript is the indices in one pair of brackets.
type subscript struct {
	span
	indices []expr
	// last is the slot that end reads, or -1 if no index uses it.
	last int
}

func (c *compiler) subscript(e *parser.Index) *subscript {
	s := &subscript{span: c.span(parser.Span{Start: e.X.Extent().End, End: e.End}), last: -1}
	defer c.layout.leave(c.layout.enter(0))
	if scope := c.names.Scopes[e]; scope != nil {
		s.last = scope.Variables[resolve.Last].Slot
		c.layout.last = s.last
	}
	for _, index := range e.Indices {
		if _, isColon := index.(*parser.All); isColon {
			s.indices = append(s.indices, constant(ops.All))
		} else {
			s.indices = append(s.indices, c.expr(index))
		}
	}
	return s
}

// push evaluates the indices onto the stack, for the base that is at the given height.
func (s *subscript) push(t *Thread, baseAt int) error {
	for axis, index := range s.indices {
		if s.last >= 0 {
			last, err := ops.Last(t.stack[baseAt], axis)
			if err != nil {
				return s.fail(err)
			}
			t.stack[t.base+s.last] = last
		}
		v, err := index(t)
		if err != nil {
			return err
		}
		value.Share(v)
		t.push(v)
	}
	return nil
}

// offsetOf finds one entry in an array's data, when the indices are numbers in range.
func offsetOf(a *value.Array, indices []value.Value) (at int, ok bool) {
	if len(indices) != int(a.Rank) {
		return 0, false
	}
	at, ok = within(indices[0], a.Rows)
	if ok && a.Rank == value.Matrix {
		var j int
		j, ok = within(indices[1], a.Cols)
		at = at*a.Cols + j
	}
	return at, ok
}

func within(index value.Value, length int) (int, bool) {
	i := int(index.Num)
	return i - 1, index.Obj == nil && float64(i) == index.Num && i >= 1 && i <= length
}

func (c *compiler) index(e *parser.Index) expr {
	operand, s := c.expr(e.X), c.subscript(e)
	return func(t *Thread) (value.Value, error) {
		base, err := operand(t)
		height := len(t.stack)
		t.push(base)
		if err == nil {
			err = s.push(t, height)
		}
		if err != nil {
			return base, err
		}
		indices := t.stack[height+1:]
		if a, ok := base.Obj.(*value.Array); ok {
			if at, ok := offsetOf(a, indices); ok {
				t.popTo(height)
				return value.Number(a.Data[at]), nil
			}
		}
		v, err := ops.Index(ops.Context{Meter: t}, base, indices...)
		t.popTo(height)
		return v, s.fail(err)
	}
}

func (c *compiler) fieldOf(e *parser.Field) expr {
	at, operand, name := c.span(e.Name), c.expr(e.X), e.Name.Text
	return func(t *Thread) (value.Value, error) {
		base, err := operand(t)
		if err != nil {
			return base, err
		}
		t.push(base)
		v, err := ops.Field(ops.Context{Meter: t}, base, name)
		t.popTo(len(t.stack) - 1)
		return v, at.fail(err)
	}
}

// assignInside compiles name[…].field[…] = item.
func (c *compiler) assignInside(name *parser.Name, nodes []parser.Expr, item expr) stmt {
	at := c.span(nodes[len(nodes)-1])
	load, target := c.load(name), c.destination(name)
	steps := make([]*subscript, len(nodes))
	for i, node := range nodes {
		switch step := node.(type) {
		case *parser.Index:
			steps[i] = c.subscript(step)
		case *parser.Field:
			steps[i] = &subscript{c.span(step.Name), []expr{constant(value.Text(step.Name.Text))}, -1}
		}
	}
	return func(t *Thread) (flow, error) {
		height := len(t.stack)
		v, err := item(t)
		if err != nil {
			return onward, err
		}
		value.Share(v)
		base, err := load(t)
		// The stack holds the item, the part of base that the steps so far lead to, and then the indices of each step.
		t.stack = append(t.stack, v, base)
		for i := 0; i < len(steps) && err == nil; i++ {
			first := len(t.stack)
			if err = steps[i].push(t, height+1); err == nil && i+1 < len(steps) {
				var part value.Value
				part, err = ops.Index(ops.Context{Meter: t}, t.stack[height+1], t.stack[first:]...)
				t.stack[height+1], err = part, steps[i].fail(err)
			}
		}
		if err != nil {
			return onward, err
		}
		indices := t.stack[height+2:]
		if a, ok := base.Obj.(*value.Array); ok && a.IsOwned() && v.Obj == nil && len(steps) == 1 {
			if at, ok := offsetOf(a, indices); ok {
				a.Data[at] = v.Num
				t.popTo(height)
				return onward, nil
			}
		}
		path := make([][]value.Value, len(steps))
		for i, step := range steps {
			path[i], indices = indices[:len(step.indices)], indices[len(step.indices):]
		}
		if base, err = ops.Assign(ops.Context{Meter: t}, base, path, v); err == nil {
			*target.address(t) = base
		}
		t.popTo(height)
		return onward, at.fail(err)
	}
}
