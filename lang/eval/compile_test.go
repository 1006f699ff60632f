package eval_test

import (
	"context"
	"errors"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/tropic-lang/tropic/lang/eval"
)

// countdown is a context that ends once it has been asked so many times.
type countdown struct {
	context.Context
	left atomic.Int64
}

func (c *countdown) Err() error {
	if c.left.Add(-1) < 0 {
		return context.Canceled
	}
	return nil
}

func TestCompilingStopsWhereverTheContextEnds(t *testing.T) {
	for name, src := range map[string]string{
		"statements": strings.Repeat("x = 1 + 2\n", 500),
		"a literal":  "x = [" + strings.Repeat("1, ", 2000) + "]",
		"arguments":  "x = max(" + strings.Repeat("1, ", 1100) + ")",
	} {
		stops := 0
		for ; ; stops++ {
			ctx := &countdown{Context: t.Context()}
			ctx.left.Store(int64(stops))
			program, err := eval.CompileContext(ctx, "test.trop", src)
			if err == nil {
				if _, err := program.Run(t.Context(), nil); err != nil {
					t.Errorf("%s: %v", name, err)
				}
				break
			}
			if !errors.Is(scriptError(t, err), context.Canceled) || ctx.left.Load() != -1 {
				t.Fatalf("%s: got %v after %d more looks at the context", name, err, -1-ctx.left.Load())
			}
		}
		if stops < 10 {
			t.Errorf("%s: the context was asked only %d times", name, stops)
		}
	}
}

func TestSourceLimit(t *testing.T) {
	const src = "x = 12345"
	if _, err := eval.Compile("test.trop", src, eval.WithSourceLimit(len(src))); err != nil {
		t.Error(err)
	}
	_, err := eval.Compile("test.trop", src, eval.WithSourceLimit(len(src)-1))
	if !errors.Is(err, eval.ErrSourceSize) ||
		err.Error() != "test.trop:1:1: the script is larger than the limit of 8 bytes" {
		t.Errorf("got %v", err)
	}
}

func TestASessionBoundsItsCompiling(t *testing.T) {
	session, err := eval.NewSession(eval.WithSourceLimit(1 << 14))
	if err != nil {
		t.Fatal(err)
	}
	if err := session.Run(t.Context(), "input", strings.Repeat("x = 1\n", 3000)); !errors.Is(err, eval.ErrSourceSize) {
		t.Errorf("got %v", err)
	}
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	if err := session.Run(ended, "input", strings.Repeat("x = 1\n", 2000)+")"); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
	if err := session.Run(t.Context(), "input", "x = 2; assert(x == 2)"); err != nil {
		t.Error(err)
	}
}
