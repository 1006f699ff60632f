package ops

import (
	"errors"
	"math"

	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/script/fraction"
	"github.com/tropic-lang/tropic/internal/script/symbolic"
	"github.com/tropic-lang/tropic/internal/script/value"
)

// The ordinary operators, each with what it does to two floats, its form for unknowns and its exact form.
var (
	sum = entrywiseOp("+", func(x, y float64) float64 { return x + y }, addUnknowns(false)).
		withExact(eachPair((*fraction.Calculator).Add))
	difference = entrywiseOp("-", func(x, y float64) float64 { return x - y }, addUnknowns(true)).
			withExact(eachPair((*fraction.Calculator).Sub))
	entrywiseProduct = productOp(".*").withExact(weighExactly)
	product          = productOp("*").withShape(plainProductShape).withExact(weighExactly)
	quotient         = entrywiseOp("/", Quotient, divideUnknowns).withExact(eachPair((*fraction.Calculator).Div))
	remainder        = entrywiseOp("%", Remainder, remainderOfUnknowns).withExact(eachPair((*fraction.Calculator).Mod))
	power            = entrywiseOp("^", raise, raiseUnknowns).withShape(powerShape).withExact(raiseExactly)

	negation = &unary{
		name: "-", dense: negate, symbolic: negateUnknowns, packed: negatePacked, exact: negateExactly,
	}
	transposition = &unary{
		name: "'", dense: transpose, symbolic: transposeUnknowns, packed: transposePacked, exact: transposeExactly,
	}
)

// Max and Min give the greater and the lesser of each pair of entries.
var (
	Max Binary = entrywiseOp("max", func(x, y float64) float64 { return max(x, y) }, extremeOfUnknowns(false)).
		withExact(eachPair((*fraction.Calculator).Max)).apply
	Min Binary = entrywiseOp("min", func(x, y float64) float64 { return min(x, y) }, extremeOfUnknowns(true)).
		withExact(eachPair((*fraction.Calculator).Min)).apply
)

// Angle gives the angle of each point, from y and x without unknowns. Adding 0 turns -0, which prints as 0, into 0.
var Angle Binary = entrywiseOp("atan", func(y, x float64) float64 { return math.Atan2(y+0, x+0) }, nil).apply

// ErrUndefined is wrapped by the error for a result that is not a number, such as inf - inf.
var ErrUndefined = errors.New("the result is not a number")

// undefined returns the function that explains why an operator has given NaN.
func undefined(op string) func(x, y float64) error {
	return func(x, y float64) error {
		err := fault.New("%s %s %s is not a number", value.FormatNumber(x), op, value.FormatNumber(y)).
			From(ErrUndefined)
		switch {
		case (y == 0 && (op == "/" || op == "%")) || (x == 0 && op == "^"):
			return fault.New("division by zero").Try("test the divisor first, or write inf where infinity is meant")
		case op == "^":
			return fault.New("(%s)^%s is not a real number", value.FormatNumber(x), value.FormatNumber(y)).
				Try("only whole powers take a negative base")
		case op == "+" || op == "-":
			return err.Try("use ⊗, where the semifield's zero absorbs, or leave out the infinite entries")
		}
		return err.Try("leave out the infinite entries first")
	}
}

func addUnknowns(subtracting bool) symbolicBinary {
	return func(c Context, a, b value.Value, _ value.Shape) (value.Value, error) {
		return symbolic.Add(c.Meter, a, b, subtracting)
	}
}

func extremeOfUnknowns(least bool) symbolicBinary {
	return func(c Context, a, b value.Value, _ value.Shape) (value.Value, error) {
		return symbolic.Greater(c.Meter, a, b, least)
	}
}

// productOp returns an ordinary product, entry by entry.
func productOp(name string) *binary {
	op := entrywiseOp(name, func(x, y float64) float64 { return x * y }, multiplyUnknowns)
	strict := op.dense
	op.dense = func(c Context, a, b value.Dense, shape value.Shape) (value.Value, error) {
		if c.hasBooleans || c.IsChoosing() {
			return c.entrywise(a, b, shape, symbolic.Weigh, nil)
		}
		return strict(c, a, b, shape)
	}
	return op
}

func plainProductShape(op string, a, b value.Value) (value.Shape, error) {
	left, right, err := shapesOf(op, a, b)
	if err == nil && max(left.Rank, right.Rank) == value.Matrix && min(left.Rank, right.Rank) != value.Scalar {
		return left, fault.New("* between %s and %s could mean several things", left, right).
			Try("write ⊗ or (*) for the tropical product, .* for the entrywise one, " +
				"or [sum(A[i] * x) for i in 1:rows(A)] for the ordinary one")
	}
	return broadcast(op, a, b)
}

