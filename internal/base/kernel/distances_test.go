package kernel

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestPlanarKernelsAgreeWithTheirPlainTwins(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	draw := func(n int, odd ...float64) []float64 {
		v := make([]float64, n)
		for i := range v {
			if v[i] = r.NormFloat64() * math.Pow(10, float64(r.IntN(25)-9)); len(odd) > 0 && r.IntN(20) == 0 {
				v[i] = odd[r.IntN(len(odd))]
			}
		}
		return v
	}
	for trial := range 3000 {
		n, metric := r.IntN(70), Metric(trial%3)
		at, pairs, weights, addends := draw(2), draw(2*n), draw(n, 0), draw(n, math.Inf(1), math.Inf(-1))
		got, want := make([]float64, n), make([]float64, n)
		Distances(metric, at[0], at[1], pairs, weights, addends, got)
		plainDistances(metric, at[0], at[1], pairs, weights, addends, want)
		if !slices.Equal(got, want) {
			t.Fatalf("trial %d: got %v, want %v", trial, got, want)
		}
		for j := range weights {
			weights[j] = math.Abs(weights[j])
		}
		site := Site{at[0], at[1], r.Float64(), r.Float64(), 1e-3}
		a, b := site.Moments(pairs, weights), site.plainMoments(pairs, weights)
		weight := 0.0
		for _, w := range weights {
			weight += w
		}
		off := max(math.Abs(a.Sum-b.Sum)/b.Sum, math.Hypot(a.X-b.X, a.Y-b.Y)/weight, math.Abs(a.Strongest/b.Strongest-1),
			(math.Abs(a.Pull-b.Pull)+math.Abs(a.XX-b.XX)+math.Abs(a.XY-b.XY))/b.Pull)
		if off > 1e-13 {
			t.Fatalf("trial %d: got %+v, want %+v", trial, a, b)
		}
		values := draw(n, math.NaN(), math.Inf(-1))
		if got, want := Greatest(values), plainGreatest(math.Inf(-1), values); got != want {
			t.Fatalf("the greatest of %v is %v, not %v", values, want, got)
		}
	}
}
