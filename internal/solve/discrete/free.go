package discrete

import (
	"errors"
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/rounding"
	"github.com/tropic-lang/tropic/internal/solve/continuous/difference"
	"github.com/tropic-lang/tropic/internal/solve/continuous/euclidean"
	"github.com/tropic-lang/tropic/internal/solve/continuous/linear"
	"github.com/tropic-lang/tropic/internal/solve/discrete/facility"
	"github.com/tropic-lang/tropic/internal/solve/expr"
	"github.com/tropic-lang/tropic/internal/solve/model"
)

// This file is about free sites: their unknowns, their bounds, and their last move.

// variableBound is a bound on an unknown, and the constraint that sets it.
type variableBound struct {
	value float64
	model.Ref
}

// The sides of a pair of bounds.
const lowerSide, upperSide = 0, 1

// checkFreeSites checks that every distance is from the same free sites, under one metric.
func (r *formulation) checkFreeSites(reach *facility.Reach) error {
	if !reach.IsFree() {
		return nil
	}
	order := func(a, b [2]int) int { return slices.Compare(a[:], b[:]) }
	axes := slices.Compact(slices.SortedFunc(slices.Values(reach.Axes), order))
	if r.axes == nil {
		r.axes, r.metric, r.Sites = axes, reach.Metric, len(axes)
	}
	unknowns := map[int]bool{}
	for _, pair := range axes {
		unknowns[pair[0]], unknowns[pair[1]] = true, true
	}
	switch {
	case !slices.Equal(axes, r.axes), 2*len(axes) != r.model.Dim, len(unknowns) != r.model.Dim:
		return model.SitesAreNotShared
	case reach.Metric != r.metric:
		return model.MetricsDiffer
	}
	return r.ledger.Spend(len(axes))
}

// readBounds reads entries that are linear in one unknown, or the absolute value of that.
func (r *formulation) readBounds(e *expr.Expr, from origin) {
	unknown := e.Dir[0]
	signs := []float64{1}
	if e.Kind == expr.Abs {
		signs = []float64{1, -1}
	}
	for j := range e.Len {
		for _, sign := range signs {
			slope := sign * e.Scale.At(j) * unknown.Value
			rest := sign*e.Scale.At(j)*e.Offset.At(j) + e.Shift.At(j)
			bound := variableBound{-rest/slope + 0, from.entry(j)}
			own := &r.bounds[unknown.Var]
			switch {
			case slope == 0 || math.IsInf(rest, 0):
				if rest > r.excess {
					r.broken, r.excess = bound.Ref, rest
				}
			case slope > 0 && bound.value < own[upperSide].value:
				own[upperSide] = bound
			case slope < 0 && bound.value > own[lowerSide].value:
				own[lowerSide] = bound
			}
		}
	}
}

// readBox checks that all sites have the same bounds.
func (r *formulation) readBox() error {
	for axis, unknown := range r.axes[0] {
		r.Lower[axis], r.Upper[axis] = r.bounds[unknown][lowerSide].value, r.bounds[unknown][upperSide].value
		for _, site := range r.axes {
			own := r.bounds[site[axis]]
			if own[lowerSide].value != r.Lower[axis] || own[upperSide].value != r.Upper[axis] {
				return model.BoundsDiffer
			}
		}
	}
	return nil
}

// centred moves each site to the best centre of the points that it serves, until no point changes its site.
func (r *formulation) centred(meter budget.Meter, sites []facility.Site, rounds int) ([]facility.Site, error) {
	var last [][][]int
	for range rounds {
		clusters, err := r.clusters(meter, sites)
		if err != nil {
			return nil, err
		}
		isStable := true
		for k, cluster := range clusters {
			if last != nil && slices.EqualFunc(cluster, last[k], slices.Equal) {
				continue
			}
			if sites[k], err = r.centreOf(meter, cluster, sites[k]); err != nil {
				return nil, err
			}
			isStable = false
		}
		if isStable {
			break
		}
		last = clusters
	}
	slices.SortFunc(sites, func(a, b facility.Site) int { return slices.Compare(a.At[:], b.At[:]) })
	return sites, nil
}

