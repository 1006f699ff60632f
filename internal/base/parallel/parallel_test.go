package parallel

import (
	"errors"
	"testing"
)

func TestEachTaskRunsOnce(t *testing.T) {
	for _, workers := range []int{0, 1, 3, 200} {
		runs := make([]int, 100)
		err := Each(workers, len(runs), func(worker, task int) error {
			if worker >= max(workers, 1) {
				t.Errorf("worker %d of %d", worker, workers)
			}
			runs[task]++
			return nil
		})
		for task, count := range runs {
			if count != 1 || err != nil {
				t.Fatalf("with %d workers, task %d ran %d times: %v", workers, task, count, err)
			}
		}
	}
}

func TestAnErrorStopsTheTasks(t *testing.T) {
	failure, last := errors.New("full"), 0
	err := Each(1, 100, func(_, task int) error {
		last = task
		if task == 7 {
			return failure
		}
		return nil
	})
	if !errors.Is(err, failure) || last != 7 {
		t.Errorf("the last task was %d, with %v", last, err)
	}
}

func TestAWorkersPanicReachesTheCaller(t *testing.T) {
	defer func() {
		if cause := recover(); cause != "broken" {
			t.Errorf("recovered %v", cause)
		}
	}()
	started := make(chan struct{})
	_ = Each(2, 2, func(worker, _ int) error {
		if worker == 0 {
			<-started // leaves the other task to the other goroutine
			return nil
		}
		close(started)
		panic("broken")
	})
}
