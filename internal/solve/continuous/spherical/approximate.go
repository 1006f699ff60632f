package spherical

import (
	"math"
	"slices"
)

// single is a function that is one weighted angle and a constant.
type single struct {
	weightedAngle
	constant float64
}

// manySingles is the number of single distances beyond which a cell is bounded with approximate angles.
const manySingles = 48

// angleError bounds the error of [approximateAngle].
const angleError = 1e-4

// approximateAngle is the arc cosine by formula 4.4.45 of Abramowitz and Stegun.
func approximateAngle(cos float64) float64 {
	x := math.Abs(cos)
	angle := math.Sqrt(math.Abs(1-x)) * (1.5707288 + x*(-0.2121144+x*(0.0742610-0.0187293*x)))
	return math.Pi/2 + math.Copysign(math.Pi/2-angle, -cos)
}

// countSingles counts the cell's single distances, but no further than it takes to pass manySingles.
func (t *tree) countSingles(c *cell) (count int) {
	for n := 0; n < len(c.relevant) && count <= manySingles; n++ {
		if t.singles[c.relevant[n]].weight != 0 {
			count++
		}
	}
	return count
}

// considerApproximately is [tree.consider] for a large cell with many functions.
// It bounds and drops only single distances.
func (t *tree) considerApproximately(c *cell, centre *tangentPlane, radius float64) error {
	radius += angleError
	bound, up := c.bound, centre.up
	highs := t.values[:len(c.relevant)]
	for n, i := range c.relevant {
		f := &t.singles[i]
		if f.weight == 0 {
			highs[n] = math.Inf(1)
			continue
		}
		angle := approximateAngle(up[0]*f.point[0] + up[1]*f.point[1] + up[2]*f.point[2])
		highs[n] = f.constant + f.weight*(angle+radius)
		if least := f.constant + f.weight*(angle-radius); least > bound {
			bound = least
		}
	}
	c.bound = bound
	if err := t.ledger.Spend(16 * len(c.relevant)); err != nil || bound >= t.cutoff() {
		return err
	}
	// Writing each and counting only those that stay spares the processor a branch that it cannot predict.
	kept := 0
	for n, i := range c.relevant {
		t.spare[kept] = i
		if highs[n] >= bound {
			kept++
		}
	}
	c.relevant = slices.Clone(t.spare[:kept])
	return t.open.Push(c)
}
