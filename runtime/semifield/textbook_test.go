package semifield_test

import (
	"errors"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tropic-lang/tropic/runtime/semifield"
)

// The references here work on whole numerators over a common denominator, so they are exact.

// finite returns whole numbers up to the given size, with a random share of zeros.
func (w world) finite(rows, cols, size int) Matrix {
	density := 0.25 + w.rng.Float64()
	return tabulate(rows, cols, func(int, int) float64 {
		if w.rng.Float64() > density {
			return ε
		}
		return float64(w.rng.IntN(2*size+1) - size)
	})
}

// denominators makes whole numbers into fractions that float64 holds, and into some that it does not.
func (w world) denominators() []float64 {
	if w.times() {
		return []float64{1, 10}
	}
	return []float64{1, 10, 7, 0x1p-30, 3e40}
}

func over(m Matrix, denominator float64) Matrix {
	return tabulate(m.Rows, m.Cols, func(i, j int) float64 { return m.At(i, j) / denominator })
}

// near is expect with a tolerance in units of the denominator.
func (w world) near(what string, input Matrix, got, numerators []float64, denominator float64) {
	w.Helper()
	same := func(x, numerator float64) bool {
		lo, hi := w.of((numerator-1e-10)/denominator), w.of((numerator+1e-10)/denominator)
		return min(lo, hi) <= x && x <= max(lo, hi)
	}
	if !slices.EqualFunc(got, numerators, same) {
		w.Fatalf("%s of the image of %v / %v\n got %v\nwant %v", what, input, denominator, got, numerators)
	}
}

// shifted returns A − λ.
func shifted(a Matrix, λ float64) Matrix {
	return tabulate(a.Rows, a.Cols, func(i, j int) float64 { return a.At(i, j) - λ })
}

// fundamental returns the independent columns of (A − λ)⁺ that are eigenvectors.
func fundamental(a Matrix, λ float64) (columns [][]float64) {
	if λ == ε {
		for j := range a.Cols {
			if slices.Max(columnOf(a, j).Data) == ε {
				columns = append(columns, powers(a, 0)[0].Row(j))
			}
		}
		return columns
	}
	plus := series(shifted(a, λ), 1)
	for j := range a.Cols {
		isNew := plus.At(j, j) == 0 && slices.Max(columnOf(plus, j).Data) < inf
		for i := range j {
			isNew = isNew && times(plus.At(i, j), plus.At(j, i)) != 0
		}
		if isNew {
			columns = append(columns, columnOf(plus, j).Data)
		}
	}
	return columns
}

func TestEveryEigenvalueAndItsBasis(t *testing.T) {
	inEachSemifield(t, func(w world) {
		for range 150 {
			n := 1 + w.rng.IntN(5)
			a := over(w.finite(n, n, 2), 1.0/60) // so that every mean is whole
			for at := range a.Data {
				if at/n > at%n && w.rng.IntN(3) > 0 {
					a.Data[at] = ε
				}
			}
			candidates := []float64{ε}
			for k, p := range powers(a, n)[1:] {
				for i := range n {
					candidates = append(candidates, p.At(i, i)/float64(k+1))
				}
			}
			slices.Sort(candidates)
			for _, d := range w.denominators() {
				d *= 60
				image := w.matrix(over(a, d))
				network := must(w.s.Network(t.Context(), must(w.s.Pack(t.Context(), image))))
				var want []float64
				for _, λ := range slices.Backward(slices.Compact(slices.Clone(candidates))) {
					if λ != math.Trunc(λ) {
						continue
					}
					basis := fundamental(a, λ)
					if basis != nil {
						want = append(want, λ)
					}
					got := must(w.s.Eigenspace(t.Context(), image, w.of(λ/d)))
					w.near("eigenspace", a, got.Transpose().Data, slices.Concat(basis...), d)
					got = must(network.Eigenspace(t.Context(), w.of(λ/d)))
					w.near("sparse eigenspace", a, got.Transpose().Data, slices.Concat(basis...), d)
				}
				w.near("eigenvalues", a, must(w.s.Eigenvalues(t.Context(), image)), want, d)
				w.near("sparse eigenvalues", a, must(network.Eigenvalues(t.Context())), want, d)
			}
		}
	})
}

