package semifield

import (
	"context"
	"fmt"
	"math"
)

// Residual returns the greatest X for which A ⊗ X ≤ D (Lemma 1). For a column d
// without zeros and an A without zero columns that is (d⁻ ⊗ A)⁻. In general an
// entry of X that nothing bounds is the top element.
func (s Semifield) Residual(ctx context.Context, a, d Matrix) (Matrix, error) {
	if a.Rows != d.Rows {
		return Matrix{}, fmt.Errorf("%w: A ⊗ X ≤ D needs as many rows in D as in A, but A is %s and D is %s",
			ErrShape, a.shape(), d.shape())
	}
	if err := s.check(ctx, a, d); err != nil {
		return Matrix{}, err
	}
	if len(a.Data) == 0 || len(d.Data) == 0 {
		return s.dual().zeros(ctx, a.Cols, d.Cols)
	}
	// X[k, j] is the least quotient D[i, j] / A[i, k]. That is a product in the
	// dual semifield, whose absorbing zero is the absence of a bound.
	if s.times() || s.bottleneck() || d.Cols == 1 {
		return s.leastQuotients(ctx, a, d)
	}
	negated, err := allocate(ctx, a.Cols, a.Rows)
	if err != nil {
		return Matrix{}, err
	}
	err = inChunks(ctx, len(negated.Data), func(lo, hi int) {
		for at := lo; at < hi; at++ {
			negated.Data[at] = 0 - a.At(at%a.Rows, at/a.Rows)
		}
	})
	if err != nil {
		return Matrix{}, err
	}
	return s.dual().product(ctx, negated, d)
}

// leastQuotients finds the residual by dividing, which unlike multiplying by a
// reciprocal rounds only once.
func (s Semifield) leastQuotients(ctx context.Context, a, d Matrix) (Matrix, error) {
	x, err := s.dual().zeros(ctx, a.Cols, d.Cols)
	if err != nil {
		return Matrix{}, err
	}
	work := 0
	for i := range a.Rows {
		bounds := d.Row(i)
		for k, aik := range a.Row(i) {
			if work += 1 + len(bounds); work > chunk {
				work = 0
				if ctx.Err() != nil {
					return Matrix{}, ctx.Err()
				}
			}
			s.lowerToQuotients(x.Row(k), bounds, aik)
		}
	}
	return x, nil
}

// lowerToQuotients lowers each entry of x until a ⊗ x is within its bound.
func (s Semifield) lowerToQuotients(x, bounds []float64, a float64) {
	for j, bound := range bounds {
		if q := s.quotient(bound, a); s.above(x[j], q) {
			x[j] = q
		}
	}
}

// quotient returns a ⊗ b⁻¹. It is NaN if both are zero or both the top element.
// In a bottleneck algebra it is the greatest x with b ⊗ x ≤ a.
func (s Semifield) quotient(a, b float64) float64 {
	switch {
	case s.times():
		return math.Abs(a / b) // either may be a negative zero
	case s.bottleneck() && s.above(b, a):
		return a
	case s.bottleneck():
		return s.Top()
	}
	return a - b
}

// BellmanSolution describes the solutions of A ⊗ x ⊕ b ≤ x.
type BellmanSolution struct {
	// Solvable reports whether Tr A ≤ 𝟙. If so, the solutions are exactly
	// Star ⊗ u for all u ≥ b, and Least, which is Star ⊗ b, is the least of them.
	Solvable bool
	Star     Matrix
	Least    []float64
	// Cycle, when there is no solution, lists the nodes of a cycle above one,
	// starting at the least: its edges are A[Cycle[0], Cycle[1]] and so on, and
	// the last leads back to Cycle[0].
	Cycle []int
}

// Bellman solves A ⊗ x ⊕ b ≤ x for a square A (Theorem 2).
func (s Semifield) Bellman(ctx context.Context, a Matrix, b []float64) (BellmanSolution, error) {
	if err := s.checkSystem(ctx, a, b); err != nil {
		return BellmanSolution{}, err
	}
	star, err := s.Star(ctx, a)
	if err != nil {
		return BellmanSolution{}, err
	}
	if s.above(s.trace(star), s.One()) {
		cycle, err := s.offendingCycle(ctx, a)
		return BellmanSolution{Cycle: cycle}, err
	}
	least, err := s.product(ctx, star, column(b))
	if err != nil {
		return BellmanSolution{}, err
	}
	return BellmanSolution{Solvable: true, Star: star, Least: least.Data}, nil
}

// offendingCycle returns the cycle of A with the best mean cautious weight.
func (s Semifield) offendingCycle(ctx context.Context, a Matrix) ([]int, error) {
	sp, err := s.analyse(ctx, a, (*scale).cautious)
	if err != nil {
		return nil, err
	}
	return sp.best.nodes, nil
}
