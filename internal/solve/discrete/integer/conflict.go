package integer

import (
	"context"
	"errors"
	"math"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/solve/expr"
	"github.com/tropic-lang/tropic/internal/solve/model"
	"github.com/tropic-lang/tropic/internal/solve/search"
)

// span is a run of entries of one constraint.
type span struct{ part, from, to int }

// explainConflict gives an infeasible answer its conflict and its shortfall. It drops whole constraints first, and then
// single entries. If it is stopped, the answer keeps a conflict that may not be minimal, and a shortfall that is enough.
func (s solver) explainConflict(meter budget.Meter, answer *model.Answer) error {
	spans := make([]span, len(s.Constraints))
	for part, e := range s.Constraints {
		spans[part] = span{part, 0, e.Len}
	}
	conflicts := func(rest []span) (bool, error) {
		result, err := solveApart(meter, s.feasibility(s.exprsOf(rest)))
		return result.Status == model.Infeasible, err
	}
	spans, err := search.Irreducible(spans, 1, conflicts)
	var entries []span
	for _, whole := range spans {
		for j := whole.from; j < whole.to; j++ {
			entries = append(entries, span{whole.part, j, j + 1})
		}
	}
	if err == nil && len(entries) > len(spans) {
		entries, err = search.Irreducible(entries, 1, conflicts)
	}
	for _, entry := range entries {
		answer.Conflict = append(answer.Conflict, model.Ref{Constraint: true, Part: entry.part, Entry: entry.from})
	}
	loosened := &model.Model{Dim: s.Dim, Domains: s.Domains, Terms: s.exprsOf(entries)}
	// Every domain has 0, so the excess there is enough.
	answer.Shortfall, _, _ = expr.NewEvaluator(budget.Unlimited(context.Background()), s.Dim).Greatest(loosened.Terms)
	if err == nil {
		var least search.Result
		if least, err = solveApart(meter, loosened); least.Status.HasValue() {
			answer.Shortfall = min(answer.Shortfall, least.Value)
		}
	}
	answer.Shortfall = max(answer.Shortfall, math.SmallestNonzeroFloat64)
	return err
}

// exprsOf returns the constraints of some spans, with neighbours joined again.
func (s solver) exprsOf(spans []span) (exprs []*expr.Expr) {
	for k := 0; k < len(spans); k++ {
		run := spans[k]
		for ; k+1 < len(spans) && spans[k+1].part == run.part && spans[k+1].from == run.to; k++ {
			run.to = spans[k+1].to
		}
		exprs = append(exprs, s.Constraints[run.part].Slice(run.from, run.to))
	}
	return exprs
}

// solveApart searches a model that stands beside the one asked about. Without some of its bounds a problem can take for
// ever, so the search gets only so much work, and then ends with what it has.
func solveApart(meter budget.Meter, m *model.Model) (search.Result, error) {
	const steps, stepsPerByte = 3e8, 1000
	limits := search.Limits{Steps: steps + stepsPerByte*m.Bytes()}
	result, err := search.Do(meter, limits, func(run *search.Run) error {
		_, err := searchOn(run, m)
		return err
	})
	if errors.Is(err, model.ErrStalled) {
		return search.Result{Status: model.Unknown}, nil
	}
	return result, err
}
