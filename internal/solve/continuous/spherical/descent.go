package spherical

import (
	"cmp"
	"errors"
	"iter"
	"math"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/rounding"
	"github.com/tropic-lang/tropic/internal/solve/continuous/euclidean"
	"github.com/tropic-lang/tropic/internal/solve/expr"
	"github.com/tropic-lang/tropic/internal/solve/model"
)

// iterate is a feasible place, as a rule a local optimum,
// or a place where the constraints come locally nearest to holding.
type iterate struct {
	place
	feasible     bool
	value, noise float64
	// binding holds the prices, or the constraints that conflict there. It is nil unless a descent found the place.
	binding []model.Price
	// provedRadius is the angle within which nothing is better, by convexity.
	provedRadius float64
}

// descent is a search for a local optimum, on working sets of the terms and the caps.
type descent struct {
	*problem
	meter budget.Meter
	ev    *expr.Evaluator
	sets  [2]*expr.WorkingSet
	refs  []model.Ref
	// offer is shown the places on the way.
	offer func(place)
}

// descend returns the local optimum that the start leads to, or nil if it finds none.
// Without a start it begins amid the points, and gives up as soon as convexity can no longer prove the result.
func (t *tree) descend(start *place) (*iterate, error) {
	const batch, mostRounds = 16, 100
	d := &descent{problem: t.problem, meter: t.run, ev: t.ev, offer: t.offer}
	d.sets = [2]*expr.WorkingSet{expr.NewWorkingSet(t.Terms, batch), expr.NewWorkingSet(t.caps, batch)}
	for k, set := range d.sets {
		d.admit(k, set.Sample())
	}
	at := d.middle()
	if start != nil {
		at = *start
		d.grow(at)
	}
	for range mostRounds {
		found, err := d.converge(at)
		if err = cmp.Or(d.ev.Err, err); found == nil || err != nil {
			return nil, err
		}
		found.provedRadius = d.provedRadius(found)
		if start == nil && found.provedRadius <= 0 && !d.sets[0].IsComplete() {
			return nil, nil
		}
		at = found.place
		if !d.grow(at) {
			return found, d.ev.Err
		}
	}
	return nil, nil
}

func (d *descent) moveTo(p place) { d.ev.X[d.axes[0]], d.ev.X[d.axes[1]] = p[0], p[1] }

func (d *descent) admit(set int, entries []expr.Entry) {
	for _, entry := range entries {
		if isAbsent := math.IsInf(d.sets[set].Parts[entry.Part].Shift.At(entry.Index), -1); !isAbsent {
			d.refs = append(d.refs, model.Ref{Constraint: set == 1, Part: entry.Part, Entry: entry.Index})
		}
	}
}

// middle returns the mean of some of the points.
func (d *descent) middle() place {
	total := vector{0, 0, 1e-300}
	for _, ref := range d.refs {
		for point := range pointsOf(d.Entry(ref), 64) {
			total = total.plus(1, point)
		}
	}
	return d.box.clamp(total.place())
}

// grow admits entries that exceed those of the working sets, and reports whether there were any.
func (d *descent) grow(at place) (grown bool) {
	d.moveTo(at)
	levels := [2]float64{math.Inf(-1), 0}
	for _, ref := range d.refs {
		set := 0
		if ref.Constraint {
			set = 1
		}
		if v := d.ev.At(d.Part(ref), ref.Entry); !math.IsInf(v, 0) {
			levels[set] = max(levels[set], v+16*rounding.Allowance*math.Abs(v))
		}
	}
	for k, set := range d.sets {
		if !set.IsComplete() {
			entries := set.Above(d.ev, levels[k])
			d.admit(k, entries)
			grown = grown || len(entries) > 0
		}
	}
	return grown
}

// converge solves the problem of the working sets, by solving it on a chart around each place in turn.
func (d *descent) converge(at place) (*iterate, error) {
	const (
		stepLimit  = 300
		idleLimit  = 24
		shortestKm = 1e-10
	)
	var last vector
	damping := 1.0
	value := math.Inf(1)
	idle := 0
	for steps := range stepLimit {
		// An offer reads every term, which is far more than a step on a few of them does.
		if steps == 0 || d.sets[0].IsComplete() {
			d.offer(at)
		}
		c := tangentPlaneAt(at)
		flat, refs, err := d.chart(&c)
		if err != nil {
			return nil, err
		}
		answer, err := euclidean.SolveNear(d.meter, flat, []float64{0, 0})
		hasNoPoint := err == nil && (answer.Status == model.Unbounded || answer.Point == nil)
		if hasNoPoint || errors.Is(err, model.ErrNotAttained) {
			return nil, nil
		}
		if err != nil {
			return nil, err
		}
		north, east := answer.Point[0], answer.Point[1]
		km := math.Hypot(north, east)
		step := vector{}.plus(north, c.north).plus(east, c.east)
		longest := earth / 2
		if d.box.isOnParallel(at) {
			// The chart lacks the parallel's curvature, so the steps along it are too long by a steady factor.
			longest *= math.Cos(at[0] * radian)
			if ratio := step.dot(last) / last.dot(last); ratio < 1 {
				damping = min(damping/(1-ratio), 1)
			}
		} else {
			damping = 1
		}
		share := min(damping, longest/km)
		at = d.box.clamp(c.travel(share*north, share*east))
		last = step
		// Among many optima the place drifts, while the value stays.
		idle++
		if math.Abs(answer.Value-value) > answer.Noise || answer.Status != model.Optimal {
			idle = 0
		}
		value = answer.Value
		if km <= shortestKm+answer.Leeway.Point[0]/100 || idle == idleLimit {
			return d.confirm(newIterate(at, answer, refs)), nil
		}
		// The box may hold the place back from where the constraints come nearest to holding.
		isHeld := expr.GreatCircleKm(at[0], at[1], c.place[0], c.place[1]) < share*km/100
		if answer.Status != model.Optimal && (isHeld || steps > idleLimit) {
			break
		}
	}
	return nil, nil
}

