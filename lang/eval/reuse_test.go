package eval_test

import (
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
	if runs.Wait(); t.Failed() {
		return
	}
	for i, result := range results {
		k, best := float64(i+1), get[struct {
			Value           float64
			X, Lower, Upper []float64
		}](t, result, "best")
		if best.Value != k || !slices.Equal(slices.Concat(best.X, best.Lower, best.Upper), []float64{k, 0, k, -k, k, k}) {
			t.Errorf("with k = %v, the result is %+v", k, best)
		}
	}
}
