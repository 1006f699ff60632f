package kernel

import "math"

// Extremes returns the least and the greatest value that is not NaN, with zeros of either sign as +0. If there is none,
// it returns +Inf and -Inf.
func Extremes(values []float64) (least, greatest float64) { return fastest.extremes(values) }

// Greatest returns the second of the [Extremes].
func Greatest(values []float64) float64 {
	_, greatest := Extremes(values)
	return greatest
}

func plainExtremes(values []float64) (least, greatest float64) {
	least, greatest = math.Inf(1), math.Inf(-1)
	for _, v := range values {
		if v < least {
			least = v
		}
		if v > greatest {
			greatest = v
		}
	}
	return least + 0, greatest + 0
}
