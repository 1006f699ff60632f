package lsp

import (
	"context"
	"errors"
	"regexp"
	"strings"

	"github.com/tropic-lang/tropic/lang/parser"
)

// The parser stops at its first error. To see past it, the line at fault is blanked, which keeps every offset, and the
// text is parsed again.
const (
	maxRetries = 30
	// maxReparsed bounds the bytes that the retries read in all.
	maxReparsed = 2 << 20
)

// recovery is as much of a text as could be parsed.
type recovery struct {
	script *parser.Script
	// mistakes are the syntax errors that cannot be the effect of an earlier one.
	mistakes []*parser.Error
	// skipped has the words of the blanked lines, which may have defined them.
	skipped map[string]bool
	// doubtful says that the repairs may have changed the meaning of other lines.
	doubtful bool
}

func recoverScript(ctx context.Context, name, text string) recovery {
	r := recovery{skipped: map[string]bool{}}
	for range 1 + min(maxRetries, maxReparsed/(len(text)+1)) {
		script, err := parser.ParseContext(ctx, name, text)
		if err == nil {
			r.script = script
			return r
		}
		e, ok := errors.AsType[*parser.Error](err)
		if !ok {
			break
		}
		if !r.doubtful {
			r.mistakes = append(r.mistakes, e)
		}
		if e.Limit != parser.NoLimit {
			break
		}
		text = r.repair(text, e)
	}
	r.script, r.doubtful = &parser.Script{}, true
	return r
}

var (
	// opensBlock matches a line that may be the start of a block that has no end yet.
	opensBlock = regexp.MustCompile(`^(if|for|while|function)\b|\b(minimize|maximize)\b`)
	// reachesOut matches a line that other lines may depend on.
	reachesOut = regexp.MustCompile(`^(if|for|while|function|else|elseif|over|with|subject|include)\b|` +
		`(^|[ ;])end\b|\b(minimize|maximize)\b|` + "`")
	// continues matches a line whose statement may go on.
	continues = regexp.MustCompile(`([^\pL\pN\pM_)\]}"';∞]|\b(and|or|not|in))$`)
)

func (r *recovery) repair(text string, e *parser.Error) string {
	line := lineAt(text, e.Line-1)
	// An error at the end of the text belongs to the last line that has code.
	for line.Start > 0 && codeOf(text[line.Start:line.End]) == "" {
		line = previousLine(text, line)
	}
	code := codeOf(text[line.Start:line.End])
	if e.Incomplete && opensBlock.MatchString(code) && !continues.MatchString(code) && isBalanced(code) {
		r.doubtful = true
		return text + "\nend"
	}
	for _, word := range wordsOf(code) {
		r.skipped[word] = true
	}
	if reachesOut.MatchString(code) || !isBalanced(code) ||
		continues.MatchString(code) || continues.MatchString(codeAbove(text, line)) {
		r.doubtful = true
	}
	return text[:line.Start] + strings.Repeat(" ", line.End-line.Start) + text[line.End:]
}

func previousLine(text string, line parser.Span) parser.Span {
	return parser.Span{Start: lineStart(text, line.Start-1), End: line.Start - 1}
}

// codeAbove returns the nearest code before a line.
func codeAbove(text string, line parser.Span) (code string) {
	for code == "" && line.Start > 0 {
		line = previousLine(text, line)
		code = codeOf(text[line.Start:line.End])
	}
	return code
}

func isBalanced(code string) bool {
	for _, pair := range []string{"()", "[]", "{}"} {
		if strings.Count(code, pair[:1]) != strings.Count(code, pair[1:]) {
			return false
		}
	}
	return true
}
