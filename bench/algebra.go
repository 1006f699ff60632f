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
	const blocks = "A = rand(2000, 2000)\nA[1:1000, 1001:2000] = fill(-1e30, 1000, 1000)\n" +
		"A[1001:2000, 1:1000] = fill(-1e30, 1000, 1000)\n"
	own, _, err = timeScript(3, blocks+"work() = eigenvalue(A)", nil)
	row("the same, two blocks joined by -1e30", duration(own), "", "", verdict("under 1 s", own < 1))
	return err
}

// product measures against the processor's limit, of which the target is a percentage.
func (s *suite) product(n int, target float64) error {
	work := fmt.Sprintf("`A ⊗ B`, n = %d", n)
	script := fmt.Sprintf("A = rand(%[1]d, %[1]d); B = rand(%[1]d, %[1]d)\nwork() = (A ⊗ B)[1, 1]", n)
	own, _, err := timeScript(60, script, nil)
	if err != nil {
		return err
	}
	s.besideLimit(work, n, own, "the add-and-max limit", "", target)
	if n != 1024 {
		return nil
	}
	s.besideLimit(work, n, own, "the limit with fused additions", "fused", 0)
	if theirs, err := s.peerInC("graphblas", "1024", "-fopenmp", "-lgraphblas", "-lm"); err != nil {
		unavailable(work, own, "GraphBLAS", err)
	} else {
		faster(work, own, "GraphBLAS", theirs, 0)
	}
	return nil
}

// besideLimit compares with the peer "peak" in one of its modes. A target of 0 is none.
func (s *suite) besideLimit(work string, n int, own float64, name, mode string, target float64) {
	rate, err := s.peerInC("peak", mode)
	if err != nil {
		unavailable(work, own, name, err)
		return
	}
	limit, outcome := float64(n*n*n)/rate/float64(runtime.GOMAXPROCS(0)), ""
	if target > 0 {
		outcome = verdict(fmt.Sprintf("%g%%", target), 100*limit/own >= target)
	}
	row(work, duration(own), name+" "+duration(limit), fmt.Sprintf("%.0f%% of it", 100*limit/own), outcome)
}
