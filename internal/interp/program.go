package interp

import (
	"context"
	"errors"
	"maps"
	"slices"

	"github.com/tropic-lang/tropic/internal/builtin"
	"github.com/tropic-lang/tropic/internal/fault"
	"github.com/tropic-lang/tropic/internal/source"
	"github.com/tropic-lang/tropic/internal/value"
	"github.com/tropic-lang/tropic/lang/parser"
	"github.com/tropic-lang/tropic/runtime/semifield"
)

// Program is a compiled script.
type Program struct {
	// Params are the script's inputs, in order.
	Params []Param

	library   *builtin.Library
	globals   map[string]int
	body      stmt
	frameSize int
	start     site
}

// Param is an input of a script.
type Param struct {
	Name     string
	Required bool
	site     site
}

func (p Param) errMissing() error {
	return p.site.fail(fault.New("the param %s has no value", p.Name).
		Try("pass --set %[1]s=VALUE or --data %[1]s=FILE, or give it a default: param %[1]s = …", p.Name))
}

// Compile parses and compiles a script. The error is a *[parser.Error] or an *[Error].
func Compile(name, src string, library *builtin.Library) (*Program, error) {
	return compile(name, src, &compiler{library: library, globals: map[string]int{}})
}

func compile(name, src string, c *compiler) (*Program, error) {
	script, err := parser.Parse(name, src)
	if err != nil {
		return nil, err
	}
	c.file, c.frame, c.unknownNames = &source.File{Name: name, Text: script.Text}, &frame{}, map[string]bool{}
	for _, name := range survey(script.Body).assigned {
		c.globalSlot(name)
	}
	body := c.block(script.Body)
	if c.err != nil {
		return nil, c.err
	}
	return &Program{c.params, c.library, c.globals, body, c.frame.size, site{file: c.file}}, nil
}

// NewThread returns a thread to set the params on and run.
func (p *Program) NewThread(ctx context.Context, config *Config) *Thread {
	t := NewThread(ctx, config)
	slots := slices.Repeat([]value.Value{value.Unset}, 2*len(p.globals)+8)
	n := len(p.globals)
	t.library, t.globals, t.inputs, t.stack = p.library, slots[:n:n], slots[n:2*n:2*n], slots[2*n:2*n]
	return t
}

// SetParam gives a param the value that convert returns. An error points at the param.
func (p *Program) SetParam(t *Thread, name string, convert func() (value.Value, error)) error {
	i := slices.IndexFunc(p.Params, func(param Param) bool { return param.Name == name })
	if i < 0 {
		var names []string
		for _, param := range p.Params {
			names = append(names, param.Name)
		}
		return p.start.fail(fault.New("%s is not a param of this script", name).Try("declare it in the script with param %s", name).Suggest(name, names))
	}
	v, err := convert()
	t.inputs[p.globals[name]] = v
	return p.Params[i].site.fail(err)
}

// Run runs the program on a thread made by [Program.NewThread].
func (p *Program) Run(t *Thread) (err error) {
	for _, param := range p.Params {
		// In a session, a variable that is already there will do.
		if param.Required && t.session == nil && t.inputs[p.globals[param.Name]].IsUnset() {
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
func (t *Thread) unwind(at site, err *error) {
	if r := recover(); r != nil {
		*err = at.fail(fault.New("internal error: %v", r).Try("this is a bug in tropic, not in the script; please report it").From(ErrInternal))
	}
	clear(t.stack[:cap(t.stack)])
	t.stack, t.base, t.calls, t.nesting, t.result, t.call = t.stack[:0], 0, 0, 0, value.Value{}, builtin.Call{}
}

// Lookup returns a top-level variable of a thread that ran the program.
func (p *Program) Lookup(t *Thread, name string) (value.Value, error) {
	return lookup(p.globals, t, name)
}

func lookup(globals map[string]int, t *Thread, name string) (value.Value, error) {
	if slot, ok := globals[name]; ok && !t.globals[slot].IsUnset() {
		return t.globals[slot], nil
	}
	return value.Value{}, fault.New("the script has not set %s", name).Try("assign it at the top level of the script").Suggest(name, defined(globals, t))
}

func defined(globals map[string]int, t *Thread) []string {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(globals)), func(name string) bool { return t.globals[globals[name]].IsUnset() })
}

// Freeze makes a finished run's values safe for [Thread.Fork].
func (t *Thread) Freeze() { value.Freeze(t.globals...) }

// Fork returns a thread for calling a frozen run's functions. Forks may run at once, since a function cannot assign a global.
func (t *Thread) Fork(ctx context.Context) *Thread {
	fork := NewThread(ctx, t.config)
	fork.library, fork.globals, fork.random, fork.room = t.library, t.globals, t.random, t.room
	return fork
}

// Call calls a function from Go. Each argument is made as it is needed, so that those before it count as live.
func (p *Program) Call(t *Thread, function value.Value, args int, arg func(i int) (value.Value, error)) (result value.Value, err error) {
	call := &callSite{site: p.start, fromGo: true}
	if f, ok := function.Obj.(*closure); ok {
		call.site = f.site
	}
	defer t.unwind(call.site, &err)
	t.push(function)
	for i := range args {
		v, err := arg(i)
		if err != nil {
			return value.Value{}, call.fail(err)
		}
		t.push(v)
	}
	return t.invoke(call, 1)
}

// LastShown is the variable in which a session keeps the last value shown.
const LastShown = "ans"

// Session runs one input after another on the same variables.
type Session struct {
	// Field is the semifield in force at the top level.
	Field   semifield.Semifield
	Thread  *Thread
	globals map[string]int
}

// NewSession returns a session with no variables.
func NewSession(config *Config) *Session {
	s := &Session{Thread: NewThread(context.Background(), config), globals: map[string]int{}}
	s.Thread.library, s.Thread.session = config.Library(), s
	s.Set(LastShown, value.Unset)
	return s
}

// Begin starts an input: the step count and the context are its own.
func (s *Session) Begin(ctx context.Context) { s.Thread.start(ctx) }

// Run compiles and runs an input. What it assigned before an error stays assigned.
func (s *Session) Run(name, src string) error {
	program, err := compile(name, src, &compiler{library: s.Thread.library, globals: s.globals, field: s.Field, interactive: true})
	if s.makeRoom(); err != nil {
		return err
	}
	return program.Run(s.Thread)
}

func (s *Session) makeRoom() {
	for t := s.Thread; len(t.globals) < len(s.globals); {
		t.globals, t.inputs = append(t.globals, value.Unset), append(t.inputs, value.Unset)
	}
}

// Set assigns a variable, and returns its slot.
func (s *Session) Set(name string, v value.Value) int {
	slot := slotIn(s.globals, name)
	s.makeRoom()
	s.Thread.globals[slot] = v
	return slot
}

// SetParam assigns a variable, and makes the value override the default of any later param of that name.
func (s *Session) SetParam(name string, v value.Value) {
	slot := s.Set(name, v)
	s.Thread.inputs[slot] = v
}

// Lookup returns a variable.
func (s *Session) Lookup(name string) (value.Value, error) { return lookup(s.globals, s.Thread, name) }

// Names returns the variables that have values, in order.
func (s *Session) Names() []string { return defined(s.globals, s.Thread) }
