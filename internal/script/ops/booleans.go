package ops

import (
	"slices"

	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/script/symbolic"
	"github.com/tropic-lang/tropic/internal/script/value"
	"github.com/tropic-lang/tropic/lang/parser"
)

// This file lets booleans count as 1 and 0 in sums and products.

// counting returns the operator for operands that may also be booleans, or lists of them.
func counting(op *binary) Binary {
	return func(c Context, a, b value.Value) (_ value.Value, err error) {
		c.hasBooleans = AreBooleans(a) || AreBooleans(b)
		if a, err = AsNumbers(c, a); err != nil {
			return a, err
		}
		if b, err = AsNumbers(c, b); err != nil {
			return b, err
		}
		return op.apply(c, a, b)
	}
}

// countingSign is [counting] for a sign.
func countingSign(op Unary) Unary {
	return func(c Context, a value.Value) (value.Value, error) {
		a, err := AsNumbers(c, a)
		if err != nil {
			return a, err
		}
		if symbolic.IsSelection(a) {
			return OfEachSelected(c, a, op)
		}
		return op(c, a)
	}
}

// AreBooleans reports whether v is a boolean, or starts as a list of them or of rows of them does.
func AreBooleans(v value.Value) bool {
	_, isBoolean := v.Obj.(value.Bool)
	return isBoolean || IsMask(v) || isMaskOfRows(v)
}

func isMaskOfRows(v value.Value) bool {
	list, isList := v.Obj.(*value.List)
	return isList && list.Len() > 0 && IsMask(list.Items[0])
}

// AsNumbers returns 1 or 0 for a boolean, a vector for a list of them, and a matrix for a list of rows of them.
// It leaves any other value alone.
func AsNumbers(c Context, v value.Value) (value.Value, error) {
	switch obj := v.Obj.(type) {
	case value.Bool:
		if obj {
			return value.Number(1), checkNotOfArrays(v)
		}
		return value.Number(0), checkNotOfArrays(v)
	case value.Unknown:
		return c.truthOf(v)
	case *value.List:
		if AreUnknownBooleans(v) {
			return c.truthOf(v)
		}
		if IsMask(v) {
			return c.indicators([]value.Value{v}, value.VectorShape(obj.Len()))
		}
		if isMaskOfRows(v) {
			return c.indicators(obj.Items, value.MatrixShape(obj.Len(), obj.Items[0].Obj.(*value.List).Len()))
		}
	}
	return v, nil
}

// indicators lays lists of booleans end to end, as an array of ones and zeros.
func (c Context) indicators(masks []value.Value, shape value.Shape) (value.Value, error) {
	out, err := value.NewArray(c, shape)
	if err != nil {
		return value.Value{}, err
	}
	length := shape.Size() / len(masks)
	for i, row := range masks {
		mask, isList := row.Obj.(*value.List)
		if !isList || mask.Len() != length {
			return value.Value{}, fault.New("row %d is not a list of %s, as row 1 is",
				i+1, fault.Count(length, "boolean")).
				Try("make the rows with a comparison, as in A .> 0")
		}
		positions, err := Find(c, mask)
		if err != nil {
			return value.Value{}, err
		}
		for _, position := range positions {
			out.Data[i*length+int(position)-1] = 1
		}
	}
	return value.Of(out), nil
}

// entrywiseMistakes are the comparisons that give one result for whole arrays, where one for each entry may have been
// meant. A result's mark is its operator's position here, from 1.
var entrywiseMistakes = []parser.Op{
	parser.Equal, parser.NotEqual, parser.Less, parser.LessEqual, parser.Greater, parser.GreaterEqual, parser.Approx,
}

// MarkOf returns the mark for the result of a comparison, which keeps it out of arithmetic if an operand has entries.
func MarkOf(op parser.Op, a, b value.Value) value.Mark {
	hasEntries := func(v value.Value) bool {
		_, isList := v.Obj.(*value.List)
		return isList || symbolic.IsSelection(v) || v.HasRank(value.Vector) || v.HasRank(value.Matrix)
	}
	if !hasEntries(a) && !hasEntries(b) {
		return 0
	}
	return value.Mark(slices.Index(entrywiseMistakes, op) + 1)
}

func checkNotOfArrays(v value.Value) error {
	if v.Mark() == 0 {
		return nil
	}
	op := entrywiseMistakes[v.Mark()-1]
	each := "write ." + string(op)
	if op == parser.Approx {
		each = "write [x ≈ y for x in v]"
	}
	return fault.New("%s on an array gives one boolean for all its entries, which does not count as a number", op).
		Try("%s for a boolean for each entry; if one for all is meant, write c ? 1 : 0", each)
}
