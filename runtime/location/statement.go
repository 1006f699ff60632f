package location

import (
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/solve/discrete/facility"
	"github.com/tropic-lang/tropic/internal/solve/expr"
	"github.com/tropic-lang/tropic/internal/solve/model"
)

// This file states a [Several] as a model.

// goal is what the sites are chosen for.
type goal uint8

const (
	leastWorst goal = iota
	leastTotal
	leastTotalWithCosts
	leastCosts
	mostCovered
)

// question is what a function asks of a [Several]. Its sites are 0 for any number.
type question struct {
	goal   goal
	sites  int
	radius float64
}

// signed converts between the model's objective and the caller's.
func (q question) signed(v float64) float64 {
	if q.goal == mostCovered {
		return 0 - v
	}
	return v
}

// coverage is minus 1 for a distance within the radius, and otherwise 0.
func (q question) coverage(_ int, distance float64) float64 {
	if distance <= q.radius {
		return -1
	}
	return 0
}

// statement is a problem as a model.
type statement struct {
	model.Model
	question
	reach            *facility.Reach
	weights, addends expr.Column
	// items holds the item behind the first entry of each constraint.
	items []Item
}

func (st *statement) require(e *expr.Expr, item Item) {
	st.Constraints, st.items = append(st.Constraints, e), append(st.items, item)
}

func (s Several) state(meter budget.Meter, table *facility.Table, q question) (*statement, error) {
	st := &statement{
		Model: model.Model{Seconds: s.TimeLimit.Seconds(), Gap: s.Gap}, question: q,
		reach: &facility.Reach{Table: table}, weights: columnOr(s.Weights, 1), addends: columnOr(s.Addends, 0),
	}
	if table.IsFree() {
		for ; st.Dim < 2*q.sites; st.Dim += 2 {
			st.reach.Axes = append(st.reach.Axes, [2]int{st.Dim, st.Dim + 1})
		}
	} else {
		st.Choice = &model.Choice{Candidates: s.candidates(), Sites: q.sites}
		st.Dim, table.Choice = st.Choice.Candidates, st.Choice
	}
	if s.Existing != nil {
		st.reach = st.reach.WithOld(facility.OldSite{Distances: s.Existing})
	}
	if q.goal == mostCovered {
		st.addends = expr.Constant(0)
	}
	if s.Capacities == nil {
		st.serveFromNearest(s)
	} else if err := st.serveWithinCapacities(meter, s); err != nil {
		return nil, err
	}
	costs := expr.Plane(linear(s.candidates(), 0, columnOr(s.Costs, 1).At), 0)
	switch q.goal {
	case leastWorst:
	case leastTotal, mostCovered:
		st.Terms = []*expr.Expr{expr.Total(st.Terms)}
	case leastTotalWithCosts:
		st.Terms = []*expr.Expr{expr.Total(append(st.Terms, costs))}
	case leastCosts:
		st.Terms = []*expr.Expr{costs}
	}
	if s.Budget > 0 {
		st.require(atMost(costs.Dir, s.Budget), Item{Budget, 0})
	}
	for _, axes := range st.reach.Axes {
		for i, bound := range s.Lower {
			st.require(expr.Plane(expr.Axis(axes[i], -1), bound), Item{LowerBound, i})
		}
		for i, bound := range s.Upper {
			st.require(expr.Plane(expr.Axis(axes[i], 1), -bound), Item{UpperBound, i})
		}
	}
	return st, nil
}

// linear returns the function with the given coefficients for n coordinates from first on.
func linear(n, first int, coefficient func(int) float64) (dir expr.Linear) {
	for i := range n {
		if v := coefficient(i); v != 0 {
			dir = append(dir, expr.Coef{Var: first + i, Value: v})
		}
	}
	return dir
}

// atMost returns the constraint dir·x <= limit, which rounding in the sum does not break.
func atMost(dir expr.Linear, limit float64) *expr.Expr {
	e := expr.Plane(dir, -limit)
	e.Cancelled = limit
	return e
}

