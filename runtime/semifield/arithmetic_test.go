package semifield_test

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/tropic-lang/tropic/runtime/semifield"
)

func TestScalars(t *testing.T) {
	inEachSemifield(t, func(w world) {
		s := w.s
		w.expect("constants", Matrix{}, []float64{s.Zero(), s.One(), s.Top()}, []float64{ε, 0, inf}, 0)
		w.expect("Inv", Matrix{}, []float64{s.Inv(s.Zero()), s.Inv(s.Top()), s.Inv(w.of(3))}, []float64{ε, ε, -3}, 0)
		numbers := []float64{ε, -2, 0, 4, inf}
		for _, a := range numbers {
			for _, b := range numbers {
				got := []float64{s.Add(w.of(a), w.of(b)), s.Mul(w.of(a), w.of(b))}
				w.expect("⊕ and ⊗", rows([]float64{a, b}), got, []float64{max(a, b), times(a, b)}, 0)
			}
		}
		for _, c := range [][3]float64{
			{4, 0.5, 2}, {4, -2, -8}, {ε, 0, 0}, {inf, 0, 0}, {ε, -1, ε},
			{ε, 2, ε}, {inf, 2, inf}, {inf, -2, ε}, {0, inf, 0}, {-1, inf, ε},
		} {
			w.expect("Pow", rows(c[:2]), []float64{s.Pow(w.of(c[0]), c[1])}, c[2:], 0)
		}
	})
}

func TestArithmeticMatchesTheDefinitions(t *testing.T) {
	inEachSemifield(t, func(w world) {
		s, ctx := w.s, w.Context()
		for range 200 {
			m, k, n := w.rng.IntN(20), w.rng.IntN(20), w.rng.IntN(20)
			a, other, b, x := w.random(m, k), w.random(m, k), w.random(k, n), w.random(k, 1)
			w.expect("Product", a, must(s.Product(ctx, w.matrix(a), w.matrix(b))).Data, product(a, b).Data, 0)
			w.expect("Apply", a, must(s.Apply(ctx, w.matrix(a), w.vector(x.Data))), product(a, x).Data, 0)
			entrywise := tabulate(m, k, func(i, j int) float64 { return max(a.At(i, j), other.At(i, j)) })
			w.expect("Sum", a, must(s.Sum(w.matrix(a), w.matrix(other))).Data, entrywise.Data, 0)
			conjugate := tabulate(k, m, func(i, j int) float64 {
				if math.IsInf(a.At(j, i), 0) {
					return ε
				}
				return -a.At(j, i)
			})
			w.expect("Conjugate", a, must(s.Conjugate(w.matrix(a))).Data, conjugate.Data, 0)
		}
	})
}

func TestPowersTracesAndOrbits(t *testing.T) {
	inEachSemifield(t, func(w world) {
		s, ctx := w.s, w.Context()
		for range 300 {
			n, k := w.rng.IntN(9), w.rng.IntN(12)
			a, x := w.random(n, n), w.random(n, 1)
			p := powers(a, max(n, k))
			w.expect("Identity", a, s.Identity(n).Data, p[0].Data, 0)
			diagonal := tabulate(n, n, func(i, j int) float64 { return times(p[0].At(i, j), x.Data[i]) })
			w.expect("Diagonal", x, must(s.Diagonal(w.vector(x.Data))).Data, diagonal.Data, 0)
			w.expect("Power", a, must(s.Power(ctx, w.matrix(a), k)).Data, p[k].Data, 0)
			traces := []float64{must(s.Trace(w.matrix(a))), must(s.TraceSum(ctx, w.matrix(a)))}
			w.expect("tr and Tr", a, traces, []float64{trace(a), trace(sum(p[1:n+1], n))}, 0)
			orbit := tabulate(k, n, func(t, i int) float64 { return product(p[t+1], x).Data[i] })
			w.expect("Orbit", a, must(s.Orbit(ctx, w.matrix(a), w.vector(x.Data), k)).Data, orbit.Data, 0)
		}
	})
}

func TestResidualIsTheGreatestSubsolution(t *testing.T) {
	candidates := []float64{inf}
	for x := 10.0; x >= -10; x-- {
		candidates = append(candidates, x)
	}
	inEachSemifield(t, func(w world) {
		for range 400 {
			m, k, n := w.rng.IntN(5), w.rng.IntN(5), w.rng.IntN(4)
			a, d := w.random(m, k), w.random(m, n)
			want := tabulate(k, n, func(k, j int) float64 {
				for _, x := range candidates {
					fits := true
					for i := range m {
						fits = fits && times(a.At(i, k), x) <= d.At(i, j)
					}
					if fits {
						return x
					}
				}
				return ε
			})
			w.expect("Residual", a, must(w.s.Residual(w.Context(), w.matrix(a), w.matrix(d))).Data, want.Data, 0)
		}
	})
}

func TestResidualDividesExactly(t *testing.T) {
	x := must(semifield.MaxTimes.Residual(t.Context(), rows([]float64{49, math.Copysign(0, -1)}), rows([]float64{49})))
	if !slices.Equal(x.Data, []float64{1, inf}) {
		t.Errorf("got %v", x.Data)
	}
}

