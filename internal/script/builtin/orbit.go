package builtin

import (
	"cmp"
	"fmt"

	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/script/ops"
	"github.com/tropic-lang/tropic/internal/script/value"
	"github.com/tropic-lang/tropic/runtime/semifield"
)

// orbit takes a matrix that is dense, or sparse over the semifield.
func orbit(c *Call) (value.Value, error) {
	n, step, err := c.transition()
	x, xErr := c.Vector(1)
	k, countErr := c.Whole(2, 0)
	if err = cmp.Or(err, xErr, c.ops().CheckDomain(x)); err == nil && len(x) != n {
		err = c.Mistyped(1, "a vector of "+fault.Count(n, "entry"))
	}
	input, inputErr := c.orbitInput(k, n)
	if err = cmp.Or(err, countErr, inputErr); err != nil {
		return value.Value{}, err
	}
	states, err := value.NewArray(c, value.MatrixShape(k, n))
	for t := 0; t < k && n > 0 && err == nil; t++ {
		if x, err = step(x); err == nil && input != nil {
			for i, u := range input[t*n : (t+1)*n] {
				x[i] = c.Field.Add(x[i], u)
			}
		}
		copy(states.Data[t*n:], x)
	}
	return value.Of(states), ops.Explain(err)
}

func orbitOfPacked(c *Call) (value.Value, error) {
	if a, ok := c.ops().SparseOver(c.Args[0]); !ok || a.Rows != a.Cols {
		return ops.Declined()
	}
	if _, err := c.ops().DispatchAll(c.Args[1:]); err != nil {
		return value.Value{}, err
	}
	return orbit(c)
}

// transition reads the square matrix A, as its size and the function from x to A ⊗ x.
func (c *Call) transition() (n int, step func(x []float64) ([]float64, error), err error) {
	if a, ok := c.ops().SparseOver(c.Args[0]); ok {
		return a.Rows, func(x []float64) ([]float64, error) {
			y, err := c.Field.SparseApply(c.Context(), a.Sparse, semifield.Matrix{Rows: len(x), Cols: 1, Data: x})
			return y.Data, cmp.Or(err, c.Work(a.Rows+len(a.Values)))
		}, c.ops().CheckDomain(a.Values)
	}
	a, err := c.operand()
	return a.Rows, func(x []float64) ([]float64, error) {
		y, err := c.Field.Apply(c.Context(), a, x)
		return y, cmp.Or(err, c.Work(a.Rows+len(a.Data)/16))
	}, err
}

// orbitInput reads a row of n inputs for each of k steps, if there are any.
func (c *Call) orbitInput(k, n int) ([]float64, error) {
	if !c.Has(3) {
		return nil, nil
	}
	u, ok := c.Args[3].Obj.(*value.Array)
	if !ok || u.Rows < k || u.Cols != n {
		return nil, c.Mistyped(3, fmt.Sprintf("a %d×%d matrix", k, n)).
			Try("give a row for each step; for x(t) = A ⊗ x(t-1) ⊕ b ⊗ u(t), write input = u ⊗ b'")
	}
	return u.Data, c.ops().CheckDomain(u.Data)
}
