package ops

import (
	"cmp"
	"math"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/script/value"
	"github.com/tropic-lang/tropic/runtime/semifield"
)

// Declined is the result of a packed form that leaves its operands to the dense form: [value.Unset].
func Declined() (value.Value, error) { return value.Unset, nil }

// IsPacked reports whether v is an array that does not store every entry.
func IsPacked(v value.Value) bool {
	_, is := v.Obj.(value.Packed)
	return is
}

// SparseOver returns v if it is a sparse matrix whose background is the zero in force.
func (c Context) SparseOver(v value.Value) (*value.Sparse, bool) {
	s, ok := v.Obj.(*value.Sparse)
	return s, ok && s.Background == c.Field.Zero()
}

// Pack returns a matrix as a sparse one whose background is the zero in force.
func (c Context) Pack(v value.Value) (*value.Sparse, error) {
	if s, ok := c.SparseOver(v); ok {
		return s, nil
	}
	if _, err := c.Dispatch(&v); err != nil {
		return nil, err
	}
	m := matrixOf(value.MustDense(v))
	out := value.NewSparseBuilder(c.Meter, m.Cols, c.Field.Zero())
	for i := range m.Rows {
		for j, x := range m.Row(i) {
			out.Add(j, x)
		}
		if err := out.EndRow(m.Cols); err != nil {
			return nil, err
		}
	}
	return out.Finish(), nil
}

// Samples stands for sparse matrices of one shape, and numbers, in an operation that treats all places alike. Each
// matrix becomes a vector of its entries in the places where any of them stores one, and last its background, if there
// are other places.
type Samples struct {
	Operands []value.Value
	places   semifield.Sparse
}

// Sample returns the samples of one or two operands, or nil if they are not of that kind.
func (c Context) Sample(operands ...value.Value) (*Samples, error) {
	var first, last *value.Sparse
	for _, v := range operands {
		if s, ok := v.Obj.(*value.Sparse); ok {
			first, last = cmp.Or(first, s), s
		} else if !v.IsNumber() && !v.IsUnset() {
			return nil, nil
		}
	}
	if first == nil || len(operands) > 2 || first.Dimensions() != last.Dimensions() {
		return nil, nil
	}
	places, err := c.storedInEither(first, last)
	if err != nil {
		return nil, err
	}
	s := &Samples{places: places.Sparse}
	for _, v := range operands {
		if m, ok := v.Obj.(*value.Sparse); ok {
			if v, err = c.sample(m, places); err != nil {
				return nil, err
			}
		}
		s.Operands = append(s.Operands, v)
	}
	return s, nil
}

// storedInEither returns a matrix that stores an entry wherever a or b does.
func (c Context) storedInEither(a, b *value.Sparse) (*value.Sparse, error) {
	if a == b {
		return a, nil
	}
	out := value.NewSparseBuilder(c.Meter, a.Cols, 0)
	for i := range a.Rows {
		left, _ := a.Row(i)
		right, _ := b.Row(i)
		work := len(left) + len(right)
		for _, j := range left {
			for ; len(right) > 0 && right[0] <= j; right = right[1:] {
				if right[0] < j {
					out.Add(int(right[0]), 1)
				}
			}
			out.Add(int(j), 1)
		}
		for _, j := range right {
			out.Add(int(j), 1)
		}
		if err := out.EndRow(work); err != nil {
			return nil, err
		}
	}
	return out.Finish(), nil
}

func (c Context) sample(m, places *value.Sparse) (value.Value, error) {
	count := len(places.Values)
	if places.HasBackground() {
		count++
	}
	v, err := Fill(c, value.Number(m.Background), value.VectorShape(count))
	if err != nil {
		return v, err
	}
	data := value.MustDense(v).Entries()
	for i := range m.Rows {
		at := places.Start[i]
		columns, values := m.Row(i)
		for k, j := range columns {
			for places.Columns[at] != j {
				at++
			}
			data[at] = values[k]
		}
	}
	return v, c.Work(m.Rows + count)
}

