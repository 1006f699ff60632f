package location

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/solve"
	"github.com/tropic-lang/tropic/internal/solve/discrete"
	"github.com/tropic-lang/tropic/internal/solve/discrete/facility"
	"github.com/tropic-lang/tropic/internal/solve/expr"
	"github.com/tropic-lang/tropic/internal/solve/model"
)

// The statuses of a search that its TimeLimit or Gap stopped before its proof.
const (
	Feasible Status = "feasible" // it found sites, and has a bound
	Unknown  Status = "unknown"  // it found none
)

// Several is a problem in which each point is served by the nearest of several sites, at the cost
// Weights[j]·d + Addends[j]. It needs either Points or Distances; a nil slice means the default.
type Several struct {
	Metric Metric
	// Points are served from some of the Candidates. Without those the sites are free, and the points
	// must lie in the plane.
	Points, Candidates [][]float64
	// Distances takes the place of both. It has a row for each candidate and a column for each point, and +Inf where
	// the candidate cannot serve the point.
	Distances [][]float64

	// Weights (default 1, never negative), Addends (default 0) and Caps on the distance (default +Inf) have an entry
	// for each point. So has Existing, its distance from the nearest site that there already is (default +Inf).
	Weights, Addends, Caps, Existing []float64
	// Lower and Upper bound the coordinates of free sites, and may hold infinities.
	Lower, Upper []float64

	// The search may stop after TimeLimit, or once its value is within the fraction Gap of its bound. If both are 0 it
	// runs to the proof, and gives the same answer every time.
	TimeLimit time.Duration
	Gap       float64
}

// Placement is the answer to a [Several].
type Placement struct {
	Status Status
	// Value is the objective at the sites, and no sites do better than Bound. They are equal if the status is Optimal.
	Value, Bound float64
	// Chosen holds the positions of the chosen candidates, ascending. Sites holds the coordinates of the sites, unless
	// the problem has only Distances.
	Chosen []int
	Sites  [][]float64
	// Assignment holds for each point the position of its nearest site, or -1 if an existing one is nearer.
	Assignment []int
	// Worst holds the points whose cost is the value of a p-centre.
	Worst []int

	// Conflict, for an infeasible problem, holds caps and bounds that cannot all be met, and the terms of points that
	// cannot all be reached. Shortfall is the least amount by which loosening each of them ends that conflict.
	Conflict  []Item
	Shortfall float64
}

// PCentre places p sites so that the greatest cost is least.
func PCentre(ctx context.Context, problem Several, p int) (*Placement, error) {
	return problem.solve(ctx, discrete.Centre, p)
}

// PMedian chooses p candidates so that the sum of the costs is least.
func PMedian(ctx context.Context, problem Several, p int) (*Placement, error) {
	return problem.solve(ctx, discrete.Median, p)
}

// Cover chooses the fewest candidates that meet the caps. It ignores Weights and Addends.
func Cover(ctx context.Context, problem Several) (*Placement, error) {
	return problem.solve(ctx, discrete.Cover, 0)
}

func (s Several) solve(ctx context.Context, method string, p int) (*Placement, error) {
	table, err := s.validate(method, p)
	if err != nil {
		return nil, fmt.Errorf("%w: %w", ErrInvalid, err)
	}
	stated, reach, items := s.model(table, method, p)
	meter := budget.Unlimited(ctx)
	solved, err := solve.Solve(meter, stated)
	if err != nil {
		return nil, err
	}
	placement := &Placement{Status: Status(solved.Status), Shortfall: solved.Shortfall}
	if solved.Status != model.Infeasible {
		placement.Value, placement.Bound = solved.Value, solved.Bound
	}
	if solved.Status == model.Optimal {
		placement.Bound = solved.Value
	}
	for _, ref := range solved.Conflict {
		if item := itemOf(ref, items); !slices.Contains(placement.Conflict, item) {
			placement.Conflict = append(placement.Conflict, item)
		}
	}
	for _, ref := range solved.Worst {
		placement.Worst = append(placement.Worst, ref.Entry)
	}
	if !solved.Status.HasValue() {
		return placement, nil
	}
	return placement, placement.serve(meter, reach, solved.Point)
}

func (p *Placement) serve(meter budget.Meter, reach *facility.Reach, x []float64) error {
	service, err := discrete.Serve(meter, []*facility.Reach{reach}, x)
	if err != nil {
		return err
	}
	if !reach.IsFree() {
		p.Chosen = reach.Choice.Chosen(x)
	}
	for _, site := range service.Sites {
		if site.At != nil {
			p.Sites = append(p.Sites, slices.Clone(site.At))
		}
	}
	p.Assignment = slices.Repeat([]int{-1}, reach.Count)
	for j := 0; j < reach.Count && len(service.Sites) > 0; j++ {
		p.Assignment[j] = service.Sites[service.Owners[j]].New
	}
	return nil
}

