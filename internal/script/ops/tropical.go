package ops

import (
	"cmp"
	"errors"
	"math"

	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/script/symbolic"
	"github.com/tropic-lang/tropic/internal/script/value"
	"github.com/tropic-lang/tropic/runtime/semifield"
)

// Symbolic returns the semifield's operators on unknowns.
func (c Context) Symbolic() symbolic.Tropical {
	return symbolic.Tropical{Meter: c.Meter, Field: c.Field}
}

// CheckDomain refuses negative numbers in the two times semifields.
func (c Context) CheckDomain(values ...value.Value) error {
	if c.Field == semifield.MaxPlus || c.Field == semifield.MinPlus {
		return nil
	}
	for _, v := range values {
		_, data, _ := value.Numbers(v)
		if err := value.InChunks(c, len(data), func(lo, hi int) error {
			for _, x := range data[lo:hi] {
				if x < 0 {
					return fault.New("%s is negative, which %s does not allow", value.FormatNumber(x), c.Field).
						Try("use maxplus or minplus for numbers of either sign; the zero of %s is %s", c.Field, value.FormatNumber(c.Field.Zero()))
				}
			}
			return nil
		}); err != nil {
			return err
		}
	}
	return nil
}

// Afford pays in advance for a job in package semifield, which polls the context but knows no other limit.
func (c Context) Afford(entries, operations float64) error {
	// The vector kernels do about this many operations in the time of one elsewhere.
	const lanes = 16
	return cmp.Or(c.Reserve(8*entries), c.Work(Saturate(operations/lanes)))
}

// AffordCubic is [Context.Afford] for a closure or a spectral function of an n×n matrix.
func (c Context) AffordCubic(n int) error {
	size := float64(n)
	return c.Afford(4*size*size, size*size*size)
}

// Explain puts an error of package semifield in the script's terms.
func Explain(err error) error {
	if errors.Is(err, semifield.ErrShape) || errors.Is(err, semifield.ErrDomain) {
		return fault.New("%v", err).Try("check the matrix against help for this function").From(err)
	}
	return err
}

func (c Context) tropicalEntrywise(shape value.Shape, a, b value.Value, f func(x, y float64) float64) (value.Value, error) {
	if err := c.CheckDomain(a, b); err != nil {
		return value.Value{}, err
	}
	return c.Entrywise(shape, a, b, f, undefined("⊗"))
}

func tropicalAdd(c Context, a, b value.Value) (value.Value, error) {
	shape, err := Broadcast("⊕", a, b)
	switch {
	case err != nil:
		return value.Value{}, err
	case isSymbolic(a, b):
		return c.Symbolic().Add(a, b)
	}
	return c.tropicalEntrywise(shape, a, b, c.Field.Add)
}

func productShape(left, right value.Shape) (value.Shape, error) {
	switch {
	case left.Rank == value.Vector && right.Rank == value.Vector:
		return left, fault.New("⊗ cannot multiply two vectors, since both are columns").
			Try("write x' ⊗ y or x^- ⊗ y for a number, x ⊗ y' for the outer product, or x + y for the entrywise max-plus product")
	case left.Cols != right.Rows:
		err := fault.New("⊗ cannot multiply %s by %s", left, right)
		if left.Rank == value.Vector {
			return left, err.Try("a vector is a column; write x' ⊗ A to use it as a row")
		}
		return left, err.Try("the left has %s and the right %s; they must be equal", fault.Count(left.Cols, "column"), fault.Count(right.Rows, "row"))
	case right.Rank == value.Vector && left.Rows == 1:
		return value.ScalarShape, nil
	case right.Rank == value.Vector:
		return value.VectorShape(left.Rows), nil
	}
	return value.MatrixShape(left.Rows, right.Cols), nil
}

func matrixOf(v value.Value) semifield.Matrix {
	shape, data, _ := value.Numbers(v)
	return semifield.Matrix{Rows: shape.Rows, Cols: shape.Cols, Data: data}
}

func shaped(shape value.Shape, m semifield.Matrix, err error) (value.Value, error) {
	if err != nil {
		return value.Value{}, Explain(err)
	}
	return value.Shaping(shape, m.Data), nil
}

func (c Context) affordProduct(shape value.Shape, inner, copies int) error {
	size := float64(shape.Rows) * float64(shape.Cols)
	return c.Afford(size+float64(copies), size*float64(inner))
}

func tropicalMul(c Context, a, b value.Value) (value.Value, error) {
	left, right, err := shapesOf("⊗", a, b)
	if err != nil {
		return value.Value{}, err
	}
	if left.Rank == value.Scalar || right.Rank == value.Scalar {
		if isSymbolic(a, b) {
			return c.Symbolic().Scale(a, b)
		}
		shape, _ := Broadcast("⊗", a, b)
		return c.tropicalEntrywise(shape, a, b, c.Field.Mul)
	}
	shape, err := productShape(left, right)
	if err != nil {
		return value.Value{}, err
	}
	if isSymbolic(a, b) {
		return c.Symbolic().Product(a, b, shape)
	}
	if err := cmp.Or(c.CheckDomain(a, b), c.affordProduct(shape, left.Cols, 0)); err != nil {
		return value.Value{}, err
	}
	product, err := c.Field.Product(c.Context(), matrixOf(a), matrixOf(b))
	return shaped(shape, product, err)
}

