package repl

import (
	"bytes"
	"fmt"
	"io"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/chzyer/readline"

	"github.com/tropic-lang/tropic/internal/base/source"
)

// Readline cannot place the cursor in a line that holds tabs or line breaks, so characters one column wide stand in.
var (
	toStandIns   = strings.NewReplacer("\t", string(keyLiteralTab), "\n", string(keyNewline))
	fromStandIns = strings.NewReplacer(string(keyLiteralTab), "\t", string(keyNewline), "\n")
	showStandIns = strings.NewReplacer(string(keyLiteralTab), " ", string(keyNewline), "↵")
)

// edit changes a line at the cursor: it is given the text on either side, and returns them as they should be.
type edit func(before, after []rune) (newBefore, newAfter []rune)

// editor reads lines with readline. Readline edits on a goroutine of its own and guards little of its state, so
// whatever touches that state (history, the width, completion) is done from its hooks, filter and OnChange.
type editor struct {
	lines    *readline.Instance
	keys     *keyboard
	screen   stream
	past     *history
	complete func(before string) completion

	// texts carries the run of text that each keyText announces.
	texts  chan []rune
	prompt string
	// fresh says that no key of this line has been seen.
	fresh   atomic.Bool
	resize  func()
	pending edit
}

func newEditor(keys *keyboard, screen stream, past *history, complete func(string) completion) (*editor, error) {
	e := &editor{keys: keys, screen: screen, past: past, complete: complete, texts: make(chan []rune, 1)}
	leaveAlone := func() error { return nil }
	var err error
	e.lines, err = readline.NewEx(&readline.Config{
		Stdin:                  io.NopCloser(e),
		Stdout:                 wrapMender{screen},
		Listener:               e,
		Painter:                e,
		FuncFilterInputRune:    e.filter,
		FuncGetWidth:           screenWidth,
		FuncOnWidthChanged:     func(resize func()) { e.resize = resize },
		FuncMakeRaw:            leaveAlone,
		FuncExitRaw:            leaveAlone,
		ForceUseInteractive:    true,
		DisableAutoSaveHistory: true,
		HistoryLimit:           historyLength + 1,
		HistorySearchFold:      true,
	})
	return e, err
}

// wrapMender corrects how readline moves back to the row above. It sends a backspace first, which in tmux and some
// other terminals moves up already, so that each redraw of a wrapped line would erase a line of earlier output.
type wrapMender struct{ screen io.Writer }

func (w wrapMender) Write(p []byte) (int, error) {
	if _, err := w.screen.Write(bytes.ReplaceAll(p, []byte("\b\x1b[A"), []byte("\x1b[A"))); err != nil {
		return 0, err
	}
	return len(p), nil
}

// readLine returns a line, or a whole input if one was recalled. Ctrl-C gives
// [readline.ErrInterrupt], and Ctrl-D [io.EOF].
func (e *editor) readLine(prompt string) (string, error) {
	e.prompt = prompt
	e.fresh.Store(true)
	e.lines.SetPrompt(prompt)
	line, err := e.lines.Readline()
	if e.keys.isClosed() {
		return "", io.EOF // readline would enter a line that was half typed
	}
	return fromStandIns.Replace(line), err
}

// Read gives readline one key at a time, which leaves the rest in the keyboard's queue.
func (e *editor) Read(p []byte) (int, error) {
	run := e.keys.next()
	if len(run) == 0 {
		return 0, io.EOF
	}
	if (key{char: run[0]}).isText() {
		e.texts <- run
		return copy(p, string(keyText)), nil
	}
	return copy(p, string(run)), nil
}

