// Package fault describes mistakes in the user's words. The interpreter adds where they happened.
package fault

import (
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/agnivade/levenshtein"
)

// The limits of a run. Errors wrap them.
var (
	ErrSourceSize = errors.New("source size limit")
	ErrNesting    = errors.New("nesting limit")
	ErrCallDepth  = errors.New("call depth limit")
	ErrMemory     = errors.New("memory limit")
	ErrSteps      = errors.New("step limit")
)

// Error says what is wrong and how to mend it. Both are in lower case, without a final full stop.
type Error struct {
	Message, Hint string
	Cause         error
}

// New returns an error with a formatted message.
func New(format string, args ...any) *Error { return &Error{Message: fmt.Sprintf(format, args...)} }

// Try sets the hint.
func (e *Error) Try(format string, args ...any) *Error {
	e.Hint = fmt.Sprintf(format, args...)
	return e
}

// From sets the cause, for errors.Is and errors.As.
func (e *Error) From(cause error) *Error {
	e.Cause = cause
	return e
}

// Suggest makes the hint offer the known name nearest to a mistyped one, if any is near.
func (e *Error) Suggest(name string, known []string) *Error {
	if nearest := Nearest(name, known); nearest != "" {
		return e.Try("did you mean %s?", nearest)
	}
	return e
}

func (e *Error) Error() string { return e.Message }
func (e *Error) Unwrap() error { return e.Cause }

// Nearest returns the known name that is the likeliest meaning of a mistyped one, or "".
func Nearest(name string, known []string) string {
	const longest = 64
	length := utf8.RuneCountInString(name)
	nearest, least := "", (length+1)/3+1
	for _, candidate := range known {
		if length > longest || len(candidate) > 4*longest || candidate == name {
			continue
		}
		typed, meant := strings.ToLower(name), strings.ToLower(candidate)
		distance := levenshtein.ComputeDistance(typed, meant)
		if distance == 2 && isSwap(typed, meant) {
			distance = 1
		}
		if distance < least && distance < length || distance == 0 {
			nearest, least = candidate, distance
		}
	}
	return nearest
}

// isSwap reports whether a and b differ by the order of two neighbouring letters.
func isSwap(a, b string) bool {
	for i := 0; i+1 < len(a) && len(a) == len(b); i++ {
		if a[i] != b[i] {
			return a[i] == b[i+1] && a[i+1] == b[i] && a[i+2:] == b[i+2:]
		}
	}
	return false
}

// Count returns "1 row" or "2 rows", given the singular.
func Count(n int, noun string) string {
	switch {
	case n == 1:
		return "1 " + noun
	case strings.HasSuffix(noun, "ry"):
		return fmt.Sprintf("%d %sies", n, strings.TrimSuffix(noun, "y"))
	case noun == "index":
		return fmt.Sprintf("%d indices", n)
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// List joins a few names for a message, and says how many more there are.
func List(names []string) string {
	const most = 20
	if len(names) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(names[:most], ", "), len(names)-most)
	}
	return strings.Join(names, ", ")
}
