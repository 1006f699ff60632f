package solution

import (
	"fmt"
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/script/symbolic"
	"github.com/tropic-lang/tropic/internal/solve/discrete"
	"github.com/tropic-lang/tropic/internal/solve/discrete/facility"
	"github.com/tropic-lang/tropic/internal/solve/expr"
	"github.com/tropic-lang/tropic/internal/solve/model"
)

// This file is about the weights in a sum over points: how much is covered, and how much each site serves.

// tally counts points and their weight.
type tally struct {
	points int
	weight float64
	// isWeighted says that some weight is not 1.
	isWeighted bool
}

func (t *tally) add(weight float64) {
	*t = tally{t.points + 1, t.weight + weight, t.isWeighted || weight != 1}
}

// batch is a summand that is the distance from the nearest site, or whether that is within a radius.
type batch struct {
	*expr.Expr
	reach *facility.Reach
}

// batchesOf returns those of an expression, if it is one sum.
func batchesOf(e *expr.Expr) (batches []batch) {
	if e.Len != 1 || e.Kind != expr.Sum || !e.Uses(expr.Sited) {
		return nil
	}
	for _, summand := range expr.Summands(e) {
		if reach, is := summand.Siting.(*facility.Reach); is && (reach.IsPlain() || reach.Radius != nil) {
			batches = append(batches, batch{summand, reach})
		}
	}
	return batches
}

// visit gives each entry's point and weight, and whether it is covered at x. Without a radius, all are.
func (b batch) visit(meter budget.Meter, x []float64, visit func(j int, weight float64, isCovered bool)) error {
	const atATime = 1024
	values := make([]float64, min(b.Len, atATime))
	for lo := 0; lo < b.Len; lo += atATime {
		values = values[:min(atATime, b.Len-lo)]
		for k := range values {
			values[k] = b.Offset.At(lo + k)
		}
		if err := meter.Work(b.reach.Measure(x, values)); err != nil {
			return err
		}
		for k, v := range values {
			j, weight := int(b.Offset.At(lo+k)), b.Scale.At(lo+k)
			if b.reach.Radius == nil {
				visit(j, weight, true)
				continue
			}
			near, far := b.reach.Curve(j, math.Inf(-1)), b.reach.Curve(j, math.Inf(1))
			visit(j, symbolic.Weigh(weight, far-near), v < far)
		}
	}
	return nil
}

// coverage is the points of a sum that are within their radius, among all of its points.
type coverage struct {
	covered, all tally
	// radius is NaN if the points' differ.
	radius float64
	passed int
}

// coverageInWords has a line for each sum of points within reach, in the objective or a constraint.
func (s *Solution) coverageInWords(meter budget.Meter) (lines []string, err error) {
	total := 0
	for ref, e := range s.Model.Parts {
		coverages, err := s.coverages(meter, e)
		if err != nil {
			return nil, err
		}
		for _, c := range coverages {
			total++
			if total <= mostListed {
				lines = append(lines, s.oneCoverageInWords(ref, c))
			}
		}
	}
	return withRemainder(lines, total), nil
}

// coverages returns one for each batch of a sum, and one for all the points that it adds singly.
func (s *Solution) coverages(meter budget.Meter, sum *expr.Expr) (coverages []*coverage, err error) {
	singles := map[int]*coverage{}
	for _, b := range slices.DeleteFunc(batchesOf(sum), func(b batch) bool { return b.reach.Radius == nil }) {
		c := singles[b.reach.Passed]
		if b.Len > 1 || c == nil {
			c = &coverage{radius: b.reach.Radius(int(b.Offset.At(0))), passed: b.reach.Passed}
			coverages = append(coverages, c)
		}
		if b.Len == 1 {
			singles[c.passed] = c
		}
		err := b.visit(meter, s.Point, func(j int, weight float64, isCovered bool) {
			c.all.add(weight)
			if isCovered {
				c.covered.add(weight)
			}
			if b.reach.Radius(j) != c.radius {
				c.radius = math.NaN()
			}
		})
		if err != nil {
			return nil, err
		}
	}
	return coverages, nil
}

func (s *Solution) oneCoverageInWords(ref model.Ref, c *coverage) string {
	within := "within reach"
	if !math.IsNaN(c.radius) {
		within = "within " + amount(c.radius) + s.distanceUnit()
	}
	if c.passed > 0 {
		within += " of " + fault.Count(c.passed+1, "site")
	}
	if ref.Constraint {
		within += ", for " + s.Name(ref)
	}
	points := fmt.Sprintf("%d of %s", c.covered.points, fault.Count(c.all.points, "point"))
	if !c.all.isWeighted || c.all.weight == 0 {
		return fmt.Sprintf("%s (%s) %s", points, percent(float64(c.covered.points), float64(c.all.points)), within)
	}
	return fmt.Sprintf("%s of %s (%s), at %s %s",
		amount(c.covered.weight), amount(c.all.weight), percent(c.covered.weight, c.all.weight), points, within)
}

// percent writes a share to a tenth of a percent, but never rounds it to none or all.
func percent(part, whole float64) string {
	tenths := math.Round(1000 * part / whole)
	if part > 0 && part < whole {
		tenths = min(max(tenths, 1), 999)
	}
	return amount(tenths/10) + "%"
}

// loads returns what each site serves of the first sum over the points in the objective, and whether that counts only
// the points within reach. They are nil if there is no such sum.
func (s *Solution) loads(meter budget.Meter, service *discrete.Service) (loads []tally, isCoverage bool, err error) {
	reaches := s.Problem.Reaches()
	if len(s.Model.Terms) != 1 || len(reaches) != 1 || len(service.Sites) == 0 {
		return nil, false, nil
	}
	for _, b := range batchesOf(s.Model.Terms[0]) {
		if b.Len != len(service.Owners) || b.reach.Passed > 0 || !b.reach.HasPointsOf(reaches[0].Table) {
			continue
		}
		loads = make([]tally, len(service.Sites))
		isWeighted := false
		err := b.visit(meter, s.Point, func(j int, weight float64, isCovered bool) {
			isWeighted = isWeighted || weight != 1
			if isCovered && !math.IsInf(service.Distances[j], 1) {
				loads[service.Owners[j]].add(weight)
			}
		})
		for k := range loads {
			loads[k].isWeighted = isWeighted
		}
		return loads, b.reach.Radius != nil, err
	}
	return nil, false, nil
}
