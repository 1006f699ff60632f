package lower

import (
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/solve/expr"
)

const dim = 3

// draw returns nested sums and maxima of small whole numbers, with their value at x in plain Go.
func draw(r *rand.Rand, depth int, x []float64) (*expr.Expr, float64) {
	if depth == 0 {
		i := r.IntN(dim)
		slope, shift := float64(r.IntN(4))*2-3, float64(r.IntN(9)-4)
		plane := expr.Plane(expr.Axis(i, slope), shift)
		if r.IntN(3) == 0 {
			return plane, slope*x[i] + shift
		}
		return expr.Absolute(plane), math.Abs(slope*x[i] + shift)
	}
	var parts []*expr.Expr
	sum, greatest := 0.0, math.Inf(-1)
	for range 1 + r.IntN(4) {
		part, value := draw(r, r.IntN(depth), x)
		weight := float64(r.IntN(4))
		parts = append(parts, expr.Scaled(part, expr.Constant(weight), 1))
		sum += weight * value
		greatest = max(greatest, weight*value)
	}
	if r.IntN(2) == 0 {
		return expr.Greatest(parts), greatest
	}
	return expr.Total(parts), sum
}

// leastValues lowers e, and returns the least that the rows allow each entry to be at x, with the number of rows.
func leastValues(t *testing.T, e *expr.Expr, x []float64) (values []float64, rows int) {
	t.Helper()
	z := append([]float64(nil), x...)
	at := func(piece expr.Tangent) float64 {
		rows++
		for _, c := range piece.Dir {
			if c.Var >= len(x) && c.Value < 0 {
				t.Fatalf("it would pay to raise the epigraph variable %d in %+v", c.Var, piece)
			}
		}
		return piece.Dir.Dot(z) + piece.Const
	}
	l := New(budget.NewLedger(budget.Unlimited(t.Context())), len(x), func(variable int, piece expr.Tangent) error {
		if variable == len(z) {
			z = append(z, math.Inf(-1))
		}
		z[variable] = max(z[variable], at(piece))
		return nil
	})
	for j := range e.Len {
		value := math.Inf(-1)
		err := l.Entry(e, j, func(piece expr.Tangent) error {
			value = max(value, at(piece))
			return nil
		})
		if err != nil {
			t.Fatal(err)
		}
		values = append(values, value)
	}
	if l.Variables != len(z) {
		t.Fatalf("%d variables were counted, and %d defined", l.Variables, len(z))
	}
	return values, rows
}

func TestTheRowsAllowExactlyTheExpressionsValue(t *testing.T) {
	for seed := range uint64(2000) {
		r := rand.New(rand.NewPCG(seed, 1))
		x := make([]float64, dim)
		for i := range x {
			x[i] = float64(r.IntN(11) - 5)
		}
		e, want := draw(r, r.IntN(5), x)
		if got, _ := leastValues(t, e, x); got[0] != want {
			t.Fatalf("seed %d: %v, want %v", seed, got[0], want)
		}
	}
}

func TestABatchOfDistancesTakesAFewRowsEach(t *testing.T) {
	points := []float64{0, 0, 4, -1, -3, 7}
	weights, addends := []float64{1, 2, 3}, []float64{0, 10, math.Inf(-1)}
	got, rows := leastValues(t, expr.Weighted(expr.Rectilinear, points, weights, addends), []float64{1, 2})
	if got[0] != 3 || got[1] != 22 || !math.IsInf(got[2], -1) || rows > 5*len(weights) {
		t.Errorf("%v in %d rows", got, rows)
	}
}

func TestTheCallersErrorIsReturned(t *testing.T) {
	errFull := errors.New("full")
	l := New(budget.NewLedger(budget.Unlimited(t.Context())), 2, func(int, expr.Tangent) error { return errFull })
	sum := expr.Total([]*expr.Expr{expr.Absolute(expr.Var(0)), expr.Absolute(expr.Var(1))})
	if err := l.Entry(sum, 0, func(expr.Tangent) error { return nil }); !errors.Is(err, errFull) {
		t.Errorf("got %v", err)
	}
}
