// Package ops gives the language's operators, indices and literals their meaning, on numbers, arrays and unknowns alike.
package ops

import (
	"math"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/script/symbolic"
	"github.com/tropic-lang/tropic/internal/script/value"
	"github.com/tropic-lang/tropic/lang/parser"
	"github.com/tropic-lang/tropic/runtime/semifield"
)

// Context is the run's meter and the semifield in force.
type Context struct {
	budget.Meter
	Field semifield.Semifield
}

type (
	// Binary is an operator with two operands.
	Binary func(c Context, a, b value.Value) (value.Value, error)
	// Unary is a prefix or postfix operator.
	Unary func(c Context, a value.Value) (value.Value, error)
)

// Binaries holds the operators that are neither logical nor comparisons.
var Binaries = map[parser.Op]Binary{
	parser.Add:           add,
	parser.Sub:           subtract,
	parser.Mul:           multiply,
	parser.EntrywiseMul:  multiplyEntries,
	parser.Div:           divide,
	parser.Mod:           modulo,
	parser.Power:         power,
	parser.TropicalAdd:   tropicalAdd,
	parser.TropicalMul:   tropicalMul,
	parser.TropicalPower: tropicalPower,
	parser.Residual:      residual,
}

// Unaries holds the prefix and postfix operators other than not.
var Unaries = map[parser.Op]Unary{
	parser.Sub:       negate,
	parser.Add:       keepSign,
	parser.Transpose: Transpose,
	parser.Conjugate: Conjugate,
	parser.Star:      Star,
	parser.Plus:      Plus,
}

// Saturate converts a whole number to an int, clamped to a size that no array reaches.
func Saturate(x float64) int {
	const most = math.MaxInt >> 10
	return int(min(max(x, -most), most))
}

func isSymbolic(a, b value.Value) bool { return symbolic.Is(a) || symbolic.Is(b) }

func shapeOf(op string, v value.Value) (value.Shape, error) {
	shape, ok := value.ShapeOf(v)
	if ok {
		return shape, nil
	}
	err := fault.New("%s needs numbers, not %s", op, v.Phrase())
	switch v.Type() {
	case "string":
		err = err.Try(`+ joins only strings; to put a value into text, write format("n = %%v", n)`)
	case "boolean":
		err = err.Try("a comparison gives a boolean; to count, write sum(1 for … if …)")
	case "solution":
		err = err.Try("take a field of it, such as .value")
	case "table":
		err = err.Try(`take a column, t.name, or several, points(t, "x", "y")`)
	case "function":
		err = err.Try("call it with arguments in parentheses")
	case "nothing":
		err = err.Try("a function gives a value only with return")
	default:
		err = err.Try("take the numbers out of it first; a column with text in it is a list")
	}
	return shape, err
}

func shapesOf(op string, a, b value.Value) (left, right value.Shape, err error) {
	if left, err = shapeOf(op, a); err == nil {
		right, err = shapeOf(op, b)
	}
	return left, right, err
}

// Broadcast returns the shape of an entrywise operation: a number goes with any shape, and otherwise shapes must agree.
func Broadcast(op string, a, b value.Value) (value.Shape, error) {
	left, right, err := shapesOf(op, a, b)
	switch {
	case err != nil || right.Rank == value.Scalar || left == right:
		return left, err
	case left.Rank == value.Scalar:
		return right, nil
	}
	mismatch := fault.New("%s cannot combine %s with %s", op, left, right)
	switch {
	case left.Size() == right.Size() && left.Rank != right.Rank:
		mismatch = mismatch.Try("a vector is a column, and differs from a matrix with one row or column; use ', M[1, :] or M[:, 1]")
	case left.Rank != right.Rank:
		mismatch = mismatch.Try("shapes must agree; to apply a vector to each row, write [P[j] - v for j in 1:rows(P)]")
	default:
		mismatch = mismatch.Try("the shapes must agree, or one side must be a number")
	}
	return left, mismatch
}

// Entrywise applies f to numbers or arrays whose shapes give shape. Where f gives NaN, the error is that of invalid.
func (c Context) Entrywise(shape value.Shape, a, b value.Value, f func(x, y float64) float64, invalid func(x, y float64) error) (value.Value, error) {
	if shape.Rank == value.Scalar {
		if z := f(a.Num, b.Num); !math.IsNaN(z) {
			return value.Number(z), nil
		}
		return value.Value{}, invalid(a.Num, b.Num)
	}
	out, err := value.NewArray(c, shape)
	if err != nil {
		return value.Value{}, err
	}
	// A number is read at the same place every time.
	left, xs, _ := value.Numbers(a)
	right, ys, _ := value.Numbers(b)
	xStep, yStep := min(int(left.Rank), 1), min(int(right.Rank), 1)
	return value.Of(out), value.InChunks(c, len(out.Data), func(lo, hi int) error {
		for i := lo; i < hi; i++ {
			if out.Data[i] = f(xs[i*xStep], ys[i*yStep]); math.IsNaN(out.Data[i]) {
				return invalid(xs[i*xStep], ys[i*yStep])
			}
		}
		return nil
	})
}

// Map applies f to each entry of a number or an array. Where f gives NaN, the error is that of invalid.
func (c Context) Map(a value.Value, f func(float64) float64, invalid func(float64) error) (value.Value, error) {
	shape, _ := value.ShapeOf(a)
	return c.Entrywise(shape, a, value.Number(0), func(x, _ float64) float64 { return f(x) }, func(x, _ float64) error { return invalid(x) })
}
