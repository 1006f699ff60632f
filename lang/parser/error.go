package parser

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/tropic-lang/tropic/internal/base/source"
)

// Error is a mistake in the text of a script.
type Error struct {
	File string
	// Line and Column count from 1. Columns count characters.
	Line, Column int
	// Source is the text of that line. It is empty when the script was too large to read.
	Source string
	// Message says what is wrong, and Hint how to mend it.
	Message, Hint string
	// Incomplete says that more lines could finish the input: a block or bracket is open, or the last line ends in an
	// operator or a comma.
	Incomplete bool
	// Limit is the limit that the script passed, if any.
	Limit Limit
}

// Error returns "file:line:column: message".
func (e *Error) Error() string {
	return fmt.Sprintf("%s:%d:%d: %s", e.File, e.Line, e.Column, e.Message)
}

// Limit names a bound on the scripts that [Parse] accepts.
type Limit uint8

const (
	// NoLimit marks an ordinary syntax error.
	NoLimit Limit = iota
	// SourceSize is the bound on a script's bytes and on its tokens.
	SourceSize
	// Nesting is the bound on brackets, blocks and operators that enclose one another.
	Nesting
)

// fault is an [Error] whose line and column are not worked out yet.
type fault struct {
	offset        int
	message, hint string
	incomplete    bool
	limit         Limit
}

func faultAt(offset int, message, hint string) *fault {
	return &fault{offset: offset, message: message, hint: hint}
}

func (f *fault) locate(file *source.File) *Error {
	line, column := file.Position(f.offset)
	return &Error{
		File: file.Name, Line: line, Column: column, Source: file.LineText(f.offset),
		Message: f.message, Hint: f.hint, Incomplete: f.incomplete, Limit: f.limit,
	}
}

const dataHint = "keep data in a file and load it with `read` or `read_matrix`"

func overLimit(limit Limit, offset int, message, hint string) *fault {
	return &fault{offset: offset, message: message, hint: hint, limit: limit}
}

func tooLarge() *fault {
	message := fmt.Sprintf("the script is larger than the limit of %d MiB", maxSourceSize>>20)
	return overLimit(SourceSize, 0, message, dataHint)
}

func tooLong(offset int) *fault {
	message := fmt.Sprintf("the script is longer than the limit of %d million tokens", maxTokens/1_000_000)
	hint := "use a loop, or " + dataHint + "; a literal that holds only plain numbers counts as one token"
	return overLimit(SourceSize, offset, message, hint)
}

func tooVaried(offset int) *fault {
	message := fmt.Sprintf("the script is longer than the limit of %d,000 tokens that repeat no earlier form",
		maxMatched/1000)
	return overLimit(SourceSize, offset, message, "use a loop or a function, or "+dataHint)
}

func tooDeep(offset int) *fault {
	message := fmt.Sprintf("brackets, blocks and operators nest deeper than the limit of %d", maxNesting)
	return overLimit(Nesting, offset, message, "give the inner parts names of their own")
}

// quote sets a piece of a script off in a message.
func quote(code string) string { return "`" + abridge(code) + "`" }

func abridge(code string) string {
	const most = 40
	if first, _, more := strings.Cut(code, "\n"); more {
		code = first + "…"
	}
	if utf8.RuneCountInString(code) <= most {
		return code
	}
	return fmt.Sprintf("%.*s…", most, code)
}
