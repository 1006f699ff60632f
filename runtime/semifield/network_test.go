package semifield_test

import (
	"context"
	"errors"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tropic-lang/tropic/runtime/semifield"
)

func (w world) pack(a Matrix) semifield.Sparse { return must(w.s.Pack(w.Context(), a)) }

func (w world) network(a Matrix) *semifield.Network { return must(w.s.Network(w.Context(), w.pack(a))) }

// same compares two results in the world's own semifield.
func (w world) same(what string, input Matrix, got, want []float64, tolerance float64) {
	w.Helper()
	near := func(a, b float64) bool { return a == b || math.Abs(a-b) <= tolerance*min(math.Abs(a), math.Abs(b)) }
	if !slices.EqualFunc(got, want, near) {
		w.Fatalf("%s of %v\n got %v\nwant %v", what, input.Data[:min(100, len(input.Data))], got, want)
	}
}

func upTo(n int) []int {
	nodes := make([]int, n)
	for i := range nodes {
		nodes[i] = i
	}
	return nodes
}

// thin returns a max-plus matrix with about so many entries in a row.
func (w world) thin(n int, perRow float64, entry func(i, j int) float64) Matrix {
	return tabulate(n, n, func(i, j int) float64 {
		if w.rng.Float64()*float64(n) > perRow {
			return ε
		}
		return entry(i, j)
	})
}

// anyGraph returns whole weights of each kind that the searches tell apart.
func (w world) anyGraph() Matrix {
	n, perRow := 1+w.rng.IntN(12), 1+2*w.rng.Float64()
	switch w.rng.IntN(4) {
	case 0: // losses
		least := w.rng.IntN(2)
		return w.thin(n, perRow, func(int, int) float64 { return -float64(least + w.rng.IntN(9)) })
	case 1: // gains, but not around a cycle
		height := tabulate(n, 1, func(int, int) float64 { return float64(w.rng.IntN(20)) }).Data
		return w.thin(n, perRow, func(i, j int) float64 { return height[j] - height[i] - float64(w.rng.IntN(3)) })
	}
	return w.random(n, n)
}

func TestSparseProducts(t *testing.T) {
	inEachSemifield(t, func(w world) {
		ctx := w.Context()
		for range 200 {
			m, k, n := w.rng.IntN(6), w.rng.IntN(6), w.rng.IntN(6)
			a, b, d := w.random(m, k), w.random(k, n), w.matrix(w.random(m, n))
			left, right := w.pack(w.matrix(a)), w.pack(w.matrix(b))
			w.expect("SparseApply", a, must(w.s.SparseApply(ctx, left, w.matrix(b))).Data, product(a, b).Data, 0)
			sparseProduct := must(w.s.SparseProduct(ctx, left, right))
			w.expect("SparseProduct", a, must(sparseProduct.Dense(ctx)).Data, product(a, b).Data, 0)
			w.expect("Transpose", a, must(left.Transpose().Dense(ctx)).Data, a.Transpose().Data, 0)
			residual := must(w.s.SparseResidual(ctx, left, d))
			w.same("SparseResidual", a, residual.Data, must(w.s.Residual(ctx, w.matrix(a), d)).Data, 0)
		}
	})
}

func TestAssembleJoinsRepeats(t *testing.T) {
	inEachSemifield(t, func(w world) {
		for range 100 {
			want := tabulate(3, 4, func(int, int) float64 { return ε })
			var entries []semifield.Entry
			for _, x := range w.random(20, 1).Data {
				i, j := w.rng.IntN(3), w.rng.IntN(4)
				want.Row(i)[j] = max(want.At(i, j), x)
				entries = append(entries, semifield.Entry{Row: i, Col: j, Value: w.of(x)})
			}
			assembled := must(w.s.Assemble(w.Context(), 3, 4, entries))
			w.expect("Assemble", want, must(assembled.Dense(w.Context())).Data, want.Data, 0)
		}
	})
}

