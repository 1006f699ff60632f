package repl

import (
	"slices"
	"sync"

	"github.com/chzyer/readline"
)

// key is a character, a control character, or one of the special keys.
type key struct {
	char rune
	// pasted says that the terminal marked it as part of a paste.
	pasted bool
}

// The special keys are Unicode noncharacters, so that they can pass through readline and never clash with text.
const (
	// keyLiteralTab is a tab in pasted text, and keyHastyTab one that may have been pasted or typed.
	keyLiteralTab rune = 0xFDD0 + iota
	keyHastyTab
	keyDelete
	keyWordLeft
	keyWordRight
	keyDeleteWord
	keyRedraw
	// keyText announces a run of text to the editor, and keyNewline is a line break inside a recalled input.
	keyText
	keyNewline
)

func isSpecial(char rune) bool { return keyLiteralTab <= char && char <= keyNewline }

func (k key) isText() bool {
	return k.char == keyLiteralTab || k.char >= ' ' && k.char != readline.CharBackspace && !isSpecial(k.char)
}

func (k key) isInterrupt() bool { return k.char == readline.CharInterrupt }

// keyboard is the queue of keys that have arrived and not been used. It is safe for concurrent use.
type keyboard struct {
	mu      sync.Mutex
	changed sync.Cond
	queue   []key
	closed  bool
}

func newKeyboard() *keyboard {
	k := new(keyboard)
	k.changed.L = &k.mu
	return k
}

func (k *keyboard) push(keys ...key) {
	k.mu.Lock()
	defer k.mu.Unlock()
	if slices.ContainsFunc(keys, key.isInterrupt) {
		k.queue = slices.DeleteFunc(k.queue, func(waiting key) bool { return waiting.pasted })
	}
	k.queue = append(k.queue, keys...)
	k.changed.Signal()
}

// next waits for a key. It returns a run of text at once, since readline redraws the whole line for each key.
// The result is empty once the keyboard is closed.
func (k *keyboard) next() []rune {
	k.mu.Lock()
	defer k.mu.Unlock()
	for len(k.queue) == 0 && !k.closed {
		k.changed.Wait()
	}
	if k.closed {
		return nil
	}
	run := []rune{k.queue[0].char}
	for n := 1; n < len(k.queue) && k.queue[0].isText() && k.queue[n].isText(); n++ {
		run = append(run, k.queue[n].char)
	}
	k.queue = k.queue[len(run):]
	return run
}

// takeInterrupt reports whether Ctrl-C is waiting, and if so drops it with all that was typed before it.
// Losing the terminal counts too, since nobody could stop the work then.
func (k *keyboard) takeInterrupt() bool {
	k.mu.Lock()
	defer k.mu.Unlock()
	i := slices.IndexFunc(k.queue, key.isInterrupt)
	k.queue = k.queue[i+1:]
	return i >= 0 || k.closed
}

// dropPaste drops what is left of a paste, and returns how many lines of it were not blank.
func (k *keyboard) dropPaste() (lines int) {
	k.mu.Lock()
	defer k.mu.Unlock()
	for blank := true; len(k.queue) > 0 && k.queue[0].pasted; k.queue = k.queue[1:] {
		switch char := k.queue[0].char; {
		case char == readline.CharEnter:
			blank = true
		case blank && char != ' ' && char != keyLiteralTab:
			blank, lines = false, lines+1
		}
	}
	return lines
}

func (k *keyboard) isIdle() bool {
	k.mu.Lock()
	defer k.mu.Unlock()
	return len(k.queue) == 0
}

func (k *keyboard) close() {
	k.mu.Lock()
	defer k.mu.Unlock()
	k.closed = true
	k.changed.Signal()
}

func (k *keyboard) isClosed() bool {
	k.mu.Lock()
	defer k.mu.Unlock()
	return k.closed
}
