package budget

import "context"

// Watch ends a deeply recursive job, whose steps have no errors of their own, when a context ends.
// The job calls Tick as it goes, and the function that starts it defers Catch. A nil Watch never ends a job.
type Watch struct {
	ctx   context.Context
	ticks uint
}

// NewWatch returns a watch on the context.
func NewWatch(ctx context.Context) *Watch { return &Watch{ctx: ctx} }

// stopped is the panic that unwinds a job.
type stopped struct{ err error }

// Tick accounts for a small step, and does not return if it finds that the context has ended.
func (w *Watch) Tick() {
	if w != nil {
		if w.ticks++; w.ticks%256 == 0 {
			w.check()
		}
	}
}

func (w *Watch) check() {
	if err := w.ctx.Err(); err != nil {
		panic(stopped{err})
	}
}

// Await runs a step that cannot tick. If the context ends first, the step is left to finish by itself
// and Await does not return.
func (w *Watch) Await(step func()) {
	if w == nil || w.ctx.Done() == nil {
		step()
		return
	}
	w.check()
	done := make(chan any, 1)
	go func() {
		defer func() { done <- recover() }()
		step()
	}()
	select {
	case failure := <-done:
		if failure != nil {
			panic(failure)
		}
	case <-w.ctx.Done():
		w.check()
	}
}

// Catch sets err to the context's error if the watch ended the job.
func (w *Watch) Catch(err *error) {
	switch r := recover().(type) {
	case nil:
	case stopped:
		*err = r.err
	default:
		panic(r)
	}
}
