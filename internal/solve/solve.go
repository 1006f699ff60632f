// Package solve minimises a model by the first method that recognises it, checks the answer, and completes it.
package solve

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/rounding"
	"github.com/tropic-lang/tropic/internal/solve/check"
	"github.com/tropic-lang/tropic/internal/solve/difference"
	"github.com/tropic-lang/tropic/internal/solve/euclidean"
	"github.com/tropic-lang/tropic/internal/solve/linear"
	"github.com/tropic-lang/tropic/internal/solve/model"
	"github.com/tropic-lang/tropic/internal/solve/sites"
	"github.com/tropic-lang/tropic/internal/solve/spherical"
)

// methods are tried in this order, the most special first.
var methods = []model.Method{
	sites.Recognize,
	difference.Recognize, // the paper's closed forms, which runtime/location/closedform solves
	linear.Recognize,
	euclidean.Recognize,
	spherical.Recognize,
}

// Solve returns the model's solution.
func Solve(meter budget.Meter, m *model.Model) (*Solution, error) { return solveBy(methods, meter, m) }

func solveBy(methods []model.Method, meter budget.Meter, m *model.Model) (*Solution, error) {
	answer, err := dispatch(methods, meter, m)
	if err != nil {
		return nil, err
	}
	solution := &Solution{Model: m, Answer: answer}
	// The method for several sites narrows its own conflicts.
	if solution.Status == model.Infeasible && !m.HasSites() {
		err = solution.narrowConflict(meter)
	}
	return solution, err
}

// dispatch returns the checked answer of the first method that fits.
func dispatch(methods []model.Method, meter budget.Meter, m *model.Model) (*model.Answer, error) {
	for _, recognize := range methods {
		solver, err := recognize(meter, m)
		if err != nil {
			return nil, err
		}
		if solver != nil {
			return confirmed(meter, m, solver)
		}
	}
	return nil, model.ErrNoMethod
}

// confirmed returns the solver's answer if it is surely right, and otherwise solves the model again in more precision.
func confirmed(meter budget.Meter, m *model.Model, solver model.Solver) (*model.Answer, error) {
	first, err := solver.Solve(meter)
	verdict := check.Wrong
	if errors.Is(err, model.ErrStalled) {
		first, err = &model.Answer{}, nil
	} else if err == nil {
		verdict, err = check.Answer(meter, m, first)
	}
	if err != nil || verdict == check.Sure {
		return first, err
	}
	if m.IsCurved() || m.HasSites() {
		// Extended precision is only for piecewise-linear models.
		return first, errIfWrong(verdict)
	}
	second, err := refined(meter, m, first.Point)
	if err != nil {
		return nil, err
	}
	// A closed form that turns out right keeps its family and its derivation.
	if _, derived := first.Detail.(model.Derived); derived && agree(first, second) {
		first.Value, first.Noise, first.Point = second.Value, second.Noise, second.Point
		return first, nil
	}
	return second, nil
}

// refined returns the answer in extended precision. Rounding it to float64 may leave it rough, but no worse.
func refined(meter budget.Meter, m *model.Model, near []float64) (*model.Answer, error) {
	answer, err := linear.Refine(meter, m, near)
	if err != nil {
		return nil, err
	}
	verdict, err := check.Answer(meter, m, answer)
	return answer, cmp.Or(err, errIfWrong(verdict))
}

func errIfWrong(verdict check.Verdict) error {
	if verdict == check.Wrong {
		return model.ErrStalled
	}
	return nil
}

func agree(a, b *model.Answer) bool {
	isNear := math.Abs(a.Value-b.Value) <= rounding.Accuracy*math.Abs(b.Value)+b.Noise
	return a.Status == b.Status && isNear && slices.Equal(distinct(a.Conflict), distinct(b.Conflict))
}

// distinct returns the entries in order, without repeats.
func distinct(refs []model.Ref) []model.Ref {
	return slices.Compact(slices.SortedFunc(slices.Values(refs), model.Ref.Compare))
}