func multiplyUnknowns(c Context, a, b value.Value, _ value.Shape) (value.Value, error) {
	return symbolic.Multiply(c.Meter, a, b)
}

// Quotient is x / y, or NaN when y is 0.
func Quotient(x, y float64) float64 {
	if y == 0 {
		return math.NaN()
	}
	return x / y
}

func divideUnknowns(c Context, a, b value.Value, _ value.Shape) (value.Value, error) {
	divisor, ok := value.AsDense(b)
	if !ok {
		return value.Value{}, fault.New("division by an unknown is not convex and piecewise linear").
			Try("multiply the constraint through by it; " +
				"for ratios of positive unknowns, write x ⊗ y^- under using maxtimes")
	}
	reciprocal, err := c.Map(divisor,
		func(y float64) float64 { return Quotient(1, y) },
		func(y float64) error { return undefined("/")(1, y) })
	if err != nil {
		return value.Value{}, err
	}
	return symbolic.Multiply(c.Meter, a, reciprocal)
}

// Remainder is x % y with the sign of y, or NaN when there is none.
func Remainder(x, y float64) float64 {
	var r float64
	if i, k := int64(x), int64(y); float64(i) == x && float64(k) == y && k > 0 && math.Abs(x) < 1<<53 {
		r = float64(i % k)
	} else {
		r = math.Mod(x, y)
	}
	if r != 0 && (r < 0) != (y < 0) {
		return r + y
	}
	return r
}

func remainderOfUnknowns(Context, value.Value, value.Value, value.Shape) (value.Value, error) {
	return value.Value{}, fault.New("%% of an unknown is not convex").
		Try("unknowns are real numbers; round the answer afterwards")
}

func raise(x, y float64) float64 {
	if x == 0 && y < 0 {
		return math.NaN()
	}
	return math.Pow(x, y)
}

func powerShape(op string, a, b value.Value) (value.Shape, error) {
	shape, err := broadcast(op, a, b)
	if err == nil && shape.Rank == value.Matrix {
		err = fault.New("^ is the ordinary power, which a matrix does not have here").
			Try("write ^⊗ or (^) for the tropical power, A^- for the conjugate, or A .* A for entrywise squares")
	}
	return shape, err
}

func raiseUnknowns(c Context, a, b value.Value, _ value.Shape) (value.Value, error) {
	switch b {
	case value.Number(1):
		return a, nil
	case value.Number(2):
		return symbolic.Square(c.Meter, a)
	case value.Number(0.5):
		return symbolic.Sqrt(c.Meter, a)
	}
	return value.Value{}, fault.New("this power of an unknown is a product of unknowns, and not part of a distance").
		Try("only squares under sqrt may be used; write abs or euclidean for a distance, or ^⊗ for the tropical power")
}

func negate(c Context, a value.Dense) (value.Value, error) {
	return c.Map(a, func(x float64) float64 { return -x }, nil)
}

func negateUnknowns(c Context, a value.Value) (value.Value, error) {
	negated := func() (value.Value, error) { return symbolic.Negate(c.Meter, a) }
	if symbolic.IsOfChoice(a) {
		return OfEachEntry(c, a, func(x float64) float64 { return -x }, symbolic.Monotone, negated)
	}
	return negated()
}

func keepSign(_ Context, a value.Value) (value.Value, error) {
	_, err := shapeOf("+", a)
	return a, err
}

func transposeUnknowns(c Context, a value.Value) (value.Value, error) {
	if a.HasRank(value.Scalar) {
		return a, nil
	}
	return symbolic.Transpose(c.Meter, a)
}

func transpose(c Context, a value.Dense) (value.Value, error) {
	shape, data := a.Shape(), a.Entries()
	if shape.Rank == value.Scalar {
		return value.Number(data[0]), nil
	}
	out, err := value.NewArray(c, shape.Transposed())
	if err != nil {
		return value.Value{}, err
	}
	// Bands of rows keep the writes within a few cache lines.
	const band = 16
	for top := 0; top < shape.Rows && err == nil; top += band {
		bottom := min(top+band, shape.Rows)
		err = value.InChunks(c, shape.Cols, func(lo, hi int) error {
			for j := lo; j < hi; j++ {
				for i := top; i < bottom; i++ {
					out.Data[j*shape.Rows+i] = data[i*shape.Cols+j]
				}
			}
			return c.Work(band * (hi - lo))
		})
	}
	return value.Of(out), err
}
