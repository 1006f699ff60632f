package kernel

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestScreenAgreesWithItsPlainTwin(t *testing.T) {
	r, longest := rand.New(rand.NewPCG(1, 2)), 0
	oneOf := func(usual float64, odd ...float64) float64 {
		if r.IntN(40) == 0 {
			return odd[r.IntN(len(odd))]
		}
		return usual
	}
	for range 20_000 {
		m := 1 + r.IntN(40)
		points, weights, addends := make([]float64, 2*m), make([]float64, m), make([]float64, m)
		for j := range m {
			// Tenths make ties that rounding decides.
			points[2*j], points[2*j+1] = float64(r.IntN(21)-10)/10, float64(r.IntN(21)-10)/10
			weights[j], addends[j] = oneOf(float64(1+r.IntN(3)), 0), oneOf(float64(r.IntN(5))/10, math.Inf(1), math.Inf(-1))
		}
		s := Screen{points, points[1:], 2, float64(r.IntN(5) - 2), float64(r.IntN(3) - 1), oneOf(0.3, math.Inf(-1)), oneOf(-0.1, math.Inf(-1), math.Inf(1)), float64(r.IntN(80)) / 10}
		if r.IntN(3) == 0 {
			s.First, s.Q = s.Second, 0
		}
		lo := r.IntN(m)
		want := plainPassing(s, lo, weights[lo:], addends[lo:])
		for _, u := range supportedUnits() {
			if got := u.passing(s, lo, weights[lo:], addends[lo:]); got != want {
				t.Fatalf("%s: %+v from %d with %v and %v: %d pass, but plainly %d", u.name, s, lo, weights, addends, got, want)
			}
		}
		longest = max(longest, want)
	}
	if longest < 30 {
		t.Errorf("no run was longer than %d", longest)
	}
}
