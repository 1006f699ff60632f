package spherical

import (
	"container/heap"
	"math"
	"slices"
)

// single is a function that is one weighted angle and a constant.
type single struct {
	spoke
	constant float64
}

// crowd is the number of functions from which a cell is only thinned out.
const crowd = 48

// roughness bounds the error of [roughAngle].
const roughness = 1e-4

// roughAngle is the arc cosine by formula 4.4.45 of Abramowitz and Stegun.
func roughAngle(cos float64) float64 {
	x := math.Abs(cos)
	angle := math.Sqrt(math.Abs(1-x)) * (1.5707288 + x*(-0.2121144+x*(0.0742610-0.0187293*x)))
	return math.Pi/2 + math.Copysign(math.Pi/2-angle, -cos)
}

// countSingles counts the cell's single distances, but no further than it takes to tell a crowd.
func (s *search) countSingles(c *cell) (count int) {
	for n := 0; n < len(c.live) && count <= crowd; n++ {
		if s.singles[c.live[n]].weight != 0 {
			count++
		}
	}
	return count
}

// considerRoughly is [search.consider] for a large cell with many functions. It bounds and drops only single distances.
func (s *search) considerRoughly(c *cell, centre *compass, radius float64) error {
	radius += roughness
	bound, up, highs := c.bound, centre.up, s.values[:len(c.live)]
	for n, i := range c.live {
		f := &s.singles[i]
		if f.weight == 0 {
			highs[n] = math.Inf(1)
			continue
		}
		angle := roughAngle(up[0]*f.point[0] + up[1]*f.point[1] + up[2]*f.point[2])
		highs[n] = f.constant + f.weight*(angle+radius)
		if least := f.constant + f.weight*(angle-radius); least > bound {
			bound = least
		}
	}
	c.bound = bound
	if err := s.ledger.Spend(16 * len(c.live)); err != nil || bound >= s.cutoff() {
		return err
	}
	// Writing each and counting only those that stay spares the processor a branch that it cannot predict.
	kept := 0
	for n, i := range c.live {
		if s.spare[kept] = i; highs[n] >= bound {
			kept++
		}
	}
	c.live = slices.Clone(s.spare[:kept])
	heap.Push(&s.open, c)
	return s.ledger.Take(c.bytes())
}
