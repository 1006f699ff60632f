package main

import (
	"fmt"
	"math"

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
	return nil
}
