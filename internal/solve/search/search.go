// Package search is what the searches share: when to stop, what to report meanwhile, and how to use every core without
// letting the number of cores change the answer.
package search

import (
	"context"
	"errors"
	"math"
	"time"

	"github.com/tropic-lang/tropic/internal/base/budget"
)

// Watcher is a meter that wants to know how a long search stands.
type Watcher interface {
	// Searching is called a few times a second, once a search has run for a second. The value is +inf without a point.
	Searching(value, bound float64)
	// Searched follows the last such call.
	Searched()
}

const (
	quietTime      = time.Second
	reportInterval = 200 * time.Millisecond
)

// errEnough unwinds a search that has used its time or closed its gap.
var errEnough = errors.New("the search may stop")

// Run is the meter of one search. Its Work also fails once the search may stop.
type Run struct {
	// Value is the best found so far, and no feasible point is below Bound. The search keeps both up to date.
	Value, Bound float64

	meter      budget.Meter
	ctx        context.Context
	gap        float64
	isLimited  bool
	nextReport time.Time
	reported   bool
}

// Limits say when a search may stop: after Seconds, or once its value is within the fraction Gap of its bound.
// 0 sets no such limit.
type Limits struct{ Seconds, Gap float64 }

// Interrupted is the error of a search that its meter ended. It tells how far the search had come.
type Interrupted struct {
	Value, Bound float64
	Cause        error
}

func (e *Interrupted) Error() string { return e.Cause.Error() }
func (e *Interrupted) Unwrap() error { return e.Cause }

// Do runs a search, and reports whether it came to its end before a limit stopped it.
func Do(meter budget.Meter, limits Limits, search func(*Run) error) (finished bool, err error) {
	r := &Run{
		Value: math.Inf(1), Bound: math.Inf(-1), meter: meter, ctx: meter.Context(),
		gap: limits.Gap, isLimited: limits != Limits{}, nextReport: time.Now().Add(quietTime),
	}
	if nanoseconds := limits.Seconds * 1e9; nanoseconds > 0 && nanoseconds < math.MaxInt64/2 {
		var cancel context.CancelFunc
		r.ctx, cancel = context.WithTimeout(r.ctx, time.Duration(nanoseconds))
		defer cancel()
	}
	err = search(r)
	if r.reported {
		meter.(Watcher).Searched()
	}
	switch ended := meter.Context().Err(); {
	case err == nil:
		return true, nil
	case ended != nil:
		return false, &Interrupted{r.Value, r.Bound, ended}
	case errors.Is(err, errEnough), errors.Is(err, context.DeadlineExceeded) && r.ctx.Err() != nil:
		return false, nil
	}
	return false, err
}

// Context implements [budget.Meter]. It ends when the search's time does.
func (r *Run) Context() context.Context { return r.ctx }

// Reserve implements [budget.Meter].
func (r *Run) Reserve(bytes float64) error { return r.meter.Reserve(bytes) }

// Work implements [budget.Meter].
func (r *Run) Work(ops int) error {
	if err := r.meter.Work(ops); err != nil {
		return err
	}
	if watcher, watches := r.meter.(Watcher); watches && time.Now().After(r.nextReport) {
		watcher.Searching(r.Value, r.Bound)
		r.nextReport, r.reported = time.Now().Add(reportInterval), true
	}
	// Both readings of "within a fraction" hold, whichever of the two numbers it is taken of.
	if r.gap > 0 && !math.IsInf(r.Value-r.Bound, 0) && r.Value-r.Bound <= r.gap*min(math.Abs(r.Value), math.Abs(r.Bound)) {
		return errEnough
	}
	return r.ctx.Err()
}

// Prove records that nothing is below the value. Work that follows the proof is then not stopped by the gap that it closed.
func (r *Run) Prove(value float64) { r.Bound, r.gap = value, 0 }

// IsLimited reports whether the search may stop before its proof, so that a good bound on the way is worth some time.
func (r *Run) IsLimited() bool { return r.isLimited }
