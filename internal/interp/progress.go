package interp

import (
	"github.com/tropic-lang/tropic/internal/base/source"
	"github.com/tropic-lang/tropic/internal/script/solution"
)

// ShowProgress implements [builtin.Env].
func (t *Thread) ShowProgress(line string) {
	if t.config.Progress != nil {
		t.config.Progress(source.VisibleLine(line))
	}
}

// Searching implements [search.Watcher].
func (t *Thread) Searching(value, bound float64) {
	if t.maximizing {
		value, bound = -value, -bound
	}
	if t.config.Progress != nil {
		t.config.Progress("searching: " + solution.Standing(value, bound))
	}
}

// Searched implements [search.Watcher].
func (t *Thread) Searched() {
	if t.config.Progress != nil {
		t.config.Progress("")
	}
}

// quietly discards the thread's output, warnings and progress until the function that it returns is called.
func (t *Thread) quietly() (restore func()) {
	loud, quiet := t.config, *t.config
	quiet.Output, quiet.Warnings, quiet.Progress = nil, nil, nil
	t.config = &quiet
	return func() { t.config = loud }
}
