package repl

import (
	"io"
	"runtime"
	"sync"

	"github.com/chzyer/readline"
)

// With bracketed paste on, the terminal marks where pasted text starts and ends.
const bracketedPasteOn, bracketedPasteOff = "\x1b[?2004h", "\x1b[?2004l"

// terminal switches the terminal's modes. It is safe for concurrent use.
type terminal struct {
	screen stream
	mu     sync.Mutex
	// original is nil unless the terminal is raw.
	original *readline.State
}

func (t *terminal) acquire() error {
	t.mu.Lock()
	defer t.mu.Unlock()
	// Unlike x/term's, this raw mode still turns "\n" into a new line.
	original, err := readline.MakeRaw(readline.GetStdin())
	if err == nil {
		t.original = original
		t.setMode(bracketedPasteOn)
	}
	return err
}

// release puts the terminal back as it was. That only fails when the terminal is gone.
func (t *terminal) release() {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.original != nil {
		_ = readline.Restore(readline.GetStdin(), t.original)
		t.original = nil
		t.setMode(bracketedPasteOff)
	}
}

func (t *terminal) setMode(sequence string) {
	// On Windows readline interprets escape sequences itself, and does not know these.
	if t.screen.capable && runtime.GOOS != "windows" {
		_, _ = io.WriteString(t.screen, sequence)
	}
}
