package convex

import "math"

// accumulator is a compensated sum, so that a million summands round like two.
type accumulator struct {
	sum, lost float64
	// size is the sum of the finite summands' sizes.
	size float64
}

func (a *accumulator) add(v float64) {
	sum := a.sum + v
	if sum-sum != 0 {
		a.sum = absorb(sum)
		return
	}
	kept := sum - a.sum
	a.lost += (a.sum - (sum - kept)) + (v - kept)
	a.sum = sum
	a.size += math.Abs(v)
}

func (a *accumulator) value() float64 { return a.sum + a.lost }

// valueOrZero is exactly 0 when the summands cancel up to their own rounding.
func (a *accumulator) valueOrZero() float64 {
	if v := a.value(); math.Abs(v) > 2*Epsilon*a.size {
		return v
	}
	return 0
}
