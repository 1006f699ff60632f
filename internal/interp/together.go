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

// Within a block, a long comprehension or loop is first tried with all its passes together; see package lanes.
// If that fails for any reason it has had no effect, and the passes run one by one.

// leastTogether is the number of passes from which that is worth trying.
const leastTogether = 64

// attempt is a try at running passes together.
type attempt struct {
	// required holds the constraints that were stated, until it is known that they stand.
	required []requirement
	// isReplay says that one pass is run again only to leave its variables set.
	isReplay bool
}

type requirement struct {
	where     *symbolic.Statement
	relations []*symbolic.Relation
}

// itemsTogether compiles what a loop runs over, for an attempt. It fails when the passes are few.
func (c *compiler) itemsTogether(over parser.Expr) expr {
	// It is compiled a second time here, which would multiply through loops nested within it.
	const longest = 80
	if span := over.Extent(); span.End-span.Start > longest {
		return func(*Thread) (value.Value, error) { return value.Value{}, lanes.ErrApart }
	}
	items := c.expr(over)
	return func(t *Thread) (value.Value, error) {
		all, err := items(t)
		if shape, _ := value.ShapeOf(all); err != nil || shape.Rows < leastTogether {
			return value.Value{}, lanes.ErrApart
		}
		value.Share(all)
		return all, nil
	}
}

// try runs f as an attempt, and reports whether it succeeded.
func (t *Thread) try(a *attempt, f func() error) bool {
	if t.blocks == 0 || t.attempt != nil {
		return false
	}
	height := len(t.stack)
	t.attempt = a
	err := f()
	t.attempt = nil
	t.popTo(height)
	return err == nil
}

// comprehensionTogether compiles the attempt for a comprehension. It gives up unless the entries have unknowns, so that
// plain numbers are always worked out in the order written.
func (c *compiler) comprehensionTogether(e *parser.Comprehension, entry expr) func(*Thread) (value.Value, bool) {
	if len(e.Loops) != 1 || e.Filter != nil {
		return func(*Thread) (value.Value, bool) { return value.Value{}, false }
	}
	items, target := c.itemsTogether(e.Loops[0].Value), c.destination(e.Loops[0].Name)
	return func(t *Thread) (v value.Value, ok bool) {
		ok = t.try(&attempt{}, func() error {
			all, err := items(t)
			if err == nil {
				all, err = lanes.Over(ops.Context{Meter: t}, all)
			}
			if err != nil {
				return err
			}
			*target.address(t) = all
			if v, err = entry(t); err == nil {
				v, err = lanes.Vector(v)
			}
			return err
		})
		return symbolic.AsTerms(v), ok && symbolic.Is(v)
	}
}

// constraintsTogether compiles the attempt for a loop among the constraints. counter is the slot that counts its passes.
func (c *compiler) constraintsTogether(s *parser.For, body stmt, counter int) func(*Thread) (bool, error) {
	var assigned []destination
	for _, inner := range resolve.Flatten(s.Body) {
		switch inner := inner.(type) {
		case *parser.For:
			return func(*Thread) (bool, error) { return false, nil }
		case *parser.Assign:
			assigned = append(assigned, c.destination(inner.Target.(*parser.Name)))
		}
	}
	items, target, block, at := c.itemsTogether(s.Items), c.destination(s.Var), c.layout.minimize.slot, c.span(s)
	pass := func(t *Thread, item value.Value) error {
		*target.address(t) = item
		if flow, err := body(t); err != nil || flow == onward {
			return err
		}
		return lanes.ErrApart
	}
	return func(t *Thread) (bool, error) {
		var all value.Value
		a, before := &attempt{}, make([]value.Value, len(assigned))
		for i, variable := range assigned {
			before[i] = *variable.address(t)
		}
		ok := t.try(a, func() (err error) {
			if all, err = items(t); err != nil {
				return err
			}
			// A variable that one pass leaves for the next is then an error.
			for _, variable := range assigned {
				*variable.address(t) = value.Unset
			}
			each, err := lanes.Over(ops.Context{Meter: t}, all)
			if err == nil {
				err = pass(t, each)
			}
			return err
		})
		count, _ := ops.Count(all)
		for i, variable := range assigned {
			*variable.address(t) = before[i]
		}
		if !ok {
			return false, nil
		}
		for _, r := range a.required {
			first := int(t.stack[t.base+counter].Num) + 1
			if err := t.stack[t.base+block].Obj.(*symbolic.Block).RequireEach(t, r.where, first, r.relations); err != nil {
				return true, at.fail(err)
			}
		}
		t.stack[t.base+counter].Num += float64(count)
		last, err := ops.Index(ops.Context{Meter: t}, all, value.Int(count))
		if err == nil {
			t.try(&attempt{isReplay: true}, func() error { err = pass(t, last); return err })
		}
		return true, at.fail(err)
	}
}

// constrain notes one comparison of a constraint.
func (a *attempt) constrain(t *Thread, s *side, left, right value.Value) error {
	if a.isReplay {
		return nil
	}
	relations, err := lanes.Constrain(ops.Context{Meter: t}, s.op, left, right)
	a.required = append(a.required, requirement{s.where, relations})
	return err
}

// hasLanes reports whether an attempt is under way, and any of the values differs from pass to pass.
func (t *Thread) hasLanes(values ...value.Value) bool {
	return t.attempt != nil && slices.ContainsFunc(values, lanes.Is)
}
