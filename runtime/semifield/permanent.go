package semifield

import (
	"context"
	"fmt"
	"math"
	"slices"
)

// Permanent returns the sum over all permutations σ of A[0, σ(0)] ⊗ A[1, σ(1)] ⊗ …
// for a square matrix: the weight of the best assignment of columns to rows.
// It takes O(n³) time.
func (s Semifield) Permanent(ctx context.Context, a Matrix) (float64, error) {
	if err := s.checkSquare(ctx, a); err != nil {
		return 0, err
	}
	if s.bottleneck() {
		_, weight, err := s.bottleneckAssignment(ctx, a)
		return weight, err
	}
	sc, err := s.scaleOf(ctx, a)
	if err != nil {
		return 0, err
	}
	as, err := sc.bestAssignment(ctx, a)
	switch {
	case err != nil || as == nil:
		return s.Zero(), err
	case slices.Contains(as.pick(a), s.Top()):
		return s.Top(), nil
	}
	return sc.productOf(as.pick(a)), nil
}

// productOf returns the ⊗ of some finite entries.
func (sc *scale) productOf(entries []float64) float64 {
	if sc.times() {
		return math.Ldexp(splitProduct(entries))
	}
	return sc.element(sc.weigh(entries))
}

// Matching returns the column of each row in a best assignment, which gives every
// row a column of its own. A may have more columns than rows. The result is nil
// if every assignment takes a zero. It takes O(m²n) time for m rows and n columns.
func (s Semifield) Matching(ctx context.Context, a Matrix) ([]int, error) {
	if a.Rows > a.Cols {
		return nil, fmt.Errorf("%w: a %s matrix has too few columns to give one to each row", ErrShape, a.shape())
	}
	if err := s.check(ctx, a); err != nil {
		return nil, err
	}
	if s.bottleneck() {
		columns, _, err := s.bottleneckAssignment(ctx, a)
		return columns, err
	}
	sc, err := s.scaleOf(ctx, a)
	if err != nil {
		return nil, err
	}
	as, err := sc.bestAssignment(ctx, a)
	if err != nil || as == nil {
		return nil, err
	}
	return as.columnOf[:a.Rows], nil
}

// bestAssignment returns nil if every assignment takes a zero. The result may
// have more rows than A.
func (sc *scale) bestAssignment(ctx context.Context, a Matrix) (*assignment, error) {
	if sc.tops > 0 {
		// An assignment without zeros is best if it has a top element.
		as, err := cheapest(ctx, a, sc.costPreferringTop)
		if err != nil || as != nil && slices.Contains(as.pick(a), sc.Top()) {
			return as, err
		}
	}
	as, err := cheapest(ctx, a, sc.costAvoidingTop)
	if err != nil || as == nil || sc.times() || sc.isSharp(a, as) {
		return as, err
	}
	if a.Rows == a.Cols {
		return sc.refine(ctx, a, as, sc.isSharp)
	}
	// Refining needs every column taken, so rows of ones take those left over.
	side := float64(a.Cols)
	if err := afford(ctx, 16*side*side, side*side*side/16); err != nil {
		return nil, err
	}
	square, err := allocate(ctx, a.Cols, a.Cols)
	if err != nil {
		return nil, err
	}
	copy(square.Data, a.Data)
	if as, err = cheapest(ctx, square, sc.costAvoidingTop); err != nil {
		return nil, err
	}
	return sc.refine(ctx, square, as, sc.isSharp)
}

// weigh returns the total weight of some finite entries, added exactly, and its doubt.
func (sc *scale) weigh(entries []float64) (weight, doubt float64) {
	r := newRuler(sc, len(entries))
	sum := r.zero()
	for _, x := range entries {
		r.add(sum, sum, sc.scaled(x))
		doubt += sc.doubt(sc.scaled(x))
	}
	return r.float(sum), doubt
}

// isSharp reports whether the rounding of an assignment's dual variables is too small to matter.
func (sc *scale) isSharp(a Matrix, as *assignment) bool {
	smallest, _ := sc.weightRange()
	weight, doubt := sc.weigh(as.pick(a))
	return sc.sumsExactly(2*a.Rows) || as.extent() <= 16*max(math.Abs(weight), doubt/roundingSlack, smallest)
}

// refine returns the best assignment, given one that is best up to the rounding
// of its dual variables. Huge entries can make those far larger than the answer.
// Subtracting them exactly from the costs then leaves the same problem with much
// smaller duals, which is solved again.
func (sc *scale) refine(
	ctx context.Context, a Matrix, as *assignment, isSharp func(Matrix, *assignment) bool,
) (*assignment, error) {
	r := newRuler(sc, a.Rows)
	dual := r.zeros(a.Rows)
	for !isSharp(a, as) {
		if err := sc.reduceCosts(ctx, a, as, &r, dual); err != nil {
			return nil, err
		}
		var err error
		if as, err = assign(ctx, as.cost); err != nil {
			return nil, err
		}
	}
	return as, nil
}

// reduceCosts adds an assignment's duals to the exact totals for the columns. It
// then sets each cost to the original less its column's total, and less whatever
// makes the assigned cost in its row 0.
func (sc *scale) reduceCosts(ctx context.Context, a Matrix, as *assignment, r *ruler, dual []fixed) error {
	for j, total := range dual {
		r.add(total, total, as.dual[j])
	}
	offset, reduced := r.zero(), r.zero()
	for i, assigned := range as.columnOf {
		if err := ctx.Err(); err != nil {
			return err
		}
		r.add(offset, dual[assigned], -sc.costAvoidingTop(a.At(i, assigned)))
		for j, x := range a.Row(i) {
			if cost := sc.costAvoidingTop(x); !math.IsInf(cost, 1) {
				reduced.sub(offset, dual[j])
				r.add(reduced, reduced, cost)
				as.cost.Row(i)[j] = r.float(reduced)
			}
		}
	}
	return nil
}

func (sc *scale) costPreferringTop(x float64) float64 {
	switch x {
	case sc.Zero():
		return math.Inf(1)
	case sc.Top():
		return 0
	default:
		return 1
	}
}

func (sc *scale) costAvoidingTop(x float64) float64 {
	if x == sc.Top() {
		return math.Inf(1)
	}
	return -sc.scaled(x)
}

// cheapest returns the assignment whose entries of A have the least total price,
// or nil if that is +∞.
func cheapest(ctx context.Context, a Matrix, price func(float64) float64) (*assignment, error) {
	cost, err := mapEntries(ctx, a, price)
	if err != nil {
		return nil, err
	}
	return assign(ctx, cost)
}
