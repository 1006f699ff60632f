package interp

import (
	"slices"

	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/script/ops"
	"github.com/tropic-lang/tropic/internal/script/value"
	"github.com/tropic-lang/tropic/lang/parser"
)

func (c *compiler) array(e *parser.Array) expr {
	at, entries := c.site(e), slices.Concat(e.Rows...)
	rows, cols := len(e.Rows), 0
	var ragged error
	for i, row := range e.Rows {
		if cols = len(e.Rows[0]); len(row) != cols && ragged == nil {
			ragged = fault.New("row %d has %s, but row 1 has %d", i+1, fault.Count(len(row), "entry"), cols).
				Try("give every row the same length; note that [1 -2] has two entries and [1 - 2] has one")
			at = c.site(row[0])
		}
	}
	isGrid := rows > 1 && cols > 1
	if numbers, ok := c.numbers(entries); ok {
		switch {
		case ragged != nil:
			c.report(at, Explain(ragged))
		case isGrid:
			return literal(at, value.Shaping(value.MatrixShape(rows, cols), numbers))
		}
		return literal(at, value.VectorOf(numbers))
	}
	compiled, stacks := c.exprs(entries), !e.Spaces && !e.Semicolons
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
			err = fault.New("spaces and semicolons do not join arrays").Try("write hcat(u, v) for side by side, vcat(u, v) for end to end, or [u, v] for two rows")
		case hasArrays || (!isGrid && ragged == nil):
			v, err = all.Finish(context)
		case ragged == nil:
			v, err = all.FinishGrid(context, rows, cols)
		}
		return v, at.fail(err)
	})
}

// literal returns an array that all runs share. It is charged all the same, since variables may hold it.
func literal(at site, array value.Value) expr {
	bytes := array.Obj.(value.Holder).Measure(nil)
	return func(t *Thread) (value.Value, error) { return array, at.fail(t.Reserve(bytes)) }
}

func (c *compiler) numbers(nodes []parser.Expr) ([]float64, bool) {
	numbers := make([]float64, len(nodes))
	for i, node := range nodes {
		var ok bool
		if numbers[i], ok = c.number(node); !ok {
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
		t.popTo(height)
		return v, err
	}
}

func (c *compiler) comprehension(e *parser.Comprehension) expr {
	at, f := c.site(e), c.frame
	loopNames, _ := namesOf(e.Loops)
	c.checkDistinct(loopNames, "loop variable")
	defer f.open()()
	f.nesting += 8
	defer func() { f.nesting -= 8 }()
	collector, rows := f.newSlot(), f.newSlot()
	// Two loops make a matrix, unless a filter or an inner range that follows the outer variable could make it ragged.
	isGrid := len(e.Loops) == 2 && e.Filter == nil
	loops := make([]func(stmt) stmt, len(e.Loops))
	var outer *variable
	for i, loop := range e.Loops {
		items := c.items(loop.Value)
		isGrid = isGrid && (outer == nil || outer.reads == 0)
		outer = f.declare(loop.Name.Text, false)
		target := place{slot: outer.slot}
		loops[i] = func(body stmt) stmt { return items(target, body) }
	}
	body, end := c.collect(e, collector), f.used
	if len(loops) == 2 {
		body = counted(rows, loops[1](body))
	}
	body = loops[0](body)
	return collecting(func(t *Thread, all *ops.Collector) (v value.Value, err error) {
		t.stack[t.base+collector], t.stack[t.base+rows] = value.Of(all), value.Number(0)
		if _, err = body(t); err != nil {
			return v, err
		}
		if m := int(t.stack[t.base+rows].Num); isGrid && all.Len()%max(m, 1) == 0 {
			v, err = all.FinishGrid(ops.Context{Meter: t}, m, all.Len()/max(m, 1))
		} else {
			v, err = all.Finish(ops.Context{Meter: t})
		}
		clear(t.stack[t.base+collector : t.base+end])
		return v, at.fail(err)
	})
}

// collect compiles a comprehension's filter and body.
func (c *compiler) collect(e *parser.Comprehension, collector int) stmt {
	at, entry := c.site(e.Body), c.expr(e.Body)
	add := func(t *Thread) (flow, error) {
		v, err := entry(t)
		if err != nil {
			return onward, err
		}
		return onward, at.fail(t.stack[t.base+collector].Obj.(*ops.Collector).Append(ops.Context{Meter: t}, v))
	}
	if e.Filter == nil {
		return add
	}
	return guarded(c.condition(e.Filter), add)
}

// counted adds 1 to a slot each time before the body runs.
func counted(slot int, body stmt) stmt {
	return func(t *Thread) (flow, error) {
		t.stack[t.base+slot].Num++
		return body(t)
	}
}

func (c *compiler) record(e *parser.Record) expr {
	nodes, names := namesOf(e.Fields)
	c.checkDistinct(nodes, "field")
	at, items := c.site(e), make([]expr, len(e.Fields))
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
