package search

import (
	"runtime"
	"sync"
	"sync/atomic"

	"github.com/tropic-lang/tropic/internal/base/budget"
)

// sharedWork is the least number of steps that repays starting goroutines.
const sharedWork = 1 << 18

// Share runs do(0), …, do(tasks-1), on all cores if the expected steps repay that, and then charges the meter for the
// steps that they return. The tasks must not depend on each other. They are skipped once the meter's context has ended.
func Share(meter budget.Meter, tasks, expected int, do func(task int) (steps int)) error {
	var next, steps atomic.Int64
	ctx := meter.Context()
	work := func() {
		for task := int(next.Add(1)) - 1; task < tasks && ctx.Err() == nil; task = int(next.Add(1)) - 1 {
			steps.Add(int64(do(task)))
		}
	}
	var group sync.WaitGroup
	if expected >= sharedWork {
		for range min(runtime.GOMAXPROCS(0), tasks) - 1 {
			group.Go(work)
		}
	}
	work()
	group.Wait()
	if err := meter.Work(int(steps.Load())); err != nil {
		return err
	}
	return ctx.Err()
}

// ShareRange is [Share] for n items of so many steps each. It calls do on runs of them.
func ShareRange(meter budget.Meter, n, stepsEach int, do func(lo, hi int)) error {
	const stepsPerTask, tasksPerCharge = 1 << 16, 256
	length := max(1, stepsPerTask/max(stepsEach, 1))
	for first := 0; first < n; first += length * tasksPerCharge {
		count := min(n-first, length*tasksPerCharge)
		err := Share(meter, (count+length-1)/length, count*stepsEach, func(task int) int {
			lo := first + task*length
			hi := min(lo+length, n)
			do(lo, hi)
			return (hi - lo) * stepsEach
		})
		if err != nil {
			return err
		}
	}
	return nil
}
