package semifield_test

import (
	"math"
	"slices"
	"testing"
)

func TestExtremeEntriesGiveConsistentAnswers(t *testing.T) {
	extremes := []float64{
		0, math.Copysign(0, -1), 5e-324, 3e-320, 1e-300, 1e-9, 0.1, 0.3, 1,
		1 + 0x1p-52, 1 + 0x1p-42, 3, 5e6, 1e18, 1e30, 1e300, math.MaxFloat64, inf,
	}
	inEachSemifield(t, func(w world) {
		s, ctx := w.s, w.Context()
		for range 4000 {
			n, pool := 1+w.rng.IntN(7), []float64{s.Zero()}
			for range 1 + w.rng.IntN(4) {
				x := extremes[w.rng.IntN(len(extremes))]
				pool = append(pool, x)
				if !w.times() {
					pool = append(pool, -x)
				}
			}
			a := tabulate(n, n, func(int, int) float64 { return pool[w.rng.IntN(len(pool))] })
			λ, critical, v := must(s.Eigenvalue(ctx, a)), must(s.Critical(ctx, a)), must(s.Eigenvectors(ctx, a))
			solution := must(s.Bellman(ctx, a, a.Row(0)))
			results := slices.Concat(
				[]float64{λ, must(s.Permanent(ctx, a)), must(s.TraceSum(ctx, a))}, v.Data, solution.Least,
				must(s.Plus(ctx, a)).Data, must(s.CycleTime(ctx, a)), must(s.Residual(ctx, a, a)).Data,
			)
			switch {
			case slices.ContainsFunc(results, math.IsNaN):
				w.Fatalf("%v gave NaN: %v", a, results)
			case (λ == s.Zero()) != (len(critical) == 0) || (λ == s.Zero()) != (v.Cols == 0):
				w.Fatalf("%v has λ = %v, the critical nodes %v and %d eigenvectors", a, λ, critical, v.Cols)
			case !solution.Solvable && len(solution.Cycle) == 0:
				w.Fatalf("%v is unsolvable, but no cycle is named", a)
			}
		}
	})
}
