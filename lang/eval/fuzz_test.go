package eval_test

import (
	"cmp"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tropic-lang/tropic/internal/interp"
	"github.com/tropic-lang/tropic/lang/eval"
)

// FuzzRun checks that no script panics, escapes its limits, shows NaN, or fails without a place and a hint.
func FuzzRun(f *testing.F) {
	paths, err := filepath.Glob("testdata/*.txt")
	if err != nil {
		f.Fatal(err)
	}
	for _, path := range paths {
		transcript, err := os.ReadFile(path)
		if err != nil {
			f.Fatal(err)
		}
		setup := ""
		for _, step := range parseTranscript(string(transcript)) {
			f.Add(setup + step.input)
			if step.heading != "" || setup == "" {
				setup = step.input
			}
		}
	}
	f.Fuzz(func(t *testing.T, src string) {
		show := eval.WithShow(func(v eval.Value) error {
			text, err := v.Text(false)
			encoded, jsonErr := v.MarshalJSON()
			if strings.Contains(text+string(encoded), "NaN") && !strings.Contains(src, "N") {
				t.Errorf("shows %s", encoded)
			}
			return cmp.Or(err, jsonErr)
		})
		limits := eval.Limits{Steps: 1e5, Memory: 8 << 20}
		_, err := run(t.Context(), src, nil, show, eval.WithOutput(io.Discard), eval.WithLimits(limits))
		if err == nil {
			return
		}
		if e := scriptError(t, err); errors.Is(err, interp.ErrInternal) || e.Line < 1 || e.Column < 1 || e.Hint == "" {
			t.Error(e.Report())
		}
	})
}
