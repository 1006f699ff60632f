package builtin

import (
	"slices"

	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/script/ops"
	"github.com/tropic-lang/tropic/internal/script/symbolic"
	"github.com/tropic-lang/tropic/internal/script/value"
)

// formForUnknowns returns the form that the function declares for the unknowns among the arguments, or nil if Run is
// to have them. It refuses any unknown for which the function declares nothing.
func (c *Call) formForUnknowns() (func(*Call) (value.Value, error), error) {
	if !slices.ContainsFunc(c.Args, value.HoldsUnknown) {
		return nil, nil
	}
	if form := c.formForChoice(); form != nil {
		return form, nil
	}
	f := c.Func
	for i, arg := range c.Args {
		isDeclared := f.Carries || (f.Symbolic != nil && symbolic.Is(arg)) || (f.Chosen != nil && ops.IsChosen(arg))
		if !isDeclared && value.HoldsUnknown(arg) {
			return nil, c.errUnknown(i)
		}
	}
	switch {
	case f.Chosen != nil && slices.ContainsFunc(c.Args, ops.IsChosen):
		return f.Chosen, nil
	case f.Symbolic != nil && slices.ContainsFunc(c.Args, symbolic.Is):
		return f.Symbolic, nil
	}
	return nil, nil
}

// errUnknown returns the error for an argument that is or holds an unknown, of which the function can make nothing.
func (c *Call) errUnknown(i int) *fault.Error { return c.Mistyped(i, "a known value") }
