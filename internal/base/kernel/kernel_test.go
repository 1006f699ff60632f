package kernel

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"
)

var opNames = []string{"maxplus", "minplus", "maxtimes", "mintimes", "maxmin", "minmax"}

// unchosen holds the units that this processor can run but does not use.
var unchosen []*unit

// supportedUnits lists the units that this processor can run.
func supportedUnits() (units []*unit) {
	for u := fastest; u != nil; u = u.narrower {
		units = append(units, u)
	}
	return append(units, unchosen...)
}

// forEachUnit runs a subtest for each Op on each unit that the processor has.
func forEachUnit(t *testing.T, test func(t *testing.T, u *unit, op Op, rng *rand.Rand)) {
	for _, u := range supportedUnits() {
		for op, name := range opNames {
			t.Run(u.name+"/"+name, func(t *testing.T) { test(t, u, Op(op), rand.New(rand.NewPCG(1, uint64(op)))) })
		}
	}
}

// randomEntries mixes ordinary numbers with zeros, ties, zeros of both signs,
// and about one top element in every rarity entries.
func randomEntries(rng *rand.Rand, op Op, n, rarity int) []float64 {
	v := make([]float64, n)
	for i := range v {
		switch rare, common := rng.IntN(rarity+2), rng.IntN(4); {
		case rare == 0:
			v[i] = op.Top()
		case rare == 1:
			v[i] = math.Copysign(0, rng.Float64()-0.5)
		case common == 0:
			v[i] = op.Zero()
		case common == 1:
			v[i] = float64(1 + rng.IntN(3))
		default:
			v[i] = 4*rng.Float64() - 2
			if op == MaxTimes || op == MinTimes {
				v[i] += 2
			}
		}
	}
	return v
}

// randomView has gaps between its rows, where stray writes would show.
func randomView(rng *rand.Rand, op Op, rows, cols, rarity int) View {
	stride := cols + rng.IntN(3)
	return View{rows, cols, stride, randomEntries(rng, op, rows*stride, rarity)}
}

func clone(v View) View {
	v.Data = slices.Clone(v.Data)
	return v
}

// definedStep is sum ⊕ a ⊗ b with absorption spelled out.
func definedStep(op Op, sum, a, b float64) float64 {
	if a == op.Zero() || b == op.Zero() {
		return sum
	}
	t := a + b
	if op == MaxTimes || op == MinTimes {
		t = a * b
	}
	if op == MaxMin || op == MinMax {
		t = b
		if op.Above(b, a) {
			t = a
		}
	}
	if op.Above(t, sum) {
		return t
	}
	return sum
}

func requireSameBits(t *testing.T, what string, got, want []float64) {
	t.Helper()
	for i := range want {
		if math.Float64bits(got[i]) != math.Float64bits(want[i]) {
			t.Fatalf("%s: entry %d is %v, want %v", what, i, got[i], want[i])
		}
	}
}

func TestVectorLoopsMatchTheDefinition(t *testing.T) {
	forEachUnit(t, func(t *testing.T, u *unit, op Op, rng *rand.Rand) {
		for trial := range 700 {
			n, rarity := trial%70, 3+trial/3
			x, y := randomEntries(rng, op, n, rarity), randomEntries(rng, op, n+9, rarity)
			a := randomEntries(rng, op, 1, 8)[0]
			sum, want := op.Zero(), slices.Clone(y)
			for j := range x {
				sum, want[j] = definedStep(op, sum, x[j], y[j]), definedStep(op, y[j], a, x[j])
			}
			requireSameBits(t, fmt.Sprint("dot of ", n), []float64{u.dot(op, x, y)}, []float64{sum + 0})
			u.axpy(op, y, a, x)
			requireSameBits(t, fmt.Sprint("axpy of ", n), y, want)
		}
	})
}

func TestFirstGainFindsEachPosition(t *testing.T) {
	forEachUnit(t, func(t *testing.T, u *unit, op Op, rng *rand.Rand) {
		for n := range 40 {
			for want := range n + 1 {
				x, y := randomEntries(rng, op, n, 5), randomEntries(rng, op, n, 5)
				a := randomEntries(rng, op, 1, 5)[0]
				plainAxpy(MaxPlus, y[:want], a, x[:want])
				if want < n {
					x[want], y[want] = 1, math.Inf(-1)
				}
				if math.IsInf(a, -1) {
					want = n
				}
				if got := u.firstGain(y, a, x); got != want {
					t.Fatalf("firstGain(%v, %v, %v) = %d, want %d", y, a, x, got, want)
				}
			}
		}
	})
}

