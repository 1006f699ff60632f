// Package ops gives the language's operators, indices and literals their meaning, on numbers, arrays and
// unknowns alike.
package ops

import (
	"math"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/script/value"
	"github.com/tropic-lang/tropic/lang/parser"
	"github.com/tropic-lang/tropic/runtime/semifield"
)

// Context is the run's meter and the semifield in force.
type Context struct {
	budget.Meter
	Field semifield.Semifield
	// hasBooleans says that an operand was written as booleans, of which false absorbs inf in a product.
	hasBooleans bool
}

// Chooser is a meter that knows what the run is doing.
type Chooser interface {
	// IsChoosing reports whether the innermost running block chooses among candidates.
	IsChoosing() bool
}

// IsChoosing reports whether the operation is part of a block over candidates. Plain numbers then follow the rules of
// its model: a weight of 0 drops its term even beside inf, and the max of no items is -inf.
func (c Context) IsChoosing() bool {
	chooser, ok := c.Meter.(Chooser)
	return ok && chooser.IsChoosing()
}

type (
	// Binary is an operator with two operands.
	Binary func(c Context, a, b value.Value) (value.Value, error)
	// Unary is a prefix or postfix operator.
	Unary func(c Context, a value.Value) (value.Value, error)
)

// Binaries holds the operators that are neither logical nor comparisons. Strings are joined by a [value.TextJoiner].
var Binaries = map[parser.Op]Binary{
	parser.Add:           counting(sum),
	parser.Sub:           counting(difference),
	parser.Mul:           counting(product),
	parser.EntrywiseMul:  counting(entrywiseProduct),
	parser.Div:           quotient.apply,
	parser.Mod:           remainder.apply,
	parser.Fraction:      makeFraction,
	parser.Power:         power.apply,
	parser.TropicalAdd:   tropicalSum.apply,
	parser.TropicalMul:   tropicalMultiply,
	parser.TropicalPower: tropicalPower,
	parser.Residual:      residuate,
}

// Unaries holds the prefix and postfix operators other than not.
var Unaries = map[parser.Op]Unary{
	parser.Sub:       countingSign(negation.apply),
	parser.Add:       countingSign(keepSign),
	parser.Transpose: transposition.apply,
	parser.Conjugate: conjugate.apply,
	parser.Star:      star.apply,
	parser.Plus:      ofSquare("the plus closure", 1, semifield.Semifield.Plus).withExact(plusExactly).apply,
}

var star = ofSquare("the Kleene star", 1, semifield.Semifield.Star).withPacked(starOfPacked).withExact(starExactly)

// Saturate converts a whole number to an int, clamped to a size that no array reaches.
func Saturate(x float64) int {
	const most = math.MaxInt >> 10
	return int(min(max(x, -most), most))
}
