package semifield

import (
	"cmp"
	"context"
	"fmt"
	"math/bits"

	"github.com/tropic-lang/tropic/internal/base/kernel"
)

// Identity returns the n×n matrix I with one on the diagonal and zero
// elsewhere. It is empty if n ≤ 0.
func (s Semifield) Identity(n int) Matrix {
	m := newMatrix(max(n, 0), max(n, 0))
	fill(m.Data, s.Zero())
	s.addIdentity(m)
	return m
}

// addIdentity does M ⊕= I.
func (s Semifield) addIdentity(m Matrix) {
	for i := range m.Rows {
		m.Row(i)[i] = s.Add(s.One(), m.At(i, i))
	}
}

// Diagonal returns the square matrix with v on the diagonal and zero elsewhere.
func (s Semifield) Diagonal(v []float64) (Matrix, error) {
	ctx := context.Background()
	if err := s.check(ctx, column(v)); err != nil {
		return Matrix{}, err
	}
	m, err := s.zeros(ctx, len(v), len(v))
	if err != nil {
		return Matrix{}, err
	}
	for i, x := range v {
		m.Row(i)[i] = x
	}
	return m, nil
}

// Sum returns A ⊕ B.
func (s Semifield) Sum(a, b Matrix) (Matrix, error) {
	if a.Rows != b.Rows || a.Cols != b.Cols {
		return Matrix{}, fmt.Errorf("%w: a sum needs equal shapes, not %s and %s", ErrShape, a.shape(), b.shape())
	}
	if err := s.check(context.Background(), a, b); err != nil {
		return Matrix{}, err
	}
	c := newMatrix(a.Rows, a.Cols)
	for i, x := range a.Data {
		c.Data[i] = s.Add(x, b.Data[i])
	}
	return c, nil
}

// Conjugate returns A⁻, the transpose of A with [Semifield.Inv] of each entry.
func (s Semifield) Conjugate(a Matrix) (Matrix, error) {
	if err := cmp.Or(s.checkInverses(), s.check(context.Background(), a)); err != nil {
		return Matrix{}, err
	}
	c := a.Transpose()
	for i, x := range c.Data {
		c.Data[i] = s.Inv(x)
	}
	return c, nil
}

// Product returns A ⊗ B.
func (s Semifield) Product(ctx context.Context, a, b Matrix) (Matrix, error) {
	if a.Cols != b.Rows {
		return Matrix{}, fmt.Errorf("%w: cannot multiply %s by %s: "+
			"the columns of the first must match the rows of the second",
			ErrShape, a.shape(), b.shape())
	}
	if err := s.check(ctx, a, b); err != nil {
		return Matrix{}, err
	}
	return s.product(ctx, a, b)
}

func (s Semifield) product(ctx context.Context, a, b Matrix) (Matrix, error) {
	c, err := allocate(ctx, a.Rows, b.Cols)
	if err != nil {
		return Matrix{}, err
	}
	if err := s.multiply(ctx, c, a, b); err != nil {
		return Matrix{}, err
	}
	return c, nil
}

// multiply overwrites C with A ⊗ B.
func (s Semifield) multiply(ctx context.Context, c, a, b Matrix) error {
	return kernel.Multiply(ctx, s.op(), c.view(), a.view(), b.view())
}

// Apply returns the vector A ⊗ x.
func (s Semifield) Apply(ctx context.Context, a Matrix, x []float64) ([]float64, error) {
	if len(x) != a.Cols {
		return nil, errVectorLength(a, x)
	}
	y, err := s.Product(ctx, a, column(x))
	return y.Data, err
}

// Power returns Aᵏ for a square A and k ≥ 0, by repeated squaring.
func (s Semifield) Power(ctx context.Context, a Matrix, k int) (Matrix, error) {
	if err := s.checkSquare(ctx, a); err != nil {
		return Matrix{}, err
	}
	if k < 0 {
		return Matrix{}, fmt.Errorf("%w: a matrix has no negative powers, but the exponent is %d", ErrDomain, k)
	}
	return s.power(ctx, a, k)
}

func (s Semifield) power(ctx context.Context, a Matrix, k int) (Matrix, error) {
	if k == 0 {
		identity, err := s.zeros(ctx, a.Rows, a.Cols)
		if err != nil {
			return Matrix{}, err
		}
		s.addIdentity(identity)
		return identity, nil
	}
	p, err := a.clone(ctx)
	if err != nil {
		return Matrix{}, err
	}
	spare, err := allocate(ctx, a.Rows, a.Cols)
	if err != nil {
		return Matrix{}, err
	}
	for bit := bits.Len(uint(k)) - 2; bit >= 0; bit-- {
		if err := s.multiply(ctx, spare, p, p); err != nil {
			return Matrix{}, err
		}
		if k>>bit&1 == 0 {
			p, spare = spare, p
		} else if err := s.multiply(ctx, p, spare, a); err != nil {
			return Matrix{}, err
		}
	}
	return p, nil
}

// Orbit follows x(t) = A ⊗ x(t−1) from x(0) = x0, and returns x(1), …, x(k) as
// the rows of a matrix.
func (s Semifield) Orbit(ctx context.Context, a Matrix, x0 []float64, k int) (Matrix, error) {
	if err := s.checkSystem(ctx, a, x0); err != nil {
		return Matrix{}, err
	}
	if k < 0 {
		return Matrix{}, fmt.Errorf("%w: an orbit cannot have a negative number of steps, %d", ErrDomain, k)
	}
	orbit, err := allocate(ctx, k, a.Rows)
	if err != nil {
		return Matrix{}, err
	}
	x := x0
	for t := 0; t < k && a.Rows > 0; t++ {
		if err := ctx.Err(); err != nil {
			return Matrix{}, err
		}
		if err := s.multiply(ctx, column(orbit.Row(t)), a, column(x)); err != nil {
			return Matrix{}, err
		}
		x = orbit.Row(t)
	}
	return orbit, nil
}
