package closedform

import (
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/rounding"
)

// coordinates is the change y[i] = scales[i]·z[i], where z is x, or (x₁ + x₂, x₂ - x₁) when rotated.
type coordinates struct {
	rotated bool
	scales  []float64
}

func (c *coordinates) isUnscaled() bool {
	return !slices.ContainsFunc(c.scales, func(scale float64) bool { return scale != 1 })
}

// direction is a piece's n coefficients that are not 0, in terms of z.
type direction struct {
	n     int
	vars  [2]int
	coefs [2]float64
	// drift is the relative error in their ratio, which cancellation in the rotation magnifies.
	drift float64
}

// direction sets the blank z to that of the piece.
func (c *coordinates) direction(z *direction, p *Piece) {
	vars, coefs := &p.Vars, &p.Coefs
	if c.rotated {
		var half [2]float64
		for k, coef := range coefs {
			half[vars[k]] += coef / 2
		}
		vars = &[2]int{0, 1}
		coefs = &[2]float64{rounding.SumOrZero(half[0], half[1]), rounding.SumOrZero(half[1], -half[0])}
	}
	for k, coef := range coefs {
		if coef != 0 {
			z.vars[z.n], z.coefs[z.n] = vars[k], coef
			z.n++
		}
	}
	if z.n == 2 {
		z.drift = rounding.Allowance
		if c.rotated {
			z.drift *= max(math.Abs(coefs[0]/coefs[1]), math.Abs(coefs[1]/coefs[0]))
		}
	}
}

// findScales looks for scales under which each term has one coordinate and each constraint is a bound or a difference.
// A constraint a·z[i] + b·z[k] asks for scales[k]/scales[i] = -b/a, so a search along the constraints fixes them all.
func (c *coordinates) findScales(pieces []Piece) bool {
	type link struct {
		to           int
		ratio, drift float64
	}
	links := map[int][]link{}
	for i := range pieces {
		var z direction
		c.direction(&z, &pieces[i])
		switch {
		case z.n == 2 && !pieces[i].Constraint:
			return false
		case z.n == 2:
			links[z.vars[0]] = append(links[z.vars[0]], link{z.vars[1], -z.coefs[1] / z.coefs[0], z.drift})
			links[z.vars[1]] = append(links[z.vars[1]], link{z.vars[0], -z.coefs[0] / z.coefs[1], z.drift})
		}
	}
	// Rounding builds up along the search, so two ways of finding a scale may differ by their drifts.
	drifts := make([]float64, len(c.scales))
	for root := range c.scales {
		if c.scales[root] != 0 {
			continue
		}
		c.scales[root] = 1
		for queue := []int{root}; len(queue) > 0; queue = queue[1:] {
			for _, l := range links[queue[0]] {
				scale, drift := c.scales[queue[0]]*l.ratio, drifts[queue[0]]+l.drift
				switch {
				case scale == 0 || math.IsInf(scale, 0):
					return false
				case c.scales[l.to] == 0:
					if areOpposite(scale, -1) {
						scale = 1
					}
					c.scales[l.to], drifts[l.to] = scale, drift
					queue = append(queue, l.to)
				case math.Abs(scale-c.scales[l.to]) > (drift+drifts[l.to])*math.Abs(scale):
					return false
				}
			}
		}
	}
	return true
}

// areOpposite reports whether a = -b up to rounding.
func areOpposite(a, b float64) bool { return math.Abs(a+b) <= rounding.Allowance*math.Abs(a) }

// setEdge rewrites a piece in terms of y, and reports whether it is a bound or a difference there.
func (c *coordinates) setEdge(e *edge, p *Piece) (fits bool) {
	ground := len(c.scales)
	e.from, e.to = ground, ground
	e.offset, e.weight, e.addend = p.Offset, p.Weight, p.Addend
	e.constraint = p.Constraint
	e.size = max(p.Size, math.Abs(p.Offset)+math.Abs(p.Addend)/p.Weight)
	var z direction
	c.direction(&z, p)
	if z.n == 0 {
		return true
	}
	slope := z.coefs[0] / c.scales[z.vars[0]]
	e.from, fits = z.vars[0], true
	if z.n == 2 {
		e.to = z.vars[1]
		fits = math.Abs(slope+z.coefs[1]/c.scales[z.vars[1]]) <= (rounding.Accuracy+2*z.drift)*math.Abs(slope)
	}
	if slope < 0 {
		e.from, e.to, slope = e.to, e.from, -slope
	}
	e.offset, e.size, e.weight = e.offset/slope, e.size/slope, e.weight*slope
	return fits
}

// toX returns coordinate i of the point that y stands for. The paper prints this wrongly for Theorem 9: each y[k] must
// be divided by its own scale before the two are combined.
func (c *coordinates) toX(y []float64, i int) float64 {
	if !c.rotated {
		return y[i] / c.scales[i]
	}
	return (y[0]/c.scales[0] + float64(2*i-1)*y[1]/c.scales[1]) / 2
}

// noiseInX returns the noise in x[i], given that in y.
func (c *coordinates) noiseInX(noise []float64, i int) float64 {
	if !c.rotated {
		return noise[i] / math.Abs(c.scales[i])
	}
	return (noise[0]/math.Abs(c.scales[0]) + noise[1]/math.Abs(c.scales[1])) / 2
}

// inverse returns the factor of y[k] in x[i].
func (c *coordinates) inverse(i, k int) float64 {
	switch {
	case c.rotated && i == 0 && k == 1:
		return -0.5 / c.scales[k]
	case c.rotated:
		return 0.5 / c.scales[k]
	case i == k:
		return 1 / c.scales[k]
	}
	return 0
}
