package closedform

import (
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/optima"
	"github.com/tropic-lang/tropic/internal/base/rounding"
)

// hexagon is the optimal set in two coordinates y: a box with two corners cut off.
type hexagon struct {
	box
	// lead[i] is the greatest y[i] - y[1-i].
	lead [2]float64
	// noise is the rounding in the cuts.
	noise float64
}

func (s *Solution) hexagon(b box) hexagon {
	h := hexagon{box: b, lead: [2]float64{b.greatest[0] - b.least[1], b.greatest[1] - b.least[0]}}
	for i := range s.edges {
		if e := &s.edges[i]; s.isLink(e) && -e.length < h.lead[e.from] {
			h.lead[e.from], h.noise = -e.length, max(h.noise, e.noise)
		}
	}
	return h
}

func (h hexagon) corners() []optima.Vertex {
	lo, hi := h.least, h.greatest
	return []optima.Vertex{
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
		weights[up], weights[1-up] = rounding.SumOrZero(weights[up], -shared), rounding.SumOrZero(weights[1-up], shared)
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

// vertices returns the corners of a bounded optimal set in terms of x.
func (s *Solution) vertices(h hexagon) []optima.Vertex {
	points := []optima.Vertex{optima.Vertex(h.least), optima.Vertex(h.greatest)}
	// The cycle is tight at every optimum, so it fixes a coordinate or their difference, unless it is a constant term.
	if s.Cycle[0].From == Ground && s.Cycle[0].To == Ground {
		points = h.corners()
	}
	corners := resized(make([]optima.Corner, 6), len(points))
	for k, y := range points {
		var noise optima.Vertex
		for i := range y {
			noise[i] = h.box.noise[i] + h.noise + rounding.Allowance*math.Abs(y[i])
		}
		for i := range y {
			corners[k].Noise[i] = s.noiseInX(noise[:], i)
			corners[k].At[i] = rounding.OrZero(s.toX(y[:], i), corners[k].Noise[i])
		}
	}
	return optima.Corners(corners)
}
