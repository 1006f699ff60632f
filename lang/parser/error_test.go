package parser

import (
	"errors"
	"fmt"
	"os"
	"strconv"
	"strings"
	"testing"

	"github.com/tropic-lang/tropic/internal/base/source"
)

// mistake is a paragraph of testdata/mistakes.txt: a quoted script, then the position and message, the hint, and the
// word "incomplete" if more lines could finish it.
type mistake struct{ src, want string }

func readMistakes(t testing.TB) []mistake {
	t.Helper()
	data, err := os.ReadFile("testdata/mistakes.txt")
	if err != nil {
		t.Fatal(err)
	}
	var mistakes []mistake
	for paragraph := range strings.SplitSeq(strings.TrimSpace(strings.ReplaceAll(string(data), "\r", "")), "\n\n") {
		quoted, want, _ := strings.Cut(paragraph, "\n")
		src, err := strconv.Unquote(quoted)
		if err != nil {
			t.Fatalf("%s: %v", quoted, err)
		}
		mistakes = append(mistakes, mistake{src, want})
	}
	return mistakes
}

// parseError returns nil if the script parses.
func parseError(t testing.TB, src string) *Error {
	t.Helper()
	_, err := Parse("test.trop", src)
	e, ok := errors.AsType[*Error](err)
	if err != nil && !ok {
		t.Fatalf("%.60q: the error is a %T", src, err)
	}
	return e
}

func TestMistakes(t *testing.T) {
	for _, m := range readMistakes(t) {
		e := parseError(t, m.src)
		if e == nil {
			t.Errorf("%q parsed", m.src)
			continue
		}
		got := fmt.Sprintf("%d:%d: %s\n%s", e.Line, e.Column, e.Message, e.Hint)
		if e.Incomplete {
			got += "\nincomplete"
		}
		if got != m.want || e.Limit != NoLimit {
			t.Errorf("%q (limit %d):\n got %s\nwant %s", m.src, e.Limit, got, m.want)
		}
	}
}

func TestErrorNamesItsPlace(t *testing.T) {
	e := parseError(t, "\ufeffa = 1\r\nθ = 1 ⊕ ⊗ 2 # why\r\nb = 2")
	if want := "test.trop:2:9: expected a value after `⊕`, but found `⊗`"; e.Error() != want {
		t.Errorf("got %s, want %s", e, want)
	}
	if want := "θ = 1 ⊕ ⊗ 2 # why"; e.Source != want {
		t.Errorf("got the line %q, want %q", e.Source, want)
	}
}

// A REPL sees a script one line at a time, and must never be told to give up on a valid one.
func TestEveryLineOfAValidScriptCanBeContinued(t *testing.T) {
	for _, test := range treeTests {
		text, _ := source.Decode(test.src)
		for i, c := range text {
			if c != '\n' {
				continue
			}
			for _, prefix := range []string{text[:i], text[:i+1]} {
				if e := parseError(t, prefix); e != nil && !e.Incomplete {
					t.Errorf("%q is not incomplete: %v", prefix, e)
				}
			}
		}
	}
}
