package eval_test

import (
	"context"
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/interp"
	"github.com/tropic-lang/tropic/lang/eval"
)

// endlessSearch takes far longer than any test waits.
const endlessSearch = "P = rand(4000, 2)\nbest = minimize max(nearest(euclidean(X, P))) over X[100] in P "

func TestAnInterruptedSearchSaysHowItStood(t *testing.T) {
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	var lines []string
	watch := func(c *interp.Config) {
		c.Progress = func(line string) {
			lines = append(lines, line)
			if strings.Contains(line, "bound") {
				cancel()
			}
		}
	}
	_, err := run(ctx, endlessSearch+"end", nil, watch)
	report := scriptError(t, err).Report()
	if !errors.Is(err, context.Canceled) ||
		!strings.Contains(report, "best value") || !strings.Contains(report, "with seconds") {
		t.Errorf("the error is %s", report)
	}
	if len(lines) < 2 || lines[len(lines)-1] != "" {
		t.Errorf("the progress lines are %q", lines)
	}
}

func TestSearchesObeyTheLimits(t *testing.T) {
	for _, c := range []struct {
		src    string
		limits eval.Limits
		want   error
	}{
		{endlessSearch + "end", eval.Limits{Steps: 1 << 20}, fault.ErrSteps},
		{endlessSearch + "end", eval.Limits{Memory: 1 << 20}, fault.ErrMemory},
		{strings.Replace(endlessSearch, "max", "sum", 1) + "end", eval.Limits{Memory: 32 << 20}, fault.ErrMemory},
		{"minimize a + b over a in 1:1000, b in 1:1000 end", eval.Limits{Steps: 1 << 14}, fault.ErrSteps},
	} {
		if _, err := run(t.Context(), c.src, nil, eval.WithLimits(c.limits)); !errors.Is(err, c.want) {
			t.Errorf("%s\nunder %+v gives %v", c.src, c.limits, err)
		}
	}
}

func TestAStoppedEnumerationProvesNothing(t *testing.T) {
	result := mustRun(t, "best = minimize a - b over a in 1:1e5, b in 1:1e5 with seconds = 0.05 end\n"+
		`isHonest = best.status == "feasible" and best.bound == -inf and best.value == best.a - best.b`, nil)
	if !get[bool](t, result, "isHonest") {
		t.Error("a stopped enumeration claims too much")
	}
}
