//go:build unix

package repl

import (
	"os"
	"os/signal"
	"syscall"
	"time"
)

// suspend hands the terminal back to the shell, as Ctrl-Z does, and returns when the job is resumed.
func (t *terminal) suspend() error {
	resumed := make(chan os.Signal, 1)
	signal.Notify(resumed, syscall.SIGCONT)
	defer signal.Stop(resumed)
	t.release()
	if syscall.Kill(0, syscall.SIGTSTP) == nil {
		select {
		case <-resumed:
		case <-time.After(time.Second / 2): // without job control nothing stops
		}
	}
	return t.acquire()
}
