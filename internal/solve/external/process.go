package external

import (
	"context"
	"errors"
	"os"
	"os/exec"
	"runtime"
	"time"
)

var errOverran = errors.New("it ran past its time")

// execute runs a program in a folder, and returns the end of what it printed. It kills the program once the context
// ends. One that runs well past its seconds is first interrupted, so that it can still write its best point.
func execute(ctx context.Context, path string, arguments []string, folder string, seconds float64) (string, error) {
	const grace, longest = time.Second, 1e9
	limited := ctx
	if seconds > 0 && seconds < longest {
		var cancel context.CancelFunc
		limited, cancel = context.WithTimeout(ctx, time.Duration(1.1*seconds*float64(time.Second))+grace)
		defer cancel()
	}
	var log tail
	cmd := exec.CommandContext(limited, path, arguments...)
	cmd.Dir, cmd.Stdout, cmd.Stderr = folder, &log, &log
	cmd.SysProcAttr, cmd.WaitDelay = attributes(), grace
	cmd.Cancel = func() error {
		if ctx.Err() != nil {
			return kill(cmd.Process)
		}
		return cmd.Process.Signal(os.Interrupt)
	}
	// On Linux the program ends with the thread that started it.
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	err := cmd.Run()
	if limited.Err() != nil && cmd.Process != nil {
		_ = kill(cmd.Process) // most often nothing is left
		err = errOverran
	}
	return string(log), err
}

// tail is a writer that keeps the end of what it is given.
type tail []byte

func (t *tail) Write(p []byte) (int, error) {
	const kept = 64 << 10
	*t = append(*t, p...)
	if len(*t) > 2*kept {
		*t = append((*t)[:0], (*t)[len(*t)-kept:]...)
	}
	return len(p), nil
}
