package semifield_test

import (
	"errors"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tropic-lang/tropic/runtime/semifield"
)

// inEachBottleneck states its data and references in max-min. Changing their sign carries them to min-max.
func inEachBottleneck(t *testing.T, test func(w world)) {
	for _, s := range []Semifield{semifield.MaxMin, semifield.MinMax} {
		t.Run(s.String(), func(t *testing.T) { test(world{t, s, rand.New(rand.NewPCG(7, uint64(s)))}) })
	}
}

func maxMin(a, b Matrix) Matrix {
	return tabulate(a.Rows, b.Cols, func(i, j int) float64 {
		sum := ε
		for k := range a.Cols {
			sum = max(sum, min(a.At(i, k), b.At(k, j)))
		}
		return sum
	})
}

func TestBottleneckProductsAndPaths(t *testing.T) {
	inEachBottleneck(t, func(w world) {
		ctx := t.Context()
		for trial := range 100 {
			n := 1 + trial%7
			if trial == 0 {
				n = 70 // several blocks of pivots
			}
			a := w.random(n, n)
			image := w.matrix(a)
			sparse := must(w.s.Pack(ctx, image))
			square := maxMin(a, a).Data
			w.expect("product", a, must(w.s.Product(ctx, image, image)).Data, square, 0)
			w.expect("sparse product", a, must(must(w.s.SparseProduct(ctx, sparse, sparse)).Dense(ctx)).Data, square, 0)
			star := tabulate(n, n, a.At)
			for i := range n {
				star.Row(i)[i] = inf
			}
			for range 7 {
				star = maxMin(star, star)
			}
			w.expect("star", a, must(w.s.Star(ctx, image)).Data, star.Data, 0)
			network, from, to := must(w.s.Network(ctx, sparse)), w.rng.IntN(n), w.rng.IntN(n)
			w.expect("sparse star", a, must(network.Star(ctx, []int{from}, nil)).Data, star.Row(from), 0)
			w.expect("extension", a, must(network.Extend(ctx, image)).Data, maxMin(a, star).Data, 0)
			path, width := must(network.Path(ctx, from, to)), inf
			for step := 1; step < len(path); step++ {
				width = min(width, a.At(path[step-1], path[step]))
			}
			if want := star.At(from, to); (path == nil) != (want == ε) || path != nil && width != want {
				t.Fatalf("in %v the path %v from %d to %d is not %v wide", a, path, from, to, want)
			}
		}
	})
}

// greatestWhere tries every vector of three entries that the data could lead to.
func greatestWhere(holds func(x Matrix) bool) []float64 {
	levels := []float64{ε, -5, -4, -3, -2, -1, 0, 1, 2, 3, 4, inf}
	greatest := []float64{ε, ε, ε}
	for code := range 12 * 12 * 12 {
		x := []float64{levels[code%12], levels[code/12%12], levels[code/144]}
		if holds(Matrix{Rows: 3, Cols: 1, Data: x}) {
			greatest = []float64{max(greatest[0], x[0]), max(greatest[1], x[1]), max(greatest[2], x[2])}
		}
	}
	return greatest
}

func TestBottleneckSystemsAgainstEveryVector(t *testing.T) {
	atMost := func(x, y Matrix) bool {
		return slices.EqualFunc(x.Data, y.Data, func(x, y float64) bool { return x <= y })
	}
	inEachBottleneck(t, func(w world) {
		ctx := t.Context()
		for range 60 {
			a, b, d := w.random(3, 3), w.random(3, 3), w.random(3, 1)
			want := greatestWhere(func(x Matrix) bool { return atMost(maxMin(a, x), d) })
			w.expect("residual", a, must(w.s.Residual(ctx, w.matrix(a), w.matrix(d))).Data, want, 0)
			sparse := must(w.s.Pack(ctx, w.matrix(a)))
			w.expect("sparse residual", a, must(w.s.SparseResidual(ctx, sparse, w.matrix(d))).Data, want, 0)
			want = greatestWhere(func(x Matrix) bool { return slices.Equal(maxMin(a, x).Data, maxMin(b, x).Data) })
			w.expect("twosided", a, must(w.s.TwoSided(ctx, w.matrix(a), w.matrix(b), nil)), want, 0)
		}
	})
}

func TestBottleneckPermanentsAgainstEveryPermutation(t *testing.T) {
	inEachBottleneck(t, func(w world) {
		for range 200 {
			a, x := w.random(3, 3), w.random(1, 1).Data[0]
			image := w.matrix(a)
			polynomial := must(w.s.CharPoly(t.Context(), image))
			for i := range 3 {
				a.Row(i)[i] = max(a.At(i, i), x)
			}
			want := ε
			for _, p := range [][3]int{{0, 1, 2}, {0, 2, 1}, {1, 0, 2}, {1, 2, 0}, {2, 0, 1}, {2, 1, 0}} {
				want = max(want, min(a.At(0, p[0]), a.At(1, p[1]), a.At(2, p[2])))
			}
			matched := ε
			if p := must(w.s.Matching(t.Context(), w.matrix(a))); p != nil {
				matched = min(a.At(0, p[0]), a.At(1, p[1]), a.At(2, p[2]))
			}
			permanent := must(w.s.Permanent(t.Context(), w.matrix(a)))
			got := []float64{permanent, w.s.PolyValue(polynomial, w.of(x)), w.of(matched)}
			w.expect("permanent, polynomial and matching", a, got, []float64{want, want, want}, 0)
		}
	})
}

func TestBottlenecksRefuseWhatNeedsAnInverse(t *testing.T) {
	inEachBottleneck(t, func(w world) {
		ctx, a := t.Context(), rows([]float64{1, 2}, []float64{3, 4})
		network := must(w.s.Network(ctx, must(w.s.Pack(ctx, a))))
		_, _, ratioErr := w.s.CycleRatio(ctx, []semifield.Arc{{Time: 1, Tokens: 1}})
		errOf := func(_ any, err error) error { return err }
		for i, err := range []error{
			ratioErr, errOf(w.s.Conjugate(a)), errOf(w.s.Roots(ctx, a.Data)), errOf(w.s.Eigenvalue(ctx, a)),
			errOf(w.s.Transient(ctx, a)), errOf(network.Eigenvalue(ctx)), errOf(network.Cycles(ctx)),
		} {
			if !errors.Is(err, errors.ErrUnsupported) {
				t.Errorf("call %d gave %v", i, err)
			}
		}
	})
}
