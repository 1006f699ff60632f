package interp

import (
	"math"

	"github.com/tropic-lang/tropic/internal/script/lanes"
	"github.com/tropic-lang/tropic/internal/script/ops"
	"github.com/tropic-lang/tropic/internal/script/resolve"
	"github.com/tropic-lang/tropic/internal/script/value"
	"github.com/tropic-lang/tropic/lang/parser"
	"github.com/tropic-lang/tropic/runtime/semifield"
)

// opcode is an operator on two numbers that is worth doing in line.
type opcode uint8

const (
	opGeneral opcode = iota
	opAdd
	opSub
	opMul
	opDiv
	opMod
	opMax
	opMin
)

func opcodeOf(op parser.Op, field semifield.Semifield) opcode {
	switch {
	case op == parser.Add, op == parser.TropicalMul && (field == semifield.MaxPlus || field == semifield.MinPlus):
		return opAdd
	case op == parser.Sub:
		return opSub
	case op == parser.Mul:
		return opMul
	case op == parser.Div:
		return opDiv
	case op == parser.Mod:
		return opMod
	case op == parser.TropicalAdd && field == semifield.MaxPlus:
		return opMax
	case op == parser.TropicalAdd && field == semifield.MinPlus:
		return opMin
	}
	return opGeneral
}

// apply gives NaN when the general operator must decide.
func (code opcode) apply(x, y float64) float64 {
	switch code {
	case opAdd:
		return x + y
	case opSub:
		return x - y
	case opMul:
		return x * y
	case opDiv:
		return ops.Quotient(x, y)
	case opMod:
		return ops.Remainder(x, y)
	case opMax:
		return max(x, y)
	case opMin:
		return min(x, y)
	}
	return math.NaN()
}

// operand is an expression that, if it is a variable or a constant holding a number, can be read without a call.
type operand struct {
	eval          expr
	slot          int
	local, global bool
	// fixed is the constant, or else unset.
	fixed value.Value
}

func (c *compiler) operand(node parser.Expr) operand {
	o := operand{eval: c.expr(node), fixed: value.Unset}
	if x, ok := c.float(node); ok {
		o.fixed = value.Number(x)
	} else if name, ok := node.(*parser.Name); ok {
		b := c.names.Bindings[name]
		o.slot = b.Index
		o.local, o.global = b.Kind == resolve.Local, b.Kind == resolve.Global
	}
	return o
}

// peek returns the operand's value, or else unset, and then the caller must use eval.
func (o *operand) peek(t *Thread) *value.Value {
	switch {
	case o.local:
		return &t.stack[t.base+o.slot]
	case o.global:
		return &t.globals[o.slot]
	}
	return &o.fixed
}

// link is a binary operator with its right operand.
type link struct {
	span
	right   operand
	code    opcode
	general ops.Binary
	field   semifield.Semifield
	op      parser.Op
	reuse   reuse
}

func (c *compiler) link(l parser.Link) link {
	return link{c.span(l.OpSpan), c.operand(l.X), opcodeOf(l.Op, c.field), ops.Binaries[l.Op], c.field, l.Op, reuse{}}
}

// beside evaluates e while held counts as live.
func (t *Thread) beside(held value.Value, e expr) (value.Value, error) {
	if held.Obj == nil {
		return e(t)
	}
	t.push(held)
	v, err := e(t)
	t.popTo(len(t.stack) - 1)
	return v, err
}

func (l *link) follow(t *Thread, a value.Value) (value.Value, error) {
	b := *l.right.peek(t)
	if b.Obj != nil {
		var err error
		if b, err = t.beside(a, l.right.eval); err != nil {
			return b, err
		}
	}
	return l.combine(t, a, b)
}

func (l *link) combine(t *Thread, a, b value.Value) (value.Value, error) {
	if a.Obj == nil && b.Obj == nil {
		if z := l.code.apply(a.Num, b.Num); !math.IsNaN(z) {
			return value.Number(z), nil
		}
	}
	height := len(t.stack)
	t.stack = append(t.stack, a, b)
	v, err := l.onObjects(t, a, b)
	t.popTo(height)
	return v, l.fail(err)
}