// filter sees each key before readline does, and takes over those that readline lacks or gets wrong.
func (e *editor) filter(char rune) (rune, bool) {
	e.resize()
	if e.fresh.Swap(false) {
		e.loadHistory()
	}
	switch char {
	case keyWordLeft:
		return readline.MetaBackward, true
	case keyWordRight:
		return readline.MetaForward, true
	case keyDeleteWord:
		return readline.MetaDelete, true
	case keyText:
		text := <-e.texts
		if e.lines.Operation.IsSearchMode() {
			for _, char := range text[:len(text)-1] {
				e.lines.Operation.SearchChar(char)
			}
			return text[len(text)-1], true
		}
		e.pending = insert(text)
	case readline.CharTab:
		e.pending = e.tab
	case keyHastyTab:
		e.pending = e.hastyTab
	case keyDelete:
		e.pending = func(before, after []rune) ([]rune, []rune) { return before, after[min(1, len(after)):] }
	case readline.CharCtrlW:
		e.pending = deleteWordBefore
	case keyRedraw:
		e.pending = insert(nil)
	default:
		return char, true
	}
	// Outside a search readline does nothing for the bell, and then calls OnChange.
	e.lines.Operation.ExitSearchMode(false)
	return readline.CharBell, true
}

// OnChange implements [readline.Listener]. It makes the edit that filter left for it.
func (e *editor) OnChange(line []rune, cursor int, char rune) (newLine []rune, newCursor int, changed bool) {
	if char != readline.CharBell || e.pending == nil {
		return nil, 0, false
	}
	before, after := e.pending(line[:cursor:cursor], line[cursor:])
	e.pending = nil
	return slices.Concat(before, after), len(before), true
}

// Paint implements [readline.Painter].
func (e *editor) Paint(line []rune, _ int) []rune { return []rune(showStandIns.Replace(string(line))) }

// loadHistory replaces readline's history, which would otherwise take a recalled line for the whole
// input that it began.
func (e *editor) loadHistory() {
	e.lines.ResetHistory()
	entries := e.past.entries
	if len(entries) == 0 {
		entries = []string{""} // leaving a search of no history crashes
	}
	for _, entry := range entries {
		_ = e.lines.SaveHistory(toStandIns.Replace(entry)) // only a history file can fail, and readline has none
	}
}

// insert adds text, in which a tab that indents becomes spaces.
func insert(text []rune) edit {
	return func(before, after []rune) ([]rune, []rune) {
		indenting := isBlank(before)
		for _, char := range text {
			if indenting && char == keyLiteralTab {
				before = append(before, ' ', ' ', ' ', ' ')
			} else {
				before = append(before, char)
				indenting = indenting && char == ' '
			}
		}
		return before, after
	}
}

func isBlank(text []rune) bool { return strings.TrimSpace(string(text)) == "" }

func deleteWordBefore(before, after []rune) ([]rune, []rune) {
	text := strings.TrimRightFunc(string(before), func(char rune) bool { return !source.IsNamePart(char) })
	return []rune(strings.TrimRightFunc(text, source.IsNamePart)), after
}

// tab completes as far as the choices agree, and lists them when that is no further.
func (e *editor) tab(before, after []rune) ([]rune, []rune) {
	if isBlank(before) {
		return insert([]rune{keyLiteralTab})(before, after)
	}
	typed := fromStandIns.Replace(string(before))
	found := e.complete(typed)
	if longer := found.apply(typed); longer != typed {
		return []rune(toStandIns.Replace(longer)), after
	}
	if len(found.choices) > 1 {
		e.lines.Clean()
		fmt.Fprint(e.screen, e.prompt, showStandIns.Replace(string(before)+string(after)), "\n",
			columns(found.labels(), screenWidth()))
	} else if len(found.choices) == 0 {
		e.lines.Terminal.Bell()
	}
	return before, after
}

// hastyTab is for a tab with more keys right behind it, as in one pasted line. It is text unless it finishes a word.
func (e *editor) hastyTab(before, after []rune) ([]rune, []rune) {
	typed := fromStandIns.Replace(string(before))
	if found := e.complete(typed); len(found.choices) == 1 && found.apply(typed) != typed {
		return e.tab(before, after)
	}
	return insert([]rune{keyLiteralTab})(before, after)
}