func TestPeriodicityAgainstSuccessivePowers(t *testing.T) {
	inEachSemifield(t, func(w world) {
		for range 300 {
			n := 1 + w.rng.IntN(5)
			a := w.finite(n, n, 1+w.rng.IntN(9))
			if slices.Contains(series(a, 1).Data, ε) {
				if _, err := w.s.Transient(t.Context(), w.matrix(a)); n > 1 && !errors.Is(err, semifield.ErrDomain) {
					t.Fatalf("the reducible %v gave %v", a, err)
				}
				continue
			}
			whole := over(a, 1.0/60)
			b := shifted(whole, slices.Max(nodeMeans(whole, n)))
			p, star, transient := powers(b, 0), series(b, 0), -1
			for transient < 0 {
				next := product(p[len(p)-1], b)
				transient = slices.IndexFunc(p, func(m Matrix) bool { return slices.Equal(m.Data, next.Data) })
				p = append(p, next)
			}
			for _, d := range w.denominators() {
				image := w.matrix(over(a, d))
				network := must(w.s.Network(t.Context(), must(w.s.Pack(t.Context(), image))))
				critical := must(network.CriticalGraph(t.Context()))
				for at, x := range b.Data {
					if (critical.At(at/n, at%n) != w.s.Zero()) != (times(x, star.At(at%n, at/n)) == 0) {
						t.Fatalf("%v / %v: the critical graph is not %v", a, d, critical)
					}
				}
				c, k := must(w.s.Cyclicity(t.Context(), image)), must(w.s.Transient(t.Context(), image))
				if c != len(p)-1-transient || k != transient {
					t.Fatalf("%v / %v: got %d and %d, want %d and %d", a, d, c, k, len(p)-1-transient, transient)
				}
			}
		}
	})
}

func TestHugeTransients(t *testing.T) {
	for _, c := range []struct {
		detour, loop, shift float64
		want                int // 0 for an error
	}{
		{1e14, 1, 0, 2e14}, {1e14, 3, 1e14, 2e14/3 + 1.0/3}, {1e6, 0.1, 0, 2e7}, {1e3, 0.001, 0.7, 2e6},
		{1, 1e-9, 0, 2e9}, {1e30, 1, 0, 0}, {1e30, 0.1, 0, 0},
	} {
		a := shifted(rows([]float64{0, -c.detour}, []float64{-c.detour, -c.loop}), c.shift)
		got, err := semifield.MaxPlus.Transient(t.Context(), a)
		if got != c.want || (c.want == 0) != errors.Is(err, semifield.ErrDomain) {
			t.Errorf("%v: got %d, %v", c, got, err)
		}
	}
}

func TestCyclicityOfSeparateCycles(t *testing.T) {
	cyclicity := func(lengths ...int) (int, error) {
		var entries []semifield.Entry
		for _, length := range lengths {
			first := len(entries)
			for i := range length {
				entries = append(entries, semifield.Entry{Row: first + i, Col: first + (i+1)%length})
			}
		}
		a := must(semifield.MaxPlus.Assemble(t.Context(), len(entries), len(entries), entries))
		return must(semifield.MaxPlus.Network(t.Context(), a)).Cyclicity(t.Context())
	}
	if none, some := must(cyclicity()), must(cyclicity(4, 6, 5)); none != 1 || some != 60 {
		t.Errorf("got %d and %d", none, some)
	}
	if c, err := cyclicity(2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47); err == nil {
		t.Errorf("a cyclicity beyond 2^53 gave %d", c)
	}
}

// principalMinors returns, for each k, the best permanent of a principal submatrix without k of the rows, or nil.
func principalMinors(a Matrix) []*big.Rat {
	best, taken := make([]*big.Rat, a.Rows+1), make([]bool, a.Rows)
	var extend func(i, k int, total *big.Rat)
	extend = func(i, k int, total *big.Rat) {
		if i == a.Rows {
			if best[k] == nil || total.Cmp(best[k]) > 0 {
				best[k] = total
			}
			return
		}
		for j, x := range a.Row(i) {
			if taken[j] {
				continue
			}
			taken[j] = true
			if i == j {
				extend(i+1, k+1, total)
			}
			if x != ε {
				extend(i+1, k, new(big.Rat).Add(total, new(big.Rat).SetFloat64(x)))
			}
			taken[j] = false
		}
	}
	extend(0, 0, new(big.Rat))
	return best
}

// isEssential reports whether term k lies above every chord between two others.
func isEssential(c []*big.Rat, k int) bool {
	slope := func(i, j int) *big.Rat {
		rise := new(big.Rat).Sub(c[j], c[i])
		return rise.Quo(rise, big.NewRat(int64(j-i), 1))
	}
	for i := range k {
		for j := k + 1; j < len(c); j++ {
			if c[i] != nil && c[j] != nil && slope(i, k).Cmp(slope(k, j)) <= 0 {
				return false
			}
		}
	}
	return true
}

