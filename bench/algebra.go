package main

import (
	"fmt"
	"runtime"
)

func (s *suite) algebra() error {
	for _, size := range []struct {
		n       int
		percent float64
	}{{1000, 70}, {1024, 85}, {1025, 70}} {
		if err := s.product(size.n, size.percent); err != nil {
			return err
		}
	}
	const closure = "`A^*`, n = 1024"
	own, _, err := timeScript(15, "using minplus\nA = rand(1024, 1024) + 0.1\nwork() = (A^*)[1, 2]", nil)
	if err != nil {
		return err
	}
	if theirs, err := scipy(1, "closure", "1024"); err != nil {
		unavailable(closure, own, "SciPy", err)
	} else {
		faster(closure, own, "SciPy's Floyd–Warshall", theirs[0], 30)
	}
	own, _, err = timeScript(3, "A = rand(2000, 2000)\nwork() = eigenvalue(A)", nil)
	row("`eigenvalue(A)`, dense, n = 2000", duration(own), "", "", verdict("under 1 s", own < 1))
	if err != nil {
		return err
	}
	const blocks = "A = rand(2000, 2000)\nA[1:1000, 1001:2000] = fill(-1e30, 1000, 1000)\nA[1001:2000, 1:1000] = fill(-1e30, 1000, 1000)\n"
	own, _, err = timeScript(3, blocks+"work() = eigenvalue(A)", nil)
	row("the same, two blocks joined by -1e30", duration(own), "", "", verdict("under 1 s", own < 1))
	return err
}

// product measures against the processor's limit, of which the target is a percentage.
func (s *suite) product(n int, target float64) error {
	work := fmt.Sprintf("`A ⊗ B`, n = %d", n)
	own, _, err := timeScript(60, fmt.Sprintf("A = rand(%[1]d, %[1]d); B = rand(%[1]d, %[1]d)\nwork() = (A ⊗ B)[1, 1]", n), nil)
	if err != nil {
		return err
	}
	if rate, err := s.peerInC("peak", ""); err != nil {
		unavailable(work, own, "the processor's limit", err)
	} else {
		limit := float64(n*n*n) / rate / float64(runtime.GOMAXPROCS(0))
		row(work, duration(own), "the processor's limit "+duration(limit), fmt.Sprintf("%.0f%% of it", 100*limit/own), verdict(fmt.Sprintf("%g%%", target), 100*limit/own >= target))
	}
	if n != 1024 {
		return nil
	}
	if theirs, err := s.peerInC("graphblas", "1024", "-fopenmp", "-lgraphblas", "-lm"); err != nil {
		unavailable(work, own, "GraphBLAS", err)
	} else {
		faster(work, own, "GraphBLAS", theirs, 0)
	}
	return nil
}
