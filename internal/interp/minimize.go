package interp

import (
	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/script/ops"
	"github.com/tropic-lang/tropic/internal/script/resolve"
	"github.com/tropic-lang/tropic/internal/script/solution"
	"github.com/tropic-lang/tropic/internal/script/symbolic"
	"github.com/tropic-lang/tropic/internal/script/value"
	"github.com/tropic-lang/tropic/lang/parser"
)

// blockLayout is where a minimize block keeps its state in the frame.
type blockLayout struct {
	// slot holds the [symbolic.Block].
	slot int
	// counters holds the slot in which each loop counts its passes.
	counters map[*parser.For]int
	// passes is the counter of the innermost loop, or -1 outside any.
	passes int
}

func (c *compiler) minimize(e *parser.Minimize) expr {
	defer c.layout.leave(c.layout.enter(8))
	layout := &blockLayout{slot: c.layout.scratchSlot(), counters: map[*parser.For]int{}, passes: -1}
	for _, s := range resolve.Flatten(e.Body) {
		if loop, ok := s.(*parser.For); ok {
			layout.counters[loop] = c.layout.scratchSlot()
		}
	}
	scratchEnd := c.layout.used
	declare, options := c.unknowns(e.Unknowns), c.blockOptions(e.Options)
	c.layout.minimize = layout
	objective, constraints := c.expr(e.Objective), c.statements(e.Body)

	at, objectiveAt := c.span(e), c.span(e.Objective)
	field, origin := c.field, c.origin(objectiveAt.Span)
	first, end := c.names.Scopes[e].First, c.names.Scopes[e].End
	afterUnknowns := first + len(e.Unknowns)
	return func(t *Thread) (value.Value, error) {
		block := symbolic.NewBlock(field)
		clear(t.stack[t.base+layout.slot : t.base+scratchEnd])
		t.stack[t.base+layout.slot] = value.Of(block)
		if err := declare(t, block); err != nil {
			return value.Value{}, err
		}
		if err := options.set(t, block); err != nil {
			return value.Value{}, err
		}
		v, err := objective(t)
		if err == nil {
			err = objectiveAt.fail(block.Minimize(v, origin))
		}
		if err == nil {
			// The body's variables start unset, whatever the objective left in their slots.
			for slot := afterUnknowns; slot < end; slot++ {
				t.stack[t.base+slot] = value.Unset
			}
			_, err = constraints(t)
		}
		if err != nil {
			return value.Value{}, err
		}
		best, err := solveBlock(t, block, options)
		t.stack[t.base+layout.slot] = value.Value{}
		clear(t.stack[t.base+first : t.base+end])
		return best, at.fail(err)
	}
}

func solveBlock(t *Thread, block *symbolic.Block, options blockOptions) (value.Value, error) {
	problem, err := block.Finish(t)
	if err == nil {
		err = options.check(t, problem)
	}
	if err != nil {
		return value.Value{}, err
	}
	best, err := solution.Solve(t, problem)
	if err != nil {
		return value.Value{}, err
	}
	return value.Of(best), t.Reserve(best.Bytes() - problem.Bytes())
}

// unknowns compiles the declarations after over, which add the unknowns to a block and set their variables.
func (c *compiler) unknowns(bindings []parser.Binding) func(*Thread, *symbolic.Block) error {
	type unknown struct {
		span
		name   string
		slot   int
		length expr
	}
	unknowns := make([]unknown, len(bindings))
	for i, b := range bindings {
		u := unknown{span: c.span(b.Name), name: b.Name.Text, slot: c.names.Bindings[b.Name].Index}
		if b.Value != nil {
			u.span, u.length = c.span(b.Value), c.expr(b.Value)
		}
		unknowns[i] = u
	}
	return func(t *Thread, block *symbolic.Block) error {
		for _, u := range unknowns {
			shape := value.ScalarShape
			if u.length != nil {
				n, err := u.length(t)
				if err != nil {
					return err
				}
				if !n.IsNumber() || n.Num < 1 || n.Num != float64(int64(n.Num)) {
					return u.fail(fault.New("the length of %s must be a whole number from 1, not %s", u.name, n.Phrase()).Try("write over %s[2] for a point in the plane", u.name))
				}
				shape = value.VectorShape(ops.Saturate(n.Num))
			}
			v, err := block.Declare(t, u.name, shape)
			if err != nil {
				return u.fail(err)
			}
			t.stack[t.base+u.slot] = v
		}
		return nil
	}
}

// blockOptions is the compiled clause after with.
type blockOptions []blockOption

type blockOption struct {
	span
	name    string
	compute expr
}

func (c *compiler) blockOptions(bindings []parser.Binding) blockOptions {
	options := make(blockOptions, len(bindings))
	for i, b := range bindings {
		options[i] = blockOption{c.span(b.Value), b.Name.Text, c.expr(b.Value)}
	}
	return options
}

func (options blockOptions) set(t *Thread, block *symbolic.Block) error {
	for _, o := range options {
		v, err := o.compute(t)
		if err != nil {
			return err
		}
		if err := block.SetOption(t, o.name, v); err != nil {
			return o.fail(err)
		}
	}
	return nil
}

func (options blockOptions) check(t *Thread, problem *symbolic.Problem) error {
	for _, o := range options {
		if err := problem.CheckOption(t, o.name); err != nil {
			return o.fail(err)
		}
	}
	return nil
}

func (c *compiler) constraint(s *parser.Constraint) stmt {
	label, layout := "", *c.layout.minimize
	if s.Label != nil {
		label = s.Label.Text
	}
	require := func(t *Thread, where *symbolic.Statement, constraint value.Value) error {
		pass := 0
		if layout.passes >= 0 {
			pass = int(t.stack[t.base+layout.passes].Num)
		}
		return t.stack[t.base+layout.slot].Obj.(*symbolic.Block).Require(t, where, pass, constraint)
	}
	chain, isChain := s.X.(*parser.Comparison)
	if !isChain {
		at, compute := c.span(s.X), c.expr(s.X)
		where := &symbolic.Statement{Label: label, Origin: c.origin(at.Span)}
		return func(t *Thread) (flow, error) {
			v, err := compute(t)
			if err != nil {
				return onward, err
			}
			return onward, at.fail(require(t, where, v))
		}
	}
	// Each comparison of a chain is a constraint of its own, quoted by its own text.
	first, sides := c.expr(chain.First), make([]side, len(chain.Links))
	for i, l := range chain.Links {
		text := chain.Span
		if i > 0 {
			text.Start = chain.Links[i-1].OpSpan.End
		}
		if i+1 < len(chain.Links) {
			text.End = chain.Links[i+1].OpSpan.Start
		}
		sides[i] = side{c.span(l.OpSpan), l.Op, c.expr(l.X), &symbolic.Statement{Label: label, Origin: c.origin(text)}}
		sides[i].where.Line = c.file.Line(s.Start)
	}
	return func(t *Thread) (flow, error) {
		a, err := first(t)
		for i := 0; i < len(sides) && err == nil; i++ {
			var b, constraint value.Value
			if b, err = t.beside(a, sides[i].right); err != nil {
				break
			}
			if constraint, err = ops.Constrain(ops.Context{Meter: t}, sides[i].op, a, b); err == nil {
				err = require(t, sides[i].where, constraint)
			}
			a, err = b, sides[i].fail(err)
		}
		return onward, err
	}
}

// side is one comparison in a constraint.
type side struct {
	span
	op    parser.Op
	right expr
	where *symbolic.Statement
}
