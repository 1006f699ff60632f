package ops

import (
	"math"

	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/script/symbolic"
	"github.com/tropic-lang/tropic/internal/script/value"
)

// undefined returns the error maker for an operator that has given NaN.
func undefined(op string) func(x, y float64) error {
	return func(x, y float64) error {
		err := fault.New("%s %s %s is not a number", value.FormatNumber(x), op, value.FormatNumber(y))
		switch {
		case (y == 0 && (op == "/" || op == "%")) || (x == 0 && op == "^"):
			return fault.New("division by zero").Try("test the divisor first, or write inf where infinity is meant")
		case op == "^":
			return fault.New("(%s)^%s is not a real number", value.FormatNumber(x), value.FormatNumber(y)).Try("only whole powers take a negative base")
		case op == "+" || op == "-":
			return err.Try("use ⊗, where the semifield's zero absorbs, or leave out the infinite entries")
		}
		return err.Try("leave out the infinite entries first")
	}
}

func add(c Context, a, b value.Value) (value.Value, error) {
	left, leftIsText := a.Obj.(value.String)
	if right, rightIsText := b.Obj.(value.String); leftIsText && rightIsText {
		if err := c.Reserve(16 + float64(len(left)+len(right))); err != nil {
			return value.Value{}, err
		}
		return value.Of(left + right), nil
	}
	shape, err := Broadcast("+", a, b)
	switch {
	case err != nil:
		return value.Value{}, err
	case isSymbolic(a, b):
		return symbolic.Add(c.Meter, a, b, false)
	}
	return c.Entrywise(shape, a, b, func(x, y float64) float64 { return x + y }, undefined("+"))
}

func subtract(c Context, a, b value.Value) (value.Value, error) {
	shape, err := Broadcast("-", a, b)
	switch {
	case err != nil:
		return value.Value{}, err
	case isSymbolic(a, b):
		return symbolic.Add(c.Meter, a, b, true)
	}
	return c.Entrywise(shape, a, b, func(x, y float64) float64 { return x - y }, undefined("-"))
}

func multiply(c Context, a, b value.Value) (value.Value, error) {
	left, right, err := shapesOf("*", a, b)
	if err != nil {
		return value.Value{}, err
	}
	if max(left.Rank, right.Rank) == value.Matrix && min(left.Rank, right.Rank) != value.Scalar {
		return value.Value{}, fault.New("* between %s and %s could mean several things", left, right).
			Try("write ⊗ or (*) for the tropical product, .* for the entrywise one, or [sum(A[i] * x) for i in 1:rows(A)] for the ordinary one")
	}
	return c.product("*", a, b)
}

func multiplyEntries(c Context, a, b value.Value) (value.Value, error) { return c.product(".*", a, b) }

func (c Context) product(op string, a, b value.Value) (value.Value, error) {
	shape, err := Broadcast(op, a, b)
	switch {
	case err != nil:
		return value.Value{}, err
	case isSymbolic(a, b):
		return symbolic.Multiply(c.Meter, a, b)
	}
	return c.Entrywise(shape, a, b, func(x, y float64) float64 { return x * y }, undefined(op))
}

// Quotient is x / y, or NaN when y is 0.
func Quotient(x, y float64) float64 {
	if y == 0 {
		return math.NaN()
	}
	return x / y
}

func divide(c Context, a, b value.Value) (value.Value, error) {
	shape, err := Broadcast("/", a, b)
	switch {
	case err != nil:
		return value.Value{}, err
	case symbolic.Is(b):
		return value.Value{}, fault.New("division by an unknown is not convex and piecewise linear").
			Try("multiply the constraint through by it; for ratios of positive unknowns, write x ⊗ y^- under using maxtimes")
	case symbolic.Is(a):
		reciprocal, err := divide(c, value.Number(1), b)
		if err != nil {
			return value.Value{}, err
		}
		return symbolic.Multiply(c.Meter, a, reciprocal)
	}
	return c.Entrywise(shape, a, b, Quotient, undefined("/"))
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

func modulo(c Context, a, b value.Value) (value.Value, error) {
	shape, err := Broadcast("%", a, b)
	switch {
	case err != nil:
		return value.Value{}, err
	case isSymbolic(a, b):
		return value.Value{}, fault.New("%% of an unknown is not convex").Try("unknowns are real numbers; round the answer afterwards")
	}
	return c.Entrywise(shape, a, b, Remainder, undefined("%"))
}

func power(c Context, a, b value.Value) (value.Value, error) {
	shape, err := Broadcast("^", a, b)
	switch {
	case err != nil:
		return value.Value{}, err
	case shape.Rank == value.Matrix:
		return value.Value{}, fault.New("^ is the ordinary power, which a matrix does not have here").
			Try("write ^⊗ or (^) for the tropical power, A^- for the conjugate, or A .* A for entrywise squares")
	case symbolic.Is(a) && b == value.Number(1):
		return a, nil
	case isSymbolic(a, b):
		return value.Value{}, fault.New("a power of an unknown is a product of unknowns, which is not piecewise linear").
			Try("use abs in place of a square, or ^⊗ for the tropical power")
	}
	return c.Entrywise(shape, a, b, func(x, y float64) float64 {
		if x == 0 && y < 0 {
			return math.NaN()
		}
		return math.Pow(x, y)
	}, undefined("^"))
}

func negate(c Context, a value.Value) (value.Value, error) {
	if _, err := shapeOf("-", a); err != nil {
		return value.Value{}, err
	}
	if symbolic.Is(a) {
		return symbolic.Negate(c.Meter, a)
	}
	return c.Map(a, func(x float64) float64 { return -x }, nil)
}

func keepSign(_ Context, a value.Value) (value.Value, error) {
	_, err := shapeOf("+", a)
	return a, err
}

// Transpose returns a'.
func Transpose(c Context, a value.Value) (value.Value, error) {
	shape, err := shapeOf("'", a)
	switch {
	case err != nil || shape.Rank == value.Scalar:
		return a, err
	case symbolic.Is(a):
		return symbolic.Transpose(c.Meter, a)
	}
	_, data, _ := value.Numbers(a)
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
