package semifield_test

import (
	"math"
	"slices"
	"testing"

	"github.com/tropic-lang/tropic/runtime/semifield"
)

// spectralFacts are found by brute force from the powers of a matrix.
type spectralFacts struct {
	λ        float64
	χ        []float64
	critical []int
	vectors  Matrix
}

func bruteSpectrum(a Matrix) spectralFacts {
	n := a.Rows
	means, star := nodeMeans(a, 2*n), series(a, 0)
	f := spectralFacts{λ: slices.Max(append(means, ε))}

	// The factor makes every mean a whole number, so that ties are exact.
	const factor = 840
	shifted := series(tabulate(n, n, func(i, j int) float64 {
		if math.IsInf(f.λ, 0) {
			return times(a.At(i, j), inf)
		}
		return a.At(i, j)*factor - math.Round(f.λ*factor)
	}), 0)
	var leaders []int
	for i, mean := range means {
		if mean != f.λ || mean == ε {
			continue
		}
		f.critical = append(f.critical, i)
		if !slices.ContainsFunc(leaders, func(k int) bool { return times(shifted.At(i, k), shifted.At(k, i)) >= 0 }) {
			leaders = append(leaders, i)
		}
	}
	f.vectors = tabulate(n, len(leaders), func(i, j int) float64 { return shifted.At(i, leaders[j]) / factor })

	f.χ = tabulate(n, 1, func(i, _ int) float64 {
		rate := ε
		for k, mean := range means {
			if star.At(i, k) != ε {
				rate = max(rate, mean)
			}
			if mean != ε && crossesTop(a, star, i, k) {
				return inf
			}
		}
		return rate
	}).Data
	return f
}

// crossesTop reports whether a path from i to j has an edge that is the top element.
func crossesTop(a, star Matrix, i, j int) bool {
	for at, x := range a.Data {
		if x == inf && star.At(i, at/a.Cols) != ε && star.At(at%a.Cols, j) != ε {
			return true
		}
	}
	return false
}

func TestSpectrumMatchesBruteForce(t *testing.T) {
	inEachSemifield(t, func(w world) {
		s, ctx := w.s, w.Context()
		for range 1000 {
			n := w.rng.IntN(9)
			whole := w.random(n, n)
			want := bruteSpectrum(whole)
			for _, unit := range append(w.units(), 1) {
				a := scaled(whole, unit)
				image := w.matrix(a)
				w.expectNear("Eigenvalue", a, []float64{must(s.Eigenvalue(ctx, image))}, []float64{want.λ * unit}, unit)
				w.expectNear("CycleTime", a, must(s.CycleTime(ctx, image)), scaled(rows(want.χ), unit).Data, unit)
				if got := must(s.Critical(ctx, image)); !slices.Equal(got, want.critical) {
					w.Fatalf("Critical of the image of %v is %v, want %v", a, got, want.critical)
				}
				vectors := must(s.Eigenvectors(ctx, image))
				w.expectNear("Eigenvectors", a, vectors.Data, scaled(want.vectors, unit).Data, unit)
			}
			w.expect("Eigenvalue", whole, []float64{must(s.Eigenvalue(ctx, w.matrix(whole)))}, []float64{want.λ}, 0)
			w.expect("Eigenvectors", whole, must(s.Eigenvectors(ctx, w.matrix(whole))).Data, want.vectors.Data, 0)
		}
	})
}

func TestEigenvectorsOfLargerMatrices(t *testing.T) {
	inEachSemifield(t, func(w world) {
		const n = 120
		u := w.decimals(n, 0.1)
		for name, entry := range map[string]func(i, j int) float64{
			"dense":             func(int, int) float64 { return w.decimals(1, 0.1)[0] },
			"all cycles equal":  func(i, j int) float64 { return u[i] - u[j] + 0.7 },
			"band":              func(i, j int) float64 { return w.rng.Float64() - float64((i-j)*(i-j))/16 },
			"ring with a chord": func(i, j int) float64 { return onlyIf(j == (i+1)%n || i == 70 && j == 3, u[i]) },
		} {
			a := w.matrix(tabulate(n, n, entry))
			λ, v := must(w.s.Eigenvalue(w.Context(), a)), must(w.s.Eigenvectors(w.Context(), a))
			if v.Cols == 0 || name == "all cycles equal" && v.Cols != 1 {
				w.Fatalf("%s: %d eigenvectors", name, v.Cols)
			}
			for i, got := range must(w.s.Apply(w.Context(), a, columnOf(v, 0).Data)) {
				if want := w.s.Mul(λ, v.At(i, 0)); !(math.Abs(got-want) <= 1e-12*(math.Abs(want)+1-w.s.One())) {
					w.Fatalf("%s: entry %d of A ⊗ v is %v, want %v", name, i, got, want)
				}
			}
			normalised := tabulate(n, n, func(i, j int) float64 { return w.s.Mul(a.At(i, j), w.s.Inv(λ)) })
			if !must(w.s.Bellman(w.Context(), normalised, v.Data[:n])).Solvable {
				w.Errorf("%s: the star of λ⁻¹ ⊗ A diverges", name)
			}
		}
	})
}

func onlyIf(present bool, x float64) float64 {
	if present {
		return x
	}
	return ε
}

func TestSmallCyclesShowBehindLargeEdges(t *testing.T) {
	a := rows([]float64{2e-9, -5e6, ε}, []float64{-5e6, 1e-9, 1e-9}, []float64{ε, 3.1e-9, ε})
	λ, critical := must(semifield.MaxPlus.Eigenvalue(t.Context(), a)), must(semifield.MaxPlus.Critical(t.Context(), a))
	if math.Abs(λ-2.05e-9) > 1e-24 || !slices.Equal(critical, []int{1, 2}) {
		t.Errorf("got λ = %v on %v", λ, critical)
	}
}

func TestGeometricMeansOfWholeNumbersAreExact(t *testing.T) {
	for x := 1.0; x < 200; x++ {
		for _, a := range []Matrix{
			rows([]float64{x}),
			rows([]float64{0, x * x}, []float64{1, 0}),
			rows([]float64{0, x * x, 0}, []float64{0, 0, x}, []float64{1, 0, 0}),
		} {
			if λ := must(semifield.MaxTimes.Eigenvalue(t.Context(), a)); λ != x {
				t.Errorf("%v has the eigenvalue %v", a, λ)
			}
		}
	}
}

// expand is the permanent of the rows from i on and the given columns.
func expand(a Matrix, i int, columns []int) float64 {
	if i == a.Rows {
		return 0
	}
	best := ε
	for at, j := range columns {
		best = max(best, times(a.At(i, j), expand(a, i+1, slices.Concat(columns[:at], columns[at+1:]))))
	}
	return best
}

func TestPermanentMatchesItsExpansion(t *testing.T) {
	inEachSemifield(t, func(w world) {
		for range 1000 {
			n := w.rng.IntN(7)
			a := w.random(n, n)
			want := expand(a, 0, w.rng.Perm(n))
			w.expect("Permanent", a, []float64{must(w.s.Permanent(w.Context(), w.matrix(a)))}, []float64{want}, 0)
			for _, unit := range w.units() {
				got := must(w.s.Permanent(w.Context(), w.matrix(scaled(a, unit))))
				w.expectNear("Permanent", a, []float64{got}, []float64{want * unit}, unit)
			}
		}
	})
}
