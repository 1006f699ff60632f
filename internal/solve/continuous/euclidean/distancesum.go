package euclidean

import (
	"cmp"
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/kernel"
	"github.com/tropic-lang/tropic/internal/base/rounding"
	"github.com/tropic-lang/tropic/internal/solve/expr"
)

// manyPoints is the number of points from which a sum of distances in the plane is a [distanceSum].
const manyPoints = 256

// distanceSum is a weighted sum of distances to many points in the plane. It keeps no dual for a point until the site
// comes so near that its kink matters; that point then becomes a norm of its own, among the sum's arguments.
type distanceSum struct {
	sum
	pairs   []float64
	weights expr.Column
	// components give the site's two coordinates.
	components [2]component
	steepness  float64

	// lightest is the least weight that is not 0.
	lightest float64

	// moments are those at the site, and base those at the anchor.
	site          kernel.Site
	moments, base kernel.Moments
	buffer        []float64
}

// visit calls f with each block of points, relative to the origin, and their weights.
func (c *distanceSum) visit(f func(pairs, weights []float64)) {
	for lo, n := 0, len(c.pairs)/2; lo < n; lo += expr.BlockSize {
		hi := min(lo+expr.BlockSize, n)
		f(c.pairs[2*lo:2*hi], c.weights.Block(lo, c.buffer[:hi-lo]))
	}
}

// lightest reads only a sample of many weights, since it serves for points that have many duplicates.
func lightest(weights expr.Column, n int) float64 {
	const mostRead = 1024
	least := math.Inf(1)
	for j := 0; j < n; j += 1 + n/mostRead {
		least = min(least, cmp.Or(weights.At(j), least))
	}
	return least
}

func (c *distanceSum) anchor(p *program) float64 {
	c.moveTo(p, p.anchor)
	c.base = c.moments
	return c.base.Sum + c.sum.anchor(p)
}

func (c *distanceSum) change(p *program) float64 {
	c.moveTo(p, p.y)
	change := c.moments.Sum - c.base.Sum
	if maxNorm(p.offset) <= negligible*p.length {
		// Over so short a way, the mean of the gradients is more accurate than the difference.
		dx, dy := c.components[0].row.Dot(p.offset), c.components[1].row.Dot(p.offset)
		change = ((c.base.X+c.moments.X)*dx + (c.base.Y+c.moments.Y)*dy) / 2
	}
	return change + c.sum.change(p)
}

// moveTo works out the moments at a point, unless it has them.
func (c *distanceSum) moveTo(p *program, point []float64) {
	for k := range c.components {
		c.components[k].v = c.components[k].row.Dot(point)
	}
	x, y := &c.components[0], &c.components[1]
	site := kernel.Site{
		X: x.offset, Y: y.offset, DX: x.v, DY: y.v,
		Least: c.steepness * min(p.smoothing, negligible*p.length),
	}
	if site == c.site {
		return
	}
	var total rounding.Sum
	c.site = site
	c.moments = kernel.Moments{}
	c.visit(func(pairs, weights []float64) {
		block := site.Moments(pairs, weights)
		total.Add(block.Sum)
		c.moments.Add(block)
	})
	c.moments.Sum = total.Value()
	p.spend(8 * len(c.pairs))
}

func (c *distanceSum) addGradient(gradient []float64, factor float64) {
	addRow(gradient, c.components[0].row, factor*c.moments.X)
	addRow(gradient, c.components[1].row, factor*c.moments.Y)
	c.sum.addGradient(gradient, factor)
}

func (c *distanceSum) addHessian(p *program, weight float64) {
	m, x, y := &c.moments, c.components[0].row, c.components[1].row
	p.hessian.addRows(weight*max(m.Pull-m.XX, 0), x, x)
	p.hessian.addRows(weight*m.XX, y, y)
	p.hessian.addRows(-weight*m.XY, x, y)
	p.hessian.addRows(-weight*m.XY, y, x)
	c.sum.addHessian(p, weight)
}

func (c *distanceSum) minorant() float64 { return c.moments.Sum + c.sum.minorant() }

