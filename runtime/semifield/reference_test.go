package semifield_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tropic-lang/tropic/runtime/semifield"
)

type (
	Semifield = semifield.Semifield
	Matrix    = semifield.Matrix
)

var (
	inf = math.Inf(1)
	ε   = math.Inf(-1)
	all = []Semifield{semifield.MaxPlus, semifield.MinPlus, semifield.MaxTimes, semifield.MinTimes}
)

// A world runs a test in one semifield. Tests state their data and their
// references in max-plus, and the world carries them over by the isomorphism.
type world struct {
	*testing.T
	s   Semifield
	rng *rand.Rand
}

func inEachSemifield(t *testing.T, test func(w world)) {
	for _, s := range all {
		t.Run(s.String(), func(t *testing.T) { test(world{t, s, rand.New(rand.NewPCG(7, uint64(s)))}) })
	}
}

func (w world) times() bool { return w.s == semifield.MaxTimes || w.s == semifield.MinTimes }

// of returns the image of a max-plus number.
func (w world) of(x float64) float64 {
	if w.s == semifield.MinPlus || w.s == semifield.MinTimes || w.s == semifield.MinMax {
		x = -x
	}
	if w.times() {
		return math.Exp2(x)
	}
	return x
}

func (w world) vector(v []float64) []float64 {
	image := make([]float64, len(v))
	for i, x := range v {
		image[i] = w.of(x)
	}
	return image
}

func (w world) matrix(m Matrix) Matrix {
	return Matrix{Rows: m.Rows, Cols: m.Cols, Data: w.vector(m.Data)}
}

// random returns small whole numbers, with a random share of zeros and now and
// then a top element.
func (w world) random(rows, cols int) Matrix {
	density, tops, most := w.rng.Float64(), w.rng.IntN(5) == 0, 1+w.rng.IntN(4)
	return tabulate(rows, cols, func(int, int) float64 {
		switch {
		case w.rng.Float64() > density:
			return ε
		case tops && w.rng.IntN(8) == 0:
			return inf
		default:
			return float64(most - w.rng.IntN(7))
		}
	})
}

// decimals returns n numbers of one decimal place below 100, in the given unit.
func (w world) decimals(n int, unit float64) []float64 {
	return tabulate(n, 1, func(int, int) float64 { return float64(w.rng.IntN(1000)) / 10 * unit }).Data
}

// expect compares got with the image of want, to within a relative tolerance.
func (w world) expect(what string, input Matrix, got, want []float64, tolerance float64) {
	w.Helper()
	near := func(a, b float64) bool {
		return a == b || !math.IsInf(b, 0) && math.Abs(a-b) <= tolerance*math.Abs(b)
	}
	if want = w.vector(want); !slices.EqualFunc(got, want, near) {
		w.Fatalf("%s of the image of %v\n got %v\nwant %v", what, input.Data[:min(64, len(input.Data))], got, want)
	}
}

// must is for calls whose arguments are known to be valid.
func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func rows(r ...[]float64) Matrix { return must(semifield.FromRows(r)) }

func tabulate(rows, cols int, entry func(i, j int) float64) Matrix {
	m := Matrix{Rows: rows, Cols: cols, Data: make([]float64, rows*cols)}
	for at := range m.Data {
		m.Data[at] = entry(at/cols, at%cols)
	}
	return m
}

func times(a, b float64) float64 {
	if a == ε || b == ε {
		return ε
	}
	return a + b
}

func product(a, b Matrix) Matrix {
	return tabulate(a.Rows, b.Cols, func(i, j int) float64 {
		sum := ε
		for k := range a.Cols {
			sum = max(sum, times(a.At(i, k), b.At(k, j)))
		}
		return sum
	})
}

// powers returns A⁰, …, Aᵏ.
func powers(a Matrix, k int) []Matrix {
	p := []Matrix{tabulate(a.Rows, a.Rows, func(i, j int) float64 {
		if i == j {
			return 0
		}
		return ε
	})}
	for range k {
		p = append(p, product(p[len(p)-1], a))
	}
	return p
}

func sum(terms []Matrix, n int) Matrix {
	return tabulate(n, n, func(i, j int) float64 {
		sum := ε
		for _, m := range terms {
			sum = max(sum, m.At(i, j))
		}
		return sum
	})
}

func trace(a Matrix) float64 {
	sum := ε
	for i := range a.Rows {
		sum = max(sum, a.At(i, i))
	}
	return sum
}

// series returns the sum of the powers of A from the first, 0 or 1, onwards.
func series(a Matrix, first int) Matrix {
	n := a.Rows
	p := powers(a, n)
	reach, finite := sum(p, n), sum(p[first:], n)
	return tabulate(n, n, func(i, j int) float64 {
		for k := range n {
			if finite.At(k, k) > 0 && reach.At(i, k) != ε && reach.At(k, j) != ε {
				return inf
			}
		}
		for k := range n {
			for l := range n {
				if a.At(k, l) == inf && reach.At(i, k) != ε && reach.At(l, j) != ε {
					return inf
				}
			}
		}
		return finite.At(i, j)
	})
}

// nodeMeans returns the best mean of a closed path of at most the given length
// through each node.
func nodeMeans(a Matrix, length int) []float64 {
	p := powers(a, length)
	return tabulate(a.Rows, 1, func(i, _ int) float64 {
		best := ε
		for k := 1; k <= length; k++ {
			best = max(best, p[k].At(i, i)/float64(k))
		}
		return best
	}).Data
}

func columnOf(m Matrix, j int) Matrix {
	return tabulate(m.Rows, 1, func(i, _ int) float64 { return m.At(i, j) })
}
