package spherical

import (
	"cmp"
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/rounding"
)

// consider bounds a cell, tries its centre, and keeps it open if it may hold a better place.
func (t *tree) consider(c *cell) error {
	const smallest = 1e-14
	centre := tangentPlaneAt(c.centre())
	radius := c.radius(&centre)
	if t.incumbent != nil && t.incumbent.provedRadius > 0 {
		if angle, _ := centre.towards(t.incumbent.vector()); angle+radius <= t.incumbent.provedRadius {
			return nil
		}
	}
	if t.countSingles(c) > manySingles && radius > 10*angleError {
		return t.considerApproximately(c, &centre, radius)
	}
	// These are the objective and its slope at the centre, and the greatest violation there.
	value, slope := math.Inf(-1), 0.0
	excess := math.Inf(-1)
	work := 0
	for _, i := range c.relevant {
		f := &t.functions[i]
		t.values[i] = f.at(&centre)
		work += 1 + len(f.angles) + len(f.maxima)
		switch least := max(t.values[i]-f.slope*radius, f.leastBetween(c.from[0], c.to[0])); {
		case !f.ref.Constraint:
			c.bound = max(c.bound, least)
			if t.values[i] > value {
				value, slope = t.values[i], f.slope
			}
		case least > f.noise():
			t.conflict[f.ref] = true
			return nil
		default:
			excess = max(excess, t.values[i])
		}
	}
	if excess <= 0 && value < t.cutoff() {
		noise := 4 * rounding.Allowance * slope
		t.accept(&iterate{place: centre.place, feasible: true, value: value, noise: noise})
	}
	if err := t.ledger.Spend(64 * work); err != nil || c.bound >= t.cutoff() || radius < smallest {
		return err
	}
	c.relevant = t.relevantIn(c, radius)
	c.bound = max(c.bound, t.secondOrderBound(c, &centre, radius))
	if c.bound >= t.cutoff() {
		return nil
	}
	return t.open.Push(c)
}

func (f *function) noise() float64 { return rounding.Allowance * (f.slope + math.Abs(f.constant)) }

// relevantIn returns the terms that can be the greatest somewhere in the cell, and the caps that can be violated there.
func (t *tree) relevantIn(c *cell, radius float64) (relevant []int32) {
	for _, i := range c.relevant {
		f := &t.functions[i]
		most := t.values[i] + f.slope*radius
		if (f.ref.Constraint && most > 0) || (!f.ref.Constraint && most >= c.bound-f.noise()) {
			relevant = append(relevant, i)
		}
	}
	return relevant
}

// secondOrderBound combines affine minorants of the greatest few terms and constraints in pairs, so that their slopes
// cancel. It is inf if two constraints exclude each other in the cell.
func (t *tree) secondOrderBound(c *cell, centre *tangentPlane, radius float64) float64 {
	const few, tooManyToMatter = 6, 256
	if len(c.relevant) > tooManyToMatter {
		return math.Inf(-1)
	}
	slices.SortFunc(c.relevant, func(i, k int32) int { return cmp.Compare(t.values[k], t.values[i]) })
	var terms, constraints []affine
	var caps []*function
	for _, i := range c.relevant {
		if f := &t.functions[i]; f.ref.Constraint && len(constraints) < few {
			constraints = append(constraints, f.minorant(centre, radius).plus(-1, affine{height: f.noise()}))
			caps = append(caps, f)
		} else if !f.ref.Constraint && len(terms) < few {
			terms = append(terms, f.minorant(centre, radius))
		}
	}
	if c.to[1]-c.from[1] <= 90 {
		for _, f := range t.box.circlesNear(centre.place) {
			allowed := affine{height: f.angle + rounding.Allowance}
			constraints = append(constraints, angleMinorant(centre, radius, f.pole).plus(-1, allowed))
		}
	}
	for i, f := range caps {
		for k := i; k < len(constraints); k++ {
			if flattestMean(constraints[i], constraints[k]).least(radius) > 0 {
				t.conflict[f.ref] = true
				if k < len(caps) {
					t.conflict[caps[k].ref] = true
				}
				return math.Inf(1)
			}
		}
	}
	bound := math.Inf(-1)
	for i, term := range terms {
		for _, other := range terms[i:] {
			bound = max(bound, flattestMean(term, other).least(radius))
		}
		for _, constraint := range constraints {
			bound = max(bound, flattestLagrangian(term, constraint).least(radius))
		}
	}
	return bound
}