// clusters returns for each site and each demand the entries that it serves better than any other site, old or new.
func (r *formulation) clusters(meter budget.Meter, sites []facility.Site) ([][][]int, error) {
	clusters := make([][][]int, len(sites))
	for k := range clusters {
		clusters[k] = make([][]int, len(r.Demands))
	}
	for n, d := range r.Demands {
		if err := meter.Reserve(float64(64*d.Count + 48*len(sites)*len(r.Demands))); err != nil {
			return nil, err
		}
		owners, distances, err := nearest(meter, d.Table, sites)
		if err != nil {
			return nil, err
		}
		counts := make([]int, len(sites))
		for _, owner := range owners {
			counts[owner]++
		}
		for k, count := range counts {
			clusters[k][n] = make([]int, 0, count)
		}
		for j, owner := range owners {
			isIdle := d.Weights.At(j) == 0 || math.IsInf(d.Addends.At(j), -1)
			if !isIdle && (d.Existing == nil || distances[j] < d.Existing[j]) {
				clusters[owner][n] = append(clusters[owner][n], j)
			}
		}
	}
	return clusters, nil
}

// centreOf returns the best single site for a cluster, or the site given if that is no worse.
func (r *formulation) centreOf(meter budget.Meter, cluster [][]int, site facility.Site) (facility.Site, error) {
	single := &model.Model{Dim: 2}
	x := []*expr.Expr{expr.Var(0), expr.Var(1)}
	var demands []facility.Demand
	for n, entries := range cluster {
		if len(entries) == 0 {
			continue
		}
		d := r.Demands[n].Pick(entries)
		demands = append(demands, d)
		distances := expr.Distance(r.metric, x, d.Points, d.Count)
		e := expr.Shifted(expr.Scaled(distances, d.Weights, d.Count), d.Addends, d.Count)
		if d.IsCap {
			single.Constraints = append(single.Constraints, e)
		} else {
			single.Terms = append(single.Terms, e)
		}
	}
	if single.Terms == nil {
		// A site that only meets caps does so with all the room that it can.
		single.Terms, single.Constraints = single.Constraints, nil
	}
	if single.Terms == nil {
		return site, nil
	}
	for axis := range x {
		single.Constraints = append(single.Constraints,
			expr.Plane(expr.Axis(axis, -1), r.Lower[axis]), expr.Plane(expr.Axis(axis, 1), -r.Upper[axis]))
	}
	alwaysHolds := func(e *expr.Expr) bool { return e.Shift.Is(math.Inf(-1)) }
	single.Constraints = slices.DeleteFunc(single.Constraints, alwaysHolds)
	point, err := middleOptimum(meter, single)
	if point == nil {
		return site, err
	}
	var moved facility.Site
	for axis, v := range point {
		moved.At[axis] = min(max(v, r.Lower[axis]), r.Upper[axis]) + 0
	}
	before, noise := greatestCost(demands, site)
	if slices.ContainsFunc(demands, func(d facility.Demand) bool { return d.IsCap }) {
		// Between caps that just touch, rounding leaves a gap as long as its square root,
		// which the search may have used.
		noise /= math.Sqrt(rounding.Epsilon) / 16
	}
	if after, _ := greatestCost(demands, moved); after <= before+noise {
		return moved, nil
	}
	return site, nil
}

// middleOptimum returns an optimum for one site in the middle of the others, or nil if the method cannot find it.
func middleOptimum(meter budget.Meter, m *model.Model) ([]float64, error) {
	for _, recognize := range []model.Method{difference.Recognize, linear.Recognize, euclidean.Recognize} {
		solver, err := recognize(meter, m)
		if err != nil {
			return nil, err
		}
		if solver == nil {
			continue
		}
		answer, err := solver.Solve(meter)
		if err != nil || answer.Status != model.Optimal {
			return nil, unlessNumerical(err)
		}
		ranges, known := answer.Detail.(model.Ranges)
		if !known {
			return answer.Point, nil
		}
		set, err := ranges.Optima(meter)
		if err != nil {
			return nil, unlessNumerical(err)
		}
		return set.Point, nil
	}
	return nil, nil
}

func unlessNumerical(err error) error {
	if errors.Is(err, model.ErrStalled) || errors.Is(err, model.ErrOverflow) {
		return nil
	}
	return err
}

// greatestCost returns the greatest cost of the demands from one site, and the noise in it.
func greatestCost(demands []facility.Demand, site facility.Site) (cost, noise float64) {
	cost = math.Inf(-1)
	for _, d := range demands {
		for j := range d.Count {
			entry, distance := d.Entry(j), d.From(site, j)
			if c := entry.Cost(distance); c > cost {
				cost, noise = c, rounding.Allowance*(entry.Weight*distance+math.Abs(c))
			}
		}
	}
	return cost, noise
}
