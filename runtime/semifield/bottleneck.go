package semifield

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"
)

// This file holds what the bottleneck algebras do in their own way.

type noInverseError struct{ Semifield }

func (e noInverseError) Error() string { return "this needs inverses, which " + e.String() + " lacks" }

func (noInverseError) Unwrap() error { return errors.ErrUnsupported }

func (s Semifield) checkInverses() error {
	if s.bottleneck() {
		return noInverseError{s}
	}
	return nil
}

// bottleneckAssignment returns the columns of an assignment whose least entry is
// greatest, and that entry. It bisects the entries for the greatest threshold
// that leaves an assignment. Without one, the columns are nil.
func (s Semifield) bottleneckAssignment(ctx context.Context, a Matrix) (columns []int, weight float64, err error) {
	if a.Rows == 0 {
		return []int{}, s.One(), nil
	}
	thresholds := slices.DeleteFunc(slices.Clone(a.Data), func(x float64) bool { return x == s.Zero() })
	slices.SortFunc(thresholds, func(x, y float64) int { return cmp.Compare(s.oriented(x), s.oriented(y)) })
	thresholds = slices.Compact(thresholds)
	weight = s.Zero()
	for len(thresholds) > 0 {
		middle := len(thresholds) / 2
		as, err := cheapest(ctx, a, func(x float64) float64 {
			if s.above(thresholds[middle], x) {
				return math.Inf(1)
			}
			return 0
		})
		switch {
		case err != nil:
			return nil, 0, err
		case as == nil:
			thresholds = thresholds[:middle]
		default:
			columns, weight = as.columnOf, thresholds[middle]
			thresholds = thresholds[middle+1:]
		}
	}
	return columns, weight, nil
}

// alternate solves A ⊗ x = B ⊗ x by lowering x until neither side is above the
// other. The least entry that a round lowers is final, so in a bottleneck algebra
// there are at most as many rounds as unknowns.
func (s Semifield) alternate(ctx context.Context, a, b Matrix, upper []float64) ([]float64, error) {
	x := slices.Clone(upper)
	for lowered := true; lowered; {
		if err := afford(ctx, 0, float64(len(a.Data))); err != nil {
			return nil, err
		}
		left, err := s.product(ctx, a, column(x))
		right, rightErr := s.product(ctx, b, column(x))
		if err = cmp.Or(err, rightErr); err != nil {
			return nil, err
		}
		lowered = !slices.Equal(left.Data, right.Data)
		for i := range a.Rows {
			greater, bound := a.Row(i), right.Data[i]
			switch {
			case left.Data[i] == bound:
				continue
			case s.above(bound, left.Data[i]):
				greater, bound = b.Row(i), left.Data[i]
			}
			for j, entry := range greater {
				x[j] = s.Mul(x[j], s.quotient(bound, entry))
			}
		}
	}
	return x, nil
}
