package interp

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/base/source"
	"github.com/tropic-lang/tropic/internal/script/builtin"
	"github.com/tropic-lang/tropic/internal/script/resolve"
	"github.com/tropic-lang/tropic/internal/script/value"
	"github.com/tropic-lang/tropic/lang/parser"
	"github.com/tropic-lang/tropic/runtime/semifield"
)

// Program is a compiled script.
type Program struct {
	params    []param
	library   *builtin.Library
	globals   resolve.Globals
	body      stmt
	frameSize int
	start     span
}

// param is an input of a script.
type param struct {
	// phrase is what errors call it.
	name, phrase string
	slot         int
	required     bool
	span         span
}

func (p param) errMissing() error {
	return p.span.fail(fault.New("the param %s has no value", p.name).
		Try("pass --set %[1]s=VALUE or --data %[1]s=FILE, or give it a default: param %[1]s = …", p.name))
}

// Compile parses and compiles a script. The error is a *[parser.Error], an *[Error] or the context's.
func Compile(ctx context.Context, name, src string, config *Config) (*Program, error) {
	return compile(ctx, name, src, config, resolve.Options{Library: config.Library()}, semifield.MaxPlus)
}

func compile(
	ctx context.Context, name, src string, config *Config, options resolve.Options, field semifield.Semifield,
) (_ *Program, err error) {
	options.Watch = budget.NewWatch(ctx)
	defer options.Watch.Catch(&err)
	options.MaxErrors = 1
	script, names, err := analyse(ctx, name, src, config, options)
	if err != nil {
		return nil, err
	}
	if len(names.Errors) > 0 {
		return nil, positioned(names.Errors[0])
	}
	c := &compiler{
		file: names.File, names: names, layout: layoutOf(names.TopLevel),
		library: options.Library, interactive: options.Interactive, field: field, watch: options.Watch,
	}
	body := c.statements(script.Body)
	return &Program{c.params, c.library, names.Globals, body, c.layout.size, span{file: c.file}}, nil
}

// Check returns all the mistakes in a script's names. The error is what kept it from looking, such as a syntax error.
func Check(ctx context.Context, name, src string, config *Config) (mistakes []error, err error) {
	watch := budget.NewWatch(ctx)
	defer watch.Catch(&err)
	_, names, err := analyse(ctx, name, src, config, resolve.Options{Library: config.Library(), Watch: watch})
	if err != nil {
		return nil, err
	}
	for _, e := range names.Errors {
		mistakes = append(mistakes, positioned(e))
	}
	return mistakes, nil
}

// analyse parses a script and resolves its names.
func analyse(
	ctx context.Context, name, src string, config *Config, options resolve.Options,
) (*parser.Script, *resolve.Result, error) {
	if config.MaxSource > 0 && len(src) > config.MaxSource {
		return nil, nil, span{file: &source.File{Name: name}}.fail(errSourceSize(config.MaxSource))
	}
	script, err := parser.ParseContext(ctx, name, src)
	if err != nil {
		return nil, nil, err
	}
	options.Name = name
	if config.Includes != nil {
		room := source.MaxSize
		if config.MaxSource > 0 {
			room = min(room, config.MaxSource)
		}
		options.Loader = resolve.NewLoader(ctx, config.Includes, name, room-len(src))
	}
	return script, resolve.Script(script, options), nil
}

func positioned(e resolve.Error) error {
	return cmp.Or(e.Unparsed, span{e.File, e.Node.Extent()}.fail(e.Fault))
}

func errSourceSize(limit int) error {
	return fault.New("the script is larger than the limit of %s", formatBytes(float64(limit))).
		Try("keep data in a file or a param, and use loops and functions for what repeats").From(fault.ErrSourceSize)
}

// runOn runs the program on a thread whose inputs are set.
func (p *Program) runOn(t *Thread) (err error) {
	for _, param := range p.params {
		// In a session, a variable that is already there will do.
		if param.required && t.session == nil && t.inputs[param.slot].IsUnset() {
			return param.errMissing()
		}
	}
	defer t.unwind(p.start, &err)
	if err := t.refuel(); err != nil {
		return p.start.fail(err)
	}
	t.grow(p.frameSize)
	_, err = p.body(t)
	return err
}

// ErrInternal is wrapped by the error that stands in for a panic in the interpreter, so that its host lives on.
var ErrInternal = errors.New("internal error")

// unwind empties the stack after a run, however it ended.
func (t *Thread) unwind(at span, err *error) {
	if r := recover(); r != nil {
		*err = at.fail(fault.New("internal error: %v", r).
			Try("this is a bug in tropic, not in the script; please report it").From(ErrInternal))
	}
	clear(t.stack[:cap(t.stack)])
	t.stack = t.stack[:0]
	t.base, t.calls, t.nesting = 0, 0, 0
	t.result, t.call = value.Value{}, builtin.Call{}
}

func lookup(globals resolve.Globals, values []value.Value, name string) (value.Value, error) {
	if v := globals[name]; v != nil && !values[v.Slot].IsUnset() {
		return values[v.Slot], nil
	}
	return value.Value{}, fault.New("the script has not set %s", name).
		Try("assign it at the top level of the script").Suggest(name, defined(globals, values))
}

func defined(globals resolve.Globals, values []value.Value) []string {
	isUnset := func(name string) bool { return values[globals[name].Slot].IsUnset() }
	return slices.DeleteFunc(slices.Sorted(maps.Keys(globals)), isUnset)
}
