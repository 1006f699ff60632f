package export

import (
	"cmp"
	"fmt"
	"math"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/script/roster"
	"github.com/tropic-lang/tropic/internal/script/solution"
	"github.com/tropic-lang/tropic/internal/script/symbolic"
	"github.com/tropic-lang/tropic/internal/script/value"
	"github.com/tropic-lang/tropic/internal/solve/expr"
)

// served is a point of a solution, with the nearest of the sites that the block measures it from.
type served struct {
	// number counts from 0 as the labels do, and is -1 for a point that they pass over.
	number int
	// label is Nothing for a point without one.
	label value.Value
	at    [2]float64
	site  string
	// distance has no weight and no addend.
	distance float64
}

// servedPoints returns the objective's points when the unknowns are x, or the constraints' if it has none.
// It warns of labels whose points the model does not hold.
func servedPoints(meter budget.Meter, s *solution.Solution, x []float64, warn func(string)) ([]served, error) {
	if s.Problem.Reaches() != nil {
		return assignedPoints(meter, s)
	}
	sites := s.Problem.MapSites()
	points, err := roster.Find(meter, &s.Problem.Model, symbolic.AxesOf(sites))
	if err != nil {
		return nil, err
	}
	numbering, labelled, err := s.Problem.Number(meter, points)
	if err != nil {
		return nil, err
	}
	repeats := map[*roster.Group][]ruler{}
	for _, g := range points.Groups {
		if !g.Constraint || numbering == roster.WithConstraints {
			listed := roster.Point{Group: g}.Listed().Group
			repeats[listed] = append(repeats[listed], newRuler(meter, s, g, sites[g.Site], x))
		}
	}
	var all []served
	named := 0
	for _, g := range points.Groups {
		rulers := repeats[g]
		if rulers == nil {
			continue
		}
		if err := meter.Reserve(128 * float64(len(rulers)+g.Len)); err != nil {
			return nil, err
		}
		err := points.Visit(g, func(p roster.Point) {
			point := nearest(p, rulers)
			if labelled && point.number >= 0 {
				point.label, named = s.Problem.Labels.At(point.number), named+1
			}
			all = append(all, point)
		})
		for _, r := range rulers {
			err = cmp.Or(err, r.evaluator.Err)
		}
		if err != nil {
			return nil, err
		}
	}
	if labels := s.Problem.Labels; labels != nil && named < labels.Len() {
		warn(fmt.Sprintf("the file leaves out %s, whose terms have a weight of 0 or measure to no single point",
			fault.Count(labels.Len()-named, "label")))
	}
	return all, nil
}

// assignedPoints is [servedPoints] for a block with nearest. Points without two coordinates are at NaN.
func assignedPoints(meter budget.Meter, s *solution.Solution) (all []served, err error) {
	service, err := s.Service(meter)
	if err == nil {
		err = meter.Reserve(128 * float64(len(service.Owners)))
	}
	if err != nil || len(service.Sites) == 0 {
		return nil, err
	}
	names := make([]string, len(service.Sites))
	for k := range names {
		names[k] = s.SiteName(service, k)
	}
	for _, reach := range s.Problem.Reaches() {
		for j := range reach.Count {
			number := len(all)
			point := served{number, value.Nothing, [2]float64{math.NaN(), math.NaN()}, names[service.Owners[number]], service.Distances[number]}
			if reach.Dim == 2 {
				point.at = [2]float64(reach.Point(j))
			}
			if s.Problem.Labels != nil {
				point.label = s.Problem.Labels.At(number)
			}
			all = append(all, point)
		}
	}
	return all, nil
}

func nearest(p roster.Point, rulers []ruler) served {
	best := served{number: p.Number(), label: value.Nothing, at: p.At()}
	for i, r := range rulers {
		if distance := r.to(p); i == 0 || distance < best.distance {
			best.site, best.distance = r.site, distance
		}
	}
	return best
}

// ruler measures from one site to the points of a group, as the block does.
type ruler struct {
	site      string
	inDegrees bool
	plain     expr.Expr
	evaluator *expr.Evaluator
}

func newRuler(meter budget.Meter, s *solution.Solution, g *roster.Group, site symbolic.Site, x []float64) ruler {
	r := ruler{site.Name, s.InDegrees(), *g.Expr, expr.NewEvaluator(meter, 2)}
	r.plain.Scale = expr.Constant(1)
	copy(r.evaluator.X, []float64{x[site.Axes[0]], x[site.Axes[1]]})
	return r
}

func (r ruler) to(p roster.Point) float64 {
	if from, to := r.evaluator.X, p.At(); r.inDegrees {
		return expr.GreatCircleKm(from[0], from[1], to[0], to[1])
	}
	return r.evaluator.At(&r.plain, p.J)
}
