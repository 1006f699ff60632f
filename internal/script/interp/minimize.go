package interp

import (
	"slices"

	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/script/ops"
	"github.com/tropic-lang/tropic/internal/script/solution"
	"github.com/tropic-lang/tropic/internal/script/symbolic"
	"github.com/tropic-lang/tropic/internal/script/value"
	"github.com/tropic-lang/tropic/lang/parser"
)

// blockLayout is where a minimize block keeps its state in the frame.
type blockLayout struct {
	unknowns    []string
	assignments []*parser.Name
	// slot holds the [symbolic.Block].
	slot int
	// counters holds the slot in which each loop counts its passes, and passes is that of the innermost one, or -1.
	counters map[*parser.For]int
	passes   int
}

func (b *blockLayout) addCounters(f *frame, body []parser.Stmt) {
	for _, node := range body {
		switch s := node.(type) {
		case *parser.For:
			b.counters[s] = f.newSlot()
			b.addCounters(f, s.Body)
		case *parser.If:
			for _, branch := range s.Cases {
				b.addCounters(f, branch.Body)
			}
			b.addCounters(f, s.Else)
		}
	}
}

func (c *compiler) checkNotUnknown(name *parser.Name) {
	if slices.Contains(c.frame.minimize.unknowns, name.Text) {
		c.report(name, fault.New("%s is an unknown, and cannot be assigned", name.Text).Try("write == for an equality constraint, or choose another name"))
	}
}

func (c *compiler) minimize(e *parser.Minimize) expr {
	f, field := c.frame, c.field
	nodes, names := namesOf(e.Unknowns)
	c.checkDistinct(nodes, "unknown")
	outer, outerLoops := f.minimize, f.loops
	defer f.open()()
	f.nesting += 8
	defer func() { f.minimize, f.loops, f.nesting = outer, outerLoops, f.nesting-8 }()

	layout := &blockLayout{unknowns: names, slot: f.newSlot(), counters: map[*parser.For]int{}, passes: -1}
	layout.addCounters(f, e.Body)
	firstLocal := f.used
	declare := c.unknowns(e.Unknowns)
	f.minimize, f.loops = layout, 0
	at, objectiveAt, objective, origin := c.site(e), c.site(e.Objective), c.expr(e.Objective), c.origin(e.Objective.Extent())
	for _, name := range survey(e.Body).assigned {
		f.declare(name, false)
	}
	constraints, end := c.block(e.Body), f.used
	c.checkEqualities(layout.assignments)

	return func(t *Thread) (value.Value, error) {
		block := symbolic.NewBlock(field)
		clear(t.stack[t.base+layout.slot : t.base+firstLocal])
		t.stack[t.base+layout.slot] = value.Of(block)
		if err := declare(t, block); err != nil {
			return value.Value{}, err
		}
		v, err := objective(t)
		if err == nil {
			err = objectiveAt.fail(block.Minimize(v, origin))
		}
		if err == nil {
			// The body's variables start unset, whatever the objective left in their slots.
			for slot := firstLocal + len(names); slot < end; slot++ {
				t.stack[t.base+slot] = value.Unset
			}
			_, err = constraints(t)
		}
		if err != nil {
			return value.Value{}, err
		}
		best, err := solveBlock(t, block)
		clear(t.stack[t.base+layout.slot : t.base+end])
		return best, at.fail(err)
	}
}

func solveBlock(t *Thread, block *symbolic.Block) (value.Value, error) {
	problem, err := block.Finish(t)
	if err != nil {
		return value.Value{}, err
	}
	best, err := solution.Solve(t, problem)
	if err != nil {
		return value.Value{}, err
	}
	return value.Of(best), t.Reserve(best.Bytes() - problem.Bytes())
}

// unknowns declares the names after over in the current scope, and compiles the making of their values.
func (c *compiler) unknowns(bindings []parser.Binding) func(*Thread, *symbolic.Block) error {
	type unknown struct {
		site
		name   string
		slot   int
		length expr
	}
	unknowns := make([]unknown, len(bindings))
	for i, b := range bindings {
		if slices.Contains(solution.Fields, b.Name.Text) {
			c.report(b.Name, fault.New("an unknown cannot be called %s, which is a field of every solution", b.Name.Text).Try("choose another name, such as x"))
		}
		unknowns[i] = unknown{site: c.site(b.Name), name: b.Name.Text, slot: c.frame.newSlot()}
	}
	// The lengths are read outside the scope of the unknowns.
	for i, b := range bindings {
		if b.Value != nil {
			unknowns[i].site, unknowns[i].length = c.site(b.Value), c.expr(b.Value)
		}
	}
	for _, u := range unknowns {
		c.frame.scopes[len(c.frame.scopes)-1][u.name] = &variable{slot: u.slot}
		c.unknownNames[u.name] = true
	}
	return func(t *Thread, block *symbolic.Block) error {
		for _, u := range unknowns {
			shape := value.ScalarShape
			if u.length != nil {
				n, err := u.length(t)
				if err != nil {
					return err
				}
				if shape = value.VectorShape(ops.Saturate(n.Num)); !n.IsNumber() || n.Num < 1 || n.Num != float64(int64(n.Num)) {
					return u.fail(fault.New("the length of %s must be a whole number from 1, not %s", u.name, n.Phrase()).Try("write over %s[2] for a point in the plane", u.name))
				}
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

// checkEqualities refuses an assignment among the constraints that nothing there reads, since == was meant.
func (c *compiler) checkEqualities(assignments []*parser.Name) {
	for _, name := range assignments {
		if c.frame.local(name.Text).reads == 0 {
			c.report(name, fault.New("this assigns %s, which no constraint then reads", name.Text).Try("write == for an equality constraint"))
		}
	}
}

func (c *compiler) constraint(s *parser.Constraint) stmt {
	label, layout := "", *c.frame.minimize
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
		at, compute, where := c.site(s.X), c.expr(s.X), &symbolic.Statement{Label: label, Origin: c.origin(s.X.Extent())}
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
		span := chain.Span
		if i > 0 {
			span.Start = chain.Links[i-1].OpSpan.End
		}
		if i+1 < len(chain.Links) {
			span.End = chain.Links[i+1].OpSpan.Start
		}
		sides[i] = side{c.site(l.OpSpan), l.Op, c.expr(l.X), &symbolic.Statement{Label: label, Origin: c.origin(span)}}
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
	site
	op    parser.Op
	right expr
	where *symbolic.Statement
}