// model returns the problem as a model, with the item behind the first entry of each constraint.
func (s Several) model(table *facility.Table, method string, p int) (*model.Model, *facility.Reach, []Item) {
	m, reach := table.Count, &facility.Reach{Table: table}
	stated := &model.Model{Seconds: s.TimeLimit.Seconds(), Gap: s.Gap}
	if table.IsFree() {
		for ; stated.Dim < 2*p; stated.Dim += 2 {
			reach.Axes = append(reach.Axes, [2]int{stated.Dim, stated.Dim + 1})
		}
	} else {
		stated.Choice = &model.Choice{Candidates: len(s.Candidates) + len(s.Distances), Sites: p}
		stated.Dim, table.Choice = stated.Choice.Candidates, stated.Choice
	}
	if s.Existing != nil {
		reach = reach.WithOld(facility.OldSite{Distances: s.Existing})
	}
	distance := expr.OfSites(reach, m)
	objective := expr.Shifted(expr.Scaled(distance, columnOr(s.Weights, 1), m), columnOr(s.Addends, 0), m)
	switch method {
	case discrete.Median:
		objective = expr.Total([]*expr.Expr{objective})
	case discrete.Cover:
		objective = stated.Choice.Count()
	}
	stated.Terms = []*expr.Expr{objective}

	var items []Item
	require := func(e *expr.Expr, item Item) {
		stated.Constraints, items = append(stated.Constraints, e), append(items, item)
	}
	// Caps of +Inf keep the sites in the model where no cost depends on them.
	if s.Caps != nil || !objective.Uses(expr.Sited) {
		require(expr.Shifted(distance, columnOr(s.Caps, math.Inf(1)).Times(-1), m), Item{Cap, 0})
	}
	for _, axes := range reach.Axes {
		for i, bound := range s.Lower {
			require(expr.Plane(expr.Axis(axes[i], -1), bound), Item{LowerBound, i})
		}
		for i, bound := range s.Upper {
			require(expr.Plane(expr.Axis(axes[i], 1), -bound), Item{UpperBound, i})
		}
	}
	return stated, reach, items
}

// validate checks the problem, and returns a copy of its distances or coordinates.
func (s Several) validate(method string, p int) (*facility.Table, error) {
	table, err := s.table()
	if err != nil {
		return nil, err
	}
	switch candidates := len(s.Candidates) + len(s.Distances); {
	case table.IsFree() && method != discrete.Centre:
		return nil, errors.New("this problem needs Candidates or Distances; " +
			"the points themselves can be the candidates")
	case table.IsFree() && (table.Dim != 2 || s.Metric == GreatCircle):
		return nil, errors.New("free sites must lie in the plane; give Candidates for any other space")
	case !table.IsFree() && (s.Lower != nil || s.Upper != nil):
		return nil, errors.New("only free sites have Lower and Upper; leave out the candidates beyond them")
	case method != discrete.Cover && (p < 1 || p > mostSites || (!table.IsFree() && p > candidates)):
		return nil, fmt.Errorf("p is %d, but must be at least 1, and at most the number of candidates or %d",
			p, mostSites)
	case s.TimeLimit < 0 || !(s.Gap >= 0 && s.Gap < 1):
		return nil, fmt.Errorf("TimeLimit is %v and Gap is %v, but neither may be negative, and Gap must be below 1",
			s.TimeLimit, s.Gap)
	}
	return table, cmp.Or(
		checkCosts(s.Weights, s.Addends, s.Caps, table.Count),
		checkEach("Existing", s.Existing, table.Count, "a number or +Inf", isNoDistance),
		checkBounds(s.Lower, s.Upper, 2),
	)
}

const mostSites = 1 << 24

func isNoDistance(v float64) bool { return math.IsNaN(v) || math.IsInf(v, -1) }

func (s Several) table() (*facility.Table, error) {
	if s.Distances == nil {
		points, err := flatPoints("Points", s.Points, s.Metric)
		if err != nil {
			return nil, err
		}
		table := &facility.Table{Count: len(s.Points), Metric: metrics[s.Metric], Dim: len(s.Points[0]), Points: points}
		if s.Candidates != nil {
			table.Candidates, err = flatPoints("Candidates", s.Candidates, s.Metric)
			if err == nil && len(s.Candidates[0]) != table.Dim {
				err = fmt.Errorf("the candidates have %d coordinates, and the points %d",
					len(s.Candidates[0]), table.Dim)
			}
		}
		return table, err
	}
	if s.Points != nil || s.Candidates != nil || len(s.Distances) == 0 || len(s.Distances[0]) == 0 {
		return nil, errors.New("the matrix Distances must not be empty, and takes the place of Points and Candidates")
	}
	table := &facility.Table{Count: len(s.Distances[0])}
	for i, row := range s.Distances {
		if len(row) != table.Count || slices.ContainsFunc(row, isNoDistance) {
			return nil, fmt.Errorf("the row Distances[%d] must hold %d numbers, which may be +Inf", i, table.Count)
		}
	}
	table.Matrix = slices.Concat(s.Distances...)
	return table, nil
}
