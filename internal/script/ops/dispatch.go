package ops

import (
	"math"

	"github.com/tropic-lang/tropic/internal/script/symbolic"
	"github.com/tropic-lang/tropic/internal/script/value"
)

// Representation says which form of an operator, an index or a built-in function its operands call for.
type Representation uint8

const (
	// Dense is for operands without unknowns, in which each array is a [value.Array]. Every operation has this form.
	Dense Representation = iota
	// Symbolic is for operands of which one at least depends on unknowns.
	Symbolic
)

// Dispatch returns the representation of the operands. It replaces each packed array among them by the dense one, and
// exact numbers by their floats, so that an operation needs no form for those.
func (c Context) Dispatch(operands ...*value.Value) (Representation, error) {
	representation := Dense
	for _, v := range operands {
		switch obj := v.Obj.(type) {
		case nil, *value.Array:
		case *symbolic.Form:
			representation = Symbolic
		case value.Packed, *value.Exact:
			dense, err := obj.(value.Exporter).Export(c.Meter)
			if err != nil {
				return Dense, err
			}
			*v = dense
		}
	}
	return representation, nil
}

// DispatchAll is [Context.Dispatch] for a list of operands.
func (c Context) DispatchAll(operands []value.Value) (Representation, error) {
	all := Dense
	for i := range operands {
		if operands[i].IsNumber() {
			continue
		}
		one, err := c.Dispatch(&operands[i])
		if err != nil {
			return Dense, err
		}
		all = max(all, one)
	}
	return all, nil
}

// binary is an operator on two operands that have shapes, with a form for each representation.
// The only unknowns that have shapes are expressions, and it refuses them unless it has a symbolic form.
type binary struct {
	name string
	// shape checks the operands, and returns the shape of the result.
	shape    func(name string, a, b value.Value) (value.Shape, error)
	dense    denseBinary
	symbolic symbolicBinary
	// packed, if set, is tried first when an operand is packed. It may return [Declined].
	packed func(c Context, op *binary, a, b value.Value, shape value.Shape) (value.Value, error)
	// exact, if set, is tried before any other on operands that stay exact.
	exact exactBinary
	// number, if set, is a quicker form for two numbers. If it gives NaN, the dense form says why.
	number func(x, y float64) float64
	// isOrdinary says that the operator is number on each pair of entries, whatever the semifield.
	isOrdinary bool
}

type (
	denseBinary    func(c Context, a, b value.Dense, shape value.Shape) (value.Value, error)
	symbolicBinary func(c Context, a, b value.Value, shape value.Shape) (value.Value, error)
)

// withShape returns the operator with another check of its operands.
func (op binary) withShape(shape func(name string, a, b value.Value) (value.Shape, error)) *binary {
	op.shape = shape
	return &op
}

func (op *binary) apply(c Context, a, b value.Value) (value.Value, error) {
	if op.number != nil && a.IsNumber() && b.IsNumber() {
		if z := op.number(a.Num, b.Num); !math.IsNaN(z) {
			return value.Number(z), nil
		}
	}
	if op.isOrdinary && (symbolic.IsSelection(a) || symbolic.IsSelection(b)) {
		return OfSelected(c, a, b, op.apply)
	}
	shape, err := op.shape(op.name, a, b)
	if err != nil {
		return value.Value{}, err
	}
	if a.IsExact() || b.IsExact() {
		return op.applyToExact(c, a, b, shape)
	}
	if op.packed != nil && (IsPacked(a) || IsPacked(b)) {
		if v, err := op.packed(c, op, a, b, shape); err != nil || !v.IsUnset() {
			return v, err
		}
	}
	switch representation, err := c.Dispatch(&a, &b); {
	case err != nil:
		return value.Value{}, err
	case representation == Symbolic && op.isOrdinary && (symbolic.IsOfChoice(a) || symbolic.IsOfChoice(b)):
		return op.ofChoice(c, a, b, shape)
	case representation == Symbolic && op.symbolic == nil:
		return value.Value{}, refuseUnknowns(op.name, a, b)
	case representation == Symbolic:
		return op.symbolic(c, a, b, shape)
	}
	return op.dense(c, value.MustDense(a), value.MustDense(b), shape)
}

// unary is an operator on one operand that has a shape, with a form for each representation.
type unary struct {
	name     string
	dense    func(c Context, a value.Dense) (value.Value, error)
	symbolic Unary
	// packed, if set, is tried first on a packed operand. It may return [Declined].
	packed Unary
	exact  exactUnary
}

// withPacked returns the operator with a packed form.
func (op unary) withPacked(packed Unary) *unary {
	op.packed = packed
	return &op
}

func (op *unary) apply(c Context, a value.Value) (value.Value, error) {
	if _, err := shapeOf(op.name, a); err != nil {
		return value.Value{}, err
	}
	if a.IsExact() && op.exact != nil {
		j, err := c.exactJob(a)
		if err != nil {
			return value.Value{}, err
		}
		return op.exact(j, op)
	}
	if op.packed != nil && IsPacked(a) {
		if v, err := op.packed(c, a); err != nil || !v.IsUnset() {
			return v, err
		}
	}
	switch representation, err := c.Dispatch(&a); {
	case err != nil:
		return value.Value{}, err
	case representation == Symbolic && op.symbolic == nil:
		return value.Value{}, refuseUnknowns(op.name, a)
	case representation == Symbolic:
		return op.symbolic(c, a)
	}
	return op.dense(c, value.MustDense(a))
}