func TestFirstBelowFindsEachPosition(t *testing.T) {
	forEachUnit(t, func(t *testing.T, u *unit, op Op, rng *rand.Rand) {
		least, bad := math.Inf(-1), math.NaN()
		if op == MaxTimes || op == MinTimes {
			least, bad = 0, -1e-300
		}
		for n := range 40 {
			for want := range n + 1 {
				x := randomEntries(rng, op, n+1, 5)
				x[want+rng.IntN(n+1-want)], x[want] = bad, bad
				if got := u.firstBelow(least, x[:n]); got != want {
					t.Fatalf("firstBelow(%v, %v) = %d, want %d", least, x[:n], got, want)
				}
			}
		}
	})
}

func TestTileMatchesThePlainLoop(t *testing.T) {
	forEachUnit(t, func(t *testing.T, u *unit, op Op, rng *rand.Rand) {
		for trial := range 200 {
			depth, rarity := 1+trial%20, 2+trial
			a, c := randomView(rng, op, tileRows, depth, rarity), randomView(rng, op, tileRows, u.width, rarity)
			b, want := Dense(depth, u.width, randomEntries(rng, op, depth*u.width, rarity)), clone(c)
			plainProduct(&product{op: op, c: want, a: a, b: b})
			u.tile(op, c.Data, c.Stride, a.Data, a.Stride, b.Data)
			requireSameBits(t, fmt.Sprint("depth ", depth), c.Data, want.Data)
		}
	})
}

func TestProductMatchesTheDefinition(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(5))
	forEachUnit(t, func(t *testing.T, u *unit, op Op, rng *rand.Rand) {
		shapes := [][3]int{
			{0, 3, 3}, {3, 0, 3}, {3, 3, 0}, {7, 300, 17}, {6, 513, 143}, {6, 256, 271}, {1543, 2, 33}, {131, 127, 133},
			{1, 300, 40}, {5, 3, 4100}, {3, 4100, 1}, {1600, 5, 3}, {40, 1, 300}, {40, 0, 300}, {37, 2, 2100},
		}
		for range 60 {
			shapes = append(shapes, [3]int{1 + rng.IntN(30), 1 + rng.IntN(30), 1 + rng.IntN(80)})
		}
		for trial, shape := range shapes {
			m, depth, n := shape[0], shape[1], shape[2]
			rarity := 5 + 10*depth
			a, b := randomView(rng, op, m, depth, rarity), randomView(rng, op, depth, n, rarity)
			c := randomView(rng, op, m, n, rarity)
			want, overwrite := clone(c), (trial+int(op))%2 == 0
			if overwrite {
				want.fill(op.Zero())
			}
			for i := range m {
				for k, aik := range a.row(i) {
					for j, bkj := range b.row(k) {
						want.row(i)[j] = definedStep(op, want.row(i)[j], aik, bkj)
					}
				}
			}
			if err := u.run(t.Context(), &product{op, c, a, b, overwrite}); err != nil {
				t.Fatal(err)
			}
			if n < u.width { // dot products drop the sign of a zero
				for i := range c.Data {
					c.Data[i], want.Data[i] = c.Data[i]+0, want.Data[i]+0
				}
			}
			requireSameBits(t, fmt.Sprint(shape), c.Data, want.Data)
		}
	})
}

// exactGraph has weights whose products are not rounded, and a few cycles above
// one if gains is set.
func exactGraph(rng *rand.Rand, op Op, n int, gains bool) View {
	m := Dense(n, n, make([]float64, n*n))
	for i := range m.Data {
		w := float64(rng.IntN(4))
		if gains && rng.IntN(8) == 0 {
			w = -3
		}
		if op == MaxPlus || op == MaxTimes {
			w = 0 - w
		}
		if op == MaxTimes || op == MinTimes {
			w = math.Exp2(w)
		}
		m.Data[i] = w
		if rng.IntN(2*n) >= 3 {
			m.Data[i] = op.Zero()
		}
	}
	return m
}

