package verify

import (
	"testing"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/solve/expr"
	"github.com/tropic-lang/tropic/internal/solve/model"
)

func TestAStoppedSearchHasItsPointChecked(t *testing.T) {
	// Minimise x, with x >= 1.
	atLeastOne := expr.Plane(expr.Axis(0, -1), 1)
	m := &model.Model{Dim: 1, Terms: []*expr.Expr{expr.Var(0)}, Constraints: []*expr.Expr{atLeastOne}}
	for _, c := range []struct {
		answer model.Answer
		want   Verdict
	}{
		{model.Answer{Status: model.Feasible, Point: []float64{3}, Value: 3, Bound: 0}, Sure},
		{model.Answer{Status: model.Feasible, Point: []float64{3}, Value: 2, Bound: 0}, Wrong},
		{model.Answer{Status: model.Feasible, Point: []float64{0}, Value: 0, Bound: 0}, Wrong},
		{model.Answer{Status: model.Feasible, Point: []float64{3}, Value: 3, Bound: 4}, Wrong},
		{model.Answer{Status: model.Unknown}, Sure},
	} {
		if got, err := Answer(budget.Unlimited(t.Context()), m, &c.answer); got != c.want || err != nil {
			t.Errorf("%+v: got %v and %v, want %v", c.answer, got, err, c.want)
		}
	}
}
