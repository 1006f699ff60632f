package location_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tropic-lang/tropic/runtime/location"
	"github.com/tropic-lang/tropic/runtime/semifield"
)

func near(a, b float64) bool { return math.Abs(a-b) <= 1e-9*max(1, math.Abs(b)) }

func mustSolve(t *testing.T, p location.Problem) *location.Solution {
	t.Helper()
	best, err := location.Solve(t.Context(), p)
	if err != nil {
		t.Fatalf("%+v: %v", p, err)
	}
	return best
}

func dot(a, b []float64) (sum float64) {
	for i := range a {
		sum += a[i] * b[i]
	}
	return sum
}

// measure returns the objective at x, and the most by which x breaks a constraint.
func measure(p location.Problem, x []float64) (cost, breach float64) {
	cost = math.Inf(-1)
	for j, point := range p.Points {
		distance := 0.0
		for i := range x {
			gap := math.Abs(x[i] - point[i])
			if p.Metric == location.Rectilinear {
				distance += gap
			} else {
				distance = max(distance, gap)
			}
		}
		cost, breach = max(cost, p.Weights[j]*distance+p.Addends[j]), max(breach, distance-p.Caps[j])
	}
	for i := range p.Lower {
		breach = max(breach, p.Lower[i]-x[i], x[i]-p.Upper[i])
	}
	for _, half := range p.HalfSpaces {
		breach = max(breach, dot(half.Normal, x)-half.Bound)
	}
	return cost, breach
}

func checkPoint(t *testing.T, p location.Problem, best *location.Solution, x []float64) {
	t.Helper()
	if cost, breach := measure(p, x); !near(cost, best.Value) || breach > 1e-9 || !best.Contains(x) {
		t.Fatalf("%+v: %v costs %v with a breach of %v, but should be an optimum of %+v", p, x, cost, breach, best)
	}
	for i := range x {
		if x[i] < best.Lower[i]-1e-9 || x[i] > best.Upper[i]+1e-9 {
			t.Fatalf("%+v: the optimum %v is outside the ranges of %+v", p, x, best)
		}
	}
}

// loosened returns the problem with each constraint's bound moved out, and each addend raised, by its amount.
func loosened(p location.Problem, amount func(location.Item) float64) location.Problem {
	move := func(values []float64, kind location.Kind, sign float64) []float64 {
		values = slices.Clone(values)
		for i := range values {
			values[i] += sign * amount(location.Item{Kind: kind, Index: i})
		}
		return values
	}
	p.Addends, p.Caps = move(p.Addends, location.Term, 1), move(p.Caps, location.Cap, 1)
	p.Lower, p.Upper = move(p.Lower, location.LowerBound, -1), move(p.Upper, location.UpperBound, 1)
	p.HalfSpaces = slices.Clone(p.HalfSpaces)
	for k := range p.HalfSpaces {
		p.HalfSpaces[k].Bound += amount(location.Item{Kind: location.Side, Index: k})
	}
	return p
}

func checkOptimum(t *testing.T, p location.Problem, best *location.Solution) {
	t.Helper()
	checkPoint(t, p, best, best.Point)
	for _, v := range best.Vertices {
		checkPoint(t, p, best, v[:])
	}
	beyond := slices.Clone(best.Point)
	beyond[0] = best.Upper[0] + 1e-6
	if best.Contains(beyond) {
		t.Fatalf("%+v: contains %v", p, beyond)
	}
	// Valid duals give a tangent to the convex value function, whichever way each bound moves.
	for _, b := range best.Binding {
		for _, step := range []float64{-0.01, 0.01} {
			moved := mustSolve(t, loosened(p, func(item location.Item) float64 {
				if item == b.Item {
					return step
				}
				return 0
			}))
			if moved.Status == location.Optimal && moved.Value < best.Value+step*b.Price-1e-9 {
				t.Fatalf("%+v: moving %+v by %v gives %v from %v", p, b, step, moved.Value, best.Value)
			}
		}
	}
}

