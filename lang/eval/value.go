package eval

import (
	"context"
	"fmt"
	"reflect"
	"slices"
	"sync/atomic"
	"time"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/interp"
	"github.com/tropic-lang/tropic/internal/script/hostvalue"
	"github.com/tropic-lang/tropic/internal/script/ops"
	"github.com/tropic-lang/tropic/internal/script/value"
)

// Value is a script's value. It does not change, and unless it holds a function it can be passed to another run.
//
// A solution works out some fields when they are first read, so reading a Value is work too. It has the limits of the
// run that made the value, and as much time again as that run's context allowed.
type Value struct {
	carrier
	limits *runLimits
}

type carrier = hostvalue.Carrier

// held returns the value inside. The zero Value holds the number 0.
func (v Value) held() value.Value { return hostvalue.Carried(v) }

// export wraps a value that its run may still hold.
func export(v value.Value, limits *runLimits) Value {
	value.Freeze(v)
	return Value{hostvalue.Carry(v), limits}
}

// runLimits are the limits of the run that made a value.
type runLimits struct {
	config    *interp.Config
	ctx       context.Context
	allowance time.Duration
	// running is set while the run waits for its show function, so that the run's own context still applies.
	running atomic.Bool
}

func limitsOf(t *interp.Thread) *runLimits { return newLimits(t.Context(), t.Config()) }

func newLimits(ctx context.Context, config *interp.Config) *runLimits {
	l := &runLimits{config: config, ctx: ctx}
	if deadline, ok := l.ctx.Deadline(); ok {
		l.allowance = time.Until(deadline)
	}
	return l
}

// unattached holds the limits of a value that no run made.
var unattached = &interp.Config{MaxMemory: defaultMemory}

func (v Value) metered(work func(budget.Meter) error) error {
	ctx, config := context.Background(), unattached
	if v.limits != nil {
		config = v.limits.config
		if v.limits.running.Load() {
			ctx = v.limits.ctx
		} else if v.limits.allowance > 0 {
			var cancel context.CancelFunc
			ctx, cancel = context.WithTimeout(ctx, v.limits.allowance)
			defer cancel()
		}
	}
	return public(interp.Metered(ctx, config, work))
}

// Type returns what the built-in function type would: "number", "matrix", "solution" and so on.
func (v Value) Type() string { return v.held().Type() }

// Decode stores the value in what target points to.
func (v Value) Decode(target any) error { return v.decode("the value", target) }

func (v Value) decode(name string, target any) error {
	pointer := reflect.ValueOf(target)
	if pointer.Kind() != reflect.Pointer || pointer.IsNil() {
		return fmt.Errorf("cannot decode %s into a %T: pass a pointer that is not nil", name, target)
	}
	return v.metered(func(meter budget.Meter) error { return hostvalue.Decode(meter, name, v.held(), pointer.Elem()) })
}

// Fields returns the names that can follow a dot: a record's or a solution's fields, or a table's columns.
func (v Value) Fields() []string {
	if fielder, ok := v.held().Obj.(value.Fielder); ok {
		return slices.Clone(fielder.FieldNames())
	}
	return nil
}

// Field returns one of the [Value.Fields].
func (v Value) Field(name string) (Value, error) {
	var field value.Value
	err := v.metered(func(meter budget.Meter) (err error) {
		field, err = ops.Field(ops.Context{Meter: meter}, v.held(), name)
		return err
	})
	return Value{hostvalue.Carry(field), v.limits}, err
}

// Text returns the value as a script shows it. Abridging leaves out the middle of large arrays.
func (v Value) Text(abridge bool) (text string, err error) {
	err = v.metered(func(meter budget.Meter) (err error) {
		text, err = value.Format(meter, v.held(), abridge)
		return err
	})
	return text, err
}

// String returns the abridged text, or why there is none.
func (v Value) String() string {
	text, err := v.Text(true)
	if err != nil {
		return fmt.Sprintf("<%s: %v>", v.Type(), err)
	}
	return text
}

// MarshalJSON returns the value as the command's --json flag shows it.
func (v Value) MarshalJSON() (data []byte, err error) {
	err = v.metered(func(meter budget.Meter) error {
		text, err := value.JSON(meter, v.held())
		data = []byte(text)
		return err
	})
	return data, err
}
