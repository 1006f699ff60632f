package symbolic

import (
	"cmp"
	"math"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/script/value"
	"github.com/tropic-lang/tropic/internal/solve/expr"
	"github.com/tropic-lang/tropic/runtime/semifield"
)

// Tropical applies a semifield's operators to forms.
// Every semifield is max-plus, after logarithms for the times ones and a change of sign for the min ones.
type Tropical struct {
	Meter budget.Meter
	Field semifield.Semifield
}

func (t Tropical) checkField() error {
	if t.Field != semifield.MaxMin && t.Field != semifield.MinMax {
		return nil
	}
	return fault.New("the operators of %s cannot be applied to unknowns", t.Field).
		Try(`write max and min instead; outside a block, A \ b and twosided(A, B) solve its systems`)
}

func (t Tropical) inMaxPlus(apply func([]*Form) (*Form, error), values ...value.Value) (value.Value, error) {
	forms, err := operands(readingOf(t.Field), values...)
	if err = cmp.Or(t.checkField(), err); err != nil {
		return value.Value{}, err
	}
	result, err := mirrored(isMin(t.Field), forms, apply)
	return finish(t.Meter, result, err)
}

// Add returns a ⊕ b.
func (t Tropical) Add(a, b value.Value) (value.Value, error) {
	return t.inMaxPlus(func(f []*Form) (*Form, error) { return greater(t.Meter, f[0], f[1]) }, a, b)
}

// Scale returns a ⊗ b, where one of them is a number.
func (t Tropical) Scale(a, b value.Value) (value.Value, error) {
	return t.inMaxPlus(func(f []*Form) (*Form, error) {
		if f[0].concave || f[1].concave {
			// Zero absorbs by the rule for convex expressions, which would let the top element win here.
			if err := checkInfinities(t.Meter, f[0], f[1]); err != nil {
				return nil, err
			}
		}
		return add(t.Meter, f[0], f[1])
	}, a, b)
}

// Sum returns the ⊕ of all entries.
func (t Tropical) Sum(a value.Value) (value.Value, error) {
	return t.inMaxPlus(func(f []*Form) (*Form, error) { return greatest(f[0]) }, a)
}

// Total returns the ⊗ of all entries.
func (t Tropical) Total(a value.Value) (value.Value, error) {
	return t.inMaxPlus(func(f []*Form) (*Form, error) { return total(f[0]), nil }, a)
}

// Power returns a ^⊗ exponent entry by entry, for an exponent without unknowns.
func (t Tropical) Power(a, exponent value.Value) (value.Value, error) {
	if err := t.checkField(); err != nil {
		return value.Value{}, err
	}
	if Is(exponent) {
		// A max-plus power is an ordinary product, so the unknown may be on either side.
		if readingOf(t.Field) == logarithmic {
			return value.Value{}, fault.New("an unknown in an exponent is not piecewise linear").
				Try("raise the unknown to a fixed power")
		}
		return Multiply(t.Meter, a, exponent)
	}
	return t.inMaxPlus(func(f []*Form) (*Form, error) {
		power, err := scale(t.Meter, f[0], exponent)
		if err != nil {
			return nil, err
		}
		return withoutTop(power), nil
	}, a)
}

// Conjugate returns a^-.
func (t Tropical) Conjugate(a value.Value) (value.Value, error) {
	return t.inMaxPlus(func(f []*Form) (*Form, error) {
		inverse, err := withoutEmptyRows(t.Meter, withoutTop(f[0].negated()))
		if err != nil {
			return nil, err
		}
		return transposed(t.Meter, inverse)
	}, a)
}

// withoutTop restores the zeros that inverting turned into +inf.
func withoutTop(f *Form) *Form {
	return f.with(f.Shape, f.mapped(func(e *expr.Expr) *expr.Expr {
		if _, hi := e.Shift.Range(e.Len); !e.IsAffine() || f.concave || !math.IsInf(hi, 1) {
			return e
		}
		return expr.Shifted(e, e.Shift.Map(e.Len, func(v float64) float64 {
			if math.IsInf(v, 1) {
				return -v
			}
			return 0
		}), e.Len)
	}), f.concave)
}

