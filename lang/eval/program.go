package eval

import (
	"context"
	"sync"

	"github.com/tropic-lang/tropic/internal/interp"
	"github.com/tropic-lang/tropic/internal/script/hostvalue"
)

// Vars gives values to a script's params, by name.
type Vars map[string]any

// Program is a compiled script. It is immutable, and safe to run from many goroutines.
type Program struct {
	compiled *interp.Program
	config   *interp.Config
}

// Compile checks a script's syntax and names. The name stands for the file in errors.
func Compile(name, src string, options ...Option) (*Program, error) {
	return CompileContext(context.Background(), name, src, options...)
}

// CompileContext is [Compile], but stops soon after the context ends. The context has no bearing on the program's runs.
func CompileContext(ctx context.Context, name, src string, options ...Option) (*Program, error) {
	config, err := newConfig(options)
	if err != nil {
		return nil, err
	}
	if err := ctx.Err(); err != nil {
		return nil, public(err)
	}
	compiled, err := interp.Compile(ctx, name, src, config)
	if err != nil {
		return nil, public(err)
	}
	return &Program{compiled, config}, nil
}

// Check returns every mistake of which [Compile] would return the first. A syntax error is returned alone.
func Check(ctx context.Context, name, src string, options ...Option) []error {
	config, err := newConfig(options)
	if err != nil {
		return []error{err}
	}
	mistakes, err := interp.Check(ctx, name, src, config)
	if err != nil {
		return []error{public(err)}
	}
	for i, mistake := range mistakes {
		mistakes[i] = public(mistake)
	}
	return mistakes
}

// Run runs the script. Each of vars must be one of its params. The options add to those given to [Compile].
func (p *Program) Run(ctx context.Context, vars Vars, options ...Option) (*Result, error) {
	config := p.config
	if len(options) > 0 {
		var err error
		if config, err = configure(*config, options); err != nil {
			return nil, err
		}
		if len(config.Groups) > len(p.config.Groups) {
			return nil, errLateFunctions
		}
	}
	// One allocation serves both. The outcome is behind a pointer so that results stay comparable.
	run := &struct {
		Result
		outcome interp.Outcome
	}{Result: Result{limits: newLimits(ctx, config)}}
	var err error
	if run.outcome, err = p.compiled.Run(ctx, config, vars); err != nil {
		return nil, public(err)
	}
	run.Result.outcome = &run.outcome
	return &run.Result, nil
}

// Result holds the top-level variables of a finished run. It is safe for concurrent use.
type Result struct {
	outcome *interp.Outcome
	limits  *runLimits
	freeze  sync.Once
}

// Value returns a variable.
func (r *Result) Value(name string) (Value, error) {
	r.freeze.Do(r.outcome.Freeze)
	return r.lookup(name)
}

func (r *Result) lookup(name string) (Value, error) {
	v, err := r.outcome.Lookup(name)
	if err != nil {
		return Value{}, public(err)
	}
	return Value{hostvalue.Carry(v), r.limits}, nil
}

// Decode stores a variable in what target points to.
func (r *Result) Decode(name string, target any) error {
	v, err := r.lookup(name)
	if err != nil {
		return err
	}
	return v.decode(name, target)
}

// Call calls one of the script's functions. Each call has the run's limits afresh.
func (r *Result) Call(ctx context.Context, name string, args ...any) (Value, error) {
	function, err := r.Value(name)
	if err != nil {
		return Value{}, err
	}
	limits := newLimits(ctx, r.limits.config)
	v, err := r.outcome.Call(ctx, name, function.held(), args)
	if err != nil {
		return Value{}, public(err)
	}
	return export(v, limits), nil
}
