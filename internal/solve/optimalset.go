package solve

import (
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/solve/convex"
)

// box holds the least and the greatest optimal y, which are B* ⊗ u at the two ends of the bounds on u.
type box struct{ least, greatest, noise []float64 }

// closure extends the paths, which cannot meet a positive cycle at the final level.
func (c *closedForm) closure(paths []reach, backwards bool) ([]reach, error) {
	_, err := c.extend(paths, backwards)
	return paths, err
}

func (c *closedForm) extremes() (box, error) {
	below, err := c.closure(c.fromGround(false), false)
	if err != nil {
		return box{}, err
	}
	above, err := c.closure(c.fromGround(true), true)
	n := c.ground
	all := make([]float64, 3*n)
	b := box{all[:n], all[n : 2*n], all[2*n:]}
	for i := range n {
		b.least[i], b.greatest[i], b.noise[i] = between(estimate{below[i].length, below[i].noise}, estimate{-above[i].length, above[i].noise})
	}
	return b, err
}

// centre returns the midpoint of a low and a high optimum. Where an end is infinite, or so far off that the differences
// between coordinates would be lost in rounding there, the optimal value nearest 0 stands in.
func (c *closedForm) centre(b box) ([]float64, error) {
	far := c.horizon()
	low, high := c.emptyPaths(), c.emptyPaths()
	for i := range low {
		nearest := min(max(0, b.least[i]), b.greatest[i])
		low[i].length, high[i].length = b.least[i], -b.greatest[i]
		if nearest-b.least[i] >= far {
			low[i].length = nearest
		}
		if b.greatest[i]-nearest >= far {
			high[i].length = -nearest
		}
	}
	if _, err := c.closure(low, false); err != nil {
		return nil, err
	}
	_, err := c.closure(high, true)
	y := make([]float64, len(low))
	for i := range y {
		y[i] = low[i].length/2 - high[i].length/2
	}
	return y, err
}

// horizon is the distance beyond which a coordinate would swamp the differences that tie it to others.
func (c *closedForm) horizon() float64 {
	const reach = 1e7
	size := 0.0
	for i := range c.edges {
		if e := &c.edges[i]; (e.from != c.ground && e.to != c.ground) || (c.rotated && slices.Contains(c.critical, i)) {
			size = max(size, e.size)
		}
	}
	if size == 0 {
		return math.Inf(1)
	}
	return reach * size
}

func (c *closedForm) optima() (*Optima, error) {
	c.setLevel(c.theta, c.thetaSize+math.Abs(c.theta))
	b, err := c.extremes()
	if err != nil {
		return nil, err
	}
	y, err := c.centre(b)
	if err != nil {
		return nil, err
	}
	var plane hexagon
	if c.ground == 2 {
		plane = c.hexagon(b)
	}
	o := newOptima(c.ground)
	for i := range o.Point {
		inverse := c.inverse(i)
		o.Point[i], o.noise[i] = c.toX(y, i), inverse.Magnitude(b.noise)
		if c.rotated {
			o.noise[i] += plane.noise * inverse.Norm()
			o.Lower[i], o.Upper[i] = -plane.support(-inverse[0].Value, -inverse[1].Value), plane.support(inverse[0].Value, inverse[1].Value)
		} else {
			from, to := c.toX(b.least, i), c.toX(b.greatest, i)
			o.Lower[i], o.Upper[i] = min(from, to), max(from, to)
		}
	}
	if c.ground == 2 && o.Bounded() && !slices.Equal(b.least, b.greatest) {
		points := plane.corners()
		for k, p := range points {
			points[k] = Vertex{c.toX(p[:], 0), c.toX(p[:], 1)}
		}
		o.Vertices = corners(points, Vertex{o.noise[0] + plane.noise*c.inverse(0).Norm(), o.noise[1] + plane.noise*c.inverse(1).Norm()})
	}
	o.settle()
	return o, nil
}

// hexagon is the optimal set in two coordinates y: a box with two corners cut off.
type hexagon struct {
	box
	// lead[i] is the greatest y[i] - y[1-i].
	lead [2]float64
	// noise is the rounding in the cuts.
	noise float64
}

func (c *closedForm) hexagon(b box) hexagon {
	h := hexagon{box: b, lead: [2]float64{b.greatest[0] - b.least[1], b.greatest[1] - b.least[0]}}
	for i := range c.edges {
		if e := &c.edges[i]; e.from != c.ground && e.to != c.ground && -e.length < h.lead[e.from] {
			h.lead[e.from], h.noise = -e.length, max(h.noise, e.noise)
		}
	}
	return h
}

func (h hexagon) corners() []Vertex {
	lo, hi := h.least, h.greatest
	return []Vertex{
		{lo[0], lo[1]}, {min(hi[0], lo[1]+h.lead[0]), lo[1]}, {hi[0], max(lo[1], hi[0]-h.lead[0])},
		{hi[0], hi[1]}, {max(lo[0], hi[1]-h.lead[1]), hi[1]}, {lo[0], min(hi[1], lo[0]+h.lead[1])},
	}
}

// support returns the greatest p·y[0] + q·y[1], also over an unbounded set.
func (h hexagon) support(p, q float64) float64 {
	weights, total := [2]float64{p, q}, 0.0
	if p*q < 0 {
		// As much as possible is taken along the difference, whose bound is at least as tight as the box's.
		shared, up := min(math.Abs(p), math.Abs(q)), slices.Index(weights[:], max(p, q))
		total = shared * h.lead[up]
		weights[up], weights[1-up] = convex.SumOrZero(weights[up], -shared), convex.SumOrZero(weights[1-up], shared)
	}
	for i, w := range weights {
		if w > 0 {
			total += w * h.greatest[i]
		} else if w < 0 {
			total += w * h.least[i]
		}
	}
	return total
}
