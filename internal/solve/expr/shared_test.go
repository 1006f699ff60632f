package expr

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/parallel"
)

func TestAPassOnAllCoresFindsEveryEntryInOrder(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	shifts := make([]float64, parallel.LongPass+77)
	for j := range shifts {
		shifts[j] = random.NormFloat64()
	}
	shifts[0], shifts[parallel.SpanSize], shifts[len(shifts)-1] = -9, 8, 10
	if lo, hi := Values(shifts).Range(len(shifts)); lo != -9 || hi != 10 {
		t.Errorf("the range is %v to %v, not -9 to 10", lo, hi)
	}
	var got, want []int
	for j, shift := range shifts {
		if math.Abs(0.5+shift) > 4 {
			want = append(want, j)
		}
	}
	e := Absolute(Shifted(Var(0), Values(shifts), len(shifts)))
	ctx, cancel := context.WithCancel(t.Context())
	ev := NewEvaluator(budget.Unlimited(ctx), 1)
	ev.X[0] = 0.5
	note := func(j int) bool {
		got = append(got, j)
		return true
	}
	ev.ScanAbove(e, 4, note)
	if !slices.Equal(got, want) || ev.Err != nil {
		t.Errorf("got %v and %v, want %v", got, ev.Err, want)
	}
	cancel()
	ev.ScanAbove(e, 4, note)
	if !errors.Is(ev.Err, context.Canceled) {
		t.Errorf("after the context ended, got %v", ev.Err)
	}
}