// Restore returns the matrix that a vector of results stands for.
func (s *Samples) Restore(meter budget.Meter, results value.Value) (value.Value, error) {
	data, background := value.MustDense(results).Entries(), s.places.Background
	if len(data) > len(s.places.Values) {
		background = data[len(data)-1]
	}
	out := value.NewSparseBuilder(meter, s.places.Cols, background)
	for i := range s.places.Rows {
		columns, _ := s.places.Row(i)
		for k, j := range columns {
			out.Add(int(j), data[s.places.Start[i]+k])
		}
		if err := out.EndRow(len(columns)); err != nil {
			return value.Value{}, err
		}
	}
	return value.Of(out.Finish()), nil
}

// onSamples does an entrywise operation on sparse operands, by doing it on their samples.
func (c Context) onSamples(
	do func(samples []value.Value) (value.Value, error), operands ...value.Value,
) (value.Value, error) {
	s, err := c.Sample(operands...)
	if s == nil {
		return value.Unset, err
	}
	results, err := do(s.Operands)
	if err != nil {
		return value.Value{}, err
	}
	return s.Restore(c.Meter, results)
}

// entrywiseOnPacked is the packed form of any entrywise operator.
func entrywiseOnPacked(c Context, op *binary, a, b value.Value, _ value.Shape) (value.Value, error) {
	return c.onSamples(func(v []value.Value) (value.Value, error) { return op.apply(c, v[0], v[1]) }, a, b)
}

func negatePacked(c Context, a value.Value) (value.Value, error) {
	return c.onSamples(func(v []value.Value) (value.Value, error) { return negate(c, value.MustDense(v[0])) }, a)
}

// sampled replaces two sparse operands of a comparison by their samples, which compare in the same way.
func (c Context) sampled(a, b *value.Value) error {
	if !IsPacked(*a) && !IsPacked(*b) {
		return nil
	}
	s, err := c.Sample(*a, *b)
	if s != nil {
		*a, *b = s.Operands[0], s.Operands[1]
	}
	return err
}

func transposePacked(c Context, a value.Value) (value.Value, error) {
	s, ok := a.Obj.(*value.Sparse)
	if !ok || s.Rows == 1 {
		return Declined()
	}
	if err := cmp.Or(c.Reserve(value.SparseBytes(2*s.Cols, len(s.Values))), c.Work(s.Rows+len(s.Values))); err != nil {
		return value.Value{}, err
	}
	return value.SparseOf(s.Transpose()), nil
}

func conjugatePacked(c Context, a value.Value) (value.Value, error) {
	turned, err := transposePacked(c, a)
	if err != nil || turned.IsUnset() {
		return turned, err
	}
	return c.onSamples(func(v []value.Value) (value.Value, error) {
		return c.invertEntries(value.MustDense(v[0]))
	}, turned)
}

// entriesOf gives a shape to the entries that a job returned.
func entriesOf(shape value.Shape, data []float64, err error) (value.Value, error) {
	return shaped(shape, semifield.Matrix{Data: data}, err)
}

// numbersIn returns an operand as a dense matrix over the semifield, unless it depends on unknowns.
func (c Context) numbersIn(v value.Value) (m semifield.Matrix, ok bool, err error) {
	representation, err := c.Dispatch(&v)
	if err != nil || representation != Dense {
		return m, false, err
	}
	m = matrixOf(value.MustDense(v))
	err = c.CheckDomain(m.Data)
	return m, err == nil, err
}

func multiplyPacked(c Context, _ *binary, a, b value.Value, shape value.Shape) (value.Value, error) {
	if star, ok := a.Obj.(*value.Closure); ok && star.Field == c.Field {
		x, ok, err := c.numbersIn(b)
		if !ok {
			return value.Unset, err
		}
		data, err := star.Before(c.Meter, x)
		return entriesOf(shape, data, err)
	}
	if star, ok := b.Obj.(*value.Closure); ok && star.Field == c.Field {
		x, ok, err := c.numbersIn(a)
		if !ok {
			return value.Unset, err
		}
		data, err := star.After(c.Meter, x)
		return entriesOf(shape, data, err)
	}
	return c.multiplySparse(a, b, shape)
}

