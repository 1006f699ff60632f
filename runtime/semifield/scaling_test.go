package semifield_test

import (
	"math"
	"math/big"
	"slices"
	"testing"

	"github.com/tropic-lang/tropic/runtime/semifield"
)

// A route is a path without a repeated node, or a cycle, with its exact weight.
type route struct {
	nodes  []int
	weight *big.Rat
	// calculated is the size of the entries that may have been rounded, which stand-ins are not.
	calculated float64
}

func (r route) then(j int, x float64) route {
	if math.Abs(x) < 1e18 {
		r.calculated += math.Abs(x)
	}
	return route{append(slices.Clip(r.nodes), j), new(big.Rat).Add(r.weight, new(big.Rat).SetFloat64(x)), r.calculated}
}

func (r route) edges() *big.Rat { return big.NewRat(int64(len(r.nodes)-1), 1) }
func (r route) mean() *big.Rat  { return new(big.Rat).Quo(r.weight, r.edges()) }

func nearest(x *big.Rat) float64 {
	if x == nil {
		return ε
	}
	f, _ := x.Float64()
	return f
}

func greater(x, y *big.Rat) *big.Rat {
	if x == nil || y.Cmp(x) > 0 {
		return y
	}
	return x
}

func isSubset(part, whole []int) bool {
	return !slices.ContainsFunc(part, func(i int) bool { return !slices.Contains(whole, i) })
}

// routes lists every route from each node to each, the empty ones included.
func routes(a Matrix) (paths [][][]route, cycles []route) {
	var visit func(r route)
	visit = func(r route) {
		first, last := r.nodes[0], r.nodes[len(r.nodes)-1]
		paths[first][last] = append(paths[first][last], r)
		for j, x := range a.Row(last) {
			if x != ε && j == first {
				cycles = append(cycles, r.then(j, x))
			} else if x != ε && !slices.Contains(r.nodes, j) {
				visit(r.then(j, x))
			}
		}
	}
	for i := range a.Rows {
		paths = append(paths, make([][]route, a.Rows))
		visit(route{nodes: []int{i}, weight: new(big.Rat)})
	}
	return paths, cycles
}

// badlyScaled returns a matrix of small entries, entries of any size from 1e-9 to 1e30, stand-ins and zeros.
// If cancelling, some stand-ins are positive, so that huge entries cancel.
func (w world) badlyScaled(cancelling bool) Matrix {
	n, unit := 1+w.rng.IntN(5), math.Pow(10, -float64(w.rng.IntN(10)))
	standIn := []float64{1e18, 1e20, 1e30, 1e300}[w.rng.IntN(4)]
	absent, wild, positive := w.rng.Float64(), w.rng.Float64()*float64(w.rng.IntN(2)), w.rng.Float64()/2
	a := tabulate(n, n, func(int, int) float64 {
		x := -(1 + w.rng.Float64()) * unit
		switch {
		case w.rng.IntN(6) == 0:
			return ε
		case w.rng.Float64() < absent && cancelling:
			return standIn * []float64{-1, -1, -2, 1}[w.rng.IntN(4)]
		case w.rng.Float64() < absent && !cancelling:
			return -standIn
		case w.rng.Float64() < wild && !cancelling:
			x = -math.Pow(10, 39*w.rng.Float64()-9)
		}
		if w.rng.Float64() < positive {
			return -x
		}
		return x
	})
	a.Data[w.rng.IntN(n*n)] = -unit // so that there is a small entry
	return a
}

// onBadlyScaled runs a test in the two plus semifields, since the others have no such weights.
func onBadlyScaled(t *testing.T, test func(w world, a Matrix, cancelling bool)) {
	inEachSemifield(t, func(w world) {
		for i := 0; i < 600 && !w.times(); i++ {
			test(w, w.badlyScaled(i%2 == 0), i%2 == 0)
		}
	})
}

