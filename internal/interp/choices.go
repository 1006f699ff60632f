package interp

import (
	"github.com/tropic-lang/tropic/internal/script/lanes"
	"github.com/tropic-lang/tropic/internal/script/ops"
	"github.com/tropic-lang/tropic/internal/script/value"
	"github.com/tropic-lang/tropic/lang/parser"
)

func (c *compiler) choice(e *parser.Choice) expr {
	if c.mayChoose() {
		return c.guardedChoice(e)
	}
	test, then, otherwise := c.condition(e.Cond), c.expr(e.Then), c.expr(e.Else)
	return func(t *Thread) (value.Value, error) {
		switch holds, err := test(t); {
		case err != nil:
			return value.Value{}, err
		case holds:
			return then(t)
		}
		return otherwise(t)
	}
}

// mask compiles a chain of comparisons with dots. An entry passes if it passes each of them.
func (c *compiler) mask(e *parser.Mask) expr {
	file, operands := c.file, []expr{c.expr(e.First)}
	for _, l := range e.Links {
		operands = append(operands, c.expr(l.X))
	}
	return func(t *Thread) (value.Value, error) {
		if t.attempt != nil {
			return value.Value{}, lanes.ErrApart
		}
		height := len(t.stack)
		defer t.popTo(height)
		if err := t.pushAll(operands); err != nil {
			return value.Value{}, err
		}
		context, all := ops.Context{Meter: t}, value.Boolean(true)
		for i, l := range e.Links {
			passed, err := ops.CompareEach(context, l.Op, t.stack[height+i], t.stack[height+i+1])
			if err == nil && i > 0 {
				passed, err = ops.BothMasks(context, all, passed)
			}
			if err != nil {
				return value.Value{}, span{file, l.OpSpan}.fail(err)
			}
			all = passed
			t.push(all)
		}
		return all, nil
	}
}
