package euclidean

import (
	"cmp"
	"iter"
	"math"

	"github.com/tropic-lang/tropic/internal/base/rounding"
	"github.com/tropic-lang/tropic/internal/solve/expr"
)

// maximum is the max of its members, or the penalty that keeps them all at most 0.
//
// A max is the greatest Σ dual·member over the simplex, and the penalty is the same over all duals >= 0. The smoothing
// charges proximal/2·(dual - old)² for each member, which for the penalty is the augmented Lagrangian.
type maximum struct {
	attributes
	members   []member
	isPenalty bool
	// meanSlope is the members' mean slope under the old duals. It sets the scale of the duals.
	meanSlope float64
	// leastSlope is the least of their slopes that is not 0.
	leastSlope float64
	// addend is a constant that was taken out of every member, so that a large common addend leaves no rounding.
	addend float64
	// set supplies more members. It is nil if all are here, and they are then the operands of an entry of source.
	set    *expr.WorkingSet
	source *expr.Expr
	entry  int
}

type member struct {
	function
	expr.Entry
	// base and at are its values at the anchor and at the point, in a max less its own value at the anchor.
	base, at float64
	// proximal is the weight of its proximal term.
	proximal  float64
	old, dual float64
}

func (g *maximum) add(n function, entry expr.Entry) {
	c := n.common()
	c.shift -= g.addend
	g.members = append(g.members, member{function: n, Entry: entry})
	g.slope = max(g.slope, g.scale*c.slope)
	if c.slope > 0 {
		g.leastSlope = min(cmp.Or(g.leastSlope, c.slope), c.slope)
	}
}

// slopeOf gives a constant member the least slope of the others.
func (g *maximum) slopeOf(m *member) float64 { return cmp.Or(m.common().slope, g.leastSlope, 1) }

func (g *maximum) anchor(p *program) float64 {
	top := math.Inf(-1)
	for i := range g.members {
		m := &g.members[i]
		m.base = m.anchor(p)
		top = max(top, m.base)
	}
	if g.isPenalty {
		return 0
	}
	for i := range g.members {
		g.members[i].base -= top
	}
	return g.scale*(top+g.addend) + g.shift
}

func (g *maximum) change(p *program) float64 {
	top, meanSlope := math.Inf(-1), g.meanSlope
	if g.isPenalty {
		// Constraints that nearly touch have duals far beyond the objective's slope.
		meanSlope = max(p.slope(), meanSlope)
	}
	for i := range g.members {
		m := &g.members[i]
		slope := g.slopeOf(m)
		m.at = m.base + m.change(p)
		m.proximal = p.smoothing * slope * slope / meanSlope
		top = max(top, m.at)
	}
	level := 0.0
	if g.isPenalty {
		top = 0
	} else {
		level = g.level(top)
	}
	total := 0.0
	for i := range g.members {
		m := &g.members[i]
		m.dual = max(0, m.old+(m.at-top-level)/m.proximal)
		total += m.dual*(m.at-top) - m.proximal*(m.dual-m.old)*(m.dual-m.old)/2
	}
	return g.scale * (top + total)
}

// level returns the amount, measured from top, at which the duals add up to 1 (Michelot's projection on the simplex).
func (g *maximum) level(top float64) float64 {
	level := math.Inf(-1)
	for i := range g.members {
		m := &g.members[i]
		level = max(level, m.at-top+m.proximal*(m.old-1))
	}
	for {
		excess, rate := -1.0, 0.0
		for i := range g.members {
			m := &g.members[i]
			if dual := m.old + (m.at-top-level)/m.proximal; dual > 0 {
				excess += dual
				rate += 1 / m.proximal
			}
		}
		next := level + excess/rate
		if !(next > level) || excess <= rounding.Epsilon {
			return level
		}
		level = next
	}
}

// active yields the members that have a positive dual.
func (g *maximum) active(yield func(*member) bool) {
	for i := range g.members {
		if g.members[i].dual > 0 && !yield(&g.members[i]) {
			return
		}
	}
}

func (g *maximum) addGradient(gradient []float64, factor float64) {
	for m := range g.active {
		m.addGradient(gradient, factor*g.scale*m.dual)
	}
}

func (g *maximum) addHessian(p *program, weight float64) {
	weight *= g.scale
	count, rate := 0, 0.0
	for m := range g.active {
		m.addHessian(p, weight*m.dual)
		count++
		rate += 1 / m.proximal
	}
	if count == 1 && !g.isPenalty {
		return
	}
	// The duals of a max move against each other, so only the gradients' differences from their mean count.
	mean, gradient := p.scratch[0], p.scratch[1]
	clear(mean)
	if !g.isPenalty {
		for m := range g.active {
			m.addGradient(mean, -1/m.proximal/rate)
		}
	}
	for m := range g.active {
		copy(gradient, mean)
		m.addGradient(gradient, 1)
		p.hessian.addSquare(weight/m.proximal, gradient)
	}
}

func (g *maximum) update(p *program, weight float64) {
	g.meanSlope = 0
	for i := range g.members {
		m := &g.members[i]
		m.update(p, weight*g.scale*m.dual)
		change := math.Abs(m.dual-m.old)*m.proximal - rounding.Allowance*m.common().size
		p.convergence.note(change / g.slopeOf(m))
		m.old = m.dual
		g.meanSlope += m.dual * g.slopeOf(m)
	}
}

func (g *maximum) minorant() float64 {
	var total, duals rounding.Sum
	for m := range g.active {
		total.AddProduct(m.dual, m.minorant())
		duals.Add(m.dual)
	}
	if g.isPenalty {
		return total.Value()
	}
	return g.scale*(total.Value()/duals.Value()+g.addend) + g.shift
}

// decisive yields the members whose dual is more than rounding.
func (g *maximum) decisive(p *program) iter.Seq[*member] {
	least := negligible * g.meanSlope
	if g.isPenalty {
		least = negligible / 100 * p.slope()
	}
	return func(yield func(*member) bool) {
		for m := range g.active {
			if m.dual*g.slopeOf(m) > least && !yield(m) {
				return
			}
		}
	}
}

// parts returns the expressions that the members' entries refer to.
func (g *maximum) parts() (parts []*expr.Expr) {
	if g.set != nil {
		return g.set.Parts
	}
	for arg, j := range g.source.Operands(g.entry) {
		parts = append(parts, arg.Entry(j))
	}
	return parts
}

// restrictHull keeps the decisive members equal to one another, or for the penalty equal to 0.
func (g *maximum) restrictHull(p *program, h *hull) {
	var first *member
	for m := range g.decisive(p) {
		m.restrictHull(p, h)
		row, slope := make([]float64, h.dim), g.slopeOf(m)
		m.addGradient(row, 1)
		first = cmp.Or(first, m)
		if !g.isPenalty {
			first.addGradient(row, -1)
			slope = max(slope, g.slopeOf(first))
		}
		h.add(row, slope)
	}
}

// noise bounds the rounding that the data leave in the value.
func (g *maximum) noise() (noise float64) {
	for m := range g.active {
		noise += rounding.Allowance * m.dual * m.common().size
	}
	return noise
}
