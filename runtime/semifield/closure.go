package semifield

import (
	"context"
	"math"

	"github.com/tropic-lang/tropic/internal/base/kernel"
)

// Star returns the Kleene star A* = I ⊕ A ⊕ A² ⊕ … of a square matrix: the
// weights of the best paths between all pairs of nodes. An entry is the top
// element if its paths can visit a cycle above one, or an edge that is the top
// element. It takes O(n³) time.
func (s Semifield) Star(ctx context.Context, a Matrix) (Matrix, error) {
	c, err := s.Plus(ctx, a)
	s.addIdentity(c)
	return c, err
}

// Plus returns A⁺ = A ⊕ A² ⊕ …, which is [Semifield.Star] without the paths of
// no edges.
func (s Semifield) Plus(ctx context.Context, a Matrix) (Matrix, error) {
	if err := s.checkSquare(ctx, a); err != nil {
		return Matrix{}, err
	}
	c, err := allocate(ctx, a.Rows, a.Cols)
	if err != nil {
		return Matrix{}, err
	}
	if err := s.closeInto(ctx, c, a); err != nil {
		return Matrix{}, err
	}
	return c, nil
}

// closeInto overwrites C with A⁺. This is the algebraic path problem, solved by
// Floyd–Warshall elimination (Floyd, "Algorithm 97: Shortest path", 1962).
//
// A cycle that comes out above one may be due to rounding. A second closure, on
// the weights less their rounding error, decides which entries really diverge.
func (s Semifield) closeInto(ctx context.Context, c, a Matrix) error {
	if err := c.copyFrom(ctx, a); err != nil {
		return err
	}
	if settled, err := s.closePlainly(ctx, c); settled || err != nil {
		return err
	}
	sc, err := s.scaleOf(ctx, a)
	if err != nil {
		return err
	}
	if sc.sumsExactly(a.Rows) {
		return nil // nothing was rounded
	}
	verdict, err := mapEntries(ctx, a, sc.cautious)
	if err != nil {
		return err
	}
	if err := kernel.Close(ctx, kernel.MaxPlus, verdict.view()); err != nil {
		return err
	}
	if err := sc.closeConvergent(ctx, c, a, verdict); err != nil {
		return err
	}
	return inChunks(ctx, len(c.Data), func(lo, hi int) {
		for i := lo; i < hi; i++ {
			if math.IsInf(verdict.Data[i], 1) {
				c.Data[i] = s.Top()
			}
		}
	})
}

// closePlainly closes C in place, and reports whether no cycle came out above one.
func (s Semifield) closePlainly(ctx context.Context, c Matrix) (bool, error) {
	err := kernel.Close(ctx, s.op(), c.view())
	return !s.above(s.trace(c), s.One()), err
}

// closeConvergent overwrites C with the closure of A, leaving out the edges
// from the nodes on divergent cycles. Those have +∞ on the verdict's diagonal.
func (sc *scale) closeConvergent(ctx context.Context, c, a, verdict Matrix) error {
	divergent, err := sc.copyConvergent(ctx, c, a, verdict)
	if err != nil || divergent == a.Rows {
		return err
	}
	if divergent > 0 {
		if settled, err := sc.closePlainly(ctx, c); settled || err != nil {
			return err
		}
		if _, err := sc.copyConvergent(ctx, c, a, verdict); err != nil {
			return err
		}
	}
	return sc.closeSteadily(ctx, c)
}

// copyConvergent copies A to C, but for the rows of the divergent nodes, which
// it sets to zero and counts.
func (sc *scale) copyConvergent(ctx context.Context, c, a, verdict Matrix) (divergent int, err error) {
	for i := range a.Rows {
		if err := ctx.Err(); err != nil {
			return 0, err
		}
		if math.IsInf(verdict.At(i, i), 1) {
			fill(c.Row(i), sc.Zero())
			divergent++
		} else {
			copy(c.Row(i), a.Row(i))
		}
	}
	return divergent, nil
}

// closeSteadily is Floyd–Warshall for cycles that are at most one up to rounding.
// Plain elimination would follow a cycle that rounds above one, and double the
// error at each pivot. So paths are compared by their cautious weights, under
// which no cycle gains, and C receives the true weight of each chosen path.
func (sc *scale) closeSteadily(ctx context.Context, c Matrix) error {
	rank, err := mapEntries(ctx, c, sc.cautious)
	if err != nil {
		return err
	}
	for k := range c.Rows {
		for i := range c.Rows {
			if i%64 == 0 && ctx.Err() != nil {
				return ctx.Err()
			}
			if i != k && !math.IsInf(rank.At(i, k), -1) {
				sc.routeVia(c, rank, i, k)
			}
		}
	}
	for i := range c.Rows {
		if sc.above(c.At(i, i), sc.One()) {
			c.Row(i)[i] = sc.One()
		}
	}
	return nil
}

// routeVia relaxes row i through the pivot k, comparing paths by rank.
func (sc *scale) routeVia(c, rank Matrix, i, k int) {
	fromI, fromK, toK := rank.Row(i), rank.Row(k), rank.At(i, k)
	row, pivot, entry := c.Row(i), c.Row(k), c.At(i, k)
	zero, top := sc.Zero(), sc.Top()
	for j := 0; ; j++ {
		if j += kernel.FirstGain(fromI[j:], toK, fromK[j:]); j == len(row) {
			return
		}
		fromI[j] = toK + fromK[j]
		if row[j] = sc.Mul(entry, pivot[j]); row[j] == zero || row[j] == top {
			// A part of the path left the range of float64; the whole may not.
			row[j] = sc.fromWeight(fromI[j] / sc.factor)
		}
	}
}
