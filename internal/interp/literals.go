package interp

import (
	"slices"

	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/script/lanes"
	"github.com/tropic-lang/tropic/internal/script/ops"
	"github.com/tropic-lang/tropic/internal/script/resolve"
	"github.com/tropic-lang/tropic/internal/script/value"
	"github.com/tropic-lang/tropic/lang/parser"
)

func (c *compiler) array(e *parser.Array) expr {
	at, entries := c.span(e), slices.Concat(e.Rows...)
	rows, cols := len(e.Rows), 0
	if rows > 0 {
		cols = len(e.Rows[0])
	}
	isGrid := rows > 1 && cols > 1
	if numbers, ok := c.numbers(entries); ok && isGrid {
		return literal(at, value.Shaping(value.MatrixShape(rows, cols), numbers))
	} else if ok {
		return literal(at, value.VectorOf(numbers))
	}
	var ragged error
	if mistake := resolve.Ragged(e); mistake != nil {
		at, ragged = c.span(mistake.Node), mistake.Fault
	}
	compiled := c.exprs(entries)
	stacks := !e.Spaces && !e.Semicolons
	return collecting(func(t *Thread, all *ops.Collector) (value.Value, error) {
		context := ops.Context{Meter: t}
		for _, entry := range compiled {
			v, err := entry(t)
			if err == nil {
				err = at.fail(all.Append(context, v))
			}
			if err != nil {
				return v, err
			}
		}
		v, err := value.Value{}, ragged
		switch hasArrays := all.HasArrays(); {
		case hasArrays && !stacks:
			err = fault.New("spaces and semicolons do not join arrays").
				Try("write hcat(u, v) for side by side, vcat(u, v) for end to end, or [u, v] for two rows")
		case hasArrays || (!isGrid && ragged == nil):
			v, err = all.Finish(context)
		case ragged == nil:
			v, err = all.FinishGrid(context, rows, cols)
		}
		return v, at.fail(err)
	})
}

// literal returns an array that all runs share. Each run is still charged for it, since its variables may hold it.
func literal(at span, array value.Value) expr {
	bytes := array.Obj.(value.Holder).Measure(nil)
	return func(t *Thread) (value.Value, error) { return array, at.fail(t.Reserve(bytes)) }
}

func (c *compiler) numbers(nodes []parser.Expr) ([]float64, bool) {
	numbers := make([]float64, len(nodes))
	for i, node := range nodes {
		var ok bool
		if numbers[i], ok = c.names.Number(node, c.field); !ok {
			return nil, false
		}
	}
	return numbers, true
}

// collecting gives build a collector that counts as live meanwhile.
func collecting(build func(*Thread, *ops.Collector) (value.Value, error)) expr {
	return func(t *Thread) (value.Value, error) {
		all, height := new(ops.Collector), len(t.stack)
		t.push(value.Of(all))
		v, err := build(t, all)
		if err == nil && t.attempt != nil {
			v, err = lanes.Gather(ops.Context{Meter: t}, v)
		}
		t.popTo(height)
		return v, err
	}
}

// comprehension compiles one. isReduced says that it is the argument of a function that [lanes.Reduces].
func (c *compiler) comprehension(e *parser.Comprehension, isReduced bool) expr {
	defer c.layout.leave(c.layout.enter(8))
	collector, rows, guard := c.layout.scratchSlot(), c.layout.scratchSlot(), guardSlot(c.layout.scratchSlot())
	joint := &jointComprehension{entry: c.expr(e.Body), isReduced: isReduced, isInnerFixed: c.isInnerFixed(e)}
	body := collect(c.span(e.Body), joint.entry, collector, guard)
	if e.Filter != nil && c.mayChoose() {
		test := c.undecided(e.Filter)
		joint.filter, body = test.decided, guard.branch(c.span(e.Filter), test, body, nil)
	} else if e.Filter != nil {
		joint.filter = c.condition(e.Filter)
		body = guarded(joint.filter, body)
	}
	for _, loop := range e.Loops {
		head := c.loopHead(loop)
		head.guard = guard
		joint.loops = append(joint.loops, head)
	}
	if len(e.Loops) == 2 {
		body = counted(rows, joint.byRows(joint.loops[1].loop(body), collector))
	}
	body = joint.loops[0].loop(body)
	// Two loops make a matrix, unless the rows could differ in length.
	at, isGrid := c.span(e), joint.isInnerFixed && e.Filter == nil
	first, end := c.names.Scopes[e].First, c.names.Scopes[e].End
	return collecting(func(t *Thread, all *ops.Collector) (v value.Value, err error) {
		if v, ok := joint.whole(t); ok {
			clear(t.stack[t.base+first : t.base+end])
			return v, nil
		}
		t.stack[t.base+collector], t.stack[t.base+rows] = value.Of(all), value.Number(0)
		t.stack[t.base+int(guard)] = value.Value{}
		if _, err = body(t); err != nil {
			return v, err
		}
		switch m := int(t.stack[t.base+rows].Num); {
		case all.IsGuarded():
			v, err = all.FinishGuarded(ops.Context{Meter: t}, isGrid)
		case isGrid && all.Len()%max(m, 1) == 0:
			v, err = all.FinishGrid(ops.Context{Meter: t}, m, all.Len()/max(m, 1))
		default:
			v, err = all.Finish(ops.Context{Meter: t})
		}
		t.stack[t.base+collector] = value.Value{}
		clear(t.stack[t.base+first : t.base+end])
		return v, at.fail(err)
	})
}

// isInnerFixed reports whether a comprehension has a second loop, whose items do not depend on the first's variable.
func (c *compiler) isInnerFixed(e *parser.Comprehension) bool {
	if len(e.Loops) != 2 {
		return false
	}
	inner := e.Loops[1].Value.Extent()
	return !slices.ContainsFunc(c.names.Bindings[e.Loops[0].Name].Variable.Reads, func(read parser.Node) bool {
		return inner.Start <= read.Extent().Start && read.Extent().End <= inner.End
	})
}

// collect adds a comprehension's entry to the collector in a slot.
func collect(at span, entry expr, collector int, guard guardSlot) stmt {
	return func(t *Thread) (flow, error) {
		v, err := entry(t)
		if err != nil {
			return onward, err
		}
		all, context := t.stack[t.base+collector].Obj.(*ops.Collector), ops.Context{Meter: t}
		if relation := guard.get(t); relation != nil {
			if err := all.Guard(context, relation); err != nil {
				return onward, at.fail(err)
			}
		}
		return onward, at.fail(all.Append(context, v))
	}
}

// counted adds 1 to a slot each time before the body runs.
func counted(slot int, body stmt) stmt {
	return func(t *Thread) (flow, error) {
		t.stack[t.base+slot].Num++
		return body(t)
	}
}

func (c *compiler) record(e *parser.Record) expr {
	at, names := c.span(e), resolve.Texts(e.Fields)
	items := make([]expr, len(e.Fields))
	for i, field := range e.Fields {
		items[i] = c.expr(field.Value)
	}
	return func(t *Thread) (value.Value, error) {
		height := len(t.stack)
		if err := t.pushAll(items); err != nil {
			return value.Value{}, err
		}
		v, err := value.NewRecord(t, names, slices.Clone(t.stack[height:])...)
		t.popTo(height)
		return v, at.fail(err)
	}
}
