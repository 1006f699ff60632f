package verify

import (
	"testing"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/solve/expr"
	"github.com/tropic-lang/tropic/internal/solve/model"
)

func cut(isConstraint bool, part int, slope, constant, dual float64) model.Cut {
	piece := expr.Tangent{Dir: expr.Axis(0, slope), Const: constant}
	return model.Cut{Ref: model.Ref{Constraint: isConstraint, Part: part}, Tangent: piece, Multiplier: dual}
}

// Each certificate is worked out by hand, and then spoiled in one way at a time.
func TestOnlyATrueCertificatePasses(t *testing.T) {
	atLeastOne, atMostZero := expr.Plane(expr.Axis(0, -1), 1), expr.Var(0)
	twice := []*expr.Expr{expr.Plane(expr.Axis(0, 2), 0)}
	bounded := &model.Model{Dim: 1, Terms: twice, Constraints: []*expr.Expr{atLeastOne}}
	unbounded := &model.Model{Dim: 1, Terms: twice, Constraints: []*expr.Expr{atMostZero}}
	empty := &model.Model{Dim: 1, Terms: twice, Constraints: []*expr.Expr{atLeastOne, atMostZero}}

	minimum := func(x, value, dual float64) model.Answer {
		return model.Answer{
			Status: model.Optimal, Point: []float64{x}, Value: value, Binding: []model.Price{{Value: 1}},
			Proof: []model.Cut{cut(false, 0, 2, 0, 1), cut(true, 0, -1, 1, dual)},
		}
	}
	conflict := func(first, second float64) model.Answer {
		proof := []model.Cut{cut(true, 0, -1, 1, first), cut(true, 1, 1, 0, second)}
		return model.Answer{Status: model.Infeasible, Proof: proof}
	}
	ray := func(from, direction float64) model.Answer {
		return model.Answer{Status: model.Unbounded, Point: []float64{from}, Ray: []float64{direction}}
	}
	for name, c := range map[string]struct {
		model  *model.Model
		answer model.Answer
		want   Verdict
	}{
		"the minimum":                  {bounded, minimum(1, 2, 2), Sure},
		"a point above it":             {bounded, minimum(2, 4, 2), Wrong},
		"an infeasible point":          {bounded, minimum(0.5, 2, 2), Wrong},
		"a value that is not reached":  {bounded, minimum(1, 1.9, 2), Wrong},
		"duals that do not cancel":     {bounded, minimum(1, 2, 1), Wrong},
		"the conflict":                 {empty, conflict(1, 1), Sure},
		"a conflict that leaves x":     {empty, conflict(1, 2), Wrong},
		"negative duals":               {empty, conflict(-1, -1), Wrong},
		"the ray":                      {unbounded, ray(0, -1), Sure},
		"a ray from outside":           {unbounded, ray(1, -1), Wrong},
		"a ray that leaves the bounds": {bounded, ray(1, -1), Wrong},
		"a ray that rises":             {bounded, ray(1, 1), Wrong},
	} {
		if got, err := Answer(budget.Unlimited(t.Context()), c.model, &c.answer); got != c.want || err != nil {
			t.Errorf("%s: verdict %v, %v", name, got, err)
		}
	}
}
