package verify_test

import (
	"testing"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/solve/discrete/facility"
	"github.com/tropic-lang/tropic/internal/solve/expr"
	"github.com/tropic-lang/tropic/internal/solve/model"
	"github.com/tropic-lang/tropic/internal/solve/verify"
)

func TestAnswersForSeveralSites(t *testing.T) {
	choice := &model.Choice{Candidates: 3, Sites: 2}
	table := &facility.Table{Count: 2, Matrix: []float64{1, 9, 8, 2, 5, 6}, Choice: choice}
	distance := expr.OfSites(&facility.Reach{Table: table}, 2)
	m := &model.Model{
		Dim: 3, Choice: choice, Terms: []*expr.Expr{distance},
		Constraints: []*expr.Expr{expr.Shifted(distance, expr.Constant(-5), 2)},
	}
	for name, c := range map[string]struct {
		status       model.Status
		point        []float64
		value, bound float64
		want         verify.Verdict
	}{
		"right":             {model.Optimal, []float64{1, 1, 0}, 2, 2, verify.Sure},
		"stopped":           {model.Feasible, []float64{0, 1, 1}, 5, 1, verify.Sure},
		"another value":     {model.Optimal, []float64{1, 1, 0}, 1, 1, verify.Wrong},
		"not proved":        {model.Optimal, []float64{0, 1, 1}, 5, 1, verify.Wrong},
		"bound above value": {model.Feasible, []float64{1, 1, 0}, 2, 3, verify.Wrong},
		"a broken cap":      {model.Feasible, []float64{1, 0, 1}, 6, 1, verify.Wrong},
		"a site twice":      {model.Feasible, []float64{0, 1, 2}, 6, 1, verify.Wrong},
		"too many sites":    {model.Optimal, []float64{1, 1, 1}, 2, 2, verify.Wrong},
		"no conflict":       {status: model.Infeasible, want: verify.Wrong},
	} {
		answer := &model.Answer{Status: c.status, Point: c.point, Value: c.value, Bound: c.bound}
		if got, err := verify.Answer(budget.Unlimited(t.Context()), m, answer); got != c.want || err != nil {
			t.Errorf("%s: verdict %v, %v", name, got, err)
		}
	}
}
