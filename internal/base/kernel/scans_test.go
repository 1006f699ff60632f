package kernel

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// badlyScaled draws n numbers of very different sizes, with an odd one now and then.
func badlyScaled(r *rand.Rand, n int, odd ...float64) []float64 {
	v := make([]float64, n)
	for i := range v {
		v[i] = r.NormFloat64() * math.Pow(10, float64(r.IntN(25)-9))
		if len(odd) > 0 && r.IntN(20) == 0 {
			v[i] = odd[r.IntN(len(odd))]
		}
	}
	return v
}

// forEachLength runs trials with lengths around the registers' on each unit that the processor has.
func forEachLength(t *testing.T, trial func(t *testing.T, u *unit, r *rand.Rand, n int)) {
	for _, u := range supportedUnits() {
		t.Run(u.name, func(t *testing.T) {
			r := rand.New(rand.NewPCG(3, 4))
			for i := range 1500 {
				trial(t, u, r, i%100)
			}
		})
	}
}

func TestDistancesAgreeWithTheirPlainTwin(t *testing.T) {
	forEachLength(t, func(t *testing.T, u *unit, r *rand.Rand, n int) {
		metric, at, pairs := Metric(r.IntN(3)), badlyScaled(r, 2), badlyScaled(r, 2*n)
		weights, addends := badlyScaled(r, n, 0), badlyScaled(r, n, math.Inf(1), math.Inf(-1))
		got, want := make([]float64, n+8), make([]float64, n+8)
		u.distances(metric, at[0], at[1], pairs, weights, addends, got[:n])
		plainDistances(metric, at[0], at[1], pairs, weights, addends, want[:n])
		requireSameBits(t, fmt.Sprint("metric ", metric), got, want)
	})
}

func TestMomentsAgreeWithTheirPlainTwin(t *testing.T) {
	forEachLength(t, func(t *testing.T, u *unit, r *rand.Rand, n int) {
		at, pairs, weights := badlyScaled(r, 2), badlyScaled(r, 2*n), badlyScaled(r, n, 0)
		total := 0.0
		for j := range weights {
			weights[j] = math.Abs(weights[j])
			total += weights[j]
		}
		site := Site{at[0], at[1], r.Float64(), r.Float64(), math.Pow(10, float64(r.IntN(7)-3))}
		got, want := u.moments(site, pairs, weights), plainMoments(site, pairs, weights)
		for _, field := range []struct{ got, want, size float64 }{
			{got.Sum, want.Sum, want.Sum}, {got.X, want.X, total},
			{got.Y, want.Y, total}, {got.Pull, want.Pull, want.Pull},
			{got.XX, want.XX, want.Pull}, {got.XY, want.XY, want.Pull}, {got.Strongest, want.Strongest, want.Strongest},
		} {
			if !(math.Abs(field.got-field.want) <= 1e-13*field.size) {
				t.Fatalf("got %+v, want %+v", got, want)
			}
		}
	})
}

func TestExtremesSkipEveryNaN(t *testing.T) {
	signalling, minusZero := math.Float64frombits(0x7FF0000000000001), math.Copysign(0, -1)
	forEachLength(t, func(t *testing.T, u *unit, r *rand.Rand, n int) {
		values := badlyScaled(r, n, math.NaN(), signalling, math.Inf(-1), math.Inf(1))
		if r.IntN(4) == 0 {
			for i := range values {
				values[i] = []float64{0, minusZero, math.NaN()}[r.IntN(3)]
			}
		}
		numbers := slices.DeleteFunc(slices.Clone(values), math.IsNaN)
		want := []float64{slices.Min(append(numbers, math.Inf(1))) + 0, slices.Max(append(numbers, math.Inf(-1))) + 0}
		least, greatest := u.extremes(values)
		requireSameBits(t, fmt.Sprint(values), []float64{least, greatest}, want)
	})
}
