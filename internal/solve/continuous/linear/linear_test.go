package linear

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/optima"
	"github.com/tropic-lang/tropic/internal/solve/expr"
	"github.com/tropic-lang/tropic/internal/solve/model"
	"github.com/tropic-lang/tropic/internal/solve/verify"
)

// drawing makes models of small whole numbers, so that ties are common. Unknown i is counted in units[i] from origin.
type drawing struct {
	*rand.Rand
	origin float64
	units  []float64
}

func (d drawing) plane() *expr.Expr {
	var dir expr.Linear
	shift := float64(d.IntN(9) - 4)
	for range 1 + d.IntN(3)*d.IntN(3) {
		i, coef := d.IntN(len(d.units)), float64(d.IntN(5)-2)
		dir, shift = expr.Combine(1, dir, coef*d.units[i], expr.Axis(i, 1)), shift-coef*d.origin
	}
	return expr.Plane(dir, shift)
}

// expr nests sums and maxima so deep.
func (d drawing) expr(depth int) *expr.Expr {
	if depth == 0 {
		if d.IntN(4) == 0 {
			return d.plane()
		}
		return expr.Absolute(d.plane())
	}
	parts := make([]*expr.Expr, 1+d.IntN(4))
	for i := range parts {
		parts[i] = expr.Scaled(d.expr(d.IntN(depth)), expr.Constant(float64(1+d.IntN(3))), 1)
	}
	if d.IntN(3) == 0 {
		return expr.Greatest(parts)
	}
	return expr.Total(parts)
}

func (d drawing) model() *model.Model {
	m := &model.Model{Dim: len(d.units)}
	for range 1 + d.IntN(3*m.Dim) {
		m.Terms = append(m.Terms, d.expr(d.IntN(4)))
	}
	if d.IntN(2) == 0 {
		m.Terms = []*expr.Expr{expr.Total(m.Terms)}
	}
	for range d.IntN(2 * m.Dim) {
		e := d.plane()
		switch d.IntN(8) {
		case 0:
			m.Constraints = append(m.Constraints, e, expr.Negated(e))
		case 1, 2:
			m.Constraints = append(m.Constraints, expr.Shifted(d.expr(2), expr.Constant(-float64(d.IntN(40))), 1))
		default:
			m.Constraints = append(m.Constraints, expr.Shifted(e, expr.Constant(-3), 1))
		}
	}
	return m
}

// checked returns an answer with its optima, or [model.ErrStalled] if anything in them is in doubt.
func checked(meter budget.Meter, s solver) (*model.Answer, *optima.Set, error) {
	answer, err := s.Solve(meter)
	if err != nil {
		return nil, nil, err
	}
	switch verdict, _ := verify.Answer(meter, s.Model, answer); {
	case verdict != verify.Sure:
		return nil, nil, model.ErrStalled
	case answer.Status != model.Optimal:
		return answer, &optima.Set{}, nil
	}
	set, err := answer.Detail.(model.Ranges).Optima(meter)
	if err == nil && set.IsBlurred() {
		err = model.ErrStalled
	}
	return answer, set, err
}

func TestListedRowsAgreeWithRowGeneration(t *testing.T) {
	t.Run("listed", func(t *testing.T) { compareWithRowGeneration(t, newListed) })
	t.Run("factored", func(t *testing.T) { compareWithRowGeneration(t, newFactored) })
}

func compareWithRowGeneration(t *testing.T, start newEngine) {
	const draws = 200
	for _, scale := range []struct {
		origin float64
		orders int
	}{{0, 0}, {0, 6}, {1000, 1}} {
		seen, meter := map[model.Status]int{}, budget.Unlimited(t.Context())
		doubted := 0
		for seed := range uint64(draws) {
			r := rand.New(rand.NewPCG(seed, 3))
			d := drawing{r, scale.origin, make([]float64, 2+r.IntN(16))}
			for i := range d.units {
				d.units[i] = math.Pow10(r.IntN(2*scale.orders+1) - scale.orders)
			}
			m := d.model()
			got, gotSet, err := checked(meter, solver{Model: m, start: start})
			want, wantSet, otherErr := checked(meter, solver{Model: m, start: newGenerated})
			switch {
			case errors.Is(err, model.ErrStalled):
				doubted++
				continue
			case err != nil:
				t.Fatal(err)
			case otherErr != nil:
				continue
			}
			seen[got.Status]++
			near := func(a, b float64) bool { return a == b || math.Abs(a-b) <= 1e-7*math.Abs(b) }
			isSameSet := slices.EqualFunc(gotSet.Lower, wantSet.Lower, near) &&
				slices.EqualFunc(gotSet.Upper, wantSet.Upper, near)
			if got.Status != want.Status || !near(got.Value, want.Value) || !isSameSet {
				t.Fatalf("%+v, seed %d: %s %v %+v, want %s %v %+v",
					scale, seed, got.Status, got.Value, gotSet, want.Status, want.Value, wantSet)
			}
		}
		if len(seen) != 3 || doubted > draws/50 {
			t.Errorf("%+v: %d answers were in doubt, and the others were %v", scale, doubted, seen)
		}
	}
}

func TestIndexedBreakpointsGiveTheEvaluatorsTangents(t *testing.T) {
	meter := budget.Unlimited(t.Context())
	for seed := range uint64(60) {
		r := rand.New(rand.NewPCG(seed, 4))
		n, origin := 64+r.IntN(500), []float64{0, 5e6}[seed%2]
		points, weights := make([]float64, 2*n), make([]float64, n)
		for j := range n {
			points[2*j], points[2*j+1] = origin+float64(r.IntN(9)), origin+8*r.Float64()
			weights[j] = float64(r.IntN(4)) / 3
		}
		distances := expr.Weighted(expr.Rectilinear, points, weights, weights)
		sum := expr.Total([]*expr.Expr{distances, expr.Absolute(expr.Var(1))})
		s, err := newIndexedSum(budget.NewLedger(meter), sum)
		if err != nil || len(s.indexes) != 2 {
			t.Fatalf("seed %d: %+v, %v", seed, s, err)
		}
		ev := expr.NewEvaluator(meter, 2)
		for range 40 {
			ev.X[0] = origin + float64(r.IntN(12)) - 1.5*float64(r.IntN(2))
			ev.X[1] = origin + 12*r.Float64() - 2
			ev.Far = r.IntN(8) == 0
			if ev.Far {
				ev.X[0], ev.X[1] = r.NormFloat64(), r.NormFloat64()
			}
			got, want := s.tangent(meter, ev), ev.Tangent(sum, 0)
			slopeError := expr.Combine(1, got.Dir, -1, want.Dir).Norm()
			constError := math.Abs(got.Const - want.Const)
			if slopeError > 1e-12 || constError > 1e-15*want.Size || math.Abs(got.Size/want.Size-1) > 1e-9 {
				t.Fatalf("seed %d, at %v: %+v, want %+v", seed, ev.X, got, want)
			}
		}
	}
}
