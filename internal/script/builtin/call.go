package builtin

import (
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/script/ops"
	"github.com/tropic-lang/tropic/internal/script/solution"
	"github.com/tropic-lang/tropic/internal/script/value"
	"github.com/tropic-lang/tropic/runtime/semifield"
)

// Call is one call of a built-in function. Its methods read argument i as a given kind, or say what is wrong with it.
type Call struct {
	Env
	Func *Func
	// Field is the semifield in force where the function was named.
	Field semifield.Semifield
	Args  []value.Value
}

func (c *Call) ops() ops.Context { return ops.Context{Meter: c.Env, Field: c.Field} }

// with returns the same call on other arguments.
func (c *Call) with(args ...value.Value) *Call {
	other := *c
	other.Args = args
	return &other
}

// Run calls the form of the function that suits the representation of the arguments.
func (c *Call) Run() (value.Value, error) {
	form, err := c.formForUnknowns()
	if err != nil {
		return value.Value{}, err
	}
	if slices.ContainsFunc(c.Args, value.MayHoldExact) {
		if v, err := c.runExactly(form != nil); err != nil || !v.IsUnset() {
			return v, err
		}
	}
	if packed := c.Func.packedForm(); form == nil && packed != nil && slices.ContainsFunc(c.Args, ops.IsPacked) {
		if v, err := packed(c); err != nil || !v.IsUnset() {
			return v, err
		}
	}
	switch _, err := c.ops().DispatchAll(c.Args); {
	case err != nil:
		return value.Value{}, err
	case form != nil:
		return form(c)
	}
	return c.Func.Run(c)
}

// Has reports whether the optional argument i was given.
func (c *Call) Has(i int) bool { return i < len(c.Args) && !c.Args[i].IsUnset() }

// Mistyped returns the error for an argument that is not what is wanted, such as "a table".
func (c *Call) Mistyped(i int, wanted string) *fault.Error {
	err := c.Func.misuse("%s needs %s for %s, not %s", c.Func.Name, wanted, c.Func.paramName(i), c.Args[i].Phrase())
	if unknown := value.UnknownIn(c.Args[i]); unknown != nil {
		return err.Try("%s", ops.UnknownHint(unknown))
	}
	if _, isSolution := c.Args[i].Obj.(*solution.Solution); isSolution {
		err.Hint += "; a solution's numbers are in its fields, such as .x and .value"
	}
	return err
}

// Arg reads an argument that is an object of type T, which wanted names.
func Arg[T any](c *Call, i int, wanted string) (T, error) {
	obj, ok := c.Args[i].Obj.(T)
	if !ok {
		return obj, c.Mistyped(i, wanted)
	}
	return obj, nil
}

// Text reads a string.
func (c *Call) Text(i int) (string, error) {
	s, err := Arg[value.String](c, i, "a string")
	return string(s), err
}

// OptionalText reads a string, which is empty unless it is given.
func (c *Call) OptionalText(i int) (string, error) {
	if !c.Has(i) {
		return "", nil
	}
	return c.Text(i)
}

// Flag reads an optional boolean, which is false unless it is given.
func (c *Call) Flag(i int) (bool, error) {
	if !c.Has(i) {
		return false, nil
	}
	flag, err := Arg[value.Bool](c, i, "true or false")
	return bool(flag), err
}

// Names reads one name, or a list of them.
func (c *Call) Names(i int) (names []string, err error) {
	items := []value.Value{c.Args[i]}
	if list, ok := c.Args[i].Obj.(*value.List); ok && list.Len() > 0 {
		items = list.Items
	}
	for _, item := range items {
		name, ok := item.Obj.(value.String)
		if !ok {
			return nil, c.Mistyped(i, "a name in quotes, or a list of them,")
		}
		names = append(names, string(name))
	}
	return names, c.Work(len(names))
}

// Whole reads a whole number that is at least least.
func (c *Call) Whole(i, least int) (int, error) {
	v := value.AsCount(c.Args[i])
	if !v.IsNumber() || v.Num != math.Floor(v.Num) || v.Num < float64(least) || math.IsInf(v.Num, 0) {
		return 0, c.Mistyped(i, "a whole number from "+value.FormatNumber(float64(least)))
	}
	return ops.Saturate(v.Num), nil
}

// Dense reads a number or an array.
func (c *Call) Dense(i int) (value.Dense, error) {
	if dense, ok := value.AsDense(c.Args[i]); ok {
		return dense, nil
	}
	err := c.Mistyped(i, "numbers")
	if _, isList := c.Args[i].Obj.(*value.List); isList {
		err = err.Try("a list holds something other than numbers; " +
			"a table's column is one when most of its cells are text, and number(…) reads text such as $5 or 20%%")
	}
	return value.Dense{}, err
}

// Vector reads a vector.
func (c *Call) Vector(i int) ([]float64, error) {
	if a, ok := c.Args[i].Obj.(*value.Array); ok && a.Rank == value.Vector {
		return a.Data, nil
	}
	return nil, c.Mistyped(i, "a vector")
}

// Square reads a square matrix.
func (c *Call) Square(i int) (semifield.Matrix, error) {
	if a, ok := c.Args[i].Obj.(*value.Array); ok && a.Rank == value.Matrix && a.Rows == a.Cols {
		return a.AsMatrix(), nil
	}
	return semifield.Matrix{}, c.notMatrix(i, "a square matrix")
}