func (c Context) multiplySparse(a, b value.Value, shape value.Shape) (value.Value, error) {
	left, leftIsSparse := c.SparseOver(a)
	right, rightIsSparse := c.SparseOver(b)
	switch {
	case leftIsSparse && rightIsSparse:
		if err := c.CheckDomain(left.Values, right.Values); err != nil {
			return value.Value{}, err
		}
		m, err := c.Field.SparseProduct(budget.Into(c.Meter), left.Sparse, right.Sparse)
		return value.SparseOf(m), Explain(err)
	case leftIsSparse:
		x, ok, err := c.numbersIn(b)
		if err = cmp.Or(c.CheckDomain(left.Values), err); !ok || err != nil {
			return value.Unset, err
		}
		m, err := c.Field.SparseApply(budget.Into(c.Meter), left.Sparse, x)
		return shaped(shape, m, err)
	case rightIsSparse:
		// X ⊗ B is the transpose of B' ⊗ X'.
		x, ok, err := c.numbersIn(a)
		bytes := value.SparseBytes(2*right.Cols, len(right.Values)) + 8*float64(len(x.Data)) + 16*float64(shape.Size())
		if err = cmp.Or(err, c.CheckDomain(right.Values), c.Reserve(bytes)); !ok || err != nil {
			return value.Unset, err
		}
		m, err := c.Field.SparseApply(budget.Into(c.Meter), right.Transpose(), x.Transpose())
		return shaped(shape, m.Transpose(), err)
	}
	return Declined()
}

func residuatePacked(c Context, _ *binary, a, d value.Value, shape value.Shape) (value.Value, error) {
	left, isSparse := c.SparseOver(a)
	if !isSparse {
		return Declined()
	}
	bounds, ok, err := c.numbersIn(d)
	if err = cmp.Or(c.CheckDomain(left.Values), err); !ok || err != nil {
		return value.Unset, err
	}
	m, err := c.Field.SparseResidual(budget.Into(c.Meter), left.Sparse, bounds)
	return shaped(shape, m, err)
}

// squareOver returns v if it is a square sparse matrix over the semifield in force.
func (c Context) squareOver(v value.Value) (*value.Sparse, error) {
	s, ok := c.SparseOver(v)
	if !ok || s.Rows != s.Cols {
		return nil, nil
	}
	if err := c.CheckDomain(s.Values); err != nil {
		return nil, err
	}
	return s, nil
}

// mostClosedAtOnce is the size up to which a star is formed whole, which then costs no more than a few searches.
const mostClosedAtOnce = 64

func starOfPacked(c Context, a value.Value) (value.Value, error) {
	s, err := c.squareOver(a)
	if s == nil || s.Rows <= mostClosedAtOnce {
		return value.Unset, err
	}
	return value.NewClosure(c.Meter, c.Field, s)
}

// raisePacked returns the packed form of the tropical power k, which squares as the dense one does.
func raisePacked(k float64) Unary {
	return func(c Context, a value.Value) (value.Value, error) {
		s, err := c.squareOver(a)
		if s == nil {
			return value.Unset, err
		}
		if k == 0 {
			return c.sparseIdentity(s.Rows)
		}
		value.Share(a)
		ctx, p := budget.Into(c.Meter), s.Sparse
		for bit := math.Ilogb(k) - 1; bit >= 0 && err == nil; bit-- {
			if p, err = c.Field.SparseProduct(ctx, p, p); err == nil && int64(k)>>bit&1 == 1 {
				p, err = c.Field.SparseProduct(ctx, p, s.Sparse)
			}
		}
		return value.SparseOf(p), Explain(err)
	}
}

func (c Context) sparseIdentity(n int) (value.Value, error) {
	out := value.NewSparseBuilder(c.Meter, n, c.Field.Zero())
	for i := range n {
		out.Add(i, c.Field.One())
		if err := out.EndRow(1); err != nil {
			return value.Value{}, err
		}
	}
	return value.Of(out.Finish()), nil
}