// textbookClosure is Floyd–Warshall followed by the marking of divergent entries.
func textbookClosure(op Op, m View) {
	via := func(k int, loop float64) {
		for i := range m.Rows {
			row := m.row(i)
			toK := definedStep(op, op.Zero(), row[k], loop)
			for j, fromK := range m.row(k) {
				row[j] = definedStep(op, row[j], toK, fromK)
			}
		}
	}
	for k := range m.Rows {
		via(k, op.One())
	}
	for k := range m.Rows {
		if op.Above(m.row(k)[k], op.One()) {
			via(k, op.Top())
		}
	}
}

func TestCloseMatchesTheTextbook(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(3))
	forEachUnit(t, func(t *testing.T, u *unit, op Op, rng *rand.Rand) {
		for _, n := range []int{0, 1, 2, 5, 9, 17, 64, 65, 70, 128, 141, 197} {
			for _, gains := range []bool{false, true} {
				m := exactGraph(rng, op, n, gains)
				want := clone(m)
				textbookClosure(op, want)
				if err := u.close(t.Context(), op, m); err != nil {
					t.Fatal(err)
				}
				requireSameBits(t, fmt.Sprint("n = ", n), m.Data, want.Data)
			}
		}
	})
}

// Fewer workers make wider strips, in which the next pivots are no longer at the edge.
func TestAClosureIsTheSameInStripsOfAnyWidth(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	graph := exactGraph(rand.New(rand.NewPCG(4, 4)), MinPlus, widestStrip+pivotBlock-1, false)
	want := clone(graph)
	fastest.eliminate(MinPlus, want)
	for _, workers := range []int{1, 2, 3, 16} {
		runtime.GOMAXPROCS(workers)
		m := clone(graph)
		if err := Close(t.Context(), MinPlus, m); err != nil {
			t.Fatal(err)
		}
		requireSameBits(t, fmt.Sprint(workers, " workers"), m.Data, want.Data)
	}
}

func TestUnitsRoundAClosureAlike(t *testing.T) {
	forEachUnit(t, func(t *testing.T, u *unit, op Op, rng *rand.Rand) {
		m := exactGraph(rng, op, 99, false)
		for i := range m.Data {
			m.Data[i] *= 1 + rng.Float64()/64
		}
		want := clone(m)
		if err := errors.Join(plain.close(t.Context(), op, want), u.close(t.Context(), op, m)); err != nil {
			t.Fatal(err)
		}
		requireSameBits(t, "closure", m.Data, want.Data)
	})
}

func TestEveryMethodHeedsTheContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	blank := func(rows, cols int) View { return Dense(rows, cols, make([]float64, rows*cols)) }
	for _, shape := range [][2]int{{200, 200}, {1, 200}, {200, 1}} {
		m, n := shape[0], shape[1]
		if err := Multiply(ctx, MaxPlus, blank(m, n), blank(m, 200), blank(200, n)); !errors.Is(err, context.Canceled) {
			t.Errorf("a %d×%d product gave %v", m, n, err)
		}
	}
	if err := Close(ctx, MaxPlus, blank(200, 200)); !errors.Is(err, context.Canceled) {
		t.Errorf("the closure gave %v", err)
	}
}

func BenchmarkMultiply(b *testing.B) {
	const n = 1024
	for _, u := range supportedUnits() {
		for i, name := range opNames {
			b.Run(u.name+"/"+name, func(b *testing.B) {
				op, rng := Op(i), rand.New(rand.NewPCG(3, 3))
				x, c := Dense(n, n, make([]float64, n*n)), Dense(n, n, make([]float64, n*n))
				for i := range x.Data {
					x.Data[i] = rng.Float64()
				}
				for b.Loop() {
					if err := u.run(b.Context(), &product{op, c, x, x, true}); err != nil {
						b.Fatal(err)
					}
				}
				b.ReportMetric(n*n*n*float64(b.N)/b.Elapsed().Seconds(), "steps/s")
			})
		}
	}
}

func BenchmarkClose(b *testing.B) {
	const n = 1024
	rng, lengths, m := rand.New(rand.NewPCG(3, 3)), make([]float64, n*n), Dense(n, n, make([]float64, n*n))
	for i := range lengths {
		lengths[i] = rng.Float64()
	}
	for b.Loop() {
		copy(m.Data, lengths)
		if err := Close(b.Context(), MinPlus, m); err != nil {
			b.Fatal(err)
		}
	}
	b.ReportMetric(n*n*n*float64(b.N)/b.Elapsed().Seconds(), "steps/s")
}
