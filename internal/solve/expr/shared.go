package expr

import (
	"slices"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/kernel"
	"github.com/tropic-lang/tropic/internal/base/parallel"
)

// isWorthSharing reports whether e is long, and made only of kinds whose values are plain arithmetic on its columns.
func isWorthSharing(e *Expr) bool {
	return e.Len >= parallel.LongPass && !e.Uses(Sited) && !e.Uses(Zone) && !e.Uses(GreatCircle)
}

// blocksAbove returns where the blocks of e start that have an entry above the level. It looks on all cores.
func (ev *Evaluator) blocksAbove(e *Expr, level float64) []int {
	if ev.Err != nil {
		return nil
	}
	found := make([][]int, parallel.SpanCount(e.Len))
	work := make([]budget.Counter, len(found))
	unlimited := budget.Unlimited(ev.ledger.Context())
	ev.Err = parallel.Spans(e.Len, func(span, lo, hi int) error {
		work[span].Meter = unlimited
		own := BorrowEvaluator(&work[span], len(ev.X))
		defer own.Return()
		copy(own.X, ev.X)
		own.Far = ev.Far
		buf := own.borrow(BlockSize)
		defer own.release(buf)
		for ; lo < hi && own.Err == nil; lo += BlockSize {
			values := buf[:min(BlockSize, hi-lo)]
			own.Fill(e, lo, values)
			if kernel.Greatest(values) > level {
				found[span] = append(found[span], lo)
			}
		}
		return own.Err
	})
	for _, span := range work {
		ev.pay(span.Ops)
	}
	return slices.Concat(found...)
}
