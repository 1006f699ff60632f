// Package verify tests a method's answer against the model itself, with error-free sums and products.
//
// Each status has a certificate. A minimum has a feasible point that reaches it, and cuts whose weighted sum is that
// constant (weak duality). A conflict has cuts of constraints whose weighted sum is a positive constant (Farkas's
// lemma). An unbounded problem has a feasible point and a ray. A search has at most a point, and its bound is trusted.
// Testing a point takes one pass over the model.
package verify

import (
	"math"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/rounding"
	"github.com/tropic-lang/tropic/internal/solve/expr"
	"github.com/tropic-lang/tropic/internal/solve/model"
)

// Answer judges the answer's status and value.
func Answer(meter budget.Meter, m *model.Model, a *model.Answer) (Verdict, error) {
	if m.HasSites() {
		return sited(meter, m, a)
	}
	switch a.Status {
	case model.Optimal:
		reached, err := optimum(meter, m, a, a.Point)
		return min(reached, bound(m, a)), err
	case model.Infeasible:
		return conflict(m, a), nil
	case model.Unbounded:
		return ray(meter, m, a)
	case model.Feasible:
		if !(a.Bound <= a.Value+a.Noise+tolerance(a.Value)) {
			return Wrong, nil
		}
		return optimum(meter, m, a, a.Point)
	case model.Unknown:
		return Sure, nil
	}
	return Wrong, nil
}

// optimum judges whether x is feasible, with no term above the answer's value.
func optimum(meter budget.Meter, m *model.Model, a *model.Answer, x []float64) (Verdict, error) {
	ev := expr.BorrowEvaluator(meter, m.Dim)
	defer ev.Return()
	copy(ev.X, x)
	reached := above(ev, a, m.Terms, a.Value+tolerance(a.Value), func(b Balance) Verdict {
		b.Add(-a.Value)
		if noise := rounding.Allowance * b.Size; b.hides(noise) && rounding.Blurs(noise, a.Value) {
			return min(near(b, a, b.Value()), Rough)
		}
		return near(b, a, b.Value())
	})
	return min(reached, feasible(ev, m, a)), ev.Err
}

// Attains is [optimum] for a point that is to be shown, where the value is already known to be right.
// Then the terms need be no nearer to it than the rounding of the point allows.
func Attains(meter budget.Meter, m *model.Model, a *model.Answer, x []float64) (Verdict, error) {
	ev := expr.BorrowEvaluator(meter, m.Dim)
	defer ev.Return()
	copy(ev.X, x)
	reached := above(ev, a, m.Terms, a.Value+a.Noise, func(b Balance) Verdict {
		b.AddProduct(a.Value+a.Noise, -1)
		return b.NotPositive()
	})
	return min(reached, feasible(ev, m, a)), ev.Err
}

// tolerance is how far a minimum may be off and still be right.
func tolerance(value float64) float64 { return rounding.Accuracy * math.Abs(value) }

// near judges a gap between the answer's value and what was found for it.
func near(b Balance, a *model.Answer, gap float64) Verdict {
	isRounding := gap <= allowance*b.Size+a.Noise
	switch {
	case gap <= tolerance(a.Value), isRounding && a.Value == 0 && !rounding.Blurs(gap, 0):
		return Sure
	case isRounding:
		return Rough
	}
	return Wrong
}

func feasible(ev *expr.Evaluator, m *model.Model, a *model.Answer) Verdict {
	for i, x := range ev.X {
		if !m.Domain(i).Allows(x) {
			return Wrong
		}
	}
	judge := func(b Balance) Verdict { return b.NotPositive() }
	return min(above(ev, a, m.Definitions, 0, judge), above(ev, a, m.Constraints, 0, judge))
}

// above judges each entry that is above the level, by the error-free value of its piece there.
func above(
	ev *expr.Evaluator, a *model.Answer, parts []*expr.Expr, level float64, judge func(Balance) Verdict,
) Verdict {
	verdict := Sure
	for _, v := range ev.X {
		if math.IsNaN(v - v) {
			return Wrong
		}
	}
	for _, e := range parts {
		ev.ScanAbove(e, level, func(j int) bool {
			piece := ev.Tangent(e, j)
			if ev.Far {
				piece.Const, piece.Size, piece.Least = 0, 0, 0
			}
			b := At(piece, ev.X)
			if a.Leeway.Point != nil {
				b.Size += piece.Dir.Magnitude(a.Leeway.Point) / allowance
			}
			verdict = min(verdict, judge(b))
			return verdict != Wrong
		})
	}
	return verdict
}

// cancels judges whether the unknowns cancel in the weighted sum of the cuts.
func cancels(m *model.Model, a *model.Answer) Verdict {
	slopes := append(make(Combination, 0, 4), make(Combination, m.Dim)...) // on the stack, if few
	for i, leeway := range a.Leeway.Slope {
		slopes[i].Size = leeway / allowance
	}
	for _, cut := range a.Proof {
		if !(cut.Multiplier >= 0) {
			return Wrong
		}
		slopes.Add(cut.Multiplier, cut.Dir)
	}
	return slopes.Cancels()
}

// bound judges whether the proof shows that nothing is below the value. The weighted sum is taken at the answer's
// point, where the cuts are tight, so that the rounding of the multipliers matters only to second order.
func bound(m *model.Model, a *model.Answer) Verdict {
	if a.Proof == nil {
		return near(Balance{}, a, math.Abs(a.Bound-a.Value))
	}
	var total, shares Balance
	for _, cut := range a.Proof {
		b := At(cut.Tangent, a.Point)
		total.AddProduct(cut.Multiplier, b.Value())
		total.Size += cut.Multiplier * b.Size
	}
	for _, price := range a.Binding {
		if !price.Constraint {
			shares.Add(price.Value)
		}
	}
	shares.Add(-1)
	if shares.Zero() == Wrong {
		return Wrong
	}
	return min(cancels(m, a), near(total, a, math.Abs(total.Value()-a.Value)))
}

func conflict(m *model.Model, a *model.Answer) Verdict {
	if math.IsInf(a.Shortfall, 1) || a.Proof == nil {
		// Either one constraint is infinite, which involves no rounding, or a search has looked everywhere.
		return Sure
	}
	// Where the slopes cancel only nearly, the sum is taken where the cuts were made.
	at := a.Point
	if at == nil {
		at = make([]float64, m.Dim)
	}
	var slack Balance
	for _, cut := range a.Proof {
		b := At(cut.Tangent, at)
		slack.AddProduct(cut.Multiplier, -b.Value())
		slack.Size += cut.Multiplier * max(b.Size-math.Abs(b.Value()), 0)
	}
	return min(cancels(m, a), slack.Negative())
}

func ray(meter budget.Meter, m *model.Model, a *model.Answer) (Verdict, error) {
	ev := expr.BorrowEvaluator(meter, m.Dim)
	defer ev.Return()
	copy(ev.X, a.Point)
	verdict := feasible(ev, m, a)
	clear(ev.X)
	copy(ev.X, a.Ray)
	ev.Far = true
	falls := above(ev, a, m.Terms, math.Inf(-1), func(b Balance) Verdict {
		if b.Size == 0 {
			return Wrong
		}
		return b.Negative()
	})
	// Far out along the ray, even the least excess grows without limit.
	stays := above(ev, a, m.Constraints, 0, func(b Balance) Verdict { return min(b.NotPositive(), Rough) })
	return min(verdict, stays, falls), ev.Err
}
