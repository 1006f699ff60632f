package eval_test

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tropic-lang/tropic/lang/eval"
)

var update = flag.Bool("update", false, "rewrite the transcripts' output")

// TestTranscripts replays testdata/*.txt. "> " starts an input and ". " continues it; the lines after it are what it
// prints. A line that starts with "## " is a heading, and begins a new session.
func TestTranscripts(t *testing.T) {
	paths, err := filepath.Glob("testdata/*.txt")
	if err != nil || len(paths) == 0 {
		t.Fatalf("no transcripts: %v", err)
	}
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			want, err := os.ReadFile(path)
			if err != nil {
				t.Fatal(err)
			}
			got := replay(t, string(want))
			if *update {
				if err := os.WriteFile(path, []byte(got), 0o644); err != nil {
					t.Fatal(err)
				}
				return
			}
			gotLines, wantLines := strings.Split(got+"<end>", "\n"), strings.Split(string(want)+"<end>", "\n")
			for i, line := range wantLines {
				if gotLines[i] != line {
					t.Fatalf("%s:%d:\nwant %s\n got %s", path, i+1, line, gotLines[i])
				}
			}
		})
	}
}

type transcriptStep struct{ heading, input string }

func parseTranscript(text string) (steps []transcriptStep) {
	for line := range strings.Lines(text) {
		switch {
		case strings.HasPrefix(line, "## "):
			steps = append(steps, transcriptStep{heading: line})
		case strings.HasPrefix(line, "> "):
			steps = append(steps, transcriptStep{input: line[2:]})
		case strings.HasPrefix(line, ". "):
			steps[len(steps)-1].input += line[2:]
		}
	}
	return steps
}

func replay(t *testing.T, transcript string) string {
	var out strings.Builder
	var session *eval.Session
	for _, step := range parseTranscript(transcript) {
		if step.heading != "" {
			out.WriteString("\n" + step.heading)
			var err error
			if session, err = eval.NewSession(eval.WithOutput(&out)); err != nil {
				t.Fatal(err)
			}
			continue
		}
		fmt.Fprintf(&out, "> %s\n", strings.ReplaceAll(strings.TrimSuffix(step.input, "\n"), "\n", "\n. "))
		if e, failed := errors.AsType[*eval.Error](session.Run(t.Context(), "input", step.input)); failed {
			fmt.Fprintf(&out, "error at %d:%d: %s\nhint: %s\n", e.Line, e.Column, e.Message, e.Hint)
			if e.Hint == "" || e.Line == 0 {
				t.Errorf("%q: the error lacks a hint or a position: %v", step.input, e)
			}
		}
	}
	return strings.TrimPrefix(out.String(), "\n")
}
