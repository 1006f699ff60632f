package symbolic

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/script/value"
	"github.com/tropic-lang/tropic/internal/solve/expr"
	"github.com/tropic-lang/tropic/internal/solve/model"
	"github.com/tropic-lang/tropic/runtime/semifield"
)

// fixture is a block with the unknown x[2].
type fixture struct {
	*testing.T
	*Block
	meter budget.Meter
	x     value.Value
}

func newFixture(t *testing.T, field semifield.Semifield) fixture {
	f := fixture{T: t, Block: NewBlock(field, false), meter: budget.Unlimited(t.Context())}
	f.x = f.must(f.Declare(f.meter, "x", value.VectorShape(2), model.Real))
	return f
}

func (f fixture) must(v value.Value, err error) value.Value {
	f.Helper()
	if err != nil {
		f.Fatal(err)
	}
	return v
}

func (f fixture) problem(objective value.Value) *Problem {
	f.Helper()
	f.must(objective, f.SetObjective(objective, expr.Origin{Line: 1}))
	p, err := f.Finish(f.meter)
	f.must(objective, err)
	return p
}

func (f fixture) objectiveAt(p *Problem, x ...float64) float64 {
	ev := expr.NewEvaluator(f.meter, 2)
	copy(ev.X, x)
	v, _, _ := ev.Greatest(p.Terms)
	return v
}

// The objective is x^- ⊗ A ⊗ x under a max semifield, and its inverse, which is the convex one, under a min semifield.
func TestTropicalFormsAgreeWithNumbersInEverySemifield(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	fields := []semifield.Semifield{semifield.MaxPlus, semifield.MinPlus, semifield.MaxTimes, semifield.MinTimes}
	for _, field := range fields {
		for range 50 {
			f, unit := newFixture(t, field), math.Pow(10, float64(r.IntN(19)-9))
			draw := func() float64 { return unit * (0.1 + r.Float64()) }
			a, x := []float64{draw(), draw(), draw(), draw()}, []float64{draw(), draw()}
			tropical := Tropical{f.meter, field}
			ax := f.must(tropical.Product(value.Shaping(value.MatrixShape(2, 2), a), f.x, value.VectorShape(2)))
			objective := f.must(tropical.Product(f.must(tropical.Conjugate(f.x)), ax, value.ScalarShape))
			read, sign := func(v float64) float64 { return v }, 1.0
			if readingOf(field) == logarithmic {
				read, unit = math.Log, 100
			}
			if isMin(field) {
				objective, sign = f.must(tropical.Conjugate(objective)), -1
			}
			want := math.Inf(-1)
			for at, entry := range a {
				want = max(want, sign*(read(entry)+read(x[at%2])-read(x[at/2])))
			}
			if got := f.objectiveAt(f.problem(objective), read(x[0]), read(x[1])); math.Abs(got-want) > 1e-14*unit {
				t.Fatalf("%v, A = %v, x = %v: got %v, want %v", field, a, x, got, want)
			}
		}
	}
}

func TestWhatIsNotConvexIsRefusedAtItsOperator(t *testing.T) {
	f := newFixture(t, semifield.MaxPlus)
	gaps := f.must(Abs(f.meter, f.x))
	errOf := func(_ any, err error) error { return err }
	for want, err := range map[string]error{
		"difference of two convex": errOf(Add(f.meter, gaps, gaps, true)),
		"product of unknowns":      errOf(Multiply(f.meter, f.x, gaps)),
		"weight -1 is negative":    errOf(Multiply(f.meter, gaps, value.VectorOf([]float64{1, -1}))),
		"unknowns of another":      errOf(Add(f.meter, f.x, newFixture(t, semifield.MaxPlus).x, false)),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

func TestALoopOfConstraintsBecomesOneBatchThatKeepsItsNames(t *testing.T) {
	f := newFixture(t, semifield.MaxPlus)
	statement, total := &Statement{Origin: expr.Origin{Line: 7, Text: "sum(x) <= j"}}, f.must(Sum(f.meter, f.x))
	for pass := 1; pass <= 100; pass++ {
		relation, err := AtMost(total, value.Int(pass))
		f.must(total, err)
		f.must(total, f.Require(f.meter, statement, pass, value.Of(relation)))
	}
	p := f.problem(total)
	if len(p.Constraints) != 1 || p.Constraints[0].Len != 100 {
		t.Fatalf("the constraints are in %d parts", len(p.Constraints))
	}
	want := Item{Name: "line 7", Index: 42, Indexed: true, Origin: statement.Origin}
	if got := p.Item(model.Ref{Constraint: true, Entry: 41}); got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
}
