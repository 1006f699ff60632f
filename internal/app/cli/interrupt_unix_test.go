//go:build unix

package cli

import (
	"os"
	"strings"
	"syscall"
	"testing"
)

// interrupter presses Ctrl-C when the script first prints, by when the signal is being handled.
type interrupter struct{}

func (interrupter) Write(p []byte) (int, error) {
	return len(p), syscall.Kill(os.Getpid(), syscall.SIGINT)
}

func TestInterrupt(t *testing.T) {
	var stderr strings.Builder
	status := Main([]string{"-e", "print(1)\nwhile true\nend"}, nil, interrupter{}, &stderr)
	if status != 130 || !strings.Contains(stderr.String(), "interrupted") {
		t.Errorf("status %d: %s", status, &stderr)
	}
}