func (c *distanceSum) update(p *program, weight float64) {
	c.sum.update(p, weight)
	if weight == 0 {
		return
	}
	p.convergence.addDistance(weight*c.slope, c.moments.Sum/c.slope)
	// A point matters once its weight over its distance is a fair part of that of all points.
	// One that has many duplicates is never that, so it matters once the site may have reached it.
	isReached := 16*c.site.Least*c.moments.Strongest > c.lightest
	if isReached || c.moments.Strongest*float64(len(c.pairs)) > manyPoints*c.moments.Pull {
		c.separateNearest(p)
	}
}

// towards returns the vector from a point to the site.
func (c *distanceSum) towards(x, y float64) (dx, dy float64) {
	return c.components[0].offset - x + c.components[0].v, c.components[1].offset - y + c.components[1].v
}

// separateNearest gives a norm of its own to the nearest point, with all its duplicates, if the smoothing reaches it.
func (c *distanceSum) separateNearest(p *program) {
	reach := c.steepness * min(p.smoothing, 1e3*negligible*p.length)
	var nearest []float64
	c.visit(func(pairs, weights []float64) {
		for j, w := range weights {
			if dx, dy := c.towards(pairs[2*j], pairs[2*j+1]); w > 0 && dx*dx+dy*dy < reach*reach {
				nearest, reach = pairs[2*j:2*j+2], math.Sqrt(dx*dx+dy*dy)
			}
		}
	})
	if nearest == nil || !p.take(4*len(c.pairs)) {
		return
	}
	rest, weight := make([]float64, len(c.pairs)/2), 0.0
	for j := range rest {
		rest[j] = c.weights.At(j)
		if slices.Equal(c.pairs[2*j:2*j+2], nearest) {
			weight += rest[j]
			rest[j] = 0
		}
	}
	p.ledger.Release(4 * len(c.pairs))
	c.weights = expr.Values(rest)
	c.args = append(c.args, c.normTo(nearest, weight))
	c.site = kernel.Site{}
	p.convergence.isReshaped = true
	p.convergence.note(p.smoothing)
}

func (c *distanceSum) normTo(point []float64, weight float64) *norm {
	n := &norm{components: slices.Clone(c.components[:]), steepness: c.steepness}
	n.scale, n.slope = weight, weight*c.steepness
	for k := range n.components {
		n.components[k].offset -= point[k]
	}
	return n
}

// neighbours returns the distances to the nearest point on either side of the site, where all are in line with it.
func (c *distanceSum) neighbours(p *program) (norms []*norm) {
	var first [2]float64
	var nearest [2][]float64
	least := [2]float64{math.Inf(1), math.Inf(1)}
	for j := range len(c.pairs) / 2 {
		dx, dy := c.towards(c.pairs[2*j], c.pairs[2*j+1])
		if c.weights.At(j) == 0 || (dx == 0 && dy == 0) {
			continue
		}
		first = cmp.Or(first, [2]float64{dx, dy})
		side := 0
		if dx*first[0]+dy*first[1] < 0 {
			side = 1
		}
		if square := dx*dx + dy*dy; square < least[side] {
			least[side], nearest[side] = square, c.pairs[2*j:2*j+2]
		}
	}
	for _, point := range nearest {
		if point != nil {
			n := c.normTo(point, 1)
			dx, dy := c.towards(point[0], point[1])
			n.components[0].old, n.components[1].old = dx/math.Hypot(dx, dy), dy/math.Hypot(dx, dy)
			n.anchor(p)
			n.change(p)
			norms = append(norms, n)
		}
	}
	return norms
}

// restrictHull keeps the site on its line from each point.
func (c *distanceSum) restrictHull(p *program, h *hull) {
	c.sum.restrictHull(p, h)
	h.isCurved = true
	var first [2]float64
	for j := range len(c.pairs) / 2 {
		dx, dy := c.towards(c.pairs[2*j], c.pairs[2*j+1])
		length := math.Sqrt(dx*dx + dy*dy)
		if c.weights.At(j) == 0 || length == 0 {
			continue
		}
		isFirst := first == [2]float64{}
		if isFirst || math.Abs(dx*first[1]-dy*first[0]) > 2*h.angle*length {
			row := make([]float64, h.dim)
			addRow(row, c.components[0].row, -dy/length)
			addRow(row, c.components[1].row, dx/length)
			h.add(row, c.steepness)
			if !isFirst {
				return
			}
			first = [2]float64{dx / length, dy / length}
		}
	}
}
