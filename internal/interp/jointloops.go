package interp

import (
	"slices"

	"github.com/tropic-lang/tropic/internal/script/lanes"
	"github.com/tropic-lang/tropic/internal/script/ops"
	"github.com/tropic-lang/tropic/internal/script/resolve"
	"github.com/tropic-lang/tropic/internal/script/symbolic"
	"github.com/tropic-lang/tropic/internal/script/value"
	"github.com/tropic-lang/tropic/lang/parser"
)

// jointLoop is a loop among the constraints, compiled for an attempt. Short loops inside it run pass by pass.
type jointLoop struct {
	span
	items  expr
	target destination
	body   stmt
	// block is the slot of the block. counters are those that count the passes of this loop and of the loops inside it.
	block    int
	counters []int
	assigned []destination
}

// constraintsTogether compiles the attempt for a loop among the constraints. It reports whether it ran the loop.
func (c *compiler) constraintsTogether(s *parser.For, head loopHead, body stmt) func(*Thread) (bool, error) {
	block := c.layout.minimize
	l := &jointLoop{
		span: c.span(s), items: head.itemsTogether, target: head.target, body: body,
		block: block.slot, counters: []int{block.counters[s]},
	}
	for _, inner := range resolve.Flatten(s.Body) {
		switch inner := inner.(type) {
		case *parser.For:
			l.assigned = append(l.assigned, c.destination(inner.Var))
			l.counters = append(l.counters, block.counters[inner])
		case *parser.Assign:
			l.assigned = append(l.assigned, c.destination(inner.Target.(*parser.Name)))
		}
	}
	return l.run
}

func (l *jointLoop) run(t *Thread) (bool, error) {
	if t.attempt != nil {
		// The passes of a long inner loop are the better ones to run together.
		_, err := l.items(t)
		if err == nil {
			return true, lanes.ErrApart
		}
		return false, nil
	}
	var all value.Value
	a, variables, before := &attempt{}, make([]value.Value, len(l.assigned)), l.passes(t)
	for i, variable := range l.assigned {
		variables[i] = *variable.address(t)
	}
	ok := t.try(a, func() (err error) {
		if all, err = l.items(t); err != nil {
			return err
		}
		// A variable that one pass leaves for the next is then an error.
		for _, variable := range l.assigned {
			*variable.address(t) = value.Unset
		}
		each, err := lanes.Over(ops.Context{Meter: t}, all)
		if err == nil {
			err = l.pass(t, each)
		}
		return err
	})
	for i, variable := range l.assigned {
		*variable.address(t) = variables[i]
	}
	after := l.passes(t)
	if !ok {
		l.setPasses(t, before, after, 0)
		return false, nil
	}
	return true, l.fail(l.finish(t, a, all, before, after))
}

// finish states what the attempt noted, and leaves the variables and the counters as the last pass would.
func (l *jointLoop) finish(t *Thread, a *attempt, all value.Value, before, after []int) error {
	block := t.stack[t.base+l.block].Obj.(*symbolic.Block)
	for _, r := range a.required {
		k := slices.Index(l.counters, r.counter)
		if err := block.RequireEach(t, r.where, r.pass, after[k]-before[k], r.relations); err != nil {
			return err
		}
	}
	count := lanes.Count(all)
	last, err := t.itemOf(all, count-1)
	if err == nil {
		t.try(&attempt{isReplay: true}, func() error { err = l.pass(t, last); return err })
	}
	l.setPasses(t, before, after, count)
	return err
}

func (l *jointLoop) pass(t *Thread, item value.Value) error {
	*l.target.address(t) = item
	if flow, err := l.body(t); err != nil || flow == onward {
		return err
	}
	return lanes.ErrApart
}

// passes returns what the counters hold.
func (l *jointLoop) passes(t *Thread) []int {
	passes := make([]int, len(l.counters))
	for k, slot := range l.counters {
		passes[k] = int(t.stack[t.base+slot].Num)
	}
	return passes
}

// setPasses sets the counters to what they hold after so many passes, given their values before and after one.
func (l *jointLoop) setPasses(t *Thread, before, after []int, count int) {
	for k, slot := range l.counters {
		t.stack[t.base+slot].Num = float64(before[k] + count*(after[k]-before[k]))
	}
}
