package expr

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tropic-lang/tropic/internal/base/budget"
)

// twin is an expression beside the plain Go function that it should be.
type twin struct {
	*Expr
	at func(x []float64, j int) float64
}

// maker draws expressions in two unknowns with n entries, from small numbers times unit.
type maker struct {
	*rand.Rand
	n    int
	unit float64
}

func (m maker) numbers(count, lo, hi int, unit float64) []float64 {
	v := make([]float64, count)
	for i := range v {
		v[i] = unit * float64(lo+m.IntN(hi-lo+1))
	}
	return v
}

func (m maker) affine() twin {
	c, shift := m.numbers(2, -2, 2, 1), m.numbers(m.n, -5, 5, m.unit)
	e := Shifted(Plane(Combine(c[0], Axis(0, 1), c[1], Axis(1, 1)), 0), Values(shift), m.n)
	return twin{e, func(x []float64, j int) float64 { return c[0]*x[0] + c[1]*x[1] + shift[j] }}
}

func (m maker) distance(metric Metric, norm func(dx, dy float64) float64) twin {
	p := m.numbers(2*m.n, -5, 5, m.unit)
	return twin{Distance(metric, []*Expr{Var(0), Var(1)}, p, m.n), func(x []float64, j int) float64 {
		return norm(math.Abs(x[0]-p[2*j]), math.Abs(x[1]-p[2*j+1]))
	}}
}

func plus(a, b float64) float64 { return a + b }

func (m maker) reduced(a twin, reduce func([]*Expr) *Expr, join func(a, b float64) float64) twin {
	return twin{Shifted(reduce([]*Expr{a.Expr}), Constant(0), m.n), func(x []float64, _ int) float64 {
		v := a.at(x, 0)
		for j := 1; j < m.n; j++ {
			v = join(v, a.at(x, j))
		}
		return v
	}}
}

func (m maker) leaf() twin {
	a := m.affine()
	switch m.IntN(4) {
	case 0:
		return m.distance(Chebyshev, math.Max)
	case 1:
		return m.distance(Rectilinear, plus)
	case 2:
		return twin{Absolute(a.Expr), func(x []float64, j int) float64 { return math.Abs(a.at(x, j)) }}
	}
	return a
}

func (m maker) expr(depth int) twin {
	if depth == 0 {
		return m.leaf()
	}
	a, b, w := m.expr(depth-1), m.expr(m.IntN(depth)), m.numbers(m.n, 0, 3, 1)
	switch m.IntN(5) {
	case 0:
		return twin{Add(a.Expr, b.Expr), func(x []float64, j int) float64 { return a.at(x, j) + b.at(x, j) }}
	case 1:
		return twin{Greater(a.Expr, b.Expr), func(x []float64, j int) float64 { return max(a.at(x, j), b.at(x, j)) }}
	case 2:
		return m.reduced(a, Greatest, math.Max)
	case 3:
		return m.reduced(a, Total, plus)
	}
	return twin{Scaled(a.Expr, Values(w), m.n), func(x []float64, j int) float64 { return w[j] * a.at(x, j) }}
}

// expectation fails the test unless got is want, up to rounding.
type expectation = func(what string, got, want float64)

// forRandomExprs calls check with seeded expressions at three scales, and an evaluator at a random point.
func forRandomExprs(t *testing.T, check func(m maker, e twin, ev *Evaluator, expect expectation)) {
	t.Helper()
	for seed := range uint64(1200) {
		m := maker{rand.New(rand.NewPCG(seed, 1)), 1 + int(seed%4), []float64{1, 1e-9, 1e12 / 7}[seed%3]}
		e, ev := m.expr(m.IntN(3)), NewEvaluator(budget.Unlimited(t.Context()), 2)
		copy(ev.X, m.numbers(2, -12, 12, m.unit/2))
		check(m, e, ev, func(what string, got, want float64) {
			if !(math.Abs(got-want) <= 1e-10*m.unit) {
				t.Fatalf("seed %d: %s is %v, want %v", seed, what, got, want)
			}
		})
	}
}

