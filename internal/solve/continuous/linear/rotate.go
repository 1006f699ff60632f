package linear

import (
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/solve/expr"
	"github.com/tropic-lang/tropic/internal/solve/model"
)

// rotated returns the model with each sum of Chebyshev distances in a plane written along the diagonals:
// max(|a|, |b|) is (|a + b| + |a - b|)/2. The sum then parts into two sums on lines, which take few cuts.
func rotated(ledger *budget.Ledger, m *model.Model) (*model.Model, error) {
	turned := *m
	turned.Terms, turned.Constraints = slices.Clone(m.Terms), slices.Clone(m.Constraints)
	for _, parts := range [][]*expr.Expr{turned.Terms, turned.Constraints} {
		for i, e := range parts {
			if e.Len > 1 || !e.Kind.IsSum() || !e.Uses(expr.Chebyshev) {
				continue
			}
			var summands []*expr.Expr
			for _, summand := range expr.Summands(e) {
				if !isRotatable(summand) {
					summands = append(summands, summand)
					continue
				}
				if err := ledger.Take(2 * 8 * summand.Len); err != nil {
					return nil, err
				}
				summands = append(summands, expr.Shifted(diagonal(summand, 1), summand.Shift, summand.Len),
					diagonal(summand, -1))
			}
			parts[i] = expr.Total(summands)
		}
	}
	return &turned, nil
}

// isRotatable reports whether e is a Chebyshev distance along two axes, whose offsets can be added without overflow.
func isRotatable(e *expr.Expr) bool {
	isPlain := func(gap *expr.Expr) bool {
		lo, hi := gap.Offset.Range(gap.Len)
		isBare := gap.Kind == expr.Abs && len(gap.Dir) == 1 && gap.Scale.Is(1) && gap.Shift.Is(0)
		return isBare && max(-lo, hi) < math.MaxFloat64/2
	}
	return e.Kind == expr.Chebyshev && len(e.Args) == 2 && isPlain(e.Args[0]) && isPlain(e.Args[1]) &&
		e.Args[0].Dir[0].Var != e.Args[1].Dir[0].Var
}

// diagonal returns |a + sign·b|/2 with the weights of the distance e, whose gaps are |a| and |b|.
func diagonal(e *expr.Expr, sign float64) *expr.Expr {
	a, b := e.Args[0], e.Args[1]
	offsets := make([]float64, e.Len)
	for j := range offsets {
		offsets[j] = a.Offset.At(j) + sign*b.Offset.At(j)
	}
	line := expr.Shifted(expr.Plane(expr.Combine(1, a.Dir, sign, b.Dir), 0), expr.Values(offsets), e.Len)
	line.Cancelled = a.Cancelled + b.Cancelled
	half := expr.Scaled(expr.Absolute(line), e.Scale.Times(0.5), e.Len)
	half.Cancelled += e.Cancelled / 2
	return half
}
