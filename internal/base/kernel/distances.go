package kernel

import "math"

// Metric is a way to measure distance in the plane.
type Metric uint8

// The metrics.
const (
	Chebyshev Metric = iota
	Rectilinear
	Euclidean
)

// Distances sets out[j] to weights[j]·d + addends[j], where d is the distance from (x, y) to the pair at pairs[2j].
// A Euclidean distance is squared on the way, so it must be well within the range of float64.
func Distances(metric Metric, x, y float64, pairs, weights, addends, out []float64) {
	fastest.distances(metric, x, y, pairs, weights, addends, out)
}

func plainDistances(metric Metric, x, y float64, pairs, weights, addends, out []float64) {
	for j := range out {
		// The conversions keep the products from being fused with the sums, which would round differently.
		dx, dy := math.Abs(pairs[2*j]-x), math.Abs(pairs[2*j+1]-y)
		var d float64
		switch metric {
		case Chebyshev:
			d = max(dx, dy)
		case Rectilinear:
			d = dx + dy
		case Euclidean:
			d = math.Sqrt(float64(dx*dx) + float64(dy*dy))
		}
		out[j] = float64(weights[j]*d) + addends[j]
	}
}
