package interp

import (
	"cmp"
	"slices"

	"github.com/tropic-lang/tropic/internal/script/lanes"
	"github.com/tropic-lang/tropic/internal/script/ops"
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
	*side
	// pass is what the side's counter held when it was stated.
	pass      int
	relations []*symbolic.Relation
}

// itemsTogether returns what the loop runs over, for an attempt. It fails when the passes are few.
func (h loopHead) itemsTogether(t *Thread) (value.Value, error) {
	all, err := h.items(t)
	if err != nil || lanes.Count(all) < leastTogether {
		return value.Value{}, lanes.ErrApart
	}
	value.Share(all)
	return all, nil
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
func comprehensionTogether(
	e *parser.Comprehension, head loopHead, filter cond, entry expr,
) func(*Thread) (value.Value, bool) {
	if len(e.Loops) != 1 {
		return func(*Thread) (value.Value, bool) { return value.Value{}, false }
	}
	return func(t *Thread) (v value.Value, ok bool) {
		ok = t.try(&attempt{}, func() error {
			all, err := head.itemsTogether(t)
			if err == nil && filter != nil {
				all, err = t.filtered(all, head.target, filter)
			}
			if err == nil {
				all, err = lanes.Over(ops.Context{Meter: t}, all)
			}
			if err != nil {
				return err
			}
			*head.target.address(t) = all
			if v, err = entry(t); err == nil {
				v, err = lanes.Vector(v)
			}
			return err
		})
		return symbolic.AsTerms(v), ok && symbolic.Is(v)
	}
}

// filtered returns the items that pass the test, which sees them one by one.
func (t *Thread) filtered(all value.Value, target destination, test cond) (value.Value, error) {
	t.push(all)
	count := lanes.Count(all)
	if err := t.Reserve(8 * float64(count)); err != nil {
		return all, err
	}
	kept := make([]float64, 0, count)
	for i := range count {
		item, err := t.itemOf(all, i)
		if err != nil {
			return all, err
		}
		*target.address(t) = item
		holds, err := test(t)
		if err := cmp.Or(err, t.tick()); err != nil {
			return all, err
		}
		if holds {
			kept = append(kept, float64(i+1))
		}
	}
	if len(kept) < leastTogether {
		return all, lanes.ErrApart
	}
	return ops.Index(ops.Context{Meter: t}, all, value.VectorOf(kept))
}

// constrain notes one comparison of a constraint.
func (a *attempt) constrain(t *Thread, s *side, left, right value.Value) error {
	if a.isReplay {
		return nil
	}
	relations, err := lanes.Constrain(ops.Context{Meter: t}, s.op, left, right)
	a.required = append(a.required, requirement{s, int(t.stack[t.base+s.counter].Num), relations})
	return err
}

// mayCompare is false in an attempt for values that could hide lanes.
func (t *Thread) mayCompare(a, b value.Value) bool {
	isPlain := func(v value.Value) bool {
		_, isText := v.Obj.(value.String)
		return isText || v.IsNumber()
	}
	return t.attempt == nil || (isPlain(a) && isPlain(b))
}

// hasLanes reports whether an attempt is under way, and any of the values differs from pass to pass.
func (t *Thread) hasLanes(values ...value.Value) bool {
	return t.attempt != nil && slices.ContainsFunc(values, lanes.Is)
}
