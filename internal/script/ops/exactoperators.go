package ops

import (
	"slices"

	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/script/fraction"
	"github.com/tropic-lang/tropic/internal/script/value"
	"github.com/tropic-lang/tropic/lang/parser"
)

// The operators' exact forms. One that returns [Declined] leaves its operands to the form for floats.
type (
	exactBinary func(j *ExactJob, op *binary, shape value.Shape) (value.Value, error)
	exactUnary  func(j *ExactJob, op *unary) (value.Value, error)
)

// withExact returns the operator with an exact form.
func (op binary) withExact(exact exactBinary) *binary {
	op.exact = exact
	return &op
}

// applyToExact applies the operator to operands of which one at least is exact.
func (op *binary) applyToExact(c Context, a, b value.Value, shape value.Shape) (value.Value, error) {
	j, err := c.Exactly(a, b)
	if j != nil && op.exact != nil {
		if v, err := op.exact(j, op, shape); err != nil || !v.IsUnset() {
			return v, err
		}
	}
	if err == nil {
		a, err = value.Inexact(c.Meter, a)
	}
	if err == nil {
		b, err = value.Inexact(c.Meter, b)
	}
	if err != nil {
		return value.Value{}, err
	}
	return op.apply(c, a, b)
}

// makeFraction is a // b.
func makeFraction(c Context, a, b value.Value) (value.Value, error) {
	shape, err := broadcast("//", a, b)
	if err != nil {
		return value.Value{}, err
	}
	operands := []value.Value{a, b}
	if err := c.Unpack(operands); err != nil {
		return value.Value{}, err
	}
	for _, v := range operands {
		if value.HoldsUnknown(v) {
			return value.Value{}, fault.New("// cannot make a fraction of an unknown").Try("divide with /")
		}
		if !value.StaysExact(v) {
			phrase := v.Phrase()
			if !v.IsNumber() {
				phrase += " with an entry that is neither"
			}
			return value.Value{}, fault.New("// needs whole or exact numbers, not %s", phrase).
				Try("exact(x) makes a fraction of any number; to divide and round down, write floor(a / b)")
		}
	}
	j, err := c.exactJob(operands...)
	if err != nil {
		return value.Value{}, err
	}
	return quotient.exact(j, quotient, shape)
}

// eachPair makes the exact form of an ordinary entrywise operator.
func eachPair(combine fraction.Operation) exactBinary {
	return func(j *ExactJob, op *binary, shape value.Shape) (value.Value, error) {
		var invalid error
		v, err := j.Generate(shape, func(k int) fraction.Number {
			x, y := j.Entry(0, k), j.Entry(1, k)
			z := combine(j.Calculator, x, y)
			if z.IsUndefined() && invalid == nil {
				invalid = undefined(op.name)(x.Rough(), y.Rough())
			}
			return z
		})
		if err == nil && invalid != nil {
			return value.Value{}, invalid
		}
		return v, err
	}
}

// weighExactly is the ordinary product, in which 0 absorbs an infinity wherever it does for floats.
func weighExactly(j *ExactJob, op *binary, shape value.Shape) (value.Value, error) {
	absorbs := j.context.hasBooleans || j.context.IsChoosing()
	return eachPair(func(c *fraction.Calculator, x, y fraction.Number) fraction.Number {
		if absorbs && x.Sign()*y.Sign() == 0 {
			return fraction.Int(0)
		}
		return c.Mul(x, y)
	})(j, op, shape)
}

// takesRoot reports whether an exponent, which is the second operand, is not a finite whole number.
func (j *ExactJob) takesRoot() bool {
	return slices.ContainsFunc(j.Operands[1].Entries, func(x fraction.Number) bool { return !x.IsInt() })
}

func raiseExactly(j *ExactJob, op *binary, shape value.Shape) (value.Value, error) {
	if j.takesRoot() {
		return Declined()
	}
	return eachPair((*fraction.Calculator).Pow)(j, op, shape)
}

// onFloats returns the operator's dense form, for a [Detour].
func (op *binary) onFloats(c Context, shape value.Shape) func([]value.Value) (value.Value, error) {
	return func(v []value.Value) (value.Value, error) {
		return op.dense(c, value.MustDense(v[0]), value.MustDense(v[1]), shape)
	}
}

// eachTropicalPair makes the exact form of an entrywise operator of the semifield.
func eachTropicalPair(combine fraction.Operation) exactBinary {
	return func(j *ExactJob, op *binary, shape value.Shape) (value.Value, error) {
		return j.tropically(2, op.onFloats(j.context, shape), func() []fraction.Number {
			return j.Map(shape.Size(), func(k int) fraction.Number {
				return combine(j.Calculator, j.Entry(0, k), j.Entry(1, k))
			})
		})
	}
}