func TestBadlyScaledSpectra(t *testing.T) {
	onBadlyScaled(t, func(w world, a Matrix, _ bool) {
		s, ctx, image := w.s, w.Context(), w.matrix(a)
		paths, cycles := routes(a)
		var λ *big.Rat
		rates := make([]*big.Rat, a.Rows)
		for _, c := range cycles {
			λ = greater(λ, c.mean())
			for i := range rates {
				if len(paths[i][c.nodes[0]]) > 0 {
					rates[i] = greater(rates[i], c.mean())
				}
			}
		}
		w.expect("Eigenvalue", a, []float64{must(s.Eigenvalue(ctx, image))}, []float64{nearest(λ)}, 0)
		times := tabulate(a.Rows, 1, func(i, _ int) float64 { return nearest(rates[i]) })
		w.expect("CycleTime", a, must(s.CycleTime(ctx, image)), times.Data, 0)

		var critical, nearly []int
		ambiguous, calculated := false, 0.0
		for _, c := range cycles {
			gap := nearest(new(big.Rat).Sub(λ, c.mean()))
			if gap == 0 {
				critical, calculated = append(critical, c.nodes[0]), max(calculated, c.calculated)
			}
			if gap <= 1e-11*c.calculated {
				nearly = append(nearly, c.nodes[0])
				ambiguous = ambiguous || gap > 0
			}
		}
		if got := must(s.Critical(ctx, image)); !isSubset(critical, got) || !isSubset(got, nearly) {
			w.Fatalf("Critical of the image of %v is %v, want %v", a, got, critical)
		}
		if ambiguous {
			return // rounding may decide which cycles are critical
		}

		best := func(i, j int) (weight *big.Rat) {
			for _, r := range paths[i][j] {
				weight = greater(weight, new(big.Rat).Sub(r.weight, new(big.Rat).Mul(λ, r.edges())))
			}
			return weight
		}
		var leaders []int
		for _, i := range slices.Compact(critical) {
			if !slices.ContainsFunc(leaders, func(k int) bool {
				there, back := best(i, k), best(k, i)
				return there != nil && back != nil && new(big.Rat).Add(there, back).Sign() == 0
			}) {
				leaders = append(leaders, i)
			}
		}
		want := tabulate(a.Rows, len(leaders), func(i, j int) float64 { return nearest(best(i, leaders[j])) })
		got := must(s.Eigenvectors(ctx, image)).Data
		for at, x := range got[:min(len(got), len(want.Data))] {
			// An entry within the rounding of the weights on its path is shown as one.
			rounded := func(r route) bool { return math.Abs(want.Data[at]) <= 1e-15*(r.calculated+calculated) }
			if x == 0 && slices.ContainsFunc(paths[at/want.Cols][leaders[at%want.Cols]], rounded) {
				want.Data[at] = 0
			}
		}
		w.expect("Eigenvectors", a, got, want.Data, 1e-15)
	})
}

func TestBadlyScaledPermanents(t *testing.T) {
	onBadlyScaled(t, func(w world, a Matrix, _ bool) {
		var best *big.Rat
		var choose func(r route)
		choose = func(r route) {
			if len(r.nodes) == a.Rows {
				best = greater(best, r.weight)
				return
			}
			for j, x := range a.Row(len(r.nodes)) {
				if x != ε && !slices.Contains(r.nodes, j) {
					choose(r.then(j, x))
				}
			}
		}
		choose(route{weight: new(big.Rat)})
		permanent := must(w.s.Permanent(w.Context(), w.matrix(a)))
		w.expect("Permanent", a, []float64{permanent}, []float64{nearest(best)}, 1e-14)
	})
}

func TestBadlyScaledClosures(t *testing.T) {
	onBadlyScaled(t, func(w world, a Matrix, cancelling bool) {
		if cancelling {
			return // a closure is only as accurate as the entries on its paths
		}
		paths, cycles := routes(a)
		cycles = slices.DeleteFunc(cycles, func(c route) bool { return c.weight.Sign() <= 0 })
		want := tabulate(a.Rows, a.Rows, func(i, j int) float64 {
			isOnTheWay := func(c route) bool { return paths[i][c.nodes[0]] != nil && paths[c.nodes[0]][j] != nil }
			if slices.ContainsFunc(cycles, isOnTheWay) {
				return inf
			}
			var best *big.Rat
			for _, r := range paths[i][j] {
				best = greater(best, r.weight)
			}
			return nearest(best)
		})
		w.expect("Star", a, must(w.s.Star(w.Context(), w.matrix(a))).Data, want.Data, 1e-12)
		solution := must(w.s.Bellman(w.Context(), w.matrix(a), w.vector(a.Row(0))))
		isBlamed := func(c route) bool { return slices.Equal(c.nodes[:len(c.nodes)-1], solution.Cycle) }
		if len(cycles) == 0 {
			least := product(want, Matrix{Rows: a.Rows, Cols: 1, Data: a.Row(0)})
			w.expect("Bellman", a, solution.Least, least.Data, 1e-12)
		} else if !slices.ContainsFunc(cycles, isBlamed) {
			w.Fatalf("Bellman of the image of %v blames %v", a, solution.Cycle)
		}
	})
}

func TestAStandInLeavesWholeNumbersExact(t *testing.T) {
	a := rows([]float64{-1e30, 1e14}, []float64{1 - 1e14, -1e30})
	λ, star := must(semifield.MaxPlus.Eigenvalue(t.Context(), a)), must(semifield.MaxPlus.Star(t.Context(), a))
	if λ != 0.5 || star.At(0, 0) != inf {
		t.Errorf("got λ = %v and the star %v", λ, star)
	}
}

func TestStandInsActAsZerosInLargerMatrices(t *testing.T) {
	inEachSemifield(t, func(w world) {
		const n, blocks = 60, 4
		s, ctx, standIn := w.s, w.Context(), -1e30
		if w.times() {
			standIn = -1000
		}
		for range 10 {
			absent := tabulate(n, n, func(i, j int) float64 { return onlyIf(i%blocks == j%blocks, w.rng.Float64()) })
			a := tabulate(n, n, func(i, j int) float64 { return max(absent.At(i, j), standIn) })
			answers := func(m Matrix) []float64 {
				m = w.matrix(m)
				return []float64{
					must(s.Eigenvalue(ctx, m)), must(s.Permanent(ctx, m)), float64(must(s.Critical(ctx, m))[0]),
				}
			}
			if got, want := answers(a), answers(absent); !slices.Equal(got, want) {
				w.Fatalf("got %v, want %v", got, want)
			}
		}
	})
}
