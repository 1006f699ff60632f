// Package solve minimises a model by the first method that recognises it, and completes the answer.
package solve

import (
	"errors"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/solve/difference"
	"github.com/tropic-lang/tropic/internal/solve/linear"
	"github.com/tropic-lang/tropic/internal/solve/model"
)

// methods are tried in this order, the most special first.
var methods = []model.Method{
	difference.Recognize, // the paper's closed forms, which runtime/location/closedform solves
	linear.Recognize,
}

var errNoMethod = errors.New("no method fits this problem")

// Solve returns the model's solution.
func Solve(meter budget.Meter, m *model.Model) (*Solution, error) { return solveBy(methods, meter, m) }

func solveBy(methods []model.Method, meter budget.Meter, m *model.Model) (*Solution, error) {
	answer, err := dispatch(methods, meter, m)
	if err != nil {
		return nil, err
	}
	solution := &Solution{Model: m, Answer: answer}
	if solution.Status == model.Infeasible {
		err = solution.narrowConflict(meter)
	}
	return solution, err
}

// dispatch returns the answer as the first method that fits gave it.
func dispatch(methods []model.Method, meter budget.Meter, m *model.Model) (*model.Answer, error) {
	for _, recognize := range methods {
		solver, err := recognize(meter, m)
		if err != nil {
			return nil, err
		}
		if solver != nil {
			return solver.Solve(meter)
		}
	}
	return nil, errNoMethod
}
