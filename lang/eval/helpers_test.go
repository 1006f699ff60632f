package eval_test

import (
	"context"
	"errors"
	"testing"

	"github.com/tropic-lang/tropic/lang/eval"
)

func run(ctx context.Context, src string, vars eval.Vars, options ...eval.Option) (*eval.Result, error) {
	program, err := eval.Compile("test.trop", src, options...)
	if err != nil {
		return nil, err
	}
	return program.Run(ctx, vars)
}

func mustRun(tb testing.TB, src string, vars eval.Vars, options ...eval.Option) *eval.Result {
	tb.Helper()
	result, err := run(tb.Context(), src, vars, options...)
	if err != nil {
		tb.Fatalf("%v\nin\n%.2000s", err, src)
	}
	return result
}

func get[T any](tb testing.TB, result *eval.Result, name string) (v T) {
	tb.Helper()
	if err := result.Decode(name, &v); err != nil {
		tb.Fatal(err)
	}
	return v
}

func scriptError(tb testing.TB, err error) *eval.Error {
	tb.Helper()
	e, ok := errors.AsType[*eval.Error](err)
	if !ok {
		tb.Fatalf("want an *eval.Error, got %v", err)
	}
	return e
}
