package facility

import "math"

// Greatest is the greatest of some values whose binary coordinates are 1, or -inf if none is, as an [expr.Siting].
// A value may be infinite, so with a Floor of 0 it also stands for inf times a binary.
type Greatest struct {
	Coordinates []int
	Values      []float64
	// Floor counts whatever the coordinates are. It is -inf for the max of the chosen values alone.
	Floor float64
}

// Measure implements [expr.Siting].
func (g *Greatest) Measure(x, points []float64) int {
	greatest := g.Floor
	for k, i := range g.Coordinates {
		if x[i] > 0.5 {
			greatest = math.Max(greatest, g.Values[k])
		}
	}
	for k := range points {
		points[k] = greatest
	}
	return len(g.Coordinates) + len(points)
}
