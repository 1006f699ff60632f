package solution

import (
	"context"
	"fmt"
	"math"
	"strings"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/base/optima"
	"github.com/tropic-lang/tropic/internal/script/value"
	"github.com/tropic-lang/tropic/internal/solve/expr"
	"github.com/tropic-lang/tropic/internal/solve/model"
)

// hasRegions reports whether the block is of the kind that has the field regions.
func (s *Solution) hasRegions() bool {
	return s.Model.Dim == 2 && s.Model.IsPiecewiseLinear()
}

// regions returns the convex sets whose union is all optima.
func (s *Solution) regions(meter budget.Meter, set *optima.Set) (value.Value, error) {
	parts := set.Regions
	if parts == nil && set.Vertices != nil {
		parts = [][]optima.Vertex{set.Vertices}
	}
	if parts == nil || !s.hasRegions() {
		return value.Value{}, fault.New("there are no regions: " +
			"they are for a piecewise-linear block in two coordinates with bounded optima").
			Try("read .lower and .upper").From(value.ErrAbsent)
	}
	records := make([]value.Value, len(parts))
	for i, part := range parts {
		var err error
		if records[i], err = value.NewRecord(meter, []string{"vertices"}, s.cornerMatrix(part)); err != nil {
			return value.Value{}, err
		}
	}
	return value.NewList(meter, records)
}

func (s *Solution) cornerMatrix(corners []optima.Vertex) value.Value {
	var data []float64
	for _, v := range corners {
		data = append(data, s.Shown(v[0]), s.Shown(v[1]))
	}
	return value.Shaping(value.MatrixShape(len(corners), 2), data)
}

// regionsInWords lists optima that fall into several convex sets.
func (s *Solution) regionsInWords(parts [][]optima.Vertex, axes string) (lines []string) {
	for _, part := range parts[:min(len(parts), mostListed)] {
		lines = append(lines, s.shapeInWords(part))
	}
	heading := "every point in these " + fault.Count(len(parts), "region") + axes
	return append([]string{heading}, withRemainder(lines, len(parts))...)
}

func (s *Solution) shapeInWords(vertices []optima.Vertex) string {
	var corners []string
	for _, v := range vertices[:min(len(vertices), mostListed)] {
		corners = append(corners, value.FormatNumbers(s.shownAll(v[:])))
	}
	switch len(corners) {
	case 1:
		return "the point " + corners[0]
	case 2:
		return "the segment from " + corners[0] + " to " + corners[1]
	}
	return "the polygon with corners " + strings.Join(withRemainder(corners, len(vertices)), ", ")
}

// sideOf names the side of a region at which a binding constraint holds the site, or returns "".
func (s *Solution) sideOf(ref model.Ref) string {
	if s.Status != model.Optimal || !ref.Constraint || !s.Model.Part(ref).Uses(expr.Zone) {
		return ""
	}
	ev := expr.NewEvaluator(budget.Unlimited(context.Background()), s.Model.Dim)
	copy(ev.X, s.Point)
	name, nearest := "", math.Inf(1)
	for e := range s.Model.Entry(ref).All {
		if e.Kind != expr.Zone {
			continue
		}
		if depth, k := e.Region.Depth(ev.Where(e)); math.Abs(depth) < nearest {
			side := e.Region.Sides[k]
			name, nearest = fmt.Sprintf("side %d", side.Number), math.Abs(depth)
			if zone := e.Region.Names[side.Zone]; zone != "" {
				name = zone + ", " + name
			}
		}
	}
	return name
}
