package main

import (
	"context"
	"fmt"
	"slices"

	"github.com/tropic-lang/tropic/internal/interp"
	"github.com/tropic-lang/tropic/internal/script/value"
	"github.com/tropic-lang/tropic/lang/eval"
)

// blockKind is a block over m points, and the most points at which it is run.
type blockKind struct {
	name, block string
	largest     int
}

// cliffSetup ends by showing a number, from which on the cost is counted.
const cliffSetup = `param m; param draw
skipped = rand(draw); P = round(100 * rand(m, 2), 2); w = 1 + round(9 * rand(m)); h = rand(m)
lake = [30 30; 70 25; 75 60; 50 80; 25 65]
C = 100 * rand(12, 2); D = m <= 10000 ? euclidean(C, P) : 0; A = m <= 1000 ? rand(m, m) : 0
m
`

func blockKinds() (kinds []blockKind) {
	for _, metric := range []string{"chebyshev", "rectilinear", "euclidean"} {
		d := metric + "(x, P)"
		for _, k := range []blockKind{
			{"max", "minimize max(w * " + d + " + h) over x[2]", 1e6},
			{"max with caps", "minimize max(w * " + d + ") over x[2] subject to " + d + " <= 99 + h", 1e6},
			{"max in a box", "minimize max(w * " + d + ") over x[2] subject to 0 <= x <= 40", 1e6},
			{"max as a comprehension", "minimize max(w[j] * " + metric + "(x, P[j]) for j in 1:m) over x[2]", 1e5},
			{"sum", "minimize sum(" + d + ") over x[2]", 1e5},
			{"weighted sum", "minimize sum(w * " + d + ") over x[2]", 1e5},
			{"sum as a comprehension", "minimize sum(w[j] * " + metric + "(x, P[j]) for j in 1:m) over x[2]", 1e5},
			{"sum plus max", "minimize sum(" + d + ") + m * max(" + d + ") over x[2]", 1e4},
			{"sum beyond a radius", "minimize sum(max(" + d + " - 20, 0)) over x[2]", 1e4},
			{"capped sum", "minimize x[1] over x[2] subject to sum(" + d + ") <= 80 * m", 1e4},
			{"max beside a lake", "minimize max(w * " + d + ") over x[2] subject to not inside(x, lake)", 1e5},
			{"sum beside a lake", "minimize sum(w * " + d + ") over x[2] subject to not inside(x, lake)", 1e4},
			{"farthest place", "maximize min(" + d + ") over x[2] subject to 0 <= x <= 100", 1e4},
			{"whole site", "minimize sum(w * " + d + ") over x[2] in integers", 1e4},
			{"2 centres", "minimize max(nearest(" + metric + "(X, P))) over X[2, 2]", 1e4},
		} {
			k.name += ", " + metric
			kinds = append(kinds, k)
		}
	}
	return append(kinds, []blockKind{
		{"sum on a line", "minimize sum(w * abs(x - P[:, 1])) over x", 1e5},
		{"two loops", "minimize max(w[j] * abs(x[i] - P[j, i]) for j in 1:m, i in 1:2) over x[2]", 1e5},
		{"caps in a loop", "minimize r over x[2], r subject to for j in 1:m; chebyshev(x, P[j]) <= r; end", 1e5},
		{"fitted line", "minimize sum(abs(a * P[:, 1] + b - P[:, 2])) over a, b", 1e4},
		{"max on the sphere", "minimize max(greatcircle(x, P / 2)) over x[2]", 1e5},
		{"sum on the sphere", "minimize sum(greatcircle(x, P / 2)) over x[2]", 1e4},
		{"spectral", "minimize x^- ⊗ A ⊗ x over x[m]", 1e3},
		{"chain", "minimize sum(w * abs(x - h)) + sum(abs(x[j] - x[j + 1]) for j in 1:m - 1) over x[m]", 1e3},
		{"knapsack", "maximize sum((w + h) * y) over y[m] in binary subject to sum(w * y) <= 2 * m", 1e3},
		{"centres among candidates", "minimize max(nearest(D[S])) over S[3] in 1:12", 1e4},
		{"medians", "minimize sum(w * nearest(D[S])) over S[3] in 1:12", 1e4},
		{"cover", "minimize len(S) over S[:] in 1:12 subject to nearest(D[S]) <= 60", 1e4},
		{"one of a list", "minimize sum(euclidean(x, P)^2) over x in P", 1e3},
	}...)
}

func (k blockKind) sizes() (sizes []int) {
	for m := 2; m <= 40; m++ {
		sizes = append(sizes, m)
	}
	for m := 100; m <= k.largest; m *= 10 {
		sizes = append(sizes, m)
	}
	return sizes
}

// steps returns the median, over a few draws of m points, of the steps that solve the block and show its solution.
func (k blockKind) steps(m int) (float64, error) {
	var steps []float64
	var before int64
	show := func(t *interp.Thread, v value.Value) error {
		if v.IsNumber() {
			before = t.Steps()
			return nil
		}
		_, err := value.Format(t, v, false)
		steps = append(steps, float64(t.Steps()-before))
		return err
	}
	program, err := eval.Compile("bench.trop", cliffSetup+k.block+" end", limits,
		func(c *interp.Config) { c.Show = show })
	const draws = 3
	for draw := 0; draw < draws && err == nil; draw++ {
		_, err = program.Run(context.Background(), eval.Vars{"m": m, "draw": draw})
	}
	if err != nil {
		return 0, fmt.Errorf("%s at %d points: %w", k.name, m, err)
	}
	slices.Sort(steps)
	return steps[draws/2], nil
}

// steepest returns the two positions between which a cost falls by the greatest factor. Less than the floor counts as
// the floor, since no one would notice it.
func steepest(costs []float64, floor float64) (smaller, larger int, factor float64) {
	for i := range costs {
		for j := i + 1; j < len(costs); j++ {
			if fall := costs[i] / max(costs[j], floor); fall > factor {
				smaller, larger, factor = i, j, fall
			}
		}
	}
	return smaller, larger, factor
}

// cliffs reports each size at which a kind of block costs much more than at a larger one.
func (*suite) cliffs() error {
	// So few steps take a millisecond or so.
	const most, fewSteps = 3, 5000
	kinds, found := blockKinds(), 0
	for _, k := range kinds {
		sizes := k.sizes()
		steps := make([]float64, len(sizes))
		for i, m := range sizes {
			var err error
			if steps[i], err = k.steps(m); err != nil {
				return err
			}
		}
		if i, j, factor := steepest(steps, fewSteps); factor > most {
			found++
			row(fmt.Sprintf("%s, %d points", k.name, sizes[i]), fmt.Sprintf("%.0f steps", steps[i]),
				fmt.Sprintf("%.0f for %d points", steps[j], sizes[j]),
				fmt.Sprintf("%.1f× the steps", steps[i]/steps[j]), verdict(fmt.Sprintf("at most %d×", most), false))
		}
	}
	row(fmt.Sprintf("cliffs in %d kinds of block", len(kinds)), fmt.Sprint(found), "", "", verdict("none", found == 0))
	return nil
}