func residual(c Context, a, d value.Value) (value.Value, error) {
	left, right, err := shapesOf(`\`, a, d)
	if err != nil {
		return value.Value{}, err
	}
	if right.Rank == value.Scalar && left.Rank != value.Scalar {
		right = value.VectorShape(left.Rows)
		if d, err = Fill(c, d, right); err != nil {
			return value.Value{}, err
		}
	}
	shape := right
	switch {
	case left.Rank == value.Scalar:
	case left.Rows != right.Rows:
		return value.Value{}, fault.New(`\ cannot solve A ⊗ x <= d where A is %s and d is %s`, left, right).Try("d needs an entry for each row of A")
	case left.Rank == value.Vector && right.Rank == value.Vector:
		shape = value.ScalarShape
	default:
		shape.Rows = left.Cols
	}
	if isSymbolic(a, d) {
		return c.Symbolic().Residual(a, d, shape)
	}
	if err := cmp.Or(c.CheckDomain(a, d), c.affordProduct(shape, left.Rows, left.Size()+right.Size())); err != nil {
		return value.Value{}, err
	}
	bounds := matrixOf(d)
	if left.Rank == value.Scalar {
		bounds.Rows, bounds.Cols = 1, right.Size()
	}
	greatest, err := c.Field.Residual(c.Context(), matrixOf(a), bounds)
	return shaped(shape, greatest, err)
}

func tropicalPower(c Context, a, p value.Value) (value.Value, error) {
	base, _, err := shapesOf("^⊗", a, p)
	if err != nil {
		return value.Value{}, err
	}
	if base.Rank == value.Matrix {
		return c.matrixPower(a, base, p)
	}
	shape, err := Broadcast("^⊗", a, p)
	switch {
	case err != nil:
		return value.Value{}, err
	case isSymbolic(a, p):
		return c.Symbolic().Power(a, p)
	}
	if err := c.CheckDomain(a); err != nil {
		return value.Value{}, err
	}
	return c.Entrywise(shape, a, p, c.Field.Pow, undefined("^⊗"))
}

func (c Context) matrixPower(a value.Value, shape value.Shape, p value.Value) (value.Value, error) {
	if !p.IsNumber() || p.Num < 0 || p.Num != math.Floor(p.Num) || p.Num > 1<<52 {
		return value.Value{}, fault.New("a matrix's tropical power needs a whole exponent from 0 to 2^52, not %s", p.Phrase()).
			Try("write A^- for the conjugate, or A^* for the sum of all powers")
	}
	m, err := c.square("^⊗", a, 1+2*math.Log2(p.Num+1))
	if err != nil {
		return value.Value{}, err
	}
	m, err = c.Field.Power(c.Context(), m, int(p.Num))
	return shaped(shape, m, err)
}

// square checks that a is a square matrix of numbers, and pays for so many products of its size.
func (c Context) square(op string, a value.Value, products float64) (semifield.Matrix, error) {
	shape, err := shapeOf(op, a)
	switch {
	case err != nil:
		return semifield.Matrix{}, err
	case symbolic.Is(a):
		return semifield.Matrix{}, fault.New("%s needs a matrix without unknowns", op).Try("apply it to the numbers first, as in A^* ⊗ x")
	case shape.Rank == value.Vector || shape.Rows != shape.Cols:
		return semifield.Matrix{}, fault.New("%s needs a square matrix, not %s", op, shape).Try("pad it with ε, or write a graph's weights as an n×n matrix")
	}
	size := float64(shape.Size())
	return matrixOf(a), cmp.Or(c.CheckDomain(a), c.Afford(4*size, products*size*float64(shape.Rows)))
}

// Star returns a^*.
func Star(c Context, a value.Value) (value.Value, error) {
	m, err := c.square("the Kleene star", a, 1)
	if err == nil {
		m, err = c.Field.Star(c.Context(), m)
	}
	shape, _ := value.ShapeOf(a)
	return shaped(shape, m, err)
}

// Plus returns a^+.
func Plus(c Context, a value.Value) (value.Value, error) {
	m, err := c.square("the plus closure", a, 1)
	if err == nil {
		m, err = c.Field.Plus(c.Context(), m)
	}
	shape, _ := value.ShapeOf(a)
	return shaped(shape, m, err)
}

// Conjugate returns a^-.
func Conjugate(c Context, a value.Value) (value.Value, error) {
	if symbolic.Is(a) {
		return c.Symbolic().Conjugate(a)
	}
	_, err := shapeOf("^-", a)
	if err = cmp.Or(err, c.CheckDomain(a)); err != nil {
		return value.Value{}, err
	}
	if a, err = Transpose(c, a); err != nil {
		return value.Value{}, err
	}
	return c.Map(a, c.Field.Inv, nil)
}