func TestMalformedSparseMatrices(t *testing.T) {
	for name, spoil := range map[string]func(*semifield.Sparse){
		"no starts":         func(a *semifield.Sparse) { a.Start = nil },
		"starts in a mess":  func(a *semifield.Sparse) { a.Start[1] = 9 },
		"repeated column":   func(a *semifield.Sparse) { a.Columns[1] = 0 },
		"column outside":    func(a *semifield.Sparse) { a.Columns[1] = 2 },
		"NaN":               func(a *semifield.Sparse) { a.Values[0] = math.NaN() },
		"stored background": func(a *semifield.Sparse) { a.Values[0] = ε },
		"other background":  func(a *semifield.Sparse) { a.Background = inf },
	} {
		a := must(semifield.MaxPlus.Pack(t.Context(), rows([]float64{1, 2}, []float64{ε, 3})))
		spoil(&a)
		_, err := semifield.MaxPlus.Network(t.Context(), a)
		if !errors.Is(err, semifield.ErrShape) && !errors.Is(err, semifield.ErrDomain) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

// weightAlong returns the max-plus weight of a path.
func weightAlong(a Matrix, nodes []int) (weight float64) {
	for k := range len(nodes) - 1 {
		weight = times(weight, a.At(nodes[k], nodes[k+1]))
	}
	return weight
}

func weightAround(a Matrix, cycle []int) float64 {
	return weightAlong(a, append(slices.Clone(cycle), cycle[0]))
}

func TestBestPaths(t *testing.T) {
	inEachSemifield(t, func(w world) {
		ctx := w.Context()
		for range 250 {
			a := w.anyGraph()
			n, star, x := w.network(w.matrix(a)), series(a, 0), w.random(2, a.Rows)
			w.expect("Star", a, must(n.Star(ctx, upTo(a.Rows), nil)).Data, star.Data, 0)
			w.expect("Extend", a, must(n.Extend(ctx, w.matrix(x))).Data, product(x, star).Data, 0)
			w.expect("a column", a, must(n.Star(ctx, upTo(a.Rows), []int{0})).Data, columnOf(star, 0).Data, 0)
			w.expect("Reverse", a, must(must(n.Reverse(ctx)).Star(ctx, []int{0}, nil)).Data, columnOf(star, 0).Data, 0)
			from := w.rng.IntN(a.Rows)
			for to, best := range star.Row(from) {
				path, err := n.Path(ctx, from, to)
				right := err == nil && best == ε && path == nil
				if unbounded, ok := errors.AsType[*semifield.UnboundedError](err); ok {
					right = best == inf &&
						(unbounded.Cycle == nil && slices.Contains(a.Data, inf) || weightAround(a, unbounded.Cycle) > 0)
				} else if path != nil {
					right = path[0] == from && path[len(path)-1] == to && weightAlong(a, path) == best
				}
				if !right {
					w.Fatalf("from %d to %d in %v: got %v, %v; want the weight %v", from, to, a, path, err, best)
				}
			}
		}
	})
}

func TestBestPathsInLargerNetworks(t *testing.T) {
	inEachSemifield(t, func(w world) {
		const n = 200
		height := w.decimals(n, 0.1)
		for name, entry := range map[string]func(i, j int) float64{
			"like losses":   func(int, int) float64 { return -1 - w.rng.Float64() },
			"spread losses": func(int, int) float64 { return -math.Exp2(-30 * w.rng.Float64()) },
			"gains":         func(i, j int) float64 { return height[j] - height[i] - w.rng.Float64() },
		} {
			a := w.matrix(w.thin(n, 4, entry))
			w.same(name, a, must(w.network(a).Star(w.Context(), upTo(n), nil)).Data,
				must(w.s.Star(w.Context(), a)).Data, 1e-9)
		}
	})
}

func TestRoundedCyclesDoNotDiverge(t *testing.T) {
	inEachSemifield(t, func(w world) {
		for range 100 {
			height := w.decimals(8, 0.1)
			a := w.matrix(w.thin(8, 3, func(i, j int) float64 { return height[j] - height[i] }))
			got, want := must(w.network(a).Star(w.Context(), upTo(8), nil)), must(w.s.Star(w.Context(), a))
			for k, x := range got.Data {
				if x != want.Data[k] && !(math.Abs(x-want.Data[k]) < 1e-9) {
					w.Fatalf("%v: got %v, want %v", a, got, want)
				}
			}
		}
	})
}

// Large potentials must not hide the differences between small paths.
func TestPathsBesideStandIns(t *testing.T) {
	w := world{T: t, s: semifield.MaxPlus, rng: rand.New(rand.NewPCG(7, 7))}
	for range 300 {
		height := tabulate(8, 1, func(int, int) float64 { return float64(w.rng.IntN(20)) }).Data
		a := w.thin(8, 4, func(i, j int) float64 {
			if i < 4 != (j < 4) || w.rng.IntN(3) == 0 {
				return -1e30
			}
			return height[j] - height[i] - float64(1+w.rng.IntN(3))
		})
		w.expect("Star", a, must(w.network(a).Star(t.Context(), upTo(8), nil)).Data, series(a, 0).Data, 1e-15)
	}
}

func TestNetworkSpectrum(t *testing.T) {
	inEachSemifield(t, func(w world) {
		ctx := w.Context()
		for round := range 300 {
			whole := w.anyGraph()
			a := w.matrix(whole)
			if round%3 == 0 && !w.times() {
				for k := range a.Data {
					a.Data[k] *= math.Pow(10, float64(w.rng.IntN(5)*10-20))
				}
			}
			n := w.network(a)
			w.same("Eigenvalue", a, []float64{must(n.Eigenvalue(ctx))}, []float64{must(w.s.Eigenvalue(ctx, a))}, 0)
			w.same("Eigenvectors", a, must(n.Eigenvectors(ctx)).Data, must(w.s.Eigenvectors(ctx, a)).Data, 0)
			w.same("CycleTime", a, must(n.CycleTime(ctx)), must(w.s.CycleTime(ctx, a)), 0)
			if got, want := must(n.Critical(ctx)), must(w.s.Critical(ctx, a)); !slices.Equal(got, want) {
				w.Fatalf("Critical of %v: got %v, want %v", a, got, want)
			}
			w.checkCycles(whole)
			w.checkComponents(whole)
		}
	})
}

func (w world) checkCycles(a Matrix) {
	cycles := must(w.network(w.matrix(a)).Cycles(w.Context()))
	right := len(cycles) == must(w.s.Eigenvectors(w.Context(), w.matrix(a))).Cols
	λ := slices.Max(nodeMeans(a, a.Rows))
	for k, cycle := range cycles {
		right = right && weightAround(a, cycle)/float64(len(cycle)) == λ &&
			cycle[0] == slices.Min(cycle) && (k == 0 || cycles[k-1][0] < cycle[0])
	}
	if !right {
		w.Fatalf("Cycles of %v: got %v for the mean %v", a, cycles, λ)
	}
}

func (w world) checkComponents(a Matrix) {
	got, star, count := must(w.network(w.matrix(a)).Components(w.Context())), series(a, 0), 0
	for i, c := range got {
		right := c <= count
		count = max(count, c+1)
		for j := range got {
			right = right && (c == got[j]) == (star.At(i, j) > ε && star.At(j, i) > ε)
		}
		if !right {
			w.Fatalf("Components of %v: got %v", a, got)
		}
	}
}

// eachCycle visits every simple cycle, as arcs from its least node.
func eachCycle(arcs, path []semifield.Arc, visit func([]semifield.Arc)) {
	for _, a := range arcs {
		longer := append(slices.Clone(path), a)
		switch start := longer[0].From; {
		case len(path) > 0 && a.From != path[len(path)-1].To || a.Time == ε:
		case a.To == start:
			visit(longer)
		case a.To > start && !slices.ContainsFunc(path, func(b semifield.Arc) bool { return b.To == a.To }):
			eachCycle(arcs, longer, visit)
		}
	}
}

// bestCycles finds the best ratio in exact arithmetic, the cycles that have it, and the deadlocks.
func bestCycles(arcs []semifield.Arc) (ratio float64, best, deadlocks [][]int) {
	var most *big.Rat
	eachCycle(arcs, nil, func(cycle []semifield.Arc) {
		var nodes []int
		time, tokens := new(big.Rat), new(big.Rat)
		for _, a := range cycle {
			nodes = append(nodes, a.From)
			time.Add(time, new(big.Rat).SetFloat64(a.Time))
			tokens.Add(tokens, new(big.Rat).SetFloat64(a.Tokens))
		}
		switch {
		case tokens.Sign() == 0 && time.Sign() > 0:
			deadlocks = append(deadlocks, nodes)
		case tokens.Sign() == 0:
		case time.Quo(time, tokens) != nil && (most == nil || time.Cmp(most) > 0):
			most, best = time, [][]int{nodes}
		case time.Cmp(most) == 0:
			best = append(best, nodes)
		}
	})
	ratio = ε
	if most != nil {
		ratio, _ = most.Float64()
	}
	return ratio, best, deadlocks
}

func TestCycleRatio(t *testing.T) {
	inEachSemifield(t, func(w world) {
		for round := range 1500 {
			n := 1 + w.rng.IntN(6)
			arcs := make([]semifield.Arc, w.rng.IntN(3*n))
			for k := range arcs {
				arcs[k] = semifield.Arc{
					From: w.rng.IntN(n), To: w.rng.IntN(n),
					Time: float64(w.rng.IntN(9) - 5), Tokens: float64(w.rng.IntN(4)),
				}
				if w.rng.IntN(20) == 0 {
					arcs[k].Time = ε
				}
				if round%2 == 0 && !w.times() && arcs[k].Tokens > 0 {
					arcs[k].Time *= w.rng.Float64() * math.Pow(10, float64(w.rng.IntN(4)*20-30))
					arcs[k].Tokens *= math.Pow(10, float64(w.rng.IntN(3)*9-9))
				}
			}
			want, best, deadlocks := bestCycles(arcs)
			for k := range arcs {
				arcs[k].Time = w.of(arcs[k].Time)
			}
			ratio, cycle, err := w.s.CycleRatio(w.Context(), arcs)
			if deadlock, ok := errors.AsType[*semifield.DeadlockError](err); ok {
				cycle, best = deadlock.Cycle, deadlocks
			} else if err != nil || deadlocks != nil {
				w.Fatalf("%v: got %v, want the deadlocks %v", arcs, err, deadlocks)
			} else {
				w.expect("CycleRatio", Matrix{}, []float64{ratio}, []float64{want}, 1e-15)
			}
			isCycle := func(c []int) bool { return slices.Equal(c, cycle) }
			if (cycle != nil || best != nil) && !slices.ContainsFunc(best, isCycle) {
				w.Fatalf("%v: got %v, %v; want one of %v", arcs, cycle, err, best)
			}
		}
	})
}

func TestCycleRatioAtTheEdges(t *testing.T) {
	for name, c := range map[string]struct {
		arcs [][4]float64
		want float64
	}{
		"rounding is no deadlock": {
			[][4]float64{{0, 1, 0.1, 0}, {1, 2, 0.2, 0}, {2, 0, -0.3, 0}, {2, 0, 0.7, 1}}, 1,
		},
		"an endless arc on a cycle":  {[][4]float64{{0, 0, 5, 1}, {0, 1, inf, 0}, {1, 0, -3, 1}}, inf},
		"an endless arc on no cycle": {[][4]float64{{0, 0, 5, 1}, {0, 1, inf, 0}, {1, 1, 7, 2}}, 5},
		"huge times that cancel": {
			[][4]float64{{0, 1, 1e300, 1}, {1, 2, 6, 0}, {2, 0, -1e300, 1}, {1, 1, 2, 1}}, 3,
		},
	} {
		var arcs []semifield.Arc
		for _, a := range c.arcs {
			arcs = append(arcs, semifield.Arc{From: int(a[0]), To: int(a[1]), Time: a[2], Tokens: a[3]})
		}
		if got, _, err := semifield.MaxPlus.CycleRatio(t.Context(), arcs); got != c.want || err != nil {
			t.Errorf("%s: got %v, %v; want %v", name, got, err, c.want)
		}
	}
}

func TestNetworksStopWithTheContext(t *testing.T) {
	w := world{T: t, s: semifield.MaxPlus, rng: rand.New(rand.NewPCG(7, 7))}
	n := w.network(rows([]float64{-1, -2}, []float64{-3, ε}))
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, pathErr := n.Path(ctx, 0, 1)
	_, meanErr := n.Eigenvalue(ctx)
	if !errors.Is(pathErr, context.Canceled) || !errors.Is(meanErr, context.Canceled) {
		t.Errorf("got %v and %v", pathErr, meanErr)
	}
}

// bestMatching tries every choice of columns for the rows from i on. Its sums are exact.
func bestMatching(a Matrix, taken []int) *big.Rat {
	i := len(taken)
	if i == a.Rows {
		return matchingWeight(a, taken)
	}
	var best *big.Rat
	for j, x := range a.Row(i) {
		if x == ε || slices.Contains(taken, j) {
			continue
		}
		if sum := bestMatching(a, append(taken, j)); sum != nil && (best == nil || sum.Cmp(best) > 0) {
			best = sum
		}
	}
	return best
}

func matchingWeight(a Matrix, columns []int) *big.Rat {
	sum := new(big.Rat)
	for i, j := range columns {
		sum.Add(sum, new(big.Rat).SetFloat64(a.At(i, j)))
	}
	return sum
}

func TestMatching(t *testing.T) {
	inEachSemifield(t, func(w world) {
		for round := range 400 {
			m := 1 + w.rng.IntN(4)
			a := tabulate(m, m+w.rng.IntN(3), func(int, int) float64 {
				switch kind := w.rng.IntN(5); {
				case kind == 0:
					return ε
				case kind < 3 && round%2 == 0 && !w.times():
					return -1e30
				}
				return float64(w.rng.IntN(9))
			})
			got, want := must(w.s.Matching(w.Context(), w.matrix(a))), bestMatching(a, nil)
			if got == nil && want == nil {
				continue
			}
			weight, _ := matchingWeight(a, got).Float64()
			best, _ := want.Float64()
			if weight != best || len(slices.Compact(slices.Sorted(slices.Values(got)))) != m {
				w.Fatalf("%v: got %v, want the weight %v", a, got, best)
			}
		}
	})
}

// A polynomial is the same function as the product of its leading coefficient and x ⊕ r over its roots r.
func TestPolynomialsFactor(t *testing.T) {
	inEachSemifield(t, func(w world) {
		for range 200 {
			c := tabulate(1+w.rng.IntN(6), 1, func(int, int) float64 {
				return []float64{ε, 0, 60, -120, 180}[w.rng.IntN(5)]
			}).Data
			c[len(c)-1] = 60
			c = w.vector(c)
			roots, factored := must(w.s.Roots(w.Context(), c)), c[len(c)-1:]
			for _, r := range roots {
				factored = must(w.s.PolyProduct(w.Context(), factored, []float64{r, w.s.One()}))
			}
			if !slices.IsSorted(roots) || len(roots) != len(c)-1 {
				w.Fatalf("%v has the roots %v", c, roots)
			}
			for x := -150.0; x <= 150; x += 10 {
				w.same("the factors", Matrix{Data: c},
					[]float64{w.s.PolyValue(factored, w.of(x))}, []float64{w.s.PolyValue(c, w.of(x))}, 1e-12)
			}
		}
	})
}
