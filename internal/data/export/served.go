package export

import (
	"cmp"
	"fmt"
	"math"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/script/points"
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
	// distance has no weight and no addend. It is NaN if it is not known, or if no site serves the point.
	distance float64
}

// servedPoints returns the objective's points when the unknowns are x, or the constraints' if it has none.
// It warns of labels whose points the model does not hold.
func servedPoints(meter budget.Meter, s *solution.Solution, x []float64, warn func(string)) ([]served, error) {
	if s.HasService() && s.Problem.Reaches() == nil {
		return assignedPoints(meter, s)
	}
	set, err := s.Problem.MapPoints(meter)
	if err != nil {
		return nil, err
	}
	numbering, labelled, err := s.Problem.Number(meter, set)
	if err != nil {
		return nil, err
	}
	ev := expr.NewEvaluator(meter, 2)
	rulers, err := rulersOf(meter, s, set, numbering, ev, x)
	if err != nil {
		return nil, err
	}
	var all []served
	named := 0
	for _, g := range set.Groups {
		own := rulers[g]
		if own == nil {
			continue
		}
		if err := meter.Reserve(128 * float64(len(own)+g.Len)); err != nil {
			return nil, err
		}
		err := set.Visit(g, func(p points.Point) {
			point := nearest(p, own)
			if labelled && point.number >= 0 {
				point.label = s.Problem.Labels.At(point.number)
				named++
			}
			all = append(all, point)
		})
		if err = cmp.Or(err, ev.Err); err != nil {
			return nil, err
		}
	}
	if labels := s.Problem.Labels; labels != nil && named < labels.Len() {
		warn(fmt.Sprintf("the file leaves out %s, whose terms have a weight of 0 or measure to no single point",
			fault.Count(labels.Len()-named, "label")))
	}
	return all, nil
}

// assignedPoints returns the points of a block that assigns them to sites, and knows neither places nor distances.
func assignedPoints(meter budget.Meter, s *solution.Solution) ([]served, error) {
	service, err := s.Service(meter)
	if err == nil {
		err = meter.Reserve(128 * float64(len(service.Owners)))
	}
	if err != nil {
		return nil, err
	}
	all, unknown := make([]served, len(service.Owners)), math.NaN()
	for j, k := range service.Owners {
		all[j] = served{j, value.Nothing, [2]float64{unknown, unknown}, s.SiteName(service, int(k)), unknown}
		if labels := s.Problem.Labels; labels != nil && labels.Len() == len(all) {
			all[j].label = labels.At(j)
		}
	}
	return all, nil
}

func nearest(p points.Point, rulers []ruler) served {
	best := served{number: p.Number(), label: value.Nothing, at: p.At()}
	for i, measure := range rulers {
		if site, distance := measure(p); i == 0 || distance < best.distance {
			best.site, best.distance = site, distance
		}
	}
	return best
}

// ruler returns the name of a site that the block measures a point from, and its distance.
type ruler func(points.Point) (site string, distance float64)

// rulersOf returns, for each group that the file lists, a ruler for each time that the block measures to it.
func rulersOf(
	meter budget.Meter, s *solution.Solution, set *points.Set, n points.Numbering, ev *expr.Evaluator, x []float64,
) (map[*points.Group][]ruler, error) {
	assigned, err := assignedRuler(meter, s)
	if err != nil {
		return nil, err
	}
	rulers := map[*points.Group][]ruler{}
	sites, inDegrees := s.Problem.MapSites(), s.InDegrees()
	for _, g := range set.Groups {
		listed := points.Point{Group: g}.Listed().Group
		switch {
		case g.Nearest != nil:
			rulers[listed] = []ruler{assigned}
		case g.Nearest == nil && (!g.Constraint || n == points.WithConstraints):
			rulers[listed] = append(rulers[listed], siteRuler(ev, g, sites[g.Site], x, inDegrees))
		}
	}
	return rulers, nil
}

// assignedRuler measures from the site that serves a point.
func assignedRuler(meter budget.Meter, s *solution.Solution) (ruler, error) {
	service, err := s.Service(meter)
	if err != nil {
		return nil, err
	}
	names := make([]string, len(service.Sites))
	for k := range names {
		names[k] = s.SiteName(service, k)
	}
	return func(p points.Point) (string, float64) {
		if math.IsInf(service.Distances[p.Number()], 1) {
			return "", math.NaN()
		}
		return names[service.Owners[p.Number()]], service.Distances[p.Number()]
	}, nil
}

// siteRuler measures from one site to the points of a group, as the block does.
func siteRuler(ev *expr.Evaluator, g *points.Group, site symbolic.Site, x []float64, inDegrees bool) ruler {
	from := [2]float64{x[site.Axes[0]], x[site.Axes[1]]}
	plain := *g.Distance.Expr
	plain.Scale = expr.Constant(1)
	return func(p points.Point) (string, float64) {
		if inDegrees {
			to := p.At()
			return site.Name, expr.GreatCircleKm(from[0], from[1], to[0], to[1])
		}
		copy(ev.X, from[:])
		return site.Name, ev.At(&plain, p.J)
	}
}
