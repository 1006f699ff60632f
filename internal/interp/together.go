package interp

import (
	"slices"

	"github.com/tropic-lang/tropic/internal/script/lanes"
	"github.com/tropic-lang/tropic/internal/script/ops"
	"github.com/tropic-lang/tropic/internal/script/symbolic"
	"github.com/tropic-lang/tropic/internal/script/value"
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