func raiseEntriesExactly(j *ExactJob, op *binary, shape value.Shape) (value.Value, error) {
	if fraction.Multiplies(j.context.Field) && j.takesRoot() {
		return Declined()
	}
	return j.Take(Detour{
		Floats: op.onFloats(j.context, shape),
		Plain:  func(value.Value) (value.Value, error) { return eachPair((*fraction.Calculator).Raise)(j, op, shape) },
	})
}

func multiplyExactly(j *ExactJob, op *binary, shape value.Shape) (value.Value, error) {
	return j.tropically(2, op.onFloats(j.context, shape), func() []fraction.Number {
		return j.Product(j.Matrix(0), j.Matrix(1)).Data
	})
}

func residuateExactly(j *ExactJob, op *binary, shape value.Shape) (value.Value, error) {
	return j.tropically(2, op.onFloats(j.context, shape), func() []fraction.Number {
		bounds := j.Matrix(1)
		if j.Operands[0].Rank == value.Scalar {
			bounds.Rows, bounds.Cols = 1, len(bounds.Data)
		}
		return j.Residual(j.Matrix(0), bounds).Data
	})
}

// withExact returns the operator with an exact form.
func (op unary) withExact(exact exactUnary) *unary {
	op.exact = exact
	return &op
}

func negateExactly(j *ExactJob, _ *unary) (value.Value, error) {
	return j.Generate(j.Operands[0].Shape, func(k int) fraction.Number { return j.Entry(0, k).Neg() })
}

// turned returns the entry of the transpose at a position in its data.
func (j *ExactJob) turned(position int) fraction.Number {
	a := j.Matrix(0)
	return a.At(position%a.Rows, position/a.Rows)
}

func transposeExactly(j *ExactJob, _ *unary) (value.Value, error) {
	return j.Generate(j.Operands[0].Transposed(), j.turned)
}

// ofMatrixExactly makes the exact form of an operator of the semifield on one matrix. It multiplies up to so many
// entries, and as many more for each row.
func ofMatrixExactly(factors, perRow float64, plain func(*ExactJob) []fraction.Number) exactUnary {
	return func(j *ExactJob, op *unary) (value.Value, error) {
		floats := func(v []value.Value) (value.Value, error) { return op.dense(j.context, value.MustDense(v[0])) }
		return j.tropically(factors+perRow*float64(j.Operands[0].Rows), floats, func() []fraction.Number {
			return plain(j)
		})
	}
}

var (
	conjugateExactly = ofMatrixExactly(1, 0, func(j *ExactJob) []fraction.Number {
		return j.Map(j.Operands[0].Size(), func(k int) fraction.Number { return j.Inverse(j.turned(k)) })
	})
	starExactly = ofMatrixExactly(0, 2, func(j *ExactJob) []fraction.Number {
		return j.Star(j.Close(j.Matrix(0))).Data
	})
	plusExactly = ofMatrixExactly(0, 2, func(j *ExactJob) []fraction.Number {
		return j.Close(j.Matrix(0)).Weights.Data
	})
)

func raiseMatrixExactly(k float64) exactUnary {
	return ofMatrixExactly(k, 0, func(j *ExactJob) []fraction.Number { return j.Power(j.Matrix(0), uint64(k)).Data })
}

// compareExactly compares operands that stay exact and whose shapes combine. For any others, decided is false.
func (c Context) compareExactly(op parser.Op, a, b value.Value) (holds, decided bool, err error) {
	if !a.IsExact() && !b.IsExact() {
		return false, false, nil
	}
	shape, mismatch := broadcast(string(op), a, b)
	j, err := c.Exactly(a, b)
	if mismatch != nil || j == nil {
		return false, err != nil, err
	}
	if op == parser.NotEqual {
		return !j.holdsEverywhere(parser.Equal, shape), true, j.Err()
	}
	return j.holdsEverywhere(op, shape), true, j.Err()
}

func (j *ExactJob) holdsEverywhere(op parser.Op, shape value.Shape) bool {
	const digits = 1e9
	inOrder := Comparisons[op]
	return j.All(shape.Size(), func(k int) bool {
		x, y := j.Entry(0, k), j.Entry(1, k)
		switch {
		case op == parser.Equal:
			return j.Equal(x, y)
		case op == parser.Approx && x.IsFinite() && y.IsFinite():
			return j.Compare(j.Mul(j.Sub(x, y).Abs(), fraction.Int(digits)), j.Max(x.Abs(), y.Abs())) <= 0
		}
		return inOrder(float64(j.Compare(x, y)), 0)
	})
}
