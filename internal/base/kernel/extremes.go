package kernel

import (
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/parallel"
)

// Extremes returns the least and the greatest value that is not NaN, with zeros of either sign as +0. If there is none,
// it returns +Inf and -Inf.
func Extremes(values []float64) (least, greatest float64) {
	if len(values) >= parallel.LongPass {
		return sharedExtremes(values)
	}
	return fastest.extremes(values)
}

func sharedExtremes(values []float64) (least, greatest float64) {
	spans := parallel.SpanCount(len(values))
	lows, highs := make([]float64, spans), make([]float64, spans)
	_ = parallel.Spans(len(values), func(span, lo, hi int) error { // no span fails
		lows[span], highs[span] = fastest.extremes(values[lo:hi])
		return nil
	})
	return slices.Min(lows), slices.Max(highs)
}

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