func TestCharPolyAgainstEveryPermutation(t *testing.T) {
	inEachSemifield(t, func(w world) {
		for trial := range 200 {
			n := w.rng.IntN(6)
			a, denominators := w.finite(n, n, 1+w.rng.IntN(9)), w.denominators()
			if trial%4 == 0 && !w.times() {
				denominators = []float64{1}
				for at := range a.Data {
					a.Data[at] += 1e14 * float64(w.rng.IntN(3)-1)
				}
			}
			minors := principalMinors(a)
			for _, d := range denominators {
				got := must(w.s.CharPoly(t.Context(), w.matrix(over(a, d))))
				want := slices.Repeat([]float64{ε}, n+1)
				for k, minor := range minors {
					if minor != nil && (got[k] != w.s.Zero() || isEssential(minors, k)) {
						want[k], _ = minor.Float64()
					}
				}
				w.near("charpoly", a, got, want, d)
			}
		}
	})
}

func TestCharPolyBesideAStandIn(t *testing.T) {
	a := rows([]float64{ε, 0.5, 0.25, -1e30}, []float64{0.5, ε, ε, ε}, []float64{1, ε, ε, ε}, []float64{3, ε, ε, ε})
	if got := must(semifield.MaxPlus.CharPoly(t.Context(), a)); !slices.Equal(got, []float64{ε, ε, 1.25, ε, 0}) {
		t.Errorf("got %v", got)
	}
}

// descend lowers x, one violated term at a time. No finite entry of the solution is below floor.
func descend(a, b Matrix, upper []float64, floor float64) []float64 {
	x := Matrix{Rows: a.Cols, Cols: 1, Data: slices.Clone(upper)}
	for {
		left, right := product(a, x).Data, product(b, x).Data
		if slices.Equal(left, right) {
			return x.Data
		}
		for at := range a.Data {
			i, j, entry := at/a.Cols, at%a.Cols, max(a.Data[at], b.Data[at])
			if entry != ε {
				x.Data[j] = min(x.Data[j], min(left[i], right[i])-entry)
			}
			if x.Data[j] < floor {
				x.Data[j] = ε
			}
		}
	}
}

func TestTwoSidedAgainstDescent(t *testing.T) {
	inEachSemifield(t, func(w world) {
		for range 400 {
			m, n, size := w.rng.IntN(6), 1+w.rng.IntN(9), 1+w.rng.IntN(9)
			a, b, upper := w.finite(m, n, size), w.finite(m, n, size), w.finite(1, n, size)
			want := descend(a, b, upper.Data, float64(-2*(n+1)*size))
			for _, d := range w.denominators() {
				got := must(w.s.TwoSided(t.Context(),
					w.matrix(over(a, d)), w.matrix(over(b, d)), w.vector(over(upper, d).Data)))
				w.near("twosided", rows(a.Data, b.Data), got, want, d)
			}
		}
	})
}

func TestTwoSidedSeesASmallLossBehindAHugeEntry(t *testing.T) {
	for _, loss := range []float64{1, 0.1} {
		a, b := rows([]float64{0, ε, ε}, []float64{ε, 0, ε}), rows([]float64{ε, -loss, ε}, []float64{0, ε, ε})
		got := must(semifield.MaxPlus.TwoSided(t.Context(), a, b, []float64{1e30, 1e30, 2}))
		if !slices.Equal(got, []float64{ε, ε, 2}) {
			t.Errorf("a loss of %v gave %v", loss, got)
		}
	}
}

func BenchmarkTextbook(b *testing.B) {
	rng := rand.New(rand.NewPCG(1, 2))
	for name, entry := range map[string]func(i, j int) float64{
		"ties":    func(int, int) float64 { return float64(rng.IntN(19)) },
		"large":   func(int, int) float64 { return float64(rng.Int64N(1e15)) },
		"floats":  func(int, int) float64 { return rng.Float64() },
		"ordered": func(i, j int) float64 { return float64(i*j + rng.IntN(9)) },
		"banded":  func(i, j int) float64 { return float64(rng.IntN(999) - 100*(i-j)*(i-j)) },
		"thin":    func(int, int) float64 { return []float64{float64(rng.IntN(1e9)), ε}[min(rng.IntN(40), 1)] },
		"against": func(i, j int) float64 { return 1e12/7*float64(-i*j) + rng.Float64() },
	} {
		left, right, square := tabulate(500, 500, entry), tabulate(500, 500, entry), tabulate(200, 200, entry)
		b.Run("twosided/"+name, func(b *testing.B) {
			for b.Loop() {
				must(semifield.MaxPlus.TwoSided(b.Context(), left, right, nil))
			}
		})
		b.Run("charpoly/"+name, func(b *testing.B) {
			for b.Loop() {
				must(semifield.MaxPlus.CharPoly(b.Context(), square))
			}
		})
	}
}
