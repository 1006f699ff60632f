package builtin

import (
	"cmp"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/script/ops"
	"github.com/tropic-lang/tropic/internal/script/value"
	"github.com/tropic-lang/tropic/runtime/semifield"
)

func twosided(c *Call) (value.Value, error) {
	a, err := c.side(0)
	b, errB := c.side(1)
	if err = cmp.Or(err, errB); err != nil {
		return value.Value{}, err
	}
	if a.Rows != b.Rows || a.Cols != b.Cols {
		return value.Value{}, fault.New("twosided needs two matrices of one shape, not %s and %s",
			c.Args[0].Phrase(), c.Args[1].Phrase()).
			Try("for A ⊗ x == B ⊗ y, pad each side with columns of ε for the other's unknowns")
	}
	upper, err := c.upperBound(2, a.Cols)
	if err = cmp.Or(err, c.ops().CheckDomain(a.Data, b.Data, upper), c.refuseTop(a.Data, b.Data, upper)); err != nil {
		return value.Value{}, err
	}
	x, err := c.Field.TwoSided(budget.Into(c), a, b, upper)
	return value.VectorOf(x), ops.Explain(err)
}

// side reads the coefficients of one side of a system.
func (c *Call) side(i int) (semifield.Matrix, error) {
	if a, ok := c.Args[i].Obj.(*value.Array); ok && a.Rank == value.Matrix {
		return a.AsMatrix(), nil
	}
	return semifield.Matrix{}, c.Mistyped(i, "a matrix").Try("each equation is a row, so one alone is [1, 2, 3]'")
}

// upperBound reads a bound for each of n unknowns, or one for them all. It is one unless it is given.
func (c *Call) upperBound(i, n int) ([]float64, error) {
	bound := value.Number(c.Field.One())
	if c.Has(i) {
		bound = c.Args[i]
	}
	if bound.IsNumber() {
		if err := c.Reserve(8 * float64(n)); err != nil {
			return nil, err
		}
		return slices.Repeat([]float64{bound.Num}, n), nil
	}
	v, err := c.Vector(i)
	if err != nil || len(v) != n {
		return nil, c.Mistyped(i, "a number or a vector of "+fault.Count(n, "entry"))
	}
	return v, nil
}
