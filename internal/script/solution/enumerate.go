package solution

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/base/rounding"
	"github.com/tropic-lang/tropic/internal/script/symbolic"
	"github.com/tropic-lang/tropic/internal/solve"
	"github.com/tropic-lang/tropic/internal/solve/expr"
	"github.com/tropic-lang/tropic/internal/solve/model"
	"github.com/tropic-lang/tropic/internal/solve/search"
)

// Cases is a block with unknowns that are each one item of a list. It has a case for each way to pick the items.
type Cases interface {
	Len() int
	// State returns the problem of a case.
	State(k int) (*symbolic.Problem, error)
	// Restate returns a case that has no other unknowns in a form that tells more about its terms, and the point at
	// which that form is the case. The problem is nil if there is no such form.
	Restate(k int) (*symbolic.Problem, []float64, error)
}

const enumerationMethod = "enumeration"

// enumeration is the search through all cases.
type enumeration struct {
	ledger *budget.Ledger
	best   *Solution
	bestAt int
	// bound is the least of the cases' bounds, and isProved says that each case's search came to its end.
	bound    float64
	isProved bool
	// failures holds the constraints that each case breaks, until one is feasible. They are positions in broken.
	failures [][]failure
	broken   []symbolic.Item
	numbers  map[symbolic.Item]int
}

type failure struct {
	constraint int
	excess     float64
}

// Enumerate solves every case, of which there is at least one, and returns the first of the best.
func Enumerate(meter budget.Meter, cases Cases) (*Solution, error) {
	problem, err := cases.State(0)
	if err != nil {
		return nil, err
	}
	first := problem
	e := &enumeration{bound: math.Inf(1), isProved: true, numbers: map[symbolic.Item]int{}}
	ended, err := search.Do(meter, search.Limits{Seconds: problem.Seconds}, func(run *search.Run) (err error) {
		e.ledger = budget.NewLedger(meter)
		for k := 0; k < cases.Len() && err == nil && e.bound > math.Inf(-1); k++ {
			if k > 0 {
				if err = run.Work(0); err == nil {
					problem, err = cases.State(k)
				}
			}
			if err == nil {
				err = e.try(meter, problem, k)
			}
			if e.best != nil {
				run.Value = e.best.Value
			}
		}
		return err
	})
	finished := ended.IsFinished()
	if err != nil {
		return nil, withSignedHint(first, err)
	}
	if !finished {
		e.bound, e.isProved = math.Inf(-1), false
	}
	return e.finish(meter, cases, problem)
}

func (e *enumeration) try(meter budget.Meter, problem *symbolic.Problem, k int) error {
	solved, excesses, err := solveCase(meter, problem)
	switch {
	case errors.Is(err, model.ErrInfinite):
		return e.fail(problem, nil, nil)
	case err != nil:
		return err
	case solved.Status == model.Infeasible:
		return e.fail(problem, solved.Conflict, excesses)
	case solved.Status == model.Unbounded:
		solved.Value, e.bound = math.Inf(-1), math.Inf(-1)
	case solved.Status == model.Optimal:
		e.bound = min(e.bound, solved.Value)
	default:
		e.bound, e.isProved = min(e.bound, max(solved.Bound, -math.MaxFloat64)), false
	}
	if solved.Status != model.Unknown && (e.best == nil || solved.Value < e.best.Value) {
		e.best, e.bestAt, e.failures = &Solution{Problem: problem, Solution: solved}, k, nil
	}
	return nil
}

// solveCase solves one case. If it is infeasible, it also says by how much each member of the conflict fails.
func solveCase(meter budget.Meter, problem *symbolic.Problem) (solved *solve.Solution, excesses []float64, err error) {
	if len(problem.Unknowns) > 0 {
		if solved, err = solve.Solve(meter, &problem.Model); err != nil {
			return nil, nil, err
		}
		return solved, slices.Repeat([]float64{solved.Shortfall}, len(solved.Conflict)), nil
	}
	a := &model.Answer{Status: model.Optimal}
	ev := expr.NewEvaluator(meter, 0)
	for part, e := range problem.Constraints {
		ev.ScanAbove(e, rounding.Allowance*e.Cancelled, func(j int) bool {
			a.Status, a.Conflict = model.Infeasible, append(a.Conflict, model.Ref{Constraint: true, Part: part, Entry: j})
			excesses = append(excesses, ev.At(e, j))
			return true
		})
	}
	a.Value, _, _ = ev.Greatest(problem.Terms)
	if err = ev.Err; err == nil && a.Status == model.Optimal && math.IsInf(a.Value, 1) {
		err = model.ErrInfinite
	}
	return &solve.Solution{Model: &problem.Model, Answer: a}, excesses, err
}

