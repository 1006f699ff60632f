package engine

import (
	"bytes"

	"github.com/tropic-lang/tropic/internal/base/fault"
)

// More text than this would make the page slow.
const mostLines, mostText = 10_000, 1 << 20

// allowance counts the text that a run has shown.
type allowance struct{ lines, bytes int }

func (a *allowance) isSpent() bool { return a.lines > mostLines || a.bytes > mostText }

func errTooMuchText() error {
	return fault.New("the output is longer than the playground's limit of 10,000 lines or 1 MiB").
		Try("show less, or write the values to a file and download it")
}

// stream passes text on until the allowance is spent.
type stream struct {
	shown *allowance
	show  func(string)
}

func (s stream) Write(text []byte) (int, error) {
	s.shown.lines += bytes.Count(text, []byte("\n"))
	s.shown.bytes += len(text)
	if s.shown.isSpent() {
		return 0, errTooMuchText()
	}
	s.show(string(text))
	return len(text), nil
}
