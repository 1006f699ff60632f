// Package builtin declares the built-in functions. Each is declared once, with its parameters, help and example;
// calls, help, completion and the reference page all come from that declaration.
package builtin

import (
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/script/value"
)

// Func is a built-in function.
type Func struct {
	Name string
	// Params names the parameters, by which a call may also pass them. A final "?" marks an optional one,
	// and "..." on the last takes any number of arguments.
	Params []string
	// Help is a sentence or three for the manual.
	Help string
	// Example is a short script. Tests run it, and the reference page shows what it prints.
	Example string
	// Run computes the result. It may keep its arguments, but not the slice that holds them, and must not change them.
	Run func(*Call) (value.Value, error)
	// Symbolic, Chosen and Carries declare what the function does with a [value.Unknown]. A call is refused if an
	// argument is one, or holds one, that none of them provides for.
	//
	// Symbolic takes the place of Run when an argument is an expression in unknowns, and Chosen takes the place of both
	// when an argument is chosen candidates.
	Symbolic, Chosen func(*Call) (value.Value, error)
	// Selected comes before them all when an argument is a [symbolic.Selection] or chosen candidates, or the only one
	// is booleans that depend on a choice. In a block that chooses, a function needs no declaration to take one
	// assigned entry, for each of whose options it is run, and Scalar serves as one too.
	Selected func(*Call) (value.Value, error)
	// Carries lets Run have any other unknown, in lists and records too. It promises that the result does not depend on
	// what the unknown turns out to be: Run only moves, counts or shows it, hands it to an operator, or refuses it.
	Carries bool
	// Packed, if set, is tried first when an argument is a sparse matrix or another [value.Packed]. If it returns
	// [value.Unset], or is not set, Run gets the dense matrix.
	Packed func(*Call) (value.Value, error)
	// Exact, if set, is tried first when an argument is an exact number or holds one. Without it, Run gets floats.
	Exact ExactForm
	// Scalar, if set, is a quicker Run for one number. If it gives NaN, Run is called to say why.
	// It also says that the function treats each entry by itself, so that a sparse matrix stays sparse.
	Scalar func(float64) float64
	// Grow, if set, is tried first in v = f(v, parts...), and extends v in place if it is owned. It may
	// return [value.Unset].
	Grow func(meter budget.Meter, v value.Value, parts []value.Value) (value.Value, error)
	// Also, if set, is a second use of the name, with parameters of its own. It is meant if its Suits
	// accepts the first argument.
	Also  *Func
	Suits func(first value.Value) bool
	// Effects says that the function reads or changes something outside the run, such as a file or the clock. A block
	// that calls it is not run again to check its answer.
	Effects bool
	// Peeks promises that Run keeps no part of its arguments, so that an array being filled is not copied afterwards.
	Peeks bool
	// Fresh promises that the result is a new value, which nothing else holds.
	Fresh bool
}

// Group is a titled set of functions.
type Group struct {
	Title string
	Funcs []*Func
}

// Env is the run that a function is called in.
type Env interface {
	budget.Meter
	// Print writes text, which ends in a newline, to the script's output.
	Print(text string) error
	// Warn reports something doubtful that is not an error, at the place of the call.
	Warn(message string)
	// ShowProgress replaces the line that says how a slow job stands, if the run has one. "" takes it away.
	ShowProgress(line string)
	// Apply calls a function of one argument.
	Apply(function, arg value.Value) (value.Value, error)
	// Random is the run's repeatable source of numbers.
	Random() *rand.PCG
	// RecentRegions is the run's memory of the polygons that it was given as matrices.
	RecentRegions() *value.RecentRegions
	// Library is what the run can call.
	Library() *Library
}

// Signature returns the function as the manual writes it: fill(value, m[, n]).
func (f *Func) Signature() string {
	var text strings.Builder
	optional := 0
	for i, param := range f.Params {
		name, isOptional := strings.CutSuffix(param, "?")
		if isOptional {
			text.WriteString("[")
			optional++
		}
		if i > 0 {
			text.WriteString(", ")
		}
		text.WriteString(name)
	}
	return f.Name + "(" + text.String() + strings.Repeat("]", optional) + ")"
}

func (f *Func) isVariadic() bool {
	return len(f.Params) > 0 && strings.HasSuffix(f.Params[len(f.Params)-1], "...")
}

func (f *Func) paramName(i int) string {
	return strings.TrimRight(f.Params[min(i, len(f.Params)-1)], "?.")
}

// Uses returns the function, and then its second use if it has one.
func (f *Func) Uses() []*Func {
	if f.Also == nil {
		return []*Func{f}
	}
	return []*Func{f, f.Also}
}

// Use returns the use that a call means: the only one that its arguments can be bound to, or else the
// one that suits them.
func (f *Func) Use(args []value.Value, names []string) *Func {
	if f.Also == nil || len(args) == 0 {
		return f
	}
	_, firstMisuse := f.Bind(args, names)
	_, secondMisuse := f.Also.Bind(args, names)
	switch {
	case firstMisuse == nil && secondMisuse != nil:
		return f
	case firstMisuse != nil && secondMisuse == nil, f.Also.Suits(args[0]):
		return f.Also
	}
	return f
}

// Bind matches a call's arguments, of which the last len(names) are named, to the parameters.
// The result may be args itself; optional parameters left out are [value.Unset] or beyond its end.
func (f *Func) Bind(args []value.Value, names []string) ([]value.Value, *fault.Error) {
	fixed, positional := len(f.Params), len(args)-len(names)
	if f.isVariadic() {
		fixed--
	} else if positional > fixed {
		return nil, f.misuse("%s takes at most %s, not %d", f.Name, fault.Count(fixed, "argument"), positional)
	}
	bound := args[:positional]
	if len(names) > 0 {
		bound = append(slices.Clone(bound), slices.Repeat([]value.Value{value.Unset}, max(0, fixed-positional))...)
	}
	for k, name := range names {
		i := slices.IndexFunc(f.Params[:fixed], func(param string) bool {
			return strings.TrimSuffix(param, "?") == name
		})
		switch {
		case i < 0:
			return nil, f.misuse("%s has no parameter %s", f.Name, name)
		case !bound[i].IsUnset():
			return nil, f.misuse("%s is given %s twice", f.Name, name)
		}
		bound[i] = args[positional+k]
	}
	for i, param := range f.Params[:fixed] {
		if (i >= len(bound) || bound[i].IsUnset()) && !strings.HasSuffix(param, "?") {
			return nil, f.misuse("%s needs the argument %s", f.Name, param)
		}
	}
	return bound, nil
}

func (f *Func) misuse(format string, args ...any) *fault.Error {
	var signatures []string
	for _, use := range f.Uses() {
		signatures = append(signatures, use.Signature())
	}
	return fault.New(format, args...).Try("call it as %s", strings.Join(signatures, " or "))
}