// serveFromNearest makes the points' costs the terms, and requires their caps.
func (st *statement) serveFromNearest(s Several) {
	m := st.reach.Count
	distance := expr.OfSites(st.reach, m)
	cost := distance
	if st.goal == mostCovered {
		covered := *st.reach
		covered.Curve = st.coverage
		cost = expr.OfSites(&covered, m)
	}
	cost = expr.Shifted(expr.Scaled(cost, st.weights, m), st.addends, m)
	st.Terms = []*expr.Expr{cost}
	// Caps of +Inf keep the sites in the model where no cost depends on them.
	if s.Caps != nil || st.goal == leastCosts || !cost.Uses(expr.Sited) {
		st.require(expr.Shifted(distance, columnOr(s.Caps, math.Inf(1)).Times(-1), m), Item{Cap, 0})
	}
}

// serves returns the binary coordinate that is 1 if candidate i serves point j.
func (st *statement) serves(i, j int) int { return (j+1)*st.Choice.Candidates + i }

// serveWithinCapacities is [statement.serveFromNearest] for points that are each assigned to one chosen candidate.
func (st *statement) serveWithinCapacities(meter budget.Meter, s Several) error {
	n, m := st.Choice.Candidates, st.reach.Count
	st.Dim = st.serves(0, m)
	st.Domains = slices.Repeat([]model.Domain{model.Binary}, st.Dim)
	caps, demands := columnOr(s.Caps, math.Inf(1)), columnOr(s.Demands, 1)
	for j := range m {
		if err := meter.Work(64 * n); err != nil {
			return err
		}
		st.assign(j, caps.At(j))
	}
	for i, capacity := range s.Capacities {
		load := linear(m, 0, demands.At)
		for k := range load {
			load[k].Var = st.serves(i, load[k].Var)
		}
		if !math.IsInf(capacity, 1) {
			// A closed site has no room, which makes the relaxation far tighter than a constant would.
			excess := expr.Plane(expr.Combine(1, load, -capacity, expr.Axis(i, 1)), 0)
			excess.Cancelled = capacity
			st.require(excess, Item{Capacity, i})
		}
	}
	return nil
}

// assign gives point j one open site, its cost as a term, and its cap.
func (st *statement) assign(j int, limit float64) {
	n := st.Choice.Candidates
	// bySite returns a function of the distance from the point's site, given its value where that is infinite.
	bySite := func(f func(distance float64) float64, unreached float64) expr.Linear {
		return linear(n, st.serves(0, j), func(i int) float64 {
			if d := st.reach.FromCandidate(i, j); !math.IsInf(d, 1) {
				return f(d)
			}
			return unreached
		})
	}
	once := expr.Plane(bySite(func(float64) float64 { return 1 }, 1), -1)
	st.Definitions = append(st.Definitions, once, expr.Negated(once))
	for i := range n {
		isOpen := expr.Linear{{Var: i, Value: -1}, {Var: st.serves(i, j), Value: 1}}
		st.Definitions = append(st.Definitions, expr.Plane(isOpen, 0))
	}
	cost := func(d float64) float64 { return st.weights.At(j) * d }
	if st.goal == mostCovered {
		cost = func(d float64) float64 { return st.weights.At(j) * st.coverage(j, d) }
	}
	st.Terms = append(st.Terms, expr.Plane(bySite(cost, 0), st.addends.At(j)))
	if math.IsInf(limit, -1) {
		st.require(expr.Fixed(expr.Constant(-limit), 1), Item{Cap, j})
	} else if excess := bySite(func(d float64) float64 { return max(d-limit, 0) }, 0); excess != nil {
		st.require(expr.Plane(excess, 0), Item{Cap, j})
	}
	if unreached := bySite(func(float64) float64 { return 0 }, 1); unreached != nil {
		st.require(expr.Plane(unreached, 0), Item{Term, j})
	}
}

// assignment returns the position among the chosen candidates of each point's site.
func (st *statement) assignment(chosen []int, x []float64) []int {
	positions := make([]int, st.reach.Count)
	for j := range positions {
		positions[j] = slices.IndexFunc(chosen, func(i int) bool { return x[st.serves(i, j)] > 0.5 })
	}
	return positions
}
