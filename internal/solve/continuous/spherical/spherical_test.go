package spherical

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/solve/expr"
	"github.com/tropic-lang/tropic/internal/solve/model"
	"github.com/tropic-lang/tropic/internal/solve/search"
)

var free = budget.Unlimited(context.Background())

func haversine(p, q place) float64 {
	north, east := math.Sin((p[0]-q[0])*radian/2), math.Sin((p[1]-q[1])*radian/2)
	return 2 * earth * math.Asin(min(math.Sqrt(north*north+math.Cos(p[0]*radian)*math.Cos(q[0]*radian)*east*east), 1))
}

func distances(places ...place) *expr.Expr {
	var pairs []float64
	for _, p := range places {
		pairs = append(pairs, p[:]...)
	}
	return expr.Distance(expr.GreatCircle, []*expr.Expr{expr.Var(0), expr.Var(1)}, pairs, len(places))
}

func within(km float64, p place) *expr.Expr { return expr.Shifted(distances(p), expr.Constant(-km), 1) }

// scattered returns places on the given share of the latitudes and longitudes.
func scattered(seed uint64, n int, share float64) (places []place) {
	random := rand.New(rand.NewPCG(seed, 1))
	for range n {
		places = append(places, place{share * (180*random.Float64() - 90), share * (360*random.Float64() - 180)})
	}
	return places
}

func centre(places []place) *model.Model {
	return &model.Model{Dim: 2, Terms: []*expr.Expr{distances(places...)}}
}

func median(places []place) *model.Model {
	return &model.Model{Dim: 2, Terms: []*expr.Expr{expr.Total([]*expr.Expr{distances(places...)})}}
}

func solve(meter budget.Meter, m *model.Model) (*model.Answer, error) {
	solver, err := Recognize(meter, m)
	if err != nil {
		return nil, err
	}
	return solver.Solve(meter)
}

func solved(t *testing.T, m *model.Model, want model.Status) *model.Answer {
	t.Helper()
	answer, err := solve(free, m)
	if err != nil {
		t.Fatal(err)
	}
	if answer.Status != want {
		t.Fatalf("the status is %s, want %s", answer.Status, want)
	}
	return answer
}

func TestNoPlaceOnAGridIsBetter(t *testing.T) {
	proofs := map[string]int{}
	for trial := range 24 {
		places := scattered(uint64(trial), []int{1, 2, 7, 60}[trial%4], []float64{1, 0.2, 1e-5}[trial%3])
		m := centre(places)
		combine := math.Max
		if trial >= 12 {
			m = median(places)
			combine = func(a, b float64) float64 { return a + b }
		}
		objective := func(at place) (value float64) {
			for _, p := range places {
				value = combine(value, haversine(at, p))
			}
			return value
		}
		answer := solved(t, m, model.Optimal)
		proofs[answer.How]++
		found := place(answer.Point)
		tolerance := 1e-8*answer.Value + 1e-9
		if got := objective(found); math.Abs(got-answer.Value) > tolerance {
			t.Errorf("trial %d: the value is %v, but its place gives %v", trial, answer.Value, got)
		}
		for i := -15.0; i <= 15; i++ {
			for k := -15.0; k <= 15; k++ {
				for _, at := range []place{{6 * i, 12 * k}, {found[0] + i*1e-4, found[1] + k*1e-4}} {
					if value := objective(at); value < answer.Value-tolerance {
						t.Fatalf("trial %d: %v gives %v, below the minimum %v", trial, at, value, answer.Value)
					}
				}
			}
		}
	}
	if proofs[howByDescent] == 0 || proofs[howByCells] == 0 {
		t.Errorf("one kind of proof was never used: %v", proofs)
	}
}

func TestCapsAgainstTheDistanceBetweenThem(t *testing.T) {
	a, b := place{10, 170}, place{-20, -150}
	apart := haversine(a, b)
	m := centre([]place{a})
	m.Constraints = []*expr.Expr{within(1000, b)}
	if got := solved(t, m, model.Optimal).Value; math.Abs(got-(apart-1000)) > 1e-6 {
		t.Errorf("the cap is %v km away, want %v", got, apart-1000)
	}
	m.Constraints = append(m.Constraints, within(2000, a))
	answer := solved(t, m, model.Infeasible)
	shortfall, err := answer.Detail.(model.Measurer).Shortfall(free, answer.Conflict)
	if want := (apart - 3000) / 2; err != nil || len(answer.Conflict) != 2 || math.Abs(shortfall-want) > 1e-6 {
		t.Errorf("the conflict is %v, short by %v (%v); want both caps and %v", answer.Conflict, shortfall, err, want)
	}
}

