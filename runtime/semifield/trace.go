package semifield

import "context"

// Trace returns tr A, the sum of the diagonal of a square matrix.
func (s Semifield) Trace(a Matrix) (float64, error) {
	if err := s.checkSquare(context.Background(), a); err != nil {
		return 0, err
	}
	return s.trace(a), nil
}

func (s Semifield) trace(a Matrix) float64 {
	sum := s.Zero()
	for i := range a.Rows {
		sum = s.Add(sum, a.At(i, i))
	}
	return sum
}

// TraceSum returns Tr A = tr A ⊕ … ⊕ tr Aⁿ for an n×n matrix: the weight of the
// best closed path with at most n edges. It is above one exactly when A*
// diverges on a cycle, and then takes O(n³ log n) time rather than O(n³).
func (s Semifield) TraceSum(ctx context.Context, a Matrix) (float64, error) {
	if err := s.checkSquare(ctx, a); err != nil {
		return 0, err
	}
	work, err := allocate(ctx, a.Rows, a.Cols)
	if err != nil {
		return 0, err
	}
	if err := s.closeInto(ctx, work, a); err != nil {
		return 0, err
	}
	if best := s.trace(work); !s.above(best, s.One()) {
		return best, nil
	}
	// Since Tr A is above one, it equals tr (I ⊕ A)ⁿ.
	if err := work.copyFrom(ctx, a); err != nil {
		return 0, err
	}
	s.addIdentity(work)
	p, err := s.power(ctx, work, a.Rows)
	return s.trace(p), err
}
