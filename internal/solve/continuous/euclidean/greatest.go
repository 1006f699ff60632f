package euclidean

import (
	"cmp"
	"math"

	"github.com/tropic-lang/tropic/internal/base/rounding"
	"github.com/tropic-lang/tropic/internal/solve/expr"
)

// greatest is the max of its members, or the penalty that keeps them all at most 0.
//
// A max is the greatest Σ share·member over the simplex, and the penalty is the same over all shares >= 0. The smoothing
// charges softness/2·(share - old share)² for each member, which for the penalty is the augmented Lagrangian.
type greatest struct {
	gauge
	members   []member
	isPenalty bool
	// effective is the members' mean slope under the old shares. It sets the scale of the shares.
	effective, gentlest float64
	// base is a constant that was taken out of every member, so that a large common addend leaves no rounding.
	base float64
	// set admits more members. It is nil if all are here.
	set *expr.WorkingSet
}

type member struct {
	node
	expr.Entry
	at, softness, old, share float64
}

func (g *greatest) add(n node, entry expr.Entry) {
	c := n.common()
	c.shift -= g.base
	g.members = append(g.members, member{node: n, Entry: entry})
	g.slope = max(g.slope, g.scale*c.slope)
	if c.slope > 0 {
		g.gentlest = min(cmp.Or(g.gentlest, c.slope), c.slope)
	}
}

// slopeOf gives a constant member the gentlest slope of the others.
func (g *greatest) slopeOf(m *member) float64 { return cmp.Or(m.common().slope, g.gentlest, 1) }

func (g *greatest) value(p *program) float64 {
	top, effective := math.Inf(-1), g.effective
	if g.isPenalty {
		effective = p.slope()
	}
	for i := range g.members {
		m := &g.members[i]
		slope := g.slopeOf(m)
		m.at, m.softness = m.value(p), p.smoothing*slope*slope/effective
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
		m.share = max(0, m.old+(m.at-top-level)/m.softness)
		total += m.share*(m.at-top) - m.softness*(m.share-m.old)*(m.share-m.old)/2
	}
	return g.scale*(top+total+g.base) + g.shift
}

// level returns the amount, measured from top, at which the shares add up to 1 (Michelot's projection on the simplex).
func (g *greatest) level(top float64) float64 {
	level := math.Inf(-1)
	for i := range g.members {
		m := &g.members[i]
		level = max(level, m.at-top+m.softness*(m.old-1))
	}
	for {
		excess, rate := -1.0, 0.0
		for i := range g.members {
			m := &g.members[i]
			if share := m.old + (m.at-top-level)/m.softness; share > 0 {
				excess, rate = excess+share, rate+1/m.softness
			}
		}
		next := level + excess/rate
		if !(next > level) || excess <= rounding.Epsilon {
			return level
		}
		level = next
	}
}

// active yields the members that have a share.
func (g *greatest) active(yield func(*member) bool) {
	for i := range g.members {
		if g.members[i].share > 0 && !yield(&g.members[i]) {
			return
		}
	}
}

func (g *greatest) addGradient(gradient []float64, factor float64) {
	for m := range g.active {
		m.addGradient(gradient, factor*g.scale*m.share)
	}
}

func (g *greatest) addHessian(p *program, weight float64) {
	weight *= g.scale
	count, rate := 0, 0.0
	for m := range g.active {
		m.addHessian(p, weight*m.share)
		count, rate = count+1, rate+1/m.softness
	}
	if count == 1 && !g.isPenalty {
		return
	}
	// The shares of a max move against each other, so only the gradients' differences from their mean count.
	mean, gradient := p.spare[0], p.spare[1]
	if clear(mean); !g.isPenalty {
		for m := range g.active {
			m.addGradient(mean, -1/m.softness/rate)
		}
	}
	for m := range g.active {
		copy(gradient, mean)
		m.addGradient(gradient, 1)
		p.hessian.addSquare(weight/m.softness, gradient)
	}
}

func (g *greatest) update(p *program, weight float64) {
	g.effective = 0
	for i := range g.members {
		m := &g.members[i]
		m.update(p, weight*g.scale*m.share)
		change := math.Abs(m.share-m.old)*m.softness - rounding.Allowance*m.common().size
		p.progress.note(change / g.slopeOf(m))
		m.old, g.effective = m.share, g.effective+m.share*g.slopeOf(m)
	}
}

func (g *greatest) minorant() float64 {
	var total, shares rounding.Sum
	for m := range g.active {
		total.AddProduct(m.share, m.minorant())
		shares.Add(m.share)
	}
	if g.isPenalty {
		return total.Value()
	}
	return g.scale*(total.Value()/shares.Value()+g.base) + g.shift
}

// confine keeps the members that have a share equal to one another, or for the penalty equal to 0.
func (g *greatest) confine(h *hull, weight float64) {
	var first *member
	for m := range g.active {
		if !h.matters(weight * g.scale * m.share * g.slopeOf(m)) {
			continue
		}
		m.confine(h, weight*g.scale*m.share)
		row, slope := make([]float64, h.dim), g.slopeOf(m)
		m.addGradient(row, 1)
		if first = cmp.Or(first, m); !g.isPenalty {
			first.addGradient(row, -1)
			slope = max(slope, g.slopeOf(first))
		}
		h.add(row, slope)
	}
}

// noise bounds the rounding that the data leave in the value.
func (g *greatest) noise() (noise float64) {
	for m := range g.active {
		noise += rounding.Allowance * m.share * m.common().size
	}
	return noise
}
