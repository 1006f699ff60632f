// Package budget lets long or large jobs answer to a run's limits without knowing the interpreter.
package budget

import "context"

// Meter is asked before work is done or memory is taken. Its errors end the job and are returned unchanged.
// A Meter belongs to one goroutine.
type Meter interface {
	// Context is the run's context, for jobs that poll it themselves or spread over goroutines.
	Context() context.Context
	// Work accounts for about ops arithmetic operations, and fails once the run is cancelled or out of steps.
	// Call it at least every few milliseconds.
	Work(ops int) error
	// Reserve fails unless bytes more fit beside the run's live values. It is a float so that sizes cannot wrap.
	// Working memory is not a live value, so a job asks for the total it holds and not only for its latest part.
	Reserve(bytes float64) error
}

// Unlimited returns a Meter that only the context can stop.
func Unlimited(ctx context.Context) Meter { return unlimited{ctx} }

type unlimited struct{ ctx context.Context }

func (u unlimited) Context() context.Context { return u.ctx }
func (u unlimited) Work(int) error           { return u.ctx.Err() }
func (unlimited) Reserve(float64) error      { return nil }

// Counter is the meter of a task on another core. It counts the operations, to be charged when the task is done.
type Counter struct {
	Meter
	Ops int
}

// Work implements [Meter].
func (c *Counter) Work(ops int) error {
	c.Ops += ops
	return c.Meter.Work(ops)
}

// Into returns the meter's context with the meter inside, for a call into a public package, which takes only a context.
func Into(meter Meter) context.Context { return metered{meter.Context(), meter} }

// From returns the meter that [Into] put in the context, or else an unlimited one.
// A context derived from that one has no meter, since it may be for another goroutine.
func From(ctx context.Context) Meter {
	if m, ok := ctx.(metered); ok {
		return m.meter
	}
	return Unlimited(ctx)
}

type metered struct {
	context.Context
	meter Meter
}
