package search

import (
	"cmp"
	"runtime"
	"sync/atomic"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/parallel"
)

// sharedWork is the least number of steps that repays starting goroutines.
const sharedWork = 1 << 18

// Share runs do(0), …, do(tasks-1), on all cores if the expected steps repay that, and then charges the meter for the
// steps that they return. The tasks must not depend on each other. They are skipped once the meter's context has ended.
func Share(meter budget.Meter, tasks, expected int, do func(task int) (steps int)) error {
	workers := 1
	if expected >= sharedWork {
		workers = runtime.GOMAXPROCS(0)
	}
	var steps atomic.Int64
	ctx := meter.Context()
	skipped := parallel.Each(workers, tasks, func(_, task int) error {
		if err := ctx.Err(); err != nil {
			return err
		}
		steps.Add(int64(do(task)))
		return nil
	})
	return cmp.Or(meter.Work(int(steps.Load())), skipped, ctx.Err())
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
