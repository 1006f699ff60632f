package semifield

import (
	"context"
	"math"
)

// roundingSlack is the share of an entry's size that is put down to rounding.
// It leaves room for entries that are themselves results of a calculation, such
// as those of A − λ.
const roundingSlack = 0x1p-42

// largestWhole is the greatest number whose being whole shows that it was not rounded.
const largestWhole = 0x1p50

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
	if s == MinPlus || s == MinTimes || s == MinMax {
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
	edges int // entries other than zero
	tops  int // entries that are the top element
	// The least and the greatest magnitude of a finite entry other than 0. Both are 0 if there is none.
	smallest, largest float64
	whole             bool // all finite weights are whole numbers
}

func (s Semifield) survey(ctx context.Context, a Matrix) (survey, error) {
	v := survey{whole: true, smallest: math.Inf(1)}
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
			if math.Abs(x) < v.smallest && x != 0 {
				v.smallest = math.Abs(x)
			}
			v.whole = v.whole && s.wholeWeight(x)
		}
	})
	v.smallest = min(v.smallest, v.largest)
	return v, err
}

func (s Semifield) wholeWeight(x float64) bool {
	if s.times() {
		fraction, _ := math.Frexp(x)
		return fraction == 0.5
	}
	return x == math.Trunc(x)
}

// A scale turns the entries of one matrix into weights that are safe to add up.
type scale struct {
	Semifield
	survey
	// factor is a power of two that keeps sums of weights within range.
	factor float64
	// Weights up to exactUpTo in size are whole numbers. Those above standIn are so
	// large that they swallow another entry, and so were not calculated along with it.
	exactUpTo, standIn float64
}

func (s Semifield) scaleOf(ctx context.Context, a Matrix) (scale, error) {
	if err := s.checkInverses(); err != nil {
		return scale{}, err
	}
	v, err := s.survey(ctx, a)
	return s.scaleFor(v), err
}

func (s Semifield) scaleFor(v survey) scale {
	sc := scale{Semifield: s, survey: v, factor: 1}
	switch {
	case s.times(): // logarithms are never extreme
	case v.largest > 0x1p960:
		sc.factor = 0x1p-64
	case v.largest < 0x1p-512:
		sc.factor = 0x1p512
	}
	if v.whole {
		sc.exactUpTo = largestWhole * sc.factor
	}
	sc.standIn = max(largestWhole, v.smallest*0x1p53) * sc.factor
	return sc
}

// scaled returns the weight of x.
func (sc *scale) scaled(x float64) float64 { return sc.weight(x) * sc.factor }

// weightRange bounds the magnitudes of the finite weights other than 0.
func (sc *scale) weightRange() (smallest, largest float64) {
	if sc.times() {
		return 0x1p-54, 0x1p11
	}
	return sc.smallest * sc.factor, sc.largest * sc.factor
}

// sumsExactly reports whether float64 adds any n entries without rounding.
func (sc *scale) sumsExactly(n int) bool {
	return sc.whole && !sc.times() && sc.largest <= largestWhole && sc.largest*float64(n) <= 0x1p53
}

// margin returns the rounding error to allow for a weight in a float64 sum.
func (sc *scale) margin(w float64) float64 {
	if size := sc.size(w); size > sc.exactUpTo {
		return roundingSlack * size
	}
	return 0
}

// doubt returns the rounding error to allow for a weight in an exact sum.
func (sc *scale) doubt(w float64) float64 {
	if math.Abs(w) > sc.standIn {
		return 0
	}
	return sc.margin(w)
}

// cautious returns the weight of x, less the part that may be rounding error.
// A cycle is surely above one if its cautious weights have a positive sum.
func (sc *scale) cautious(x float64) float64 {
	w := sc.scaled(x)
	if math.IsInf(w, 0) {
		return w
	}
	return w - sc.margin(w)
}

// element returns the element whose weight is w. A weight within its doubt of 0 gives one.
func (sc *scale) element(w, doubt float64) float64 {
	if !math.IsInf(w, 0) && math.Abs(w) <= doubt {
		return sc.One()
	}
	return sc.fromWeight(w / sc.factor)
}
