package symbolic

import (
	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/script/value"
	"github.com/tropic-lang/tropic/internal/solve/expr"
)

// In w * distance + h, nothing sees the distance or the product again. So the weights and the addends are written into
// the distance's own node, and not into copies of it. With copies, BenchmarkSmallBlockFromGo takes about 14% longer.

// AddInPlace is [Add] for a temporary, which nothing else may hold. It returns [value.Unset] if the operands do not
// suit it.
func AddInPlace(meter budget.Meter, temporary, other value.Value) (value.Value, error) {
	f, addends, ok := ownedAndNumbers(temporary, other)
	if !ok || !f.isPlainlyFinite() {
		return value.Unset, nil
	}
	f.parts[0].ShiftInPlace(addends)
	return finish(meter, f, nil)
}

// MultiplyInPlace is the same for [Multiply].
func MultiplyInPlace(meter budget.Meter, temporary, other value.Value) (value.Value, error) {
	f, weights, ok := ownedAndNumbers(temporary, other)
	if !ok || weights.Is(0) {
		return value.Unset, nil
	}
	if lo, hi := weights.Range(f.Size()); lo < 0 || !isFinite(lo, hi) {
		return value.Unset, nil
	}
	f.parts[0].ScaleInPlace(weights)
	return finish(meter, f, nil)
}

// ownedAndNumbers returns the operands if the first owns its part, and the second has a number for each of its entries.
func ownedAndNumbers(a, b value.Value) (f *Form, numbers expr.Column, ok bool) {
	if f, ok = a.Obj.(*Form); !ok || !f.ownsPart {
		return nil, numbers, false
	}
	shape, numbers, ok := numbersOf(b)
	return f, numbers, ok && (shape.Rank == value.Scalar || shape == f.Shape)
}
