package kernel

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"
)

func TestScreenAgreesWithItsPlainTwin(t *testing.T) {
	forEachLength(t, func(t *testing.T, u *unit, r *rand.Rand, n int) {
		points, numbers := badlyScaled(r, 2*n+2), badlyScaled(r, 7, 0, 1, -1)
		weights, addends := badlyScaled(r, n+1, 0, math.Copysign(0, -1)), badlyScaled(r, n+1, math.Inf(-1), numbers[3])
		if r.IntN(10) == 0 {
			addends[r.IntN(n+1)] = math.Inf(1)
		}
		lines := [2]Line{{numbers[0], numbers[1], numbers[2]}, {numbers[4], numbers[5], numbers[6]}}
		s := Screen{points, points[1:], 2, lines, numbers[3]}
		if r.IntN(2) == 0 {
			// One column is read, and the other may hold anything.
			column := r.IntN(2)
			s.First, s.Second, s.Lines[0].Q, s.Lines[1].Q = points[column:], points[column:], 0, 0
			for j := 1 - column; j < len(points); j += 2 {
				points[j] = math.Inf(1)
			}
		}
		lo := r.IntN(n/4 + 1)
		var got, want Bounds
		u.bounds(&s, &got, lo, weights[lo:], addends[lo:])
		plainBounds(&s, &want, lo, weights[lo:], addends[lo:])
		requireSameBits(t, fmt.Sprintf("%+v from %d with %v and %v", s, lo, weights, addends), got[:], want[:])
	})
}
