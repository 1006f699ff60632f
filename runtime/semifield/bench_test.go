package semifield_test

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/tropic-lang/tropic/runtime/semifield"
)

func uniform(rows, cols int) Matrix {
	rng := rand.New(rand.NewPCG(uint64(rows), uint64(cols)))
	return tabulate(rows, cols, func(int, int) float64 { return rng.Float64() })
}

func BenchmarkProduct(b *testing.B) {
	for _, shape := range [][3]int{
		{4, 4, 4}, {16, 16, 16}, {128, 128, 128}, {1000, 1000, 1000}, {1024, 1024, 1024}, {1025, 1025, 1025},
		{1024, 1024, 1}, {1, 1024, 1024}, {1024, 1, 1024}, {1 << 20, 2, 1},
	} {
		m, k, n := shape[0], shape[1], shape[2]
		b.Run(fmt.Sprintf("%dx%dx%d", m, k, n), func(b *testing.B) {
			x, y := uniform(m, k), uniform(k, n)
			for b.Loop() {
				must(semifield.MaxPlus.Product(b.Context(), x, y))
			}
			b.ReportMetric(float64(m*k*n)*float64(b.N)/b.Elapsed().Seconds(), "steps/s")
		})
	}
}

// benchmarkGraphs times an operation on n×n max-plus matrices of several kinds.
func benchmarkGraphs[T any](b *testing.B, n int, operation func(Matrix) (T, error)) {
	r, place := uniform(n, n), rand.New(rand.NewPCG(1, 1)).Perm(n)
	for _, kind := range []struct {
		name  string
		entry func(i, j int) float64
	}{
		{"negative", func(i, j int) float64 { return -r.At(i, j) }},
		{"positive", r.At},
		{"zero-cycles", func(i, j int) float64 { return 100*r.Data[i] - 100*r.Data[j] }},
		{"chain", func(i, j int) float64 {
			return onlyIf(place[i]-place[j] == 1 || place[j]-place[i] == 1, -r.At(i, j))
		}},
		{"dense-chain", func(i, j int) float64 {
			return -r.At(i, j) - float64((place[i]-place[j])*(place[i]-place[j]))
		}},
		{"stand-ins", func(i, j int) float64 { return max(-1e30, onlyIf(place[i]%4 == place[j]%4, -r.At(i, j))) }},
		{"triangle", func(i, j int) float64 { return onlyIf(i <= j, float64(j-i)*r.At(i, j)) }},
	} {
		b.Run(kind.name, func(b *testing.B) {
			a := tabulate(n, n, kind.entry)
			for b.Loop() {
				must(operation(a))
			}
		})
	}
}

func BenchmarkStar(b *testing.B) {
	for _, n := range []int{4, 1024} {
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			benchmarkGraphs(b, n, func(a Matrix) (Matrix, error) { return semifield.MaxPlus.Star(b.Context(), a) })
		})
	}
}

func BenchmarkEigenvalue(b *testing.B) {
	benchmarkGraphs(b, 2000, func(a Matrix) (float64, error) { return semifield.MaxPlus.Eigenvalue(b.Context(), a) })
}

func BenchmarkEigenvectors(b *testing.B) {
	benchmarkGraphs(b, 1000, func(a Matrix) (Matrix, error) { return semifield.MaxPlus.Eigenvectors(b.Context(), a) })
}

func BenchmarkPermanent(b *testing.B) {
	benchmarkGraphs(b, 1000, func(a Matrix) (float64, error) { return semifield.MaxPlus.Permanent(b.Context(), a) })
}
