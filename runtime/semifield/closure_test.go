package semifield_test

import (
	"math"
	"slices"
	"testing"

	"github.com/tropic-lang/tropic/runtime/semifield"
)

func TestClosureMatchesTheSeries(t *testing.T) {
	inEachSemifield(t, func(w world) {
		for range 1500 {
			n := w.rng.IntN(8)
			a := w.random(n, n)
			w.expect("Star", a, must(w.s.Star(w.Context(), w.matrix(a))).Data, series(a, 0).Data, 0)
			w.expect("Plus", a, must(w.s.Plus(w.Context(), w.matrix(a))).Data, series(a, 1).Data, 0)
		}
	})
}

// units returns the scales at which decimal data is tried.
func (w world) units() []float64 {
	if w.times() {
		return []float64{0.1, 1e-3, 3.3}
	}
	return []float64{0.1, 1e-9, 5e6 + 0.1, 1e300}
}

func scaled(a Matrix, unit float64) Matrix {
	return tabulate(a.Rows, a.Cols, func(i, j int) float64 { return a.At(i, j) * unit })
}

// expectNear compares got with the image of want, to within a tolerance that
// follows the unit of the data.
func (w world) expectNear(what string, input Matrix, got, want []float64, unit float64) {
	w.Helper()
	got = slices.Clone(got)
	for i, x := range w.vector(want) {
		if !w.times() && i < len(got) && math.Abs(got[i]-x) <= 1e-13*unit {
			got[i] = x
		}
	}
	w.expect(what, input, got, want, 1e-13)
}

func TestClosureOfDecimalsMatchesThatOfWholeNumbers(t *testing.T) {
	inEachSemifield(t, func(w world) {
		for _, unit := range w.units() {
			for range 400 {
				n := 1 + w.rng.IntN(8)
				whole := w.random(n, n)
				a := scaled(whole, unit)
				plus := must(w.s.Plus(w.Context(), w.matrix(a)))
				w.expectNear("Plus", a, plus.Data, scaled(series(whole, 1), unit).Data, unit)
			}
		}
	})
}

func TestClosureIsStableWhenEveryCycleIsOne(t *testing.T) {
	inEachSemifield(t, func(w world) {
		for _, unit := range w.units() {
			const n = 150
			u := w.decimals(n, unit)
			a := tabulate(n, n, func(i, j int) float64 { return u[i] - u[j] })
			w.expectNear("Star", a, must(w.s.Star(w.Context(), w.matrix(a))).Data, a.Data, 10*unit)
			w.expect("Tr", a, []float64{must(w.s.TraceSum(w.Context(), w.matrix(a)))}, []float64{0}, 0)

			// A divergent node that nothing reaches leaves the other rows alone.
			for i := range n {
				a.Row(i)[0] = ε
			}
			a.Data[0] = unit
			want := slices.Concat(slices.Repeat([]float64{inf}, n), a.Data[n:])
			w.expectNear("Star", a, must(w.s.Star(w.Context(), w.matrix(a))).Data, want, 10*unit)
		}
	})
}

func TestToleranceFollowsTheCycle(t *testing.T) {
	for _, c := range []struct {
		cycle    [3]float64
		solvable bool
	}{
		{[3]float64{0.1, 0.2, -0.3}, true},
		{[3]float64{0.1, 0.2, -0.299999}, false},
		{[3]float64{1e-10, 2e-10, -3e-10}, true},
		{[3]float64{1e-10, 2e-10, -2.9999e-10}, false},
		{[3]float64{5000000.2, 0.4, -5000000.6}, true},
		{[3]float64{5000000.2, 0.4, -5000000.5999}, false},
		{[3]float64{1e15, 1, -1e15}, false},
	} {
		// Node 0 is tied to the cycle by edges of a quite different size.
		a := rows(
			[]float64{ε, 1e9, ε, ε}, []float64{-2e9, ε, c.cycle[0], ε},
			[]float64{ε, ε, ε, c.cycle[1]}, []float64{ε, c.cycle[2], ε, ε},
		)
		got := must(semifield.MaxPlus.Bellman(t.Context(), a, make([]float64, 4)))
		if got.Solvable != c.solvable || !c.solvable && !slices.Equal(got.Cycle, []int{1, 2, 3}) {
			t.Errorf("the cycle %v gave %+v", c.cycle, got)
		}
	}
}

func TestClosureKeepsDecimalsClean(t *testing.T) {
	a := rows([]float64{ε, 0.1, ε}, []float64{ε, ε, 0.2}, []float64{-0.3, ε, ε})
	star := must(semifield.MaxPlus.Star(t.Context(), a))
	got := []float64{star.At(0, 0), star.At(1, 1), star.At(2, 2), star.At(0, 1), star.At(1, 2), star.At(2, 0)}
	if !slices.Equal(got, []float64{0, 0, 0, 0.1, 0.2, -0.3}) {
		t.Errorf("got %v", star)
	}
}

func TestOverflowOnAPathIsNotDivergence(t *testing.T) {
	inEachSemifield(t, func(w world) {
		a := rows([]float64{ε, ε, 900, ε}, []float64{900, ε, ε, ε}, []float64{ε, ε, ε, -901}, []float64{ε, -901, ε, ε})
		w.expect("Plus", a, must(w.s.Plus(w.Context(), w.matrix(a))).Data, series(a, 1).Data, 0)
	})
}

func TestBellmanGivesTheLeastSolutionOrACycle(t *testing.T) {
	inEachSemifield(t, func(w world) {
		for trial := range 1500 {
			n, unit := w.rng.IntN(8), []float64{1, 0.1}[trial%2]
			a, b := w.random(n, n), w.random(n, 1)
			star := series(a, 0)
			got := must(w.s.Bellman(w.Context(), w.matrix(scaled(a, unit)), w.vector(scaled(b, unit).Data)))
			if got.Solvable != (trace(star) <= 0) {
				w.Fatalf("%v gave %+v", a, got)
			}
			if got.Solvable {
				w.expectNear("Star", a, got.Star.Data, scaled(star, unit).Data, unit)
				w.expectNear("Least", a, got.Least, scaled(product(star, b), unit).Data, unit)
				continue
			}
			weight := 0.0
			for t, i := range got.Cycle {
				weight = times(weight, a.At(i, got.Cycle[(t+1)%len(got.Cycle)]))
			}
			distinct := slices.Compact(slices.Sorted(slices.Values(got.Cycle)))
			if weight <= 0 || len(distinct) != len(got.Cycle) || got.Cycle[0] != distinct[0] {
				w.Fatalf("%v gave the cycle %v of weight %v", a, got.Cycle, weight)
			}
		}
	})
}
