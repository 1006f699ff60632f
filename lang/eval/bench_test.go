package eval_test

import (
	"fmt"
	"testing"

	"github.com/tropic-lang/tropic/lang/eval"
)

func benchmarkWork(b *testing.B, src string, vars eval.Vars) {
	result := mustRun(b, src, vars, eval.WithLimits(eval.Limits{Memory: 4 << 30}))
	b.ReportAllocs()
	for b.Loop() {
		if _, err := result.Call(b.Context(), "work"); err != nil {
			b.Fatal(err)
		}
	}
}

// The time per point stays level as m grows.
func BenchmarkBlock(b *testing.B) {
	for _, spelling := range []struct {
		name, objective string
		sizes           []int
	}{
		{"chebyshev", "max(w * chebyshev(x, P) + h)", []int{1e4, 1e5, 1e6, 1e7}},
		{"rectilinear", "max(w * rectilinear(x, P) + h)", []int{1e4, 1e5, 1e6, 1e7}},
		{"indexed", "max(w[j] * rectilinear(x, P[j]) + h[j] for j in 1:m)", []int{1e4, 1e5}},
	} {
		for _, m := range spelling.sizes {
			b.Run(fmt.Sprintf("%s/%d", spelling.name, m), func(b *testing.B) {
				benchmarkWork(b, "param m\nP = 1000 * rand(m, 2); w = 1 + 9 * rand(m); h = 50 * rand(m)\n"+
					"work() = (minimize "+spelling.objective+" over x[2] end).x", eval.Vars{"m": m})
				b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*m), "ns/point")
			})
		}
	}
}

func BenchmarkSmallBlockFromGo(b *testing.B) {
	program, err := eval.Compile("x",
		"param P\nparam w\nparam h\nbest = minimize max(w * chebyshev(x, P) + h) over x[2] end")
	if err != nil {
		b.Fatal(err)
	}
	data := mustRun(b, "P = rand(10, 2); w = 1 + rand(10); h = rand(10) / 10", nil)
	vars := eval.Vars{
		"P": get[[][]float64](b, data, "P"), "w": get[[]float64](b, data, "w"), "h": get[[]float64](b, data, "h"),
	}
	var best struct {
		Value float64
		X     []float64
	}
	b.ReportAllocs()
	for b.Loop() {
		result, err := program.Run(b.Context(), vars)
		if err == nil {
			err = result.Decode("best", &best)
		}
		if err != nil {
			b.Fatal(err)
		}
	}
}

func BenchmarkProduct(b *testing.B) {
	benchmarkWork(b, "A = rand(1024, 1024); B = rand(1024, 1024)\nwork() = A ⊗ B", nil)
}

func BenchmarkStar(b *testing.B) {
	benchmarkWork(b, "using minplus\nA = rand(1024, 1024) + 0.1\nwork() = A^*", nil)
}

func BenchmarkLoop(b *testing.B) {
	benchmarkWork(b, "function work()\ns = 0\nfor i in 1:5000000\ns = s + i\nend\nreturn s\nend", nil)
}

func BenchmarkRecursion(b *testing.B) {
	benchmarkWork(b, "function fib(n)\nif n < 2\nreturn n\nend\nreturn fib(n - 1) + fib(n - 2)\nend\n"+
		"work() = fib(30)", nil)
}

func BenchmarkSpectralBlock(b *testing.B) {
	benchmarkWork(b, "A = rand(500, 500)\nwork() = (minimize x^- ⊗ A ⊗ x over x[500] end).x", nil)
}

// The time and the memory per unknown stay level as a sparse program grows.
func BenchmarkSparseProgram(b *testing.B) {
	const transport = `D = rand(n / 300, 300); d = ceil(20 * rand(300)); c = 1.1 * sum(d) / rows(D)
		work() = minimize sum(D .* Z) over Z[rows(D), 300]
		subject to
			Z >= 0
			for j in 1:300; sum(Z[:, j]) == d[j]; end
			for i in 1:rows(D); sum(Z[i]) <= c; end
		end`
	const chain = `c = 1 + rand(n); d = rand(n)
		work() = minimize sum(c * x) over x[n]
		subject to
			x >= 0
			for i in 1:n - 1; x[i] + x[i + 1] >= d[i]; end
		end`
	for name, script := range map[string]string{"transport": transport, "chain": chain} {
		for _, n := range []int{18_000, 51_000} {
			b.Run(fmt.Sprint(name, "/", n), func(b *testing.B) {
				benchmarkWork(b, "param n;"+script, eval.Vars{"n": n})
			})
		}
	}
}
