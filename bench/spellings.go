package main

import (
	"fmt"
	"math"
)

func (*suite) spellings() error {
	const vector, capped = "minimize max(w * chebyshev(x, P) + h) over x[2]", " subject to chebyshev(x, P) <= 600 + h"
	problem := newSites(100_000)
	for _, c := range []struct{ work, spelled, plain string }{
		{"100,000 points in the paper's notation", "minimize tsum(h[j] ⊗ (P[j]^- ⊗ x ⊕ x^- ⊗ P[j]) ^⊗ w[j] for j in 1:rows(P)) over x[2]", vector},
		{"100,000 points spelled with `abs`", "minimize max(w[j] * max(abs(x - P[j])) + h[j] for j in 1:rows(P)) over x[2]", vector},
		{"100,000 caps in a loop", vector + " subject to for j in 1:rows(P); chebyshev(x, P[j]) <= 600 + h[j]; end", vector + capped},
	} {
		plain, want, err := timeScript(20, params+"work() = ("+c.plain+" end).value", problem.vars)
		if err != nil {
			return err
		}
		own, got, err := timeScript(20, params+"work() = ("+c.spelled+"\nend).value", problem.vars)
		if err != nil || math.Abs(got-want) > 1e-12*want {
			return fmt.Errorf("%s gives %v, and the vector form %v: %w", c.work, got, want, err)
		}
		atMost(c.work, own, "the vector form", plain, 30)
	}
	return nil
}
