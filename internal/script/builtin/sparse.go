package builtin

import (
	"cmp"
	"math"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/script/ops"
	"github.com/tropic-lang/tropic/internal/script/value"
	"github.com/tropic-lang/tropic/runtime/semifield"
)

// entryBytes is the size of a [semifield.Entry].
const entryBytes = 24

func (c *Call) hasOnlyFirst() bool { return !c.Has(1) && !c.Has(2) && !c.Has(3) && !c.Has(4) }

func sparseOfPacked(c *Call) (value.Value, error) {
	if !c.hasOnlyFirst() {
		return ops.Declined()
	}
	return sparse(c)
}

func sparse(c *Call) (value.Value, error) {
	const usage = "call it as sparse(i, j, v, m[, n]), or as sparse(A)"
	if c.hasOnlyFirst() {
		if !c.Args[0].HasRank(value.Matrix) {
			return value.Value{}, fault.New("sparse needs a matrix, not %s", c.Args[0].Phrase()).Try(usage)
		}
		a, err := c.Packable(0)
		return value.Of(a), err
	}
	for i := 1; i <= 3; i++ {
		if !c.Has(i) {
			return value.Value{}, fault.New("sparse needs the argument %s", c.Func.paramName(i)).Try(usage)
		}
	}
	shape, err := c.sizeFrom(3)
	if shape.Rank == value.Vector {
		shape = value.MatrixShape(shape.Rows, shape.Rows)
	}
	rows, rowsErr := c.indices(0, shape.Rows, "row")
	cols, colsErr := c.indices(1, shape.Cols, "column")
	if err = cmp.Or(err, rowsErr, colsErr, c.sameCount(1, len(cols), len(rows))); err != nil {
		return value.Value{}, err
	}
	values, err := c.elements(2, len(rows))
	if err = cmp.Or(err, c.Reserve(2*entryBytes*float64(len(rows)))); err != nil {
		return value.Value{}, err
	}
	all := make([]semifield.Entry, len(rows))
	for k := range all {
		all[k] = semifield.Entry{Row: int(rows[k]) - 1, Col: int(cols[k]) - 1, Value: values(k)}
	}
	return c.assemble(shape, all)
}

func (c *Call) assemble(shape value.Shape, all []semifield.Entry) (value.Value, error) {
	m, err := c.Field.Assemble(budget.Into(c), shape.Rows, shape.Cols, all)
	return value.SparseOf(m), ops.Explain(err)
}

// indices reads a vector of positions on an axis of the given length. A number is a vector of one.
func (c *Call) indices(i, length int, noun string) ([]float64, error) {
	shape, positions, ok := value.Numbers(c.Args[i])
	if !ok || shape.Rank == value.Matrix {
		return nil, c.Mistyped(i, "a vector").
			Try("give the %s of each entry; network(from, to, weight) takes names", noun)
	}
	for k, x := range positions {
		if x != math.Floor(x) || x < 1 || x > float64(length) {
			return nil, fault.New("%s has the %s %s, but the matrix has %s",
				c.itemOf(i, k), noun, value.FormatNumber(x), fault.Count(length, noun)).
				Try("indices are whole numbers from 1; network(from, to, weight) takes any names or numbers")
		}
	}
	return positions, c.Work(len(positions))
}

// itemOf names item k of argument i.
func (c *Call) itemOf(i, k int) string {
	if value.OriginOf(c.Args[i]) != nil {
		return value.ItemPlace(c.Args[i], k)
	}
	return value.ItemPlace(c.Args[i], k) + " of " + c.Func.paramName(i)
}

// sameCount checks that argument i has as many items as the first.
func (c *Call) sameCount(i, count, wanted int) error {
	if count == wanted {
		return nil
	}
	return fault.New("%s has %s for %s, but %d for %s",
		c.Func.Name, fault.Count(wanted, "item"), c.Func.paramName(0), count, c.Func.paramName(i)).
		Try("give them the same length")
}

// numbersFor reads a vector with an entry for each item of the first argument, or one number for them all.
func (c *Call) numbersFor(i, count int) (func(k int) float64, error) {
	v, err := c.Dense(i)
	if err != nil {
		return nil, err
	}
	data, stride := v.Entries(), v.Stride()
	switch v.Shape().Rank {
	case value.Matrix:
		err = c.Mistyped(i, "a vector or a number")
	case value.Vector:
		err = c.sameCount(i, len(data), count)
	case value.Scalar:
	}
	return func(k int) float64 { return data[k*stride] }, err
}

// elements is [Call.numbersFor] for numbers in the semifield.
func (c *Call) elements(i, count int) (func(k int) float64, error) {
	at, err := c.numbersFor(i, count)
	if err != nil {
		return nil, err
	}
	return at, c.ops().CheckDomain(value.MustDense(c.Args[i]).Entries())
}

func dense(c *Call) (value.Value, error) {
	_, err := c.Dense(0)
	return c.Args[0], err
}

func entries(c *Call) (value.Value, error) {
	a, err := c.Packable(0)
	if err != nil {
		return value.Value{}, err
	}
	count := len(a.Values)
	if err := cmp.Or(c.Reserve(24*float64(count)), c.Work(a.Rows+count)); err != nil {
		return value.Value{}, err
	}
	rows, cols, values := make([]float64, count), make([]float64, count), make([]float64, count)
	for i := range a.Rows {
		for k := a.Start[i]; k < a.Start[i+1]; k++ {
			rows[k], cols[k], values[k] = float64(i+1), float64(a.Columns[k]+1), a.Values[k]
		}
	}
	return value.NewRecord(c, []string{"row", "col", "value"},
		value.VectorOf(rows), value.VectorOf(cols), value.VectorOf(values))
}

func traceOfPacked(c *Call) (value.Value, error) {
	a, ok := c.ops().SparseOver(c.Args[0])
	if !ok || a.Rows != a.Cols {
		return ops.Declined()
	}
	total := c.Field.Zero()
	for i := range a.Rows {
		total = c.Field.Add(total, a.At(i, i))
	}
	return value.Number(total), cmp.Or(c.ops().CheckDomain(a.Values), c.Work(a.Rows))
}
