// Package enumerate minimises over a finite list of cases, each a model of its own, by complete enumeration.
//
// A case without unknowns is only evaluated, and any other goes to the solver given. If no case is feasible, the
// constraints that the cases break are narrowed to a conflict by the deletion filter.
package enumerate

import (
	"errors"
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/rounding"
	"github.com/tropic-lang/tropic/internal/solve/expr"
	"github.com/tropic-lang/tropic/internal/solve/model"
	"github.com/tropic-lang/tropic/internal/solve/search"
)

// Problem asks for the best of some cases. A Case is whatever its caller makes a model of, and a Name tells which
// entries of different models are the same constraint.
type Problem[Case any, Name comparable] struct {
	// Cases is how many there are, which is at least one.
	Cases int
	// State returns case k and its model. It is called in order, once for each case that is reached.
	State func(k int) (Case, *model.Model, error)
	// Name names an entry of a case's model. It is called only while no case has been feasible.
	Name func(Case, model.Ref) Name
	// Solve solves a model that has unknowns. Either all cases have some, or none has.
	Solve func(budget.Meter, *model.Model) (*model.Answer, error)
}

// Result is how an enumeration ended.
type Result[Case any, Name comparable] struct {
	// Answer is that of the first of the best cases, with the status and the bound of the whole enumeration.
	*model.Answer
	// Case is that case, and Index its number. If none is feasible, it is the last that was tried.
	Case  Case
	Index int
	// Unmet takes the place of the answer's conflict: each case breaks one of these constraints, or has an objective
	// that is infinite, which is named as its first term.
	Unmet []Name
}

// enumeration is one search.
type enumeration[Case any, Name comparable] struct {
	Problem[Case, Name]
	// meter is for the cases, which keep to their own limits.
	meter budget.Meter
	run   *search.Run
	// result has an answer once there is an incumbent.
	result Result[Case, Name]
	// bound is the least of the cases' bounds, and isProved says that each case's search came to its end.
	bound    float64
	isProved bool
	// violations is dropped once there is an incumbent.
	violations *violations[Name]
}

// Solve tries every case, unless the time that the first case's model allows runs out.
// A result that comes with an error has only the best case so far.
func Solve[Case any, Name comparable](meter budget.Meter, p Problem[Case, Name]) (*Result[Case, Name], error) {
	first, m, err := p.State(0)
	if err != nil {
		return nil, err
	}
	e := &enumeration[Case, Name]{Problem: p, meter: meter, bound: math.Inf(1), isProved: true}
	e.violations = newViolations[Name](meter)
	ended, err := search.Do(meter, search.Limits{Seconds: m.Seconds}, func(run *search.Run) error {
		e.run = run
		if err := e.try(0, first, m); err != nil {
			return err
		}
		return e.tryRest()
	})
	if err != nil {
		return &e.result, err
	}
	if !ended.IsFinished() {
		e.bound, e.isProved = math.Inf(-1), false
	}
	return e.finish(hasUnknowns(m))
}

func hasUnknowns(m *model.Model) bool { return m.Dim > 0 }

// tryRest tries the cases after the first. Nothing can beat one whose bound is -inf.
func (e *enumeration[Case, Name]) tryRest() error {
	for k := 1; k < e.Cases && e.bound > math.Inf(-1); k++ {
		if err := e.run.Work(0); err != nil {
			return err
		}
		c, m, err := e.State(k)
		if err != nil {
			return err
		}
		if err := e.try(k, c, m); err != nil {
			return err
		}
	}
	return nil
}

func (e *enumeration[Case, Name]) try(k int, c Case, m *model.Model) error {
	if !e.run.HasIncumbent() {
		e.result.Case, e.result.Index = c, k
	}
	a, excesses, err := e.solveCase(m)
	switch {
	case errors.Is(err, model.ErrInfinite):
		return e.ruleOut(c, nil, nil)
	case err != nil:
		return err
	case a.Status == model.Infeasible:
		return e.ruleOut(c, a.Conflict, excesses)
	case a.Status == model.Unbounded:
		a.Value, e.bound = math.Inf(-1), math.Inf(-1)
	case a.Status == model.Optimal:
		e.bound = min(e.bound, a.Value)
	default:
		e.bound = min(e.bound, max(a.Bound, -math.MaxFloat64))
		e.isProved = false
	}
	if a.Status != model.Unknown && e.run.Offer(a.Point, a.Value) {
		e.result = Result[Case, Name]{Answer: a, Case: c, Index: k}
		e.violations = nil
	}
	return nil
}

// solveCase solves one case. If it is infeasible, it also says by how much each member of the conflict fails.
func (e *enumeration[Case, Name]) solveCase(m *model.Model) (a *model.Answer, excesses []float64, err error) {
	if !hasUnknowns(m) {
		return evaluate(e.meter, m, !e.run.HasIncumbent())
	}
	if a, err = e.Solve(e.meter, m); err != nil {
		return nil, nil, err
	}
	return a, slices.Repeat([]float64{a.Shortfall}, len(a.Conflict)), nil
}

// evaluate solves a model without unknowns. Its conflict is all the constraints that it breaks, if those are wanted.
func evaluate(meter budget.Meter, m *model.Model, wantsAll bool) (a *model.Answer, excesses []float64, err error) {
	a = &model.Answer{Status: model.Optimal}
	ev := expr.NewEvaluator(meter, 0)
	for part, e := range m.Constraints {
		ev.ScanAbove(e, rounding.Allowance*e.Cancelled, func(j int) bool {
			a.Status = model.Infeasible
			a.Conflict = append(a.Conflict, model.Ref{Constraint: true, Part: part, Entry: j})
			excesses = append(excesses, ev.At(e, j))
			return wantsAll
		})
	}
	a.Value, _, _ = ev.Greatest(m.Terms)
	if ev.Err == nil && a.Status == model.Optimal && math.IsInf(a.Value, 1) {
		return nil, nil, model.ErrInfinite
	}
	return a, excesses, ev.Err
}

// ruleOut records why a case is infeasible. Without a conflict, its objective is infinite.
func (e *enumeration[Case, Name]) ruleOut(c Case, conflict []model.Ref, excesses []float64) error {
	if e.run.HasIncumbent() {
		return nil
	}
	if conflict == nil {
		conflict, excesses = []model.Ref{{}}, []float64{math.Inf(1)}
	}
	return e.violations.add(excesses, func(i int) Name { return e.Name(c, conflict[i]) })
}

func (e *enumeration[Case, Name]) finish(hasUnknowns bool) (r *Result[Case, Name], err error) {
	r = &e.result
	switch {
	case e.run.HasIncumbent():
		if r.Status == model.Optimal && !e.isProved && e.bound < r.Value {
			r.Status = model.Feasible
		}
	case !e.isProved:
		r.Answer = &model.Answer{Status: model.Unknown}
	default:
		// Without unknowns each constraint that a case breaks rules it out alone.
		// With them, it takes its whole conflict.
		members := e.violations.all()
		if !hasUnknowns {
			if members, err = e.violations.irreducible(); err != nil {
				return nil, err
			}
		}
		r.Answer = &model.Answer{Status: model.Infeasible, Shortfall: e.violations.shortfall(members)}
		for _, c := range members {
			r.Unmet = append(r.Unmet, e.violations.names[c])
		}
	}
	r.Bound = e.bound
	// The ranges and the proof of one case do not speak for the others.
	r.Detail, r.Proof = nil, nil
	return r, nil
}
