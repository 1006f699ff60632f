package cli

import (
	"context"
	"errors"
	"fmt"

	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/base/files"
	"github.com/tropic-lang/tropic/lang/eval"
)

// inputs evaluates --set and --data.
func (c *command) inputs(ctx context.Context) (eval.Vars, error) {
	vars := eval.Vars{}
	for _, s := range c.data {
		table, err := c.evaluate(ctx, "--data "+s.name, fmt.Sprintf("read(%q)", s.text))
		if e, ok := errors.AsType[*eval.Error](err); ok {
			err = fault.New("--data %s: %s", s.name, e.Message).Try("%s", e.Hint).From(e.Unwrap())
		}
		if err != nil {
			return nil, err
		}
		vars[s.name] = table
	}
	for _, s := range c.sets {
		v, err := c.evaluate(ctx, "--set "+s.name, s.text)
		if e, ok := errors.AsType[*eval.Error](err); ok && e.Unwrap() == nil {
			e.Hint += fmt.Sprintf(`; for text, write --set '%s="…"'`, s.name)
		}
		if err != nil {
			return nil, err
		}
		vars[s.name] = v
	}
	return vars, nil
}

func (c *command) evaluate(ctx context.Context, name, code string) (eval.Value, error) {
	var values []eval.Value
	keep := eval.WithShow(func(v eval.Value) error {
		values = append(values, v)
		return nil
	})
	program, err := eval.CompileContext(ctx, name, code, append(c.options(files.Anywhere(".")), keep)...)
	if err == nil {
		_, err = program.Run(ctx, nil)
	}
	if err != nil {
		return eval.Value{}, err
	}
	if len(values) != 1 {
		return eval.Value{}, misuse(fault.New("%s needs one expression, not %q", name, code).
			Try("write a value, such as 40 or [1, 2]"))
	}
	return values[0], nil
}
