package kernel

import (
	"math"

	"golang.org/x/sys/cpu"
)

// vectorDistances does the first entries of [Distances], and says how many.
func vectorDistances(metric Metric, x, y float64, pairs, weights, addends, out []float64) int {
	n := len(out) &^ 3
	if !cpu.X86.HasAVX2 || n == 0 {
		return 0
	}
	distancesAVX2(int(metric), &pairs[0], &weights[0], &addends[0], &out[0], n, x, y)
	return n
}

// vectorGreatest returns the greatest of the first values, and says how many it read.
func vectorGreatest(values []float64) (float64, int) {
	n := len(values) &^ 15
	if !cpu.X86.HasAVX2 || n == 0 {
		return math.Inf(-1), 0
	}
	return greatestAVX2(&values[0], n, math.Inf(-1)), n
}

//go:noescape
func distancesAVX2(metric int, pairs, weights, addends, out *float64, n int, x, y float64)

//go:noescape
func greatestAVX2(values *float64, n int, start float64) float64

// vectorMoments does the first points of [Site.Moments], and says how many.
func (s *Site) vectorMoments(pairs, weights []float64) (m Moments, n int) {
	if n = len(weights) &^ 3; !cpu.X86.HasAVX2 || n == 0 {
		return m, 0
	}
	var lanes [7][4]float64
	momentsAVX2(s, &pairs[0], &weights[0], n, &lanes)
	for k := range 4 {
		m.Add(Moments{lanes[0][k], lanes[1][k], lanes[2][k], lanes[3][k], lanes[4][k], lanes[5][k], lanes[6][k]})
	}
	return m, n
}

//go:noescape
func momentsAVX2(s *Site, pairs, weights *float64, n int, lanes *[7][4]float64)