// confirm returns a feasible result only if the working sets on the sphere bear out what the chart said.
func (d *descent) confirm(found *iterate) *iterate {
	d.moveTo(found.place)
	for _, ref := range d.refs {
		level := found.value + gapTolerance*math.Abs(found.value)
		if ref.Constraint {
			level = 0
		}
		v := d.ev.At(d.Part(ref), ref.Entry)
		if !found.feasible || v <= level {
			continue
		}
		if size := d.ev.Tangent(d.Part(ref), ref.Entry).Size; v > level+64*rounding.Allowance*size {
			return nil
		}
	}
	return found
}

func newIterate(at place, answer *model.Answer, refs [2][]*model.Ref) *iterate {
	found := &iterate{place: at, feasible: answer.Status == model.Optimal, value: answer.Value, noise: answer.Noise}
	prices := answer.Binding
	for _, ref := range answer.Conflict {
		prices = append(prices, model.Price{Ref: ref})
	}
	found.binding = []model.Price{}
	for _, price := range prices {
		set := refs[0]
		if price.Constraint {
			set = refs[1]
		}
		if ref := set[price.Part]; ref != nil {
			found.binding = append(found.binding, model.Price{Ref: *ref, Value: price.Value})
		}
	}
	found.binding = model.Merged(found.binding)
	return found
}

// chart returns the working sets as a Euclidean model in km north and east of the place,
// and what each part stands for.
func (d *descent) chart(c *tangentPlane) (*model.Model, [2][]*model.Ref, error) {
	flat := &model.Model{Dim: 2}
	var refs [2][]*model.Ref
	bytes := 0.0
	for i, ref := range d.refs {
		entry := d.Entry(ref)
		bytes += 2 * entry.Bytes()
		if err := d.meter.Reserve(bytes); err != nil {
			return nil, refs, err
		}
		e := expr.Replace(entry, expr.GreatCircle, c.flatten)
		if ref.Constraint {
			flat.Constraints = append(flat.Constraints, e)
			refs[1] = append(refs[1], &d.refs[i])
		} else {
			flat.Terms = append(flat.Terms, e)
			refs[0] = append(refs[0], &d.refs[i])
		}
	}
	for _, f := range d.box.circlesNear(c.place) {
		angle, inwards := c.towards(f.pole)
		rate := f.degrees * cmp.Or(math.Abs(f.rate), 1)
		outwards := expr.Combine(-inwards[0], expr.Axis(0, rate/earth), -inwards[1], expr.Axis(1, rate/earth))
		e := expr.Plane(outwards, rate*(angle-f.angle))
		e.Cancelled = rate
		var ref *model.Ref
		if f.rate != 0 {
			ref = &f.ref
		}
		flat.Constraints = append(flat.Constraints, e)
		refs[1] = append(refs[1], ref)
	}
	return flat, refs, nil
}

// flatten returns straight-line distances with the same value, slope and curvature at the place as the great circles.
// That puts each point at the tangent of its angle (the gnomonic projection). Beyond a quarter turn, where the
// curvature is negative, it is nearly 0.
func (c *tangentPlane) flatten(e *expr.Expr) *expr.Expr {
	const farthest = 88 * radian
	pairs := make([]float64, 2*e.Len)
	weights, addends := make([]float64, e.Len), make([]float64, e.Len)
	for j := range e.Len {
		angle, direction := c.towards(pointOf(e, j))
		if direction == [2]float64{} {
			direction[0] = 1
		}
		km := earth * math.Tan(min(angle, farthest))
		pairs[2*j], pairs[2*j+1] = km*direction[0], km*direction[1]
		weights[j] = e.Scale.At(j)
		addends[j] = e.Shift.At(j) + e.Scale.At(j)*(earth*angle-km)
	}
	flat := expr.Weighted(expr.Euclidean, pairs, weights, addends)
	flat.Cancelled = e.Cancelled + weights[0]*earth
	return flat
}

// provedRadius returns how far from a local optimum convexity shows that nothing is better.
// A distance is convex within a quarter turn of its point, so a term that is one distance has convex level sets there.
func (d *descent) provedRadius(found *iterate) float64 {
	c := tangentPlaneAt(found.place)
	farthest := 0.0
	allSingle := true
	for _, price := range found.binding {
		entry := d.Entry(price.Ref)
		if price.Constraint && !entry.Uses(expr.GreatCircle) {
			return 0
		}
		allSingle = allSingle && (entry.Kind == expr.GreatCircle || entry.IsFixed())
		for point := range pointsOf(entry, math.MaxInt) {
			angle, _ := c.towards(point)
			farthest = max(farthest, angle)
		}
	}
	// The edge of the map can hold the site back without being a constraint.
	atEdge := !d.box.wraps() && math.Abs(found.place[1]) > 180-1e-9
	switch {
	case atEdge || farthest >= math.Pi/2:
		return 0
	case allSingle:
		return 2 * math.Pi
	}
	return math.Pi/2 - farthest
}

func pointOf(e *expr.Expr, j int) vector {
	lat, lon := e.Place(j)
	return place{lat, lon}.vector()
}

// pointsOf yields the points that e measures from, or an even sample of a batch that has more than most.
func pointsOf(e *expr.Expr, most int) iter.Seq[vector] {
	return func(yield func(vector) bool) {
		for d := range e.All {
			for j := 0; j < d.Len && d.Kind == expr.GreatCircle; j += 1 + d.Len/most {
				if !yield(pointOf(d, j)) {
					return
				}
			}
		}
	}
}
