package check_test

import (
	"testing"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/solve/check"
	"github.com/tropic-lang/tropic/internal/solve/convex"
	"github.com/tropic-lang/tropic/internal/solve/model"
	"github.com/tropic-lang/tropic/internal/solve/siting"
)

func TestAnswersForSeveralSites(t *testing.T) {
	distance := convex.OfSites(&siting.Reach{Table: &siting.Table{Count: 2, Matrix: []float64{1, 9, 8, 2, 5, 6}}}, 2)
	m := &model.Model{
		Dim: 2, Choice: &model.Choice{Candidates: 3, Sites: 2}, Terms: []*convex.Expr{distance},
		Constraints: []*convex.Expr{convex.Shifted(distance, convex.Constant(-5), 2)},
	}
	for name, c := range map[string]struct {
		status       model.Status
		point        []float64
		value, bound float64
		want         check.Verdict
	}{
		"right":             {model.Optimal, []float64{0, 1}, 2, 2, check.Sure},
		"stopped":           {model.Feasible, []float64{1, 2}, 5, 1, check.Sure},
		"another value":     {model.Optimal, []float64{0, 1}, 1, 1, check.Wrong},
		"not proved":        {model.Optimal, []float64{1, 2}, 5, 1, check.Wrong},
		"bound above value": {model.Feasible, []float64{0, 1}, 2, 3, check.Wrong},
		"a broken cap":      {model.Feasible, []float64{0, 2}, 6, 1, check.Wrong},
		"a site twice":      {model.Feasible, []float64{2, 2}, 6, 1, check.Wrong},
		"too many sites":    {model.Optimal, []float64{0, 1, 2}, 2, 2, check.Wrong},
		"no conflict":       {status: model.Infeasible, want: check.Wrong},
	} {
		answer := &model.Answer{Status: c.status, Point: c.point, Value: c.value, Bound: c.bound}
		if got, err := check.Answer(budget.Unlimited(t.Context()), m, answer); got != c.want || err != nil {
			t.Errorf("%s: verdict %v, %v", name, got, err)
		}
	}
}