func TestValuesSurviveSlicingAndMerging(t *testing.T) {
	forRandomExprs(t, func(m maker, e twin, ev *Evaluator, expect expectation) {
		var builder Builder
		for j := range m.n {
			expect("an entry", ev.At(e.Expr, j), e.at(ev.X, j))
			builder.Append(e.Entry(j))
		}
		var merged []float64
		for _, part := range builder.Parts() {
			ev.Scan(part, func(_ int, values []float64) { merged = append(merged, values...) })
		}
		for j := range m.n {
			expect("a merged entry", merged[j], e.at(ev.X, j))
		}
	})
}

func TestTangentsTouchFromBelow(t *testing.T) {
	forRandomExprs(t, func(m maker, e twin, ev *Evaluator, expect expectation) {
		j, elsewhere := m.IntN(m.n), m.numbers(2, -20, 20, m.unit)
		piece := ev.Tangent(e.Expr, j)
		expect("the tangent at its point", piece.Dir.Dot(ev.X)+piece.Const, e.at(ev.X, j))
		expect("its excess elsewhere", max(0, piece.Dir.Dot(elsewhere)+piece.Const-e.at(elsewhere, j)), 0)
	})
}

func TestPiecesHaveTheExpressionAsTheirMaximum(t *testing.T) {
	expanded := 0
	forRandomExprs(t, func(m maker, e twin, ev *Evaluator, expect expectation) {
		// Sums of maxima multiply out.
		if e.Depth() > 3 {
			return
		}
		j := m.IntN(m.n)
		pieces, outcome, err := Pieces(budget.Unlimited(t.Context()), nil, e.Entry(j))
		if outcome != Expanded || err != nil {
			return
		}
		greatest := math.Inf(-1)
		for _, p := range pieces {
			for k := range p.Len {
				v := p.Dir.Dot(ev.X) + p.Offsets[0].At(k) + p.Offsets[1].At(k)
				if p.TwoSided {
					v = math.Abs(v)
				}
				greatest = max(greatest, p.Scale.At(k)*v+p.Shift.At(k))
			}
		}
		expanded++
		expect("the greatest piece", greatest, e.at(ev.X, j))
	})
	if expanded < 800 {
		t.Errorf("only %d expressions expanded", expanded)
	}
}

func TestHandSpelledDistancesAreRaised(t *testing.T) {
	xs, ys, w := []float64{0, 10, 4}, []float64{0, 2, 9}, Values([]float64{1, 2, 3})
	dx, dy := Shifted(Var(0), Values(xs).Times(-1), 3), Shifted(Var(1), Values(ys).Times(-1), 3)
	for name, c := range map[string]struct {
		e      *Expr
		metric Metric
	}{
		"a node":        {Distance(Rectilinear, []*Expr{Var(0), Var(1)}, []float64{0, 0, 10, 2, 4, 9}, 3), Rectilinear},
		"a sum":         {Add(Absolute(dx), Absolute(dy)), Rectilinear},
		"a max":         {Greater(Absolute(dx), Absolute(dy)), Chebyshev},
		"four affines":  {Envelope([]*Expr{dx, dy, Negated(dx), Negated(dy)}), Chebyshev},
		"turned by 45°": {Greater(Absolute(Add(dx, dy)), Absolute(Add(dx, Negated(dy)))), Chebyshev},
	} {
		found := Distances([]*Expr{Scaled(c.e, w, 3)}, 0, 1)
		if len(found) != 1 || found[0].Kind != c.metric || found[0].Len != 3 {
			t.Fatalf("%s: found %+v", name, found)
		}
		for j := range 3 {
			if p := found[0].Point(j); !slices.Equal(p[:], []float64{xs[j], ys[j]}) || found[0].Scale.At(j) != w.At(j) {
				t.Errorf("%s: point %d is %v with the weight %v", name, j, p, found[0].Scale.At(j))
			}
		}
	}
}
