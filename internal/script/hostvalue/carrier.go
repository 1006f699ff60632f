package hostvalue

import (
	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/script/value"
)

// Carrier holds a frozen value. A public type that embeds it can be passed to a script, and shows
// nothing of the value's type.
type Carrier struct{ held value.Value }

type carrier interface{ carried() value.Value }

func (c Carrier) carried() value.Value { return c.held }

// Carry wraps v.
func Carry(v value.Value) Carrier { return Carrier{v} }

// Carried unwraps a Carrier, or a type that embeds one.
func Carried[C carrier](c C) value.Value { return c.carried() }

func (e *encoder) carried(v value.Value) (value.Value, error) {
	hasFunction := false
	bytes := value.Inspect(func(obj value.Object) {
		if _, ok := obj.(value.Function); ok {
			hasFunction = true
		}
	}, v)
	if hasFunction {
		return value.Value{}, mistake(fault.New("holds a function, which belongs to the run that defined it").
			Try("define the function in this script too"))
	}
	return v, e.take(bytes)
}
