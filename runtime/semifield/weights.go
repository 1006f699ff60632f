package semifield

import (
	"context"
	"math"
)

// roundingSlack is the share of an entry's size that is put down to rounding.
// It leaves room for entries that are themselves results of a calculation, such
// as those of A − λ.
const roundingSlack = 0x1p-42

// weight maps s onto max-plus, where all questions about cycles are settled.
// Logarithms to base 2 keep powers of two exact.
func (s Semifield) weight(x float64) float64 {
	if s.times() {
		x = math.Log2(x)
	}
	return s.oriented(x)
}

// fromWeight is the inverse of weight.
func (s Semifield) fromWeight(w float64) float64 {
	if s.times() {
		return math.Exp2(s.oriented(w))
	}
	return s.oriented(w)
}

// oriented negates x in the min semifields.
func (s Semifield) oriented(x float64) float64 {
	if s == MinPlus || s == MinTimes {
		return 0 - x
	}
	return x
}

// size returns the magnitude to which the rounding error of a weight is
// proportional. The logarithm of a number near 1 is small, but its error is not.
func (s Semifield) size(w float64) float64 {
	if s.times() {
		return max(1, math.Abs(w))
	}
	return math.Abs(w)
}

// A survey is what one pass over a matrix tells about its weights.
type survey struct {
	edges   int     // entries other than zero
	tops    int     // entries that are the top element
	largest float64 // the greatest finite magnitude of an entry
	exact   bool    // all finite weights are whole numbers that float64 holds exactly
}

func (s Semifield) survey(ctx context.Context, a Matrix) (survey, error) {
	v := survey{exact: true}
	zero, top := s.Zero(), s.Top()
	err := inChunks(ctx, len(a.Data), func(lo, hi int) {
		for _, x := range a.Data[lo:hi] {
			if x == zero {
				continue
			}
			v.edges++
			if x == top {
				v.tops++
				continue
			}
			if math.Abs(x) > v.largest {
				v.largest = math.Abs(x)
			}
			v.exact = v.exact && s.wholeWeight(x)
		}
	})
	return v, err
}

func (s Semifield) wholeWeight(x float64) bool {
	if s.times() {
		fraction, _ := math.Frexp(x)
		return fraction == 0.5
	}
	return x == math.Trunc(x) && math.Abs(x) <= 0x1p50
}

// A scale turns the entries of one matrix into weights that are safe to add up.
type scale struct {
	Semifield
	survey
	// factor is a power of two that keeps sums of weights within range.
	factor float64
}

func (s Semifield) scaleOf(ctx context.Context, a Matrix) (scale, error) {
	v, err := s.survey(ctx, a)
	sc := scale{Semifield: s, survey: v, factor: 1}
	switch {
	case s.times(): // logarithms are never extreme
	case v.largest > 0x1p960:
		sc.factor = 0x1p-64
	case v.largest < 0x1p-512:
		sc.factor = 0x1p512
	}
	return sc, err
}

// scaled returns the weight of x.
func (sc *scale) scaled(x float64) float64 { return sc.weight(x) * sc.factor }

// cautious returns the weight of x, less the part that may be rounding error.
// A cycle is above one beyond doubt if its cautious weights have a positive sum.
func (sc *scale) cautious(x float64) float64 {
	w := sc.scaled(x)
	if sc.exact || math.IsInf(w, 0) {
		return w
	}
	return w - roundingSlack*sc.size(w)
}

// tolerance returns the error to allow in a sum of weights of the given size.
func (sc *scale) tolerance(size float64) float64 {
	if sc.exact {
		return wideSlack * size
	}
	return roundingSlack * size
}

// element returns the element whose weight is w, a sum of weights of the given
// size. A sum that differs from 0 only by rounding gives one.
func (sc *scale) element(w, size float64) float64 {
	if !math.IsInf(w, 0) && math.Abs(w) <= sc.tolerance(size) {
		return sc.One()
	}
	return sc.fromWeight(w / sc.factor)
}
