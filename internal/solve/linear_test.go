package solve

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/optima"
	"github.com/tropic-lang/tropic/internal/solve/expr"
	"github.com/tropic-lang/tropic/internal/solve/model"
)

func uniform(r *rand.Rand, n int, origin, width float64) []float64 {
	v := make([]float64, n)
	for i := range v {
		v[i] = origin + width*r.Float64()
	}
	return v
}

func solveFully(tb testing.TB, stated *model.Model) (*Solution, *optima.Set) {
	tb.Helper()
	meter := budget.Unlimited(tb.Context())
	solution, err := Solve(meter, stated)
	if err != nil {
		tb.Fatal(err)
	}
	set, err := solution.Optima(meter)
	if err != nil {
		tb.Fatal(err)
	}
	return solution, set
}

func greatestDistance(points []float64, n int) *model.Model {
	distances := expr.Distance(expr.Rectilinear, unknowns(n), points, len(points)/n)
	return &model.Model{Dim: n, Terms: []*expr.Expr{distances}}
}

func sumOfDistances(points []float64, n int) *model.Model {
	return &model.Model{Dim: n, Terms: []*expr.Expr{expr.Total(greatestDistance(points, n).Terms)}}
}

func TestSumOfDistancesIsLeastBetweenTheMedians(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 6))
	for _, size := range [][2]int{{1, 2}, {2, 2}, {7, 3}, {40, 2}, {6, 30}, {2000, 2}, {2001, 4}} {
		for _, origin := range []float64{0, 5e6} {
			m, n := size[0], size[1]
			points := uniform(r, m*n, origin, 1000)
			_, set := solveFully(t, sumOfDistances(points, n))
			for i := range n {
				var column []float64
				for j := range m {
					column = append(column, points[j*n+i])
				}
				slices.Sort(column)
				if off := cmp.Or(set.Lower[i]-column[(m-1)/2], set.Upper[i]-column[m/2]); math.Abs(off) > 1e-5 {
					t.Errorf("%d points near %g, coordinate %d of %d: the range is off by %g", m, origin, i, n, off)
				}
			}
		}
	}
}

func TestTwoPointsInManyDimensionsMeetHalfWay(t *testing.T) {
	for _, n := range []int{3, 8, 20, 40} {
		points := slices.Concat(make([]float64, n), slices.Repeat([]float64{1}, n))
		solution, set := solveFully(t, greatestDistance(points, n))
		if math.Abs(solution.Value-float64(n)/2) > 1e-12 ||
			slices.Max(set.Lower) > 1e-12 || slices.Min(set.Upper) < 1-1e-12 ||
			slices.ContainsFunc(set.Point, func(v float64) bool { return math.Abs(v-0.5) > 1e-12 }) {
			t.Errorf("%d dimensions: value %v, optima %+v", n, solution.Value, set)
		}
	}
}

func BenchmarkLinear(b *testing.B) {
	r := rand.New(rand.NewPCG(7, 8))
	for _, size := range [][2]int{
		{100_000, 3}, {100, 10}, {100, 20}, {5, 20}, {100, 50},
		{5, 30}, {5, 50}, {2, 50}, {15, 50}, {20, 50}, {3, 100},
	} {
		m, n := size[0], size[1]
		points := uniform(r, m*n, 0, 1000)
		b.Run(fmt.Sprintf("greatest of %d in %d dimensions", m, n), func(b *testing.B) {
			for b.Loop() {
				solveFully(b, greatestDistance(points, n))
			}
		})
		b.Run(fmt.Sprintf("sum of %d in %d dimensions", m, n), func(b *testing.B) {
			for b.Loop() {
				solveFully(b, sumOfDistances(points, n))
			}
		})
	}
}
