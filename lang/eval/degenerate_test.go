package eval_test

import (
	"math"
	"slices"
	"testing"

	"github.com/tropic-lang/tropic/lang/eval"
)

func TestDegenerateRoundBlocks(t *testing.T) {
	type answer struct {
		Status           string
		Value, Shortfall float64
		Lower, Upper     []float64
	}
	optimal := func(value float64, ends ...float64) answer {
		return answer{Status: "optimal", Value: value, Lower: ends[:len(ends)/2], Upper: ends[len(ends)/2:]}
	}
	unbounded, inf := answer{Status: "unbounded"}, math.Inf(1)
	isNear := func(a, b float64) bool { return a == b || math.Abs(a-b) <= 1e-9*max(1, min(math.Abs(a), math.Abs(b))) }
	numbers := func(a answer) []float64 { return slices.Concat([]float64{a.Value, a.Shortfall}, a.Lower, a.Upper) }
	const ring = "x[2] subject to euclidean(x, [1, 2]) <= 5"
	for _, c := range []struct {
		block string
		want  answer
	}{
		{"minimize sum(euclidean(x, [0 0; 3 4; 6 8; 9 12])) over x[2]", optimal(20, 3, 4, 6, 8)},
		{"minimize sum(euclidean(x, [[3 * j, 4 * j] for j in 1:300])) over x[2]", optimal(112500, 450, 600, 453, 604)},
		{
			"minimize 1e7 * euclidean(x, [0, 0]) + euclidean(x, [4, 6]) / 2 over " + ring,
			optimal(math.Sqrt(13), 0, 0, 0, 0),
		},
		{
			"minimize max(max(euclidean(x[i], [0 0; 6 8])) for i in 1:2) over x[2, 2]",
			optimal(5, 3, 4, 3, 4, 3, 4, 3, 4),
		},
		{"minimize euclidean(x, [3, 0]) - x[1] over x[2]", optimal(-3, 3, 0, inf, 0)},
		{"minimize max(euclidean(x, [0, 0]), 2) over x[2]", optimal(2, -2, -2, 2, 2)},
		{
			"minimize sum(euclidean(x, [[j % 3, floor(j / 180)] for j in 0:539])) over x[2]",
			optimal(240+240*math.Sqrt2, 1, 1, 1, 1),
		},
		{"minimize x[2] over " + ring + "; x[1] == 6", optimal(2, 6, 2, 6, 2)},
		{"minimize x[2] over " + ring + "; 1e9 * x[1] >= 5e9; 1e-9 * x[1] <= 5e-9", optimal(-1, 5, -1, 5, -1)},
		{"maximize euclidean(x, [1, 2]) over " + ring, optimal(5)},
		{
			"maximize min(euclidean(x, [[j, 0] for j in 0:40])) over x[2] subject to euclidean(x, [0 0; 40 0]) <= 19.9",
			answer{Status: "infeasible", Shortfall: 0.1},
		},
		{
			"minimize sum(euclidean(x[i], [1, 2]) for i in 1:2) over x[2, 2] subject to euclidean(x[1], x[2]) >= 3",
			optimal(3),
		},

		{"minimize x[1] over " + ring + "; euclidean(x, [1, 2]) >= 7", answer{Status: "infeasible", Shortfall: 1}},
		{
			"minimize x[1] over " + ring + "; euclidean(x, [1, 2]) >= 5.0002",
			answer{Status: "infeasible", Shortfall: 1e-4},
		},

		{"minimize euclidean(x, [3, 0]) - 1.000000001 * x[1] over x[2]", unbounded},
		{"maximize x[2] over x[2] subject to euclidean(x, [3, 1]) <= 1.000001 * x[1]", unbounded},
	} {
		block, want := c.block, c.want
		result := mustRun(t, "best = "+block+" end", nil, eval.WithLimits(eval.Limits{Steps: 1e7}))
		got := get[answer](t, result, "best")
		if got.Status != want.Status || !slices.EqualFunc(numbers(got), numbers(want), isNear) {
			t.Errorf("%s:\ngot  %+v\nwant %+v", block, got, want)
		}
	}
}
