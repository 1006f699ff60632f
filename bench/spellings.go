package main

import (
	"fmt"
	"math"
	"strings"

	"github.com/tropic-lang/tropic/lang/data"
)

func (*suite) spellings() error {
	const vector, capped = "minimize max(w * chebyshev(x, P) + h) over x[2]", " subject to chebyshev(x, P) <= 600 + h"
	const setup = params + "t = table({east: P[:, 1], north: P[:, 2], w: w, h: h})\n"
	problem := newSites(100_000)
	for _, c := range []struct{ work, spelled, plain string }{
		{
			"100,000 points in the paper's notation",
			"minimize tsum(h[j] ⊗ (P[j]^- ⊗ x ⊕ x^- ⊗ P[j]) ^⊗ w[j] for j in 1:rows(P)) over x[2]", vector,
		},
		{
			"100,000 points spelled with `abs`",
			"minimize max(w[j] * max(abs(x - P[j])) + h[j] for j in 1:rows(P)) over x[2]", vector,
		},
		{
			"100,000 caps in a loop",
			vector + " subject to for j in 1:rows(P); chebyshev(x, P[j]) <= 600 + h[j]; end", vector + capped,
		},
		{"the same, with an inner loop over the coordinates",
			vector + " subject to for j in 1:rows(P); for i in 1:2; abs(x[i] - P[j, i]) <= 600 + h[j]; end; end",
			vector + capped},
		{
			"100,000 rows of a table",
			"minimize max(r.w * chebyshev(x, [r.east, r.north]) + r.h for r in t) over x[2]", vector,
		},
		{
			"100,000 points under a radius that is an unknown",
			"minimize r over x[2], r subject to w * chebyshev(x, P) + h <= r", vector,
		},
	} {
		plain, want, err := timeScript(20, setup+"work() = ("+c.plain+" end).value", problem.vars, data.Library(nil))
		if err != nil {
			return err
		}
		own, got, err := timeScript(20, setup+"work() = ("+c.spelled+"\nend).value", problem.vars, data.Library(nil))
		if err != nil {
			return err
		}
		if math.Abs(got-want) > 1e-12*want {
			return fmt.Errorf("%s gives %v, and the vector form %v", c.work, got, want)
		}
		atMost(c.work, own, "the vector form", plain, 30)
	}
	return twins(problem)
}

// twins compares comprehensions that differ only in how they are written.
func twins(problem sites) error {
	const term, nested = "w[j] * abs(x[i] - P[j, i])", "max(w[j] * abs(x[i] - P[j, i]) for i in 1:2) for j in 1:m"
	long := strings.Repeat("number_of_points_", 6)
	seconds := func(entries string) (float64, error) {
		src := params + "m = rows(P); " + long + " = m\nwork() = (minimize max(" + entries + ") over x[2] end).value"
		least, _, err := timeScript(20, src, problem.vars)
		return least, err
	}
	plain, err := seconds(nested)
	if err != nil {
		return err
	}
	for _, c := range []struct{ work, entries string }{
		{"100,000 points and a long name", strings.Replace(nested, "1:m", "1:"+long, 1)},
		{"100,000 points in two loops", term + " for j in 1:m, i in 1:2"},
		{"the same, with the long loop second", term + " for i in 1:2, j in 1:m"},
	} {
		own, err := seconds(c.entries)
		if err != nil {
			return err
		}
		atMost(c.work, own, "nested comprehensions", plain, 3)
	}
	return nil
}
