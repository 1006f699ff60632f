package hostvalue

import (
	"context"
	"fmt"
	"reflect"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/script/builtin"
	"github.com/tropic-lang/tropic/internal/script/symbolic"
	"github.com/tropic-lang/tropic/internal/script/value"
)

type hostFunc struct {
	name                       string
	fn                         reflect.Value
	takesContext, returnsError bool
}

// Func wraps a Go function as a built-in. It may take a context first, and returns at most a value and an error.
func Func(name string, fn any) (*builtin.Func, error) {
	h := hostFunc{name: name, fn: reflect.ValueOf(fn)}
	if h.fn.Kind() != reflect.Func || h.fn.IsNil() {
		return nil, fmt.Errorf("the host function %s is a %T, not a function", name, fn)
	}
	t := h.fn.Type()
	h.takesContext = t.NumIn() > 0 && t.In(0) == reflect.TypeFor[context.Context]()
	h.returnsError = t.NumOut() > 0 && t.Out(t.NumOut()-1) == reflect.TypeFor[error]()
	if t.NumOut() > 2 || (t.NumOut() == 2 && !h.returnsError) {
		return nil, fmt.Errorf("the host function %s must return at most a value and an error, not as %s does", name, t)
	}
	f := &builtin.Func{
		Name: name, Run: h.run, Symbolic: h.refuseUnknown, Packed: builtin.AsItIs, Effects: true, Peeks: true,
	}
	f.Help = "A function of the host program: " + t.String() + "."
	for i := range t.NumIn() {
		if i > 0 || !h.takesContext {
			f.Params = append(f.Params, fmt.Sprintf("arg%d", len(f.Params)+1))
		}
	}
	if t.IsVariadic() {
		f.Params[len(f.Params)-1] += "..."
	}
	return f, nil
}

// arguments converts a script's arguments for the Go function.
func (h hostFunc) arguments(c *builtin.Call, args []value.Value) (in []reflect.Value, err error) {
	t := h.fn.Type()
	if h.takesContext {
		in = append(in, reflect.ValueOf(c.Context()))
	}
	for i, arg := range args {
		paramType := t.In(min(len(in), t.NumIn()-1))
		if t.IsVariadic() && len(in) >= t.NumIn()-1 {
			paramType = paramType.Elem()
		}
		target := reflect.New(paramType).Elem()
		if err := Decode(c, fmt.Sprintf("argument %d of %s", i+1, h.name), arg, target); err != nil {
			return nil, err
		}
		in = append(in, target)
	}
	return in, nil
}

// refuseUnknown reports the first argument that is wrong: one with an unknown, unless one before it does not fit.
func (h hostFunc) refuseUnknown(c *builtin.Call) (value.Value, error) {
	if _, err := h.arguments(c, c.Args[:slices.IndexFunc(c.Args, symbolic.Is)]); err != nil {
		return value.Value{}, err
	}
	return value.Value{}, fault.New("%s is a Go function, which cannot take an unknown", h.name).
		Try("call it on numbers, and multiply or add the result")
}

func (h hostFunc) run(c *builtin.Call) (value.Value, error) {
	in, err := h.arguments(c, c.Args)
	if err != nil {
		return value.Value{}, err
	}
	out, err := h.call(in)
	if err == nil {
		// The meter cannot see how long a Go function takes, so the context is checked after each call.
		err = c.Context().Err()
	}
	if err != nil || len(out) == 0 {
		return value.Nothing, err
	}
	return Encode(c, "the result of "+h.name, out[0].Interface())
}

func (h hostFunc) call(in []reflect.Value) (out []reflect.Value, err error) {
	const hint = "this is a function of the host program; check the arguments against its documentation"
	defer func() {
		if r := recover(); r != nil {
			cause, _ := r.(error)
			err = fault.New("%s panicked: %v", h.name, r).Try(hint).From(cause)
		}
	}()
	out = h.fn.Call(in)
	if !h.returnsError {
		return out, nil
	}
	if failure, failed := out[len(out)-1].Interface().(error); failed {
		return nil, fault.New("%s failed: %v", h.name, failure).Try(hint).From(failure)
	}
	return out[:len(out)-1], nil
}
