package discrete

import (
	"errors"
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/rounding"
	"github.com/tropic-lang/tropic/internal/solve/discrete/centre"
	"github.com/tropic-lang/tropic/internal/solve/discrete/facility"
	"github.com/tropic-lang/tropic/internal/solve/discrete/integer"
	"github.com/tropic-lang/tropic/internal/solve/discrete/median"
	"github.com/tropic-lang/tropic/internal/solve/expr"
	"github.com/tropic-lang/tropic/internal/solve/model"
	"github.com/tropic-lang/tropic/internal/solve/search"
)

var searches = map[string]struct {
	run           func(budget.Meter, *facility.Problem) (*facility.Result, error)
	how, argument string
}{
	Centre: {
		run:      centre.Solve,
		how:      "by set covers of the worst points",
		argument: "At any lower level, a complete search finds no sites that serve even a part of the points.",
	},
	Cover: {
		run:      fewest,
		how:      "by set covers of the worst points",
		argument: "A complete search finds no fewer sites that meet even a part of the caps.",
	},
	Median: {
		run:      median.Solve,
		how:      "by branching under a Lagrangian bound",
		argument: "The choices were split into groups, and each group has a lower bound that is no better.",
	},
}

// tables is the detail of an answer: only the memory that the model's distances view.
type tables float64

func (t tables) Bytes() float64 { return float64(t) }

// Solve implements [model.Solver].
func (r *formulation) Solve(meter budget.Meter) (*model.Answer, error) {
	a := &model.Answer{Method: r.method, How: searches[r.method].how, Argument: searches[r.method].argument}
	var bytes tables
	for _, reach := range Reaches(r.model) {
		bytes += tables(reach.Bytes())
	}
	a.Detail = bytes
	if r.isTriviallyInfeasible(a) {
		return a, nil
	}
	result, err := searches[r.method].run(meter, &r.Problem)
	if stopped, is := errors.AsType[*search.Interrupted](err); is && stopped.HasIncumbent() {
		if r.Candidates > 0 {
			stopped.Point = indicators(r.Candidates, stopped.Point)
		} else {
			stopped.Point = r.coordinates(r.SitesAt(stopped.Point))
		}
	}
	if err != nil {
		return nil, err
	}
	if r.isHandedOver {
		a.How, a.Argument = integer.How, integer.Argument
	}
	a.Status, a.Value, a.Bound = result.Status, result.Value, result.Bound
	switch {
	case a.Status == model.Infeasible:
		return a, search.Unwrapped(r.explainConflict(meter, a, result.Conflict))
	case a.Status == model.Unknown:
		return a, nil
	case math.IsInf(a.Value, -1):
		a.Status = model.Unbounded
		return a, nil
	case r.Candidates > 0:
		a.Point = indicators(r.Candidates, result.Point)
	default:
		if err := r.place(meter, a, r.SitesAt(result.Point)); err != nil {
			return nil, err
		}
	}
	return a, r.findWorstTerms(meter, a)
}

// indicators returns the model's point for the candidates at some positions.
func indicators(candidates int, positions []float64) []float64 {
	x := make([]float64, candidates)
	for _, i := range positions {
		x[int(i)] = 1
	}
	return x
}

// coordinates returns the model's point for some free sites.
func (r *formulation) coordinates(sites []facility.Site) []float64 {
	x := make([]float64, r.model.Dim)
	for k, site := range sites {
		x[r.axes[k][0]], x[r.axes[k][1]] = site.At[0], site.At[1]
	}
	return x
}

// place gives the answer the free sites, each in the centre of its points.
func (r *formulation) place(meter budget.Meter, a *model.Answer, sites []facility.Site) error {
	// A search that was told to stop has little time to spare.
	rounds := 100
	if a.Status == model.Feasible {
		rounds = 2
	}
	sites, err := r.centred(meter, sites, rounds)
	a.Point = r.coordinates(sites)
	if err == nil {
		ev := expr.NewEvaluator(meter, r.model.Dim)
		ev.X = a.Point
		searched := a.Value
		a.Value, _, _ = ev.Greatest(r.model.Terms)
		a.Bound = min(a.Bound, a.Value)
		a.Noise = max(a.Value-searched, 0)
		err = ev.Err
	}
	return err
}

// findWorstTerms finds the noise in the value, and the terms that hold it.
func (r *formulation) findWorstTerms(meter budget.Meter, a *model.Answer) error {
	if r.method == Cover {
		return nil
	}
	ev := expr.NewEvaluator(meter, r.model.Dim)
	ev.X = a.Point
	if r.method == Median {
		for _, e := range expr.Summands(r.model.Terms[0]) {
			ev.Scan(e, func(lo int, values []float64) {
				for j, v := range values {
					a.Noise += rounding.Allowance * (math.Abs(v) + math.Abs(e.Shift.At(lo+j)))
				}
			})
		}
		return ev.Err
	}
	// A free site is only as precise as its coordinates.
	coordinates, rise := 0.0, a.Noise
	if r.Candidates == 0 {
		coordinates = max(slices.Max(a.Point), -slices.Min(a.Point))
	}
	for part, e := range r.model.Terms {
		ev.Scan(e, func(lo int, values []float64) {
			for j, v := range values {
				height := math.Abs(v - e.Shift.At(lo+j))
				noise := rounding.Allowance * (math.Abs(v) + height + 4*e.Scale.At(lo+j)*coordinates)
				if r.Candidates == 0 {
					noise += freeAccuracy * height
				}
				if v+noise >= a.Value {
					a.Worst = append(a.Worst, model.Ref{Part: part, Entry: lo + j})
					a.Noise = max(a.Noise, rise+noise)
				}
			}
		})
	}
	return ev.Err
}

// freeAccuracy is the fraction of a weighted distance within which free sites leave it.
const freeAccuracy = 1e-9