// operations returns every call that takes a context, applied to A.
func operations(s Semifield, a Matrix) map[string]func(context.Context) error {
	v := make([]float64, max(0, a.Cols))
	return map[string]func(context.Context) error{
		"Product":      func(ctx context.Context) error { return failure(s.Product(ctx, a, a)) },
		"Apply":        func(ctx context.Context) error { return failure(s.Apply(ctx, a, v)) },
		"Power":        func(ctx context.Context) error { return failure(s.Power(ctx, a, 3)) },
		"Orbit":        func(ctx context.Context) error { return failure(s.Orbit(ctx, a, v, 2)) },
		"TraceSum":     func(ctx context.Context) error { return failure(s.TraceSum(ctx, a)) },
		"Star":         func(ctx context.Context) error { return failure(s.Star(ctx, a)) },
		"Plus":         func(ctx context.Context) error { return failure(s.Plus(ctx, a)) },
		"Residual":     func(ctx context.Context) error { return failure(s.Residual(ctx, a, a)) },
		"Bellman":      func(ctx context.Context) error { return failure(s.Bellman(ctx, a, v)) },
		"Eigenvalue":   func(ctx context.Context) error { return failure(s.Eigenvalue(ctx, a)) },
		"Eigenvectors": func(ctx context.Context) error { return failure(s.Eigenvectors(ctx, a)) },
		"Critical":     func(ctx context.Context) error { return failure(s.Critical(ctx, a)) },
		"CycleTime":    func(ctx context.Context) error { return failure(s.CycleTime(ctx, a)) },
		"Permanent":    func(ctx context.Context) error { return failure(s.Permanent(ctx, a)) },
	}
}

func failure[T any](_ T, err error) error { return err }

func TestBadOperandsAreRefused(t *testing.T) {
	for _, c := range []struct {
		s    Semifield
		a    Matrix
		want error
		says string
	}{
		{semifield.MaxPlus, rows([]float64{math.NaN()}), semifield.ErrDomain, "NaN"},
		{semifield.MaxTimes, rows([]float64{-2.5}), semifield.ErrDomain, "negative numbers, but an entry is -2.5"},
		{semifield.MinTimes, rows([]float64{ε}), semifield.ErrDomain, "negative"},
		{9, rows([]float64{1}), semifield.ErrDomain, "Semifield(9)"},
		{semifield.MinPlus, Matrix{Rows: 2, Cols: 2, Data: []float64{1}}, semifield.ErrShape, "2×2"},
		{semifield.MinPlus, Matrix{Rows: -1, Cols: -1, Data: []float64{1}}, semifield.ErrShape, "-1×-1"},
	} {
		errs := map[string]error{
			"Sum":       failure(c.s.Sum(c.a, c.a)),
			"Conjugate": failure(c.s.Conjugate(c.a)), "Trace": failure(c.s.Trace(c.a)),
		}
		for name, call := range operations(c.s, c.a) {
			errs[name] = call(t.Context())
		}
		for name, err := range errs {
			if !errors.Is(err, c.want) || !strings.Contains(err.Error(), c.says) {
				t.Errorf("%v.%s(%v) gave %v, want %v with %q", c.s, name, c.a, err, c.want, c.says)
			}
		}
	}
}

func TestMismatchesAreRefused(t *testing.T) {
	s, ctx, wide, square := semifield.MaxPlus, t.Context(), rows([]float64{1, 2}), rows([]float64{1})
	for i, err := range []error{
		failure(semifield.FromRows([][]float64{{1}, {1, 2}})),
		failure(s.Sum(wide, square)),
		failure(s.Product(ctx, wide, square)),
		failure(s.Product(ctx, Matrix{Rows: math.MaxInt}, Matrix{Cols: math.MaxInt})),
		failure(s.Apply(ctx, wide, square.Data)),
		failure(s.Residual(ctx, wide, wide.Transpose())),
		failure(s.Star(ctx, wide)),
		failure(s.Eigenvalue(ctx, wide)),
		failure(s.Bellman(ctx, square, wide.Data)),
		failure(s.Orbit(ctx, square, square.Data, math.MaxInt)),
	} {
		if !errors.Is(err, semifield.ErrShape) {
			t.Errorf("call %d gave %v", i, err)
		}
	}
	for i, err := range []error{failure(s.Power(ctx, square, -1)), failure(s.Orbit(ctx, square, square.Data, -1))} {
		if !errors.Is(err, semifield.ErrDomain) {
			t.Errorf("call %d gave %v", i, err)
		}
	}
}

// A fuse is a context that ends after a number of looks, on one goroutine.
type fuse struct {
	context.Context
	left int
}

func (f *fuse) Err() error {
	if f.left--; f.left < 0 {
		return context.Canceled
	}
	return nil
}

func TestCancellationIsReportedAtEveryStage(t *testing.T) {
	inEachSemifield(t, func(w world) {
		a := w.matrix(rows(
			[]float64{ε, 0.1, ε, ε, ε}, []float64{ε, ε, 0.2, ε, ε}, []float64{-0.3, ε, ε, ε, ε},
			[]float64{1, ε, ε, ε, 1}, []float64{ε, ε, ε, 2, ε},
		))
		before := slices.Clone(a.Data)
		for name, call := range operations(w.s, a) {
			for looks := 0; ; looks++ {
				ctx := &fuse{w.Context(), looks}
				err := call(ctx)
				if ctx.left >= 0 && err == nil && looks > 0 {
					break
				}
				if !errors.Is(err, context.Canceled) {
					w.Fatalf("%s, cancelled after %d looks, gave %v", name, looks, err)
				}
			}
			if !slices.Equal(a.Data, before) {
				w.Fatalf("%s changed its argument", name)
			}
		}
	})
}
