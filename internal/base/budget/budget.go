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
