package interp

import (
	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/script/ops"
	"github.com/tropic-lang/tropic/internal/script/value"
	"github.com/tropic-lang/tropic/lang/parser"
)

// ends reports whether a pass that ended so also ends its loop, and how the loop then ends.
func (f flow) ends() (flow, bool) {
	if f == returned {
		return returned, true
	}
	return onward, f == broken
}

// items compiles what a loop runs over, and returns the maker of that loop.
func (c *compiler) items(node parser.Expr) func(target place, body stmt) stmt {
	at := c.site(node)
	if r, ok := node.(*parser.Range); ok {
		ends := c.ends(r)
		return func(target place, body stmt) stmt { return rangeLoop(at, ends, target, body) }
	}
	items := c.expr(node)
	return func(target place, body stmt) stmt { return itemLoop(at, items, target, body) }
}

//go:noinline
func rangeLoop(at site, ends func(*Thread) (from, to value.Value, err error), target place, body stmt) stmt {
	return func(t *Thread) (flow, error) {
		from, to, err := ends(t)
		if err != nil {
			return onward, err
		}
		first, count, err := ops.Bounds(from, to)
		for i := 0.0; i < count && err == nil; i++ {
			*target.address(t) = value.Number(first + i)
			flow, failure := body(t)
			if flow, done := flow.ends(); done || failure != nil {
				return flow, failure
			}
			err = t.tick()
		}
		return onward, at.fail(err)
	}
}

//go:noinline
func itemLoop(at site, items expr, target place, body stmt) stmt {
	return func(t *Thread) (flow, error) {
		all, err := items(t)
		if err != nil {
			return onward, err
		}
		value.Share(all)
		defer t.popTo(len(t.stack))
		t.push(all)
		count, err := ops.Count(all)
		vector, _ := all.Obj.(*value.Array)
		for i := 0; i < count && err == nil; i++ {
			var item value.Value
			if vector != nil && vector.Rank == value.Vector {
				item = value.Number(vector.Data[i])
			} else if item, err = ops.Index(ops.Context{Meter: t}, all, value.Int(i+1)); err != nil {
				break
			}
			value.Share(item)
			*target.address(t) = item
			flow, failure := body(t)
			if flow, done := flow.ends(); done || failure != nil {
				return flow, failure
			}
			err = t.tick()
		}
		return onward, at.fail(err)
	}
}

func (c *compiler) loopBody(nodes []parser.Stmt) stmt {
	c.frame.loops++
	defer func() { c.frame.loops-- }()
	return c.block(nodes)
}

func (c *compiler) forLoop(s *parser.For) stmt {
	loop, target, block := c.items(s.Items), c.place(s.Var.Text), c.frame.minimize
	if block == nil {
		return loop(target, c.loopBody(s.Body))
	}
	c.checkNotUnknown(s.Var)
	outer, passes := block.passes, block.counters[s]
	block.passes = passes
	defer func() { block.passes = outer }()
	return loop(target, counted(passes, c.loopBody(s.Body)))
}

func (c *compiler) whileLoop(s *parser.While) stmt {
	at, test, body := c.site(s.Cond), c.condition(s.Cond), c.loopBody(s.Body)
	return func(t *Thread) (flow, error) {
		for {
			if holds, err := test(t); !holds || err != nil {
				return onward, err
			}
			flow, err := body(t)
			if flow, done := flow.ends(); done || err != nil {
				return flow, err
			}
			if err := t.tick(); err != nil {
				return onward, at.fail(err)
			}
		}
	}
}

func (c *compiler) leaving(s *parser.Branch) stmt {
	word, how := "break", broken
	if s.Continue {
		word, how = "continue", continued
	}
	if c.frame.loops == 0 {
		c.report(s, fault.New("%s is outside any loop", word).Try("use it inside for or while; return leaves a function"))
	}
	return func(*Thread) (flow, error) { return how, nil }
}