func checkFamily(t *testing.T, r *rand.Rand, p location.Problem, best *location.Solution) {
	t.Helper()
	family, err := best.Family(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	u, x := make([]float64, len(best.Point)), make([]float64, len(best.Point))
	for range 5 {
		for i := range u {
			u[i] = family.Lower[i] + float64(r.IntN(3))/2*(family.Upper[i]-family.Lower[i])
		}
		y, err := semifield.MaxPlus.Apply(t.Context(), family.Star, u)
		if err != nil {
			t.Fatal(err)
		}
		for i := range x {
			x[i] = dot(family.Map.Row(i), y)
		}
		checkPoint(t, p, best, x)
	}
}

func checkConflict(t *testing.T, p location.Problem, best *location.Solution) {
	t.Helper()
	feasible := func(dropped location.Item, slack float64) bool {
		return mustSolve(t, loosened(p, func(item location.Item) float64 {
			if item.Kind == location.Term {
				return 0
			}
			if item == dropped || !slices.Contains(best.Conflict, item) {
				return math.Inf(1)
			}
			return slack
		})).Status == location.Optimal
	}
	if feasible(location.Item{}, best.Shortfall-1e-6) || !feasible(location.Item{}, best.Shortfall+1e-9) {
		t.Fatalf("%+v: the shortfall of %v is not %v", p, best.Conflict, best.Shortfall)
	}
	for _, item := range best.Conflict {
		if !feasible(item, 0) {
			t.Fatalf("%+v: %v still conflicts without %v", p, best.Conflict, item)
		}
	}
}

func TestAnyHalfSpacesInAnyDimension(t *testing.T) {
	r, linear := rand.New(rand.NewPCG(3, 4)), 0
	for range 600 {
		n := 2 + r.IntN(4)
		q := randomPaper(r, n)
		p := location.Problem{
			Metric: location.Metric(r.IntN(2)),
			Points: q.p, Weights: q.w, Addends: q.h, Caps: q.d, Lower: q.f, Upper: q.g,
		}
		for range r.IntN(5) {
			half := location.HalfSpace{Normal: integers(r, n, -3, 3), Bound: float64(r.IntN(40) - 20)}
			p.HalfSpaces = append(p.HalfSpaces, half)
		}
		best := mustSolve(t, p)
		if best.Status == location.Infeasible {
			checkConflict(t, p, best)
			continue
		}
		checkOptimum(t, p, best)
		if best.Method == location.MethodLinear {
			linear++
			if _, err := best.Family(t.Context()); !errors.Is(err, location.ErrNoFamily) {
				t.Fatalf("family of the linear method: %v", err)
			}
		}
	}
	if linear < 100 {
		t.Errorf("only %d problems were solved by the linear method", linear)
	}
}

func TestDiagonalStripsAreBoundsOnARotatedCoordinate(t *testing.T) {
	for _, c := range []float64{1, -1} {
		best := mustSolve(t, location.Problem{
			Metric: location.Rectilinear, Points: [][]float64{{0, 0}},
			HalfSpaces: location.Between(4, []float64{c, -1}, 9),
		})
		if best.Method != location.MethodRectilinear || best.Value != 4 || len(best.Vertices) != 2 {
			t.Errorf("c = %v: got %+v", c, best)
		}
	}
}

func TestInvalidProblems(t *testing.T) {
	two := [][]float64{{0, 0}, {1, 1}}
	for name, p := range map[string]location.Problem{
		"no points":       {},
		"ragged":          {Points: [][]float64{{0, 0}, {1}}},
		"infinite point":  {Points: [][]float64{{math.Inf(1)}}},
		"negative weight": {Points: two, Weights: []float64{1, -1}},
		"short addends":   {Points: two, Addends: []float64{1}},
		"NaN cap":         {Points: two, Caps: []float64{1, math.NaN()}},
		"short normal":    {Points: two, HalfSpaces: []location.HalfSpace{{Normal: []float64{1}}}},
		"unknown metric":  {Points: two, Metric: 7},
	} {
		if _, err := location.Solve(t.Context(), p); !errors.Is(err, location.ErrInvalid) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestCancellation(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err := location.Solve(ctx, location.Problem{Points: [][]float64{{0}, {1}}})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
