package discrete

import (
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/solve/discrete/centre"
	"github.com/tropic-lang/tropic/internal/solve/discrete/facility"
	"github.com/tropic-lang/tropic/internal/solve/expr"
	"github.com/tropic-lang/tropic/internal/solve/model"
	"github.com/tropic-lang/tropic/internal/solve/search"
)

// isTriviallyInfeasible makes the answer infeasible if that shows without looking at the points.
func (r *formulation) isTriviallyInfeasible(a *model.Answer) bool {
	if r.excess > 0 {
		a.Status = model.Infeasible
		a.Conflict, a.Shortfall = []model.Ref{r.broken}, r.excess
		return true
	}
	for _, own := range r.bounds {
		if lower, upper := own[lowerSide], own[upperSide]; lower.value > upper.value {
			a.Status = model.Infeasible
			a.Conflict = model.Distinct([]model.Ref{lower.Ref, upper.Ref})
			a.Shortfall = (lower.value - upper.value) / 2
			return true
		}
	}
	return false
}

// explainConflict gives the answer the conflict in the model's terms, with the bounds that have a part in it,
// and its shortfall.
func (r *formulation) explainConflict(meter budget.Meter, a *model.Answer, members []facility.Ref) error {
	core := r.Problem
	core.Demands, core.General = nil, nil
	core.Sites = max(r.Sites, 1)
	core.Limits = search.Limits{Seconds: r.Seconds}
	for _, member := range members {
		a.Conflict = append(a.Conflict, r.origins[member.Demand].entry(member.Point))
		core.Demands = append(core.Demands, r.Demands[member.Demand].Pick([]int{member.Point}))
	}
	isBounded := false
	for axis := 0; axis < 2 && r.Candidates == 0; axis++ {
		for side, bounds := range []*[2]float64{lowerSide: &core.Lower, upperSide: &core.Upper} {
			kept := bounds[axis]
			if math.IsInf(kept, 0) {
				continue
			}
			bounds[axis] = math.Inf(2*side - 1)
			trial, err := centre.Feasible(meter, &core)
			if err != nil {
				return err
			}
			if trial.Status != model.Infeasible {
				bounds[axis], isBounded = kept, true
				for _, site := range r.axes {
					a.Conflict = append(a.Conflict, r.bounds[site[axis]][side].Ref)
				}
			}
		}
	}
	a.Conflict = model.Distinct(a.Conflict)
	var err error
	if a.Shortfall, err = leastExcess(meter, core); err == nil && isBounded && !math.IsInf(a.Shortfall, 1) {
		a.Shortfall, err = leastLoosening(meter, core, a.Shortfall)
	}
	return err
}

// leastExcess returns the least amount by which sites can pass the caps while they leave the terms finite.
// If the time runs out first, it is an amount that is enough.
func leastExcess(meter budget.Meter, p facility.Problem) (float64, error) {
	p.Demands = slices.Clone(p.Demands)
	for k := range p.Demands {
		d := &p.Demands[k]
		if d.IsCap = !d.IsCap; d.IsCap {
			d.Addends = expr.Constant(-math.MaxFloat64 / 2)
		}
	}
	result, err := centre.Solve(meter, &p)
	if err != nil {
		return 0, err
	}
	return result.Value, nil
}

// leastLoosening bisects for the least amount by which the caps and the bounds must all be loosened,
// given one that is enough.
func leastLoosening(meter budget.Meter, p facility.Problem, enough float64) (float64, error) {
	const halvings = 44
	tooLittle := 0.0
	for range halvings {
		amount, loose := (tooLittle+enough)/2, p
		loose.Demands = slices.Clone(p.Demands)
		for k, d := range p.Demands {
			loose.Demands[k].Addends = expr.Constant(d.Addends.At(0) - amount)
		}
		for axis := range p.Lower {
			loose.Lower[axis], loose.Upper[axis] = p.Lower[axis]-amount, p.Upper[axis]+amount
		}
		result, err := centre.Feasible(meter, &loose)
		switch {
		case err != nil || result.Status == model.Unknown:
			return enough, err
		case result.Status == model.Infeasible:
			tooLittle = amount
		default:
			enough = amount
		}
	}
	// The search cannot tell the last digits.
	scale := math.Pow(10, 9-math.Ceil(math.Log10(enough)))
	return math.Round(enough*scale) / scale, nil
}
