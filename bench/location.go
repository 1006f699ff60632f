package main

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/tropic-lang/tropic/lang/eval"
)

const params = "param P\nparam w\nparam h\n"

func block(metric, constraints string) string {
	return fmt.Sprintf("minimize max(w * %s(x, P) + h) over x[2] %s end", metric, constraints)
}

// sites is a random problem, as params and as the rows that the SciPy peer reads.
type sites struct {
	vars eval.Vars
	rows []float64
}

func newSites(m int) sites {
	r := rand.New(rand.NewPCG(1, 2))
	points, w, h, rows := make([][]float64, m), make([]float64, m), make([]float64, m), make([]float64, 0, 4*m)
	for j := range m {
		points[j], w[j], h[j] = []float64{1000 * r.Float64(), 1000 * r.Float64()}, 1+9*r.Float64(), 50*r.Float64()
		rows = append(rows, points[j][0], points[j][1], w[j], h[j])
	}
	return sites{eval.Vars{"P": points, "w": w, "h": h}, rows}
}

// besideHiGHS gives HiGHS the same numbers, and fails unless it finds the same minimum.
func (s *suite) besideHiGHS(work, metric string, problem sites, own, value, target float64) error {
	path, err := s.fileFor("sites", problem.rows)
	if err != nil {
		return err
	}
	theirs, err := scipy(2, metric, path)
	switch {
	case err != nil:
		unavailable(work, own, "HiGHS", err)
	case math.Abs(theirs[1]-value) > 1e-7*value:
		return fmt.Errorf("%s: tropic finds %v and HiGHS %v", work, value, theirs[1])
	default:
		faster(work, own, "HiGHS", theirs[0], target)
	}
	return nil
}

func (s *suite) location() error {
	problem := newSites(100_000)
	for _, metric := range []string{"chebyshev", "rectilinear"} {
		own, value, err := timeScript(200, params+"work() = ("+block(metric, "")+").value", problem.vars)
		if err == nil {
			err = s.besideHiGHS("a block with 100,000 points, "+metric, metric, problem, own, value, 10_000)
		}
		if err != nil {
			return err
		}
	}
	if err := s.smallBlock(); err != nil {
		return err
	}
	return inABox()
}

func (s *suite) smallBlock() error {
	const batch = 2000
	program, err := eval.Compile("bench.trop", params+"best = "+block("chebyshev", ""), limits)
	if err != nil {
		return err
	}
	problem := newSites(10)
	var answer struct {
		Value float64
		X     []float64
	}
	once := func() {
		var result *eval.Result
		if result, err = program.Run(context.Background(), problem.vars); err == nil {
			err = result.Decode("best", &answer)
		}
	}
	seconds, err := best(100, func() error {
		for range batch {
			once()
		}
		return err
	})
	if err != nil {
		return err
	}
	work := fmt.Sprintf("a 10-point block, `Run` and `Decode` from Go (%.0f allocations)",
		testing.AllocsPerRun(100, once))
	return s.besideHiGHS(work, "chebyshev", problem, seconds/batch, answer.Value, 100)
}

func inABox() error {
	problem := newSites(1_000_000)
	closedBlock := block("rectilinear", "subject to 0 <= x[1] <= 400")
	closed, _, err := timeScript(10, params+"work() = ("+closedBlock+").x[1]", problem.vars)
	if err != nil {
		return err
	}
	linearBlock := block("rectilinear", "subject to 0 <= x <= 400")
	linear, _, err := timeScript(5, params+"work() = ("+linearBlock+").x[1]", problem.vars)
	atMost("a million points in a box (`linear`)", linear, "in a strip (closed form)", closed, 10)
	return err
}
