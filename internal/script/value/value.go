// Package value defines what scripts compute with, and how it is shown.
//
// Values behave as copies. An array, list or record is changed in place only while it is owned: made by an indexed
// assignment or by one that appends, and held by that one variable since. Whatever keeps a value beyond the current
// expression calls [Share].
package value

import (
	"errors"
	"fmt"

	"github.com/tropic-lang/tropic/internal/base/budget"
)

// Value is the number Num if Obj is nil, and otherwise the object. A number is never NaN.
// Beside a boolean or an unknown, Num holds its [Mark].
type Value struct {
	Num float64
	Obj Object
}

// Object is any value but a number. Its dynamic type must be comparable.
type Object interface {
	// Type is the name that the built-in type gives.
	Type() string
}

// Interfaces that an [Object] may add.
type (
	// Holder is an object that holds memory.
	Holder interface {
		// Measure returns the object's own bytes and visits the values inside it.
		Measure(visit func(Value)) float64
	}
	// Fielder has fields, read as x.name or x["name"].
	Fielder interface {
		Field(meter budget.Meter, name string) (Value, error)
		FieldNames() []string
	}
	// Sequence can be counted, indexed and looped over. Positions count from 0 and are in range.
	Sequence interface {
		Len() int
		At(meter budget.Meter, i int) (Value, error)
		Select(meter budget.Meter, positions []int) (Value, error)
	}
	// Describer has its own text for a person to read.
	Describer interface {
		Describe(meter budget.Meter, abridge bool) (string, error)
	}
	// Exporter stands for plain data in JSON and in Go: numbers, strings, booleans, arrays, lists, records and Nothing.
	Exporter interface {
		Export(meter budget.Meter) (Value, error)
	}
	// Shaped is an array, or an expression in unknowns.
	Shaped interface {
		Dimensions() Shape
	}
	// Packed is an array that does not store every entry. It exports the [Array] that it stands for.
	Packed interface {
		Shaped
		Exporter
		// Block returns the entries in some rows and columns, counted from 0, row by row.
		Block(meter budget.Meter, rows, cols []int) ([]float64, error)
	}
	// Table has rows, and columns as its fields.
	Table interface {
		Sequence
		Fielder
	}
	// RecordView is a record whose fields are stored elsewhere, such as a table's row. It exports a [Record].
	RecordView interface {
		Exporter
		IsRecordView()
	}
	// Function is a function of the script or a built-in one.
	Function interface {
		Help() string
	}
)

// ErrAbsent is wrapped by the error for a field that [Fielder.FieldNames] lists but that turns out not to apply.
var ErrAbsent = errors.New("the field does not apply")

// Bool is a boolean.
type Bool bool

// String is text.
type String string

type (
	nothing struct{}
	unset   struct{}
)

// Nothing is what print and its like give, and null in JSON. Unset marks a variable or an argument that has no value.
var (
	Nothing = Value{Obj: nothing{}}
	Unset   = Value{Obj: unset{}}
)

// Type implements [Object].
func (Bool) Type() string { return "boolean" }

// Type implements [Object].
func (String) Type() string  { return "string" }
func (nothing) Type() string { return "nothing" }
func (unset) Type() string   { return "nothing" }

// Number returns x as a value.
func Number(x float64) Value { return Value{Num: x} }

// Int returns n as a value.
func Int(n int) Value { return Value{Num: float64(n)} }

// Boolean returns b as a value.
func Boolean(b bool) Value { return Value{Obj: Bool(b)} }

// Text returns s as a value.
func Text(s string) Value { return Value{Obj: String(s)} }

// Of returns the object as a value.
func Of(obj Object) Value { return Value{Obj: obj} }

// IsNumber reports whether v is a number.
func (v Value) IsNumber() bool { return v.Obj == nil }

// IsNothing reports whether v is [Nothing].
func (v Value) IsNothing() bool {
	_, is := v.Obj.(nothing)
	return is
}

// IsUnset reports whether v is [Unset].
func (v Value) IsUnset() bool {
	_, is := v.Obj.(unset)
	return is
}

// Type returns the name of v's kind.
func (v Value) Type() string {
	if v.Obj == nil {
		return "number"
	}
	return v.Obj.Type()
}

// Phrase names v for an error message: "a 2×3 matrix", "the number 4".
func (v Value) Phrase() string {
	switch obj := v.Obj.(type) {
	case nil:
		return "the number " + FormatNumber(v.Num)
	case String:
		if len(obj) <= 30 {
			return fmt.Sprintf("the string %q", string(obj))
		}
	case *Array:
		return obj.String()
	case *Exact:
		return obj.phrase()
	case Packed:
		return obj.Dimensions().String()
	case Shaped:
		return obj.Dimensions().String() + " that depends on an unknown"
	case nothing, unset:
		return "nothing"
	case *List, *Record:
		if HoldsUnknown(v) {
			return "a " + v.Type() + " that holds an unknown"
		}
	}
	return "a " + v.Type()
}

// Share marks v as no longer owned, so that the next change to it makes a copy.
func Share(v Value) {
	if v.Obj != nil {
		share(v.Obj)
	}
}

func share(obj Object) {
	// The flag is tested before it is written, since several runs may share a value at once.
	switch obj := obj.(type) {
	case *Array:
		if obj.owned {
			obj.owned = false
		}
	case *Exact:
		if obj.owned {
			obj.owned = false
		}
	case *Sparse:
		if obj.owned {
			obj.owned = false
		}
	case *List:
		if obj.owned {
			obj.owned = false
		}
	case *Record:
		if obj.owned {
			obj.owned = false
		}
	}
}