// Product returns the matrix product a ⊗ b, which has the given shape.
func (t Tropical) Product(a, b value.Value, shape value.Shape) (value.Value, error) {
	v, err := t.inMaxPlus(func(f []*Form) (*Form, error) { return t.product(f[0], f[1], shape) }, a, b)
	if product, ok := v.Obj.(*Form); ok {
		product.isProduct = true
	}
	return v, err
}

// Residual returns a \ d, which has the given shape. In max-plus it is -(a' ⊗ -d).
func (t Tropical) Residual(a, d value.Value, shape value.Shape) (value.Value, error) {
	return t.inMaxPlus(func(f []*Form) (*Form, error) {
		left, right := f[0], f[1].negated()
		var err error
		if left.Rank == value.Scalar {
			left, err = add(t.Meter, left, right)
		} else if left, err = transposed(t.Meter, left); err == nil {
			left.Shape = value.MatrixShape(f[0].Cols, f[0].Rows)
			left, err = t.product(left, right, shape)
		}
		if err != nil {
			return nil, err
		}
		return left.negated(), nil
	}, a, d)
}

func (t Tropical) product(a, b *Form, shape value.Shape) (*Form, error) {
	inner := a.Cols
	switch {
	case (a.concave || b.concave) && inner > 1 && (!a.isTropical() || !b.isTropical()):
		return nil, errWrongExtreme(isMin(t.Field))
	case (a.concave || b.concave) && inner > 1:
		a.block.problem.Approximates = true
	case shape.Size() > 1 && inner > 1 && b.Cols == 1 && a.isMatrixOfNumbers():
		return t.combination(b, shape, func(k int) expr.Column { return a.parts[0].Shift.Strided(k, inner, a.Rows) })
	case shape.Size() > 1 && inner > 1 && a.Rows == 1 && b.isMatrixOfNumbers():
		return t.combination(a, shape, func(k int) expr.Column { return b.parts[0].Shift.Strided(k*b.Cols, 1, b.Cols) })
	}
	columns, err := transposed(t.Meter, b)
	if err != nil {
		return nil, err
	}
	line := func(f *Form, i int) *Form {
		return f.with(value.VectorShape(inner), f.slice(i*inner, (i+1)*inner), f.concave)
	}
	out, concave := newPartList(t.Meter), false
	for at := 0; at < shape.Size() && out.err == nil; at++ {
		entry, err := add(t.Meter, line(a, at/b.Cols), line(columns, at%b.Cols))
		if err == nil {
			entry, err = greatest(entry)
		}
		if err != nil {
			return nil, err
		}
		if inner == 1 && (a.concave || b.concave) {
			concave = true
			if !entry.concave {
				entry = entry.opposed()
			}
		}
		out.add(entry.parts...)
	}
	return a.with(shape, out.parts, concave), out.err
}

func (f *Form) isMatrixOfNumbers() bool { return len(f.parts) == 1 && f.parts[0].IsFixed() }

// combination returns the ⊕ over k of x[k] ⊗ line(k), as one batch that views the matrix.
func (t Tropical) combination(x *Form, shape value.Shape, line func(k int) expr.Column) (*Form, error) {
	terms, n, present := newPartList(t.Meter), shape.Size(), 0
	for k := 0; k < x.Size() && terms.err == nil; k++ {
		column := line(k)
		for j := 0; j < n && present <= n; j++ {
			if !math.IsInf(column.At(j), -1) {
				present++
			}
		}
		term := expr.Shifted(x.entry(k), column, n)
		if x.block.reading == logarithmic {
			term.Cancelled = max(term.Cancelled, 1)
		}
		terms.add(term)
	}
	envelope := expr.Envelope(terms.parts)
	if present > n || terms.err != nil {
		return x.batch(shape, envelope), terms.err
	}
	// With a diagonal or a permutation each entry has one term, and taken apart they stay affine.
	entries := newPartList(t.Meter)
	for j := 0; j < n && entries.err == nil; j++ {
		entries.add(envelope.Entry(j))
		entries.err = cmp.Or(entries.err, t.Meter.Work(x.Size()))
	}
	return x.with(shape, entries.parts, false), entries.err
}