// fail records why a case is infeasible. Without a conflict, its objective is infinite.
func (e *enumeration) fail(problem *symbolic.Problem, conflict []model.Ref, excesses []float64) error {
	if e.best != nil {
		return nil
	}
	if conflict == nil {
		conflict, excesses = []model.Ref{{}}, []float64{math.Inf(1)}
	}
	failures := make([]failure, len(conflict))
	for i, ref := range conflict {
		item := problem.Item(ref)
		if _, isKnown := e.numbers[item]; !isKnown {
			e.numbers[item], e.broken = len(e.broken), append(e.broken, item)
		}
		failures[i] = failure{e.numbers[item], excesses[i]}
	}
	e.failures = append(e.failures, failures)
	return e.ledger.Take(32 + 32*len(failures))
}

func (e *enumeration) finish(meter budget.Meter, cases Cases, last *symbolic.Problem) (s *Solution, err error) {
	isPure := len(last.Unknowns) == 0
	switch s = e.best; {
	case s == nil && !e.isProved:
		s = &Solution{Problem: last, Solution: &solve.Solution{Model: &last.Model, Answer: &model.Answer{Status: model.Unknown}}}
	case s == nil:
		s = e.conflict(isPure)
		s.Problem.Picks, s.Problem.Unknowns = last.Picks, last.Unknowns
	case isPure:
		err = s.restate(meter, cases, e.bestAt)
	case s.Problem.Labels != nil:
		err = s.findLabels(meter)
	}
	if s.Bound = e.bound; s.Status == model.Optimal && !e.isProved && e.bound < s.Value {
		s.Status = model.Feasible
	}
	s.How = "over " + fault.Count(cases.Len(), "candidate")
	if !isPure && s.Method != "" {
		s.How += ", each by the " + s.Method + " method"
	}
	// The ranges and the proof of one case do not speak for the others.
	s.Method, s.Detail, s.Proof = enumerationMethod, nil, nil
	s.Argument = "Every candidate was tried, and none does better."
	return s, withHint(err)
}

// conflict returns the solution when no case is feasible. If the cases have no unknowns, each constraint that a case
// breaks rules it out alone, so those are dropped that only rule out what others do.
func (e *enumeration) conflict(isPure bool) *Solution {
	breakers, left := make([][]int, len(e.broken)), make([]int, len(e.failures))
	for k, failures := range e.failures {
		left[k] = len(failures)
		for _, f := range failures {
			breakers[f.constraint] = append(breakers[f.constraint], k)
		}
	}
	var items []symbolic.Item
	isDropped := make([]bool, len(e.broken))
	for c, cases := range slices.Backward(breakers) {
		if isDropped[c] = isPure && !slices.ContainsFunc(cases, func(k int) bool { return left[k] == 1 }); !isDropped[c] {
			items = append(items, e.broken[c])
			continue
		}
		for _, k := range cases {
			left[k]--
		}
	}
	slices.SortStableFunc(items, func(a, b symbolic.Item) int { return cmp.Or(a.Line-b.Line, a.Index-b.Index) })
	a := &model.Answer{Status: model.Infeasible, Shortfall: math.Inf(1)}
	for part := range items {
		a.Conflict = append(a.Conflict, model.Ref{Constraint: true, Part: part})
	}
	for _, failures := range e.failures {
		excess := 0.0
		for _, f := range failures {
			if !isDropped[f.constraint] {
				excess = max(excess, f.excess)
			}
		}
		a.Shortfall = min(a.Shortfall, excess)
	}
	problem := symbolic.Unmet(items)
	return &Solution{Problem: problem, Solution: &solve.Solution{Model: &problem.Model, Answer: a}}
}

// restate gives the solution the form of its case that has terms and points, if there is one with the same value.
func (s *Solution) restate(meter budget.Meter, cases Cases, k int) error {
	problem, point, err := cases.Restate(k)
	if problem == nil || problem.HasSites() || problem.Logarithmic != s.Problem.Logarithmic {
		s.Problem.Labels = nil
		return err
	}
	ev := expr.NewEvaluator(meter, problem.Dim)
	ev.X = point
	greatest, _, _ := ev.Greatest(problem.Terms)
	if !(math.Abs(greatest-s.Value) <= rounding.Accuracy*math.Abs(s.Value)) {
		s.Problem.Labels = nil
		return ev.Err
	}
	for part, e := range problem.Terms {
		ev.ScanAbove(e, math.Nextafter(greatest-4*rounding.Allowance*math.Abs(greatest), math.Inf(-1)), func(j int) bool {
			s.Worst = append(s.Worst, model.Ref{Part: part, Entry: j})
			return true
		})
	}
	s.Problem, s.Model, s.Point = problem, &problem.Model, point
	if ev.Err != nil || problem.Labels == nil {
		return ev.Err
	}
	return s.findLabels(meter)
}