func (l *link) onObjects(t *Thread, a, b value.Value) (value.Value, error) {
	if t.hasLanes(a, b) {
		return lanes.Binary(ops.Context{Meter: t, Field: l.field}, l.op, a, b)
	}
	if v, err := l.reuse.try(t, a, b); err != nil || !v.IsUnset() {
		return v, err
	}
	left, leftIsText := a.Obj.(value.String)
	if right, rightIsText := b.Obj.(value.String); l.op == parser.Add && leftIsText && rightIsText {
		return t.texts.Join(t, left, right)
	}
	return l.general(ops.Context{Meter: t, Field: l.field}, a, b)
}

func (c *compiler) chain(e *parser.Chain) expr {
	if op := e.Links[0].Op; op == parser.And || op == parser.Or {
		return c.logical(e)
	}
	if e.Links[0].Op == parser.Fraction {
		c.markExact(e)
	}
	first, links := c.operand(e.First), make([]link, len(e.Links))
	for i, l := range e.Links {
		links[i] = c.link(l)
		links[i].reuse = c.reuseAt(e, i)
	}
	if len(links) == 1 {
		return binary(first, &links[0])
	}
	return func(t *Thread) (value.Value, error) {
		v, err := first.eval(t)
		for i := 0; i < len(links) && err == nil; i++ {
			v, err = links[i].follow(t, v)
		}
		return v, err
	}
}

// binary compiles a single operator. It adds and subtracts numbers in line, since loops and recursions mostly do that.
//
//go:noinline
func binary(left operand, l *link) expr {
	sign := [opMin + 1]float64{opAdd: 1, opSub: -1}[l.code]
	return func(t *Thread) (a value.Value, err error) {
		if a = *left.peek(t); a.Obj != nil {
			if a, err = left.eval(t); err != nil {
				return a, err
			}
		}
		if a.Obj != nil || sign == 0 {
			return l.follow(t, a)
		}
		b := *l.right.peek(t)
		if b.Obj != nil {
			if b, err = l.right.eval(t); err != nil {
				return b, err
			}
		}
		if z := a.Num + sign*b.Num; b.Obj == nil && !math.IsNaN(z) {
			return value.Number(z), nil
		}
		return l.combine(t, a, b)
	}
}

func (c *compiler) unary(e *parser.Unary) expr {
	if e.Op == parser.Not {
		return c.negation(e)
	}
	at, operand := c.span(e.OpSpan), c.expr(e.X)
	apply, op, field := ops.Unaries[e.Op], e.Op, c.field
	negates := e.Op == parser.Sub
	return func(t *Thread) (value.Value, error) {
		a, err := operand(t)
		if err != nil || (negates && a.Obj == nil) {
			return value.Number(-a.Num), err
		}
		if t.hasLanes(a) {
			return lanes.Unary(ops.Context{Meter: t, Field: field}, op, a)
		}
		t.push(a)
		v, err := apply(ops.Context{Meter: t, Field: field}, a)
		t.popTo(len(t.stack) - 1)
		return v, at.fail(err)
	}
}

// progression evaluates the parts of a range.
func (c *compiler) progression(e *parser.Range) func(*Thread) (ops.Progression, error) {
	at, first, last := c.span(e), c.expr(e.From), c.expr(e.To)
	if e.Step == nil {
		return func(t *Thread) (p ops.Progression, err error) {
			var from, to value.Value
			if from, err = first(t); err == nil {
				to, err = t.beside(from, last)
			}
			if err == nil && from.IsNumber() && to.IsNumber() {
				p, err = ops.Consecutive(from, to)
			} else if err == nil {
				p, err = ops.Range(ops.Context{Meter: t}, from, to)
			}
			return p, at.fail(err)
		}
	}
	parts := []expr{first, c.expr(e.Step), last}
	return func(t *Thread) (p ops.Progression, err error) {
		height := len(t.stack)
		if err = t.pushAll(parts); err == nil {
			p, err = ops.Range(ops.Context{Meter: t}, t.stack[height:]...)
		}
		t.popTo(height)
		return p, at.fail(err)
	}
}

func rangeVector(at span, progression func(*Thread) (ops.Progression, error)) expr {
	return func(t *Thread) (value.Value, error) {
		p, err := progression(t)
		if err != nil {
			return value.Value{}, err
		}
		v, err := p.Vector(t)
		return v, at.fail(err)
	}
}
