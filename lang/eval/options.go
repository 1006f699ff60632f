package eval

import (
	"cmp"
	"errors"
	"io"
	"io/fs"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/memory"
	"github.com/tropic-lang/tropic/internal/interp"
	"github.com/tropic-lang/tropic/internal/script/builtin"
	"github.com/tropic-lang/tropic/internal/script/hostvalue"
	"github.com/tropic-lang/tropic/internal/script/value"
	"github.com/tropic-lang/tropic/internal/solve/external"
)

// Option is a setting for [Compile], [Program.Run] or [NewSession]. Those that add functions cannot wait until Run.
// Options come only from this package and its sister packages.
type Option func(*interp.Config)

// Limits bound a run. A field that is not positive keeps its default.
type Limits struct {
	// Steps bounds the work, the same on every machine. A step is a pass of a loop, a call, or a few dozen arithmetic
	// operations inside a built-in function or a solver. By default only the context ends a run.
	Steps int64
	// Memory bounds the bytes in live values, params included. The default is 256 MiB, or less if
	// the resource limits of the process or its container leave no room for that.
	Memory int64
}

const defaultMemory = 256 << 20

// WithLimits sets the limits.
func WithLimits(limits Limits) Option {
	return func(c *interp.Config) {
		if limits.Steps > 0 {
			c.MaxSteps = limits.Steps
		}
		if limits.Memory > 0 {
			c.MaxMemory = limits.Memory
		}
	}
}

// WithSourceLimit refuses a script, or an input of a session, of more than so many bytes. That bounds the time and the
// memory of compiling, which [Limits] do not. It cannot raise the default of 16 MiB, which a size that
// is not positive keeps.
func WithSourceLimit(bytes int) Option { return func(c *interp.Config) { c.MaxSource = bytes } }

// WithFunc lets scripts call a Go function, whose arguments and result are converted as the package describes.
// It may take a [context.Context] first, and may return an error last. It must be safe for as many goroutines as run
// the program. Its error, or its panic, ends the run as an [*Error] that wraps it.
func WithFunc(name string, fn any) Option {
	f, err := hostvalue.Func(name, fn)
	return func(c *interp.Config) {
		c.Err = cmp.Or(c.Err, err)
		if err == nil {
			c.Groups = append(c.Groups, builtin.Group{Title: "Host", Funcs: []*builtin.Func{f}})
		}
	}
}

// WithIncludes lets a script include the files in fsys, which are read when it is compiled. Its paths start at its own
// folder if its name is a file there, and otherwise at the root. The source limit applies to all the files together.
func WithIncludes(fsys fs.FS) Option { return func(c *interp.Config) { c.Includes = fsys } }

// WithSolvers lets a block say with solver = "highs" or "cbc", which starts that program from the PATH.
// It gets only numbers, in temporary files, and ends with the run's context. [Limits] do not apply to it.
func WithSolvers() Option { return func(c *interp.Config) { c.FindSolver = external.Find } }

// WithOutput sends what the script prints and shows to w. Without it, output is discarded.
// Give it to [Program.Run] to capture each run apart.
func WithOutput(w io.Writer) Option { return func(c *interp.Config) { c.Output = w } }

// WithWarnings sends warnings to w, a line each. Without it, they are discarded.
func WithWarnings(w io.Writer) Option { return func(c *interp.Config) { c.Warnings = w } }

// WithShow hands the value of each top-level expression to show, in place of writing it to the output.
// An error from show ends the run.
func WithShow(show func(Value) error) Option {
	return func(c *interp.Config) {
		c.Show = func(t *interp.Thread, v value.Value) error {
			limits := limitsOf(t)
			limits.running.Store(true)
			defer limits.running.Store(false)
			return show(export(v, limits))
		}
	}
}

func configure(base interp.Config, options []Option) (*interp.Config, error) {
	base.Groups = slices.Clip(base.Groups)
	for _, option := range options {
		if option != nil {
			option(&base)
		}
	}
	return &base, base.Err
}

func newConfig(options []Option) (*interp.Config, error) {
	return configure(interp.Config{MaxMemory: memory.Available().Default(defaultMemory)}, options)
}

var errLateFunctions = errors.New("functions and libraries must be given to Compile, not to Run")
