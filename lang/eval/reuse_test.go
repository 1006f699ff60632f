package eval_test

import (
	"bytes"
	"fmt"
	"math"
	"slices"
	"sync"
	"testing"

	"github.com/tropic-lang/tropic/lang/eval"
)

// Runs share pooled storage, of which no result may keep a part.
func TestResultsOutliveLaterRuns(t *testing.T) {
	program, err := eval.Compile("x", "param k\nbest = minimize max(chebyshev(x, [0 0; 2 * k 0; k 0])) over x[2] end")
	if err != nil {
		t.Fatal(err)
	}
	results := make([]*eval.Result, 50)
	var runs sync.WaitGroup
	for i := range results {
		runs.Go(func() {
			var err error
			if results[i], err = program.Run(t.Context(), eval.Vars{"k": i + 1}); err != nil {
				t.Error(err)
			}
		})
	}
	runs.Wait()
	if t.Failed() {
		return
	}
	for i, result := range results {
		k, best := float64(i+1), get[struct {
			Value           float64
			X, Lower, Upper []float64
		}](t, result, "best")
		got := slices.Concat(best.X, best.Lower, best.Upper)
		if best.Value != k || !slices.Equal(got, []float64{k, 0, k, -k, k, k}) {
			t.Errorf("with k = %v, the result is %+v", k, best)
		}
	}
}

// An operator may write into a distance that was just made, but never into one that the script can still reach.
func TestOperatorsLeaveANamedDistanceAlone(t *testing.T) {
	const prelude = `
		P = [0 0; 8 0]; w = [1, 3]
		same(v) = v
		function twice(x)
		  d = %s
		  spoiled = %s
		  return max(d)
		end
		best = minimize twice(x) over x[2] end`
	for _, made := range []string{"chebyshev(x, P)", "1 * euclidean(x, P)", "rectilinear(x, P) * [1, 1] + 0"} {
		for _, use := range []string{
			"w * d + 5", "5 + d * w", "d + w", "w * same(d)", "(+d) * w",
			"(d')' * w + w", "w * abs(d)", "w * {v: d}.v", "(d - 0) * w",
		} {
			result := mustRun(t, fmt.Sprintf(prelude, made, use), nil)
			if best := get[struct{ Value float64 }](t, result, "best"); math.Abs(best.Value-4) > 1e-9 {
				t.Errorf("after %s, the radius for d = %s is %v", use, made, best.Value)
			}
		}
	}
}

// A run's thread is gone when the host reads a solution, so no method may have kept it as a meter.
func TestEachMethodIsReadAlikeDuringAndAfterItsRun(t *testing.T) {
	for _, block := range []string{
		"max(rectilinear(x, P)) over x[2]",
		"sum(rectilinear(x, P)) over x[2]",
		"max(rectilinear(x, rand(5, 9))) over x[9]",
		"max(abs(x - 1e15), abs(x - 1e15 - 1), 1e-9 * x) over x",
		"x^- ⊗ rand(40, 40) ⊗ x over x[40]",
		"max(euclidean(x, P)) over x[2]",
		"max(greatcircle(x, P)) over x[2]",
		"max(nearest(euclidean(X, P))) over X[2, 2]",
		"sum(nearest(euclidean(P[S], P))) over S[2] in 1:4",
		"max(chebyshev(x, P)) over x[2] subject to\nchebyshev(x, [4, 4]) >= 3\n",
		"max(chebyshev(x, P)) over x[2] subject to\n3 <= x[1] <= 2\n",
	} {
		var during []byte
		show := eval.WithShow(func(v eval.Value) (err error) { during, err = v.MarshalJSON(); return err })
		src := "P = [0 0; 8 1; 3 9; 7 7]\nbest = minimize " + block + " end\n"
		mustRun(t, src+"best", nil, show)
		best, err := mustRun(t, src, nil).Value("best")
		if err != nil {
			t.Fatal(err)
		}
		if after, err := best.MarshalJSON(); err != nil || len(during) == 0 || !bytes.Equal(after, during) {
			t.Errorf("%s gives\n%.300s\nduring the run, and after it\n%.300s\n%v", block, during, after, err)
		}
	}
}
