package interp

import (
	"context"
	"errors"
	"fmt"
	"math"
	"unicode/utf8"

	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/base/source"
	"github.com/tropic-lang/tropic/lang/parser"
)

// Position is where something stands in a script. Lines and columns count from 1.
type Position struct {
	File         string
	Line, Column int
}

// Frame is a call that was under way.
type Frame struct {
	Function string
	Position
}

// Error is a mistake with its position.
type Error struct {
	Position
	// Source is the line's text, of which Width characters are at fault.
	Source string
	Width  int
	Fault  *fault.Error
	// Stack holds the calls that led here, innermost first.
	Stack []Frame
}

func (e *Error) Error() string { return fmt.Sprintf("%s:%d:%d: %v", e.File, e.Line, e.Column, e.Fault) }
func (e *Error) Unwrap() error { return e.Fault }

// span is the text that an error points at.
type span struct {
	file *source.File
	parser.Span
}

func (s span) position() Position {
	line, column := s.file.Position(s.Start)
	return Position{s.file.Name, line, column}
}

// fail gives an error this position, unless it has one.
func (s span) fail(err error) error {
	_, placed := err.(*Error) //nolint:errorlint // one wrapped by a host function belongs to another run
	if placed || err == nil {
		return err
	}
	e := &Error{Position: s.position(), Source: s.file.LineText(s.Start), Fault: Explain(err)}
	e.Width = min(utf8.RuneCountInString(s.file.Text[s.Start:s.End]), utf8.RuneCountInString(e.Source)-e.Column+1)
	return e
}

// Explain returns any error as a message with a hint.
func Explain(err error) *fault.Error {
	if known, ok := err.(*fault.Error); ok { //nolint:errorlint // a wrapper's own words must be kept
		return known
	}
	switch {
	case errors.Is(err, context.DeadlineExceeded):
		return fault.New("the time limit was reached").
			Try("allow more time, or look for a loop that does not end").From(err)
	case errors.Is(err, context.Canceled):
		return fault.New("interrupted").From(err)
	}
	return fault.New("%v", err).From(err)
}

// formatBytes writes a size such as 4 GiB.
func formatBytes(bytes float64) string {
	bytes, units := math.Ceil(bytes), []string{"bytes", "KiB", "MiB", "GiB", "TiB"}
	for bytes >= 1024 && len(units) > 1 {
		bytes, units = bytes/1024, units[1:]
	}
	return fmt.Sprintf("%.4g %s", bytes, units[0])
}
