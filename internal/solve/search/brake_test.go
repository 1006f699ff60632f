package search

import (
	"context"
	"errors"
	"testing"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/solve/model"
)

// stoppedWithin runs a search with another inside it, which calls stop.
func stoppedWithin(ctx context.Context, stop func()) (Result, error) {
	return Do(budget.Unlimited(ctx), Limits{}, func(outer *Run) error {
		outer.Offer([]float64{1}, 7)
		outer.Bound = 5
		_, err := Do(outer, Limits{}, func(inner *Run) error {
			inner.Offer([]float64{2}, 0)
			stop()
			return inner.Work(1)
		})
		return err
	})
}

func TestTheBrakeEndsASearchAsItsTimeWould(t *testing.T) {
	ctx, brake := WithBrake(t.Context())
	got, err := stoppedWithin(ctx, brake.Pull)
	if err != nil || got.Status != model.Feasible || got.Value != 7 || got.Bound != 5 || brake.IsAttached() {
		t.Errorf("got %+v, %v", got, err)
	}
	if got, err = stoppedWithin(ctx, func() {}); err != nil || got.Status != model.Optimal {
		t.Errorf("the next search gave %+v, %v", got, err)
	}
}

func TestAnInterruptionTellsTheOutermostStanding(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	ctx, _ = WithBrake(ctx)
	_, err := stoppedWithin(ctx, cancel)
	if stopped, is := errors.AsType[*Interrupted](err); !is || stopped.Value != 7 || stopped.Point[0] != 1 {
		t.Errorf("got %#v", err)
	}
}
