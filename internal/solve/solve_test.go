package solve

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/optima"
	"github.com/tropic-lang/tropic/internal/solve/continuous/linear"
	"github.com/tropic-lang/tropic/internal/solve/expr"
	"github.com/tropic-lang/tropic/internal/solve/model"
)

// bare is a method that knows a point and nothing more.
type bare struct{ answer model.Answer }

func (b bare) Solve(budget.Meter) (*model.Answer, error) { return &b.answer, nil }

func TestAMethodNeedNotKnowTheOptionalParts(t *testing.T) {
	meter := budget.Unlimited(t.Context())
	declines := func(budget.Meter, *model.Model) (model.Solver, error) { return nil, nil }
	accepts := func(budget.Meter, *model.Model) (model.Solver, error) {
		return bare{model.Answer{Status: model.Optimal, Point: []float64{0}, Binding: []model.Price{{Value: 1}}}}, nil
	}
	m := &model.Model{Dim: 1, Terms: []*expr.Expr{expr.Absolute(expr.Var(0))}}
	solution, err := solveBy([]model.Method{declines, accepts}, meter, m)
	if err != nil {
		t.Fatal(err)
	}
	set, err := solution.Optima(meter)
	if err != nil || set.HasRanges() || !slices.Equal(set.Point, []float64{0}) {
		t.Errorf("the optima are %+v, %v", set, err)
	}
	for x, want := range map[float64]bool{0: true, 1: false} {
		if got, err := solution.Contains(meter, []float64{x}, 0); got != want || err != nil {
			t.Errorf("contains %v: %v, %v", x, got, err)
		}
	}
}

func TestAnObstacleIsAnErrorOnlyIfEveryMethodDeclines(t *testing.T) {
	meter := budget.Unlimited(t.Context())
	declining := func(obstacle model.Obstacle) model.Method {
		return func(budget.Meter, *model.Model) (model.Solver, error) { return nil, obstacle }
	}
	m := &model.Model{Dim: 1, Terms: []*expr.Expr{expr.Absolute(expr.Plane(expr.Axis(0, 1), -3))}}
	special := []model.Method{declining(model.MetricsDiffer), declining(model.RegionOnSphere)}

	solution, err := solveBy(append(special, linear.Recognize), meter, m)
	if err != nil || solution.Point[0] != 3 {
		t.Errorf("after two obstacles: %+v, %v", solution, err)
	}
	_, err = solveBy(special, meter, m)
	if !errors.Is(err, model.ErrNoMethod) || !strings.Contains(err.Error(), "one kind of distance") {
		t.Errorf("with no general method: %v", err)
	}
}

// doubtful is a detail whose ranges cannot be confirmed.
type doubtful struct{}

func (doubtful) Bytes() float64                           { return 0 }
func (doubtful) Optima(budget.Meter) (*optima.Set, error) { return nil, model.ErrStalled }

func TestRangesInDoubtLeaveTheAnswer(t *testing.T) {
	distance := expr.Weighted(expr.Euclidean, []float64{1, 2}, []float64{1}, []float64{0})
	solution := &Solution{
		Model:  &model.Model{Dim: 2, Terms: []*expr.Expr{distance}},
		Answer: &model.Answer{Status: model.Optimal, Point: []float64{1, 2}, Detail: doubtful{}},
	}
	set, err := solution.Optima(budget.Unlimited(t.Context()))
	if err != nil || set.HasRanges() || set.Reason == "" || !slices.Equal(set.Point, solution.Point) {
		t.Errorf("the optima are %+v, %v", set, err)
	}
}
