//go:build !amd64

package kernel

import "math"

func vectorDistances(Metric, float64, float64, []float64, []float64, []float64, []float64) int {
	return 0
}

func vectorGreatest([]float64) (float64, int) { return math.Inf(-1), 0 }

func (*Site) vectorMoments([]float64, []float64) (Moments, int) { return Moments{}, 0 }
