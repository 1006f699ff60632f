package semifield

import (
	"context"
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
	sc, err := s.scaleOf(ctx, a)
	if err != nil {
		return 0, err
	}
	if sc.tops > 0 {
		// The permanent is the top element if an assignment without zeros has one.
		as, err := cheapest(ctx, a, sc.costPreferringTop)
		if err != nil || as != nil && slices.Contains(as.pick(a), s.Top()) {
			return s.Top(), err
		}
	}
	as, err := cheapest(ctx, a, sc.costAvoidingTop)
	if err != nil || as == nil {
		return s.Zero(), err
	}
	if s.times() {
		return math.Ldexp(splitProduct(as.pick(a))), nil
	}
	return sc.refine(ctx, a, as)
}

// refine returns the weight of the best assignment, given one that is best up to
// the rounding of its dual variables. Huge entries can make those far larger than
// the answer. Subtracting them exactly from the costs then leaves the same problem
// with much smaller duals, which is solved again.
func (sc *scale) refine(ctx context.Context, a Matrix, as *assignment) (float64, error) {
	r := newRuler(sc, a.Rows)
	smallest, _ := sc.weightRange()
	dual := r.zeros(a.Rows)
	for {
		sum, doubt := r.zero(), 0.0
		for _, x := range as.pick(a) {
			r.add(sum, sum, sc.scaled(x))
			doubt += sc.doubt(sc.scaled(x))
		}
		weight := r.float(sum)
		if sc.sumsExactly(2*a.Rows) || as.extent() <= 16*max(math.Abs(weight), doubt/roundingSlack, smallest) {
			return sc.element(weight, doubt), nil
		}
		if err := sc.reduceCosts(ctx, a, as, &r, dual); err != nil {
			return 0, err
		}
		var err error
		if as, err = assign(ctx, as.cost); err != nil {
			return 0, err
		}
	}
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
