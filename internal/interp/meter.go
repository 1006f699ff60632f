package interp

import (
	"context"
	"runtime"

	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/script/value"
)

// A step is a pass of a loop, a call, or opsPerStep operations inside a built-in.
const opsPerStep = 16

// stepsPerCheck is how many steps pass between two checks of the context and the step limit.
const stepsPerCheck = 1024

// meter tracks the limits. Between checks, counting steps or memory is one subtraction.
type meter struct {
	ctx context.Context
	// fuel is the steps left before the next check, and drawn is all the fuel given so far.
	fuel, drawn int64
	// room is how much may be allocated before the live values are measured again.
	room float64
}

func (t *Thread) start(ctx context.Context) {
	if t.ctx == nil {
		t.room = float64(t.config.MaxMemory)
	}
	t.ctx, t.fuel, t.drawn = ctx, 0, 0
}

func (t *Thread) tick() error {
	if t.fuel--; t.fuel < 0 {
		return t.refuel()
	}
	return nil
}

// Steps returns how many steps the run has taken.
func (t *Thread) Steps() int64 { return t.drawn - t.fuel }

func (t *Thread) refuel() error {
	if runtime.GOARCH == "wasm" {
		// Nothing preempts a goroutine there, so timers fire only when it yields.
		runtime.Gosched()
	}
	if err := t.ctx.Err(); err != nil {
		return err
	}
	spent, limit := t.Steps(), t.config.MaxSteps
	if limit > 0 && spent > limit {
		return fault.New("the limit of %d steps was reached", limit).
			Try("raise the step limit, or look for a loop that does not end").From(fault.ErrSteps)
	}
	t.fuel = stepsPerCheck
	if limit > 0 {
		t.fuel = min(stepsPerCheck, limit-spent)
	}
	t.drawn = spent + t.fuel
	return nil
}

// Context implements [budget.Meter].
func (t *Thread) Context() context.Context { return t.ctx }

// Work implements [budget.Meter].
func (t *Thread) Work(ops int) error {
	t.fuel -= int64(ops / opsPerStep)
	return t.tick()
}

// Reserve implements [budget.Meter]. Every allocation counts until the next measurement, which finds only what is live.
func (t *Thread) Reserve(bytes float64) error {
	if bytes > t.room {
		clear(t.stack[len(t.stack):cap(t.stack)])
		t.regions = value.RecentRegions{}
		live, err := value.Live(t.ctx.Err, t.globals, t.inputs, t.stack)
		if err != nil {
			return err
		}
		limit := float64(t.config.MaxMemory)
		live += value.Bytes * float64(len(t.stack))
		if live+bytes > limit {
			t.room = max(limit-live, 0)
			return errMemory(bytes, live, limit)
		}
		// A little slack keeps a run that lives near its limit from measuring at every allocation.
		t.room = max(limit-live, bytes+limit/64)
	}
	t.room -= bytes
	return t.Work(int(bytes / 64))
}

func errMemory(wanted, live, limit float64) error {
	err := fault.New("the memory limit of %s is too small: this needs %s", formatBytes(limit), formatBytes(wanted))
	if wanted <= limit {
		err.Message += ", and " + formatBytes(live) + " is in use"
	}
	return err.Try("work on smaller arrays, or raise the limit (--max-memory on the command line)").
		From(fault.ErrMemory)
}