// rationed is a meter that ends its context after so many steps.
type rationed struct {
	budget.Meter
	end          func()
	steps, limit int
}

func ration(t *testing.T, limit int) *rationed {
	ctx, end := context.WithCancel(t.Context())
	return &rationed{Meter: budget.Unlimited(ctx), end: end, limit: limit}
}

func (m *rationed) Work(ops int) error {
	m.steps += ops
	if m.steps > m.limit {
		m.end()
	}
	return m.Meter.Work(ops)
}

func TestAnInterruptedSearchTellsItsBound(t *testing.T) {
	m := median(scattered(1, 40, 1))
	whole := ration(t, math.MaxInt)
	answer, err := solve(whole, m)
	if err != nil {
		t.Fatal(err)
	}
	last := search.Standing{Value: math.Inf(1), Bound: math.Inf(-1)}
	for tenths := range 10 {
		_, err := solve(ration(t, whole.steps*tenths/10), m)
		stopped, is := errors.AsType[*search.Interrupted](err)
		if !is {
			t.Fatalf("after %d tenths of the work the error is %v", tenths, err)
		}
		isAround := stopped.Bound <= answer.Value+1e-6 && answer.Value <= stopped.Value+1e-6
		if !isAround || stopped.Bound < last.Bound {
			t.Errorf("%+v follows %+v, for a minimum of %v", stopped.Standing, last, answer.Value)
		}
		last = stopped.Standing
	}
	if last.Value-last.Bound > answer.Value/10 {
		t.Errorf("near its end the search stands at %+v, for a minimum of %v", last, answer.Value)
	}
}

// A time that is over at once must stop even the first descent, which alone would solve this model.
func TestSecondsStopTheFirstDescent(t *testing.T) {
	m := median(scattered(2, 1000, 0.1))
	m.Seconds = 1e-9
	if bound := solved(t, m, model.Unknown).Bound; !math.IsInf(bound, -1) {
		t.Errorf("the bound is %v, though nothing was proved", bound)
	}
}

func TestALimitedSearchKeepsThePlacesOfItsFirstDescent(t *testing.T) {
	places := scattered(2, 1000, 0.1)
	m := median(places)
	m.Seconds = 1e6
	whole := ration(t, math.MaxInt)
	if _, err := solve(whole, m); err != nil {
		t.Fatal(err)
	}
	_, err := solve(ration(t, whole.steps/2), m)
	stopped, is := errors.AsType[*search.Interrupted](err)
	if !is || !stopped.HasIncumbent() {
		t.Fatalf("half-way there is no incumbent: %v", err)
	}
	want := 0.0
	for _, p := range places {
		want += haversine(p, place(stopped.Point))
	}
	if math.Abs(stopped.Value-want) > 1e-9*want {
		t.Errorf("the incumbent has the value %v, want %v", stopped.Value, want)
	}
}

func TestCompilingStopsWithItsRun(t *testing.T) {
	places := scattered(3, 5000, 1)
	for _, m := range []*model.Model{centre(places), median(places)} {
		meter := ration(t, 0)
		_, err := search.Do(meter, search.Limits{}, func(run *search.Run) error {
			_, err := newTree(&problem{Model: m}, run).compile()
			return err
		})
		if !errors.Is(err, context.Canceled) || meter.steps > 2*len(places) {
			t.Errorf("compiling ended with %v after %d steps", err, meter.steps)
		}
	}
}

func TestAGapStopsTheSearchAroundTheOptimum(t *testing.T) {
	m := centre(scattered(4, 100, 1))
	least := solved(t, m, model.Optimal).Value
	m.Gap = 0.05
	answer := solved(t, m, model.Feasible)
	if answer.Bound > least || answer.Value < least-1e-6 || answer.Value-answer.Bound > m.Gap*answer.Bound {
		t.Errorf("the value is %v and the bound %v, around a minimum of %v", answer.Value, answer.Bound, least)
	}
}
