package interp

import (
	"context"
	"maps"
	"math/rand/v2"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/script/hostvalue"
	"github.com/tropic-lang/tropic/internal/script/value"
)

// Outcome is what a finished run leaves: its top-level variables, and what calls of its functions start from.
type Outcome struct {
	program *Program
	config  *Config
	globals []value.Value
	random  rand.PCG
	room    float64
}

// Run runs the program with a host's values for its params.
func (p *Program) Run(ctx context.Context, config *Config, inputs map[string]any) (Outcome, error) {
	t := newThread(ctx, config)
	defer t.release()
	t.library, t.globals = p.library, make([]value.Value, len(p.globals))
	for slot := range t.globals {
		t.globals[slot] = value.Unset
	}
	t.inputs = append(t.inputs, t.globals...)
	if err := p.setParams(t, inputs); err != nil {
		return Outcome{}, err
	}
	err := p.runOn(t)
	return Outcome{p, config, t.globals, t.random, t.room}, err
}

// setParams converts the inputs. An error in one points at its param.
func (p *Program) setParams(t *Thread, inputs map[string]any) (err error) {
	unused := len(inputs)
	for i := range p.params {
		param := &p.params[i]
		if x, given := inputs[param.name]; given {
			if t.inputs[param.slot], err = hostvalue.Encode(t, param.phrase, x); err != nil {
				return param.span.fail(err)
			}
			unused--
		}
	}
	if unused > 0 {
		return p.errNotAParam(inputs)
	}
	return nil
}

// errNotAParam names the first in order, so that the same mistakes always give the same error.
func (p *Program) errNotAParam(inputs map[string]any) error {
	var names []string
	for _, param := range p.params {
		names = append(names, param.name)
	}
	isParam := func(name string) bool { return slices.Contains(names, name) }
	name := slices.Min(slices.DeleteFunc(slices.Collect(maps.Keys(inputs)), isParam))
	return p.start.fail(fault.New("%s is not a param of this script", name).
		Try("declare it in the script with param %s", name).Suggest(name, names))
}

// Lookup returns a top-level variable.
func (o *Outcome) Lookup(name string) (value.Value, error) {
	return lookup(o.program.globals, o.globals, name)
}

// Freeze makes the run's values safe for [Outcome.Call].
func (o *Outcome) Freeze() { value.Freeze(o.globals...) }

// Call calls a frozen run's function, which has the given name.
// Calls may run at once, since a function cannot assign a global.
func (o *Outcome) Call(
	ctx context.Context, name string, function value.Value, args []any,
) (result value.Value, err error) {
	t := newThread(ctx, o.config)
	defer t.release()
	t.library, t.globals, t.random, t.room = o.program.library, o.globals, o.random, o.room
	call := &invocation{span: o.program.start, fromGo: true}
	if f, ok := function.Obj.(*closure); ok {
		call.span = f.span
	}
	defer t.unwind(call.span, &err)
	t.push(function)
	// Each argument is made as it is needed, so that those before it count as live.
	for _, arg := range args {
		v, err := hostvalue.Encode(t, "an argument of "+name, arg)
		if err != nil {
			return value.Value{}, call.fail(err)
		}
		t.push(v)
	}
	return t.invoke(call, 1)
}
