package resolve

import (
	"slices"

	"github.com/tropic-lang/tropic/internal/base/source"
	"github.com/tropic-lang/tropic/lang/parser"
)

// Kind says where the value of a name is kept.
type Kind uint8

// The kinds of binding.
const (
	Undefined  Kind = iota
	Predefined      // a constant or a built-in function
	Global          // a slot among the top-level variables
	Local           // a slot of the call frame
	Cell            // a slot of the call frame that holds a cell, which inner functions can keep
	Captured        // a cell of an enclosing function, which the closure keeps
)

// Binding is what a name means where it stands.
type Binding struct {
	Kind Kind
	// Index is the slot, or for a captured variable its position in [Function.Captures].
	Index int
	// Variable is nil for a name that is undefined or predefined.
	Variable *Variable
}

// Variable is what all the uses of one variable share.
type Variable struct {
	Slot int
	// Definition is the name that declares or first assigns it. It is nil for end, and for a global that
	// no script has assigned.
	Definition *parser.Name
	// File holds the definition.
	File *source.File
	// Reads are the names that read a local variable.
	Reads []parser.Node
	// Edited says that it is assigned through an index or a field, or may grow in place.
	Edited bool
}

// Globals are the top-level variables by name. Their slots count from 0.
type Globals map[string]*Variable

// Add returns the variable with the name, which it makes if there is none.
func (g Globals) Add(name string) *Variable {
	if g[name] == nil {
		g[name] = &Variable{Slot: len(g)}
	}
	return g[name]
}

func (g Globals) define(file *source.File, name *parser.Name) {
	if v := g.Add(name.Text); v.Definition == nil {
		v.Definition, v.File = name, file
	}
}

// Function is a function's use of its call frame.
type Function struct {
	// Slots is how many its variables need at most. The parameters come first.
	Slots int
	// Cells is how many of the first slots hold cells.
	Cells int
	// Captures are the variables of enclosing functions that it or an inner function reads, as bound where it is
	// defined. One that is [Local] there belongs to a comprehension or a minimize block, and is captured by its value.
	Captures []Binding

	outer    *Function
	captured map[*Variable]int
	// inner are the functions defined directly in it, and locals the names that it binds as [Local].
	inner  []*Function
	locals []*parser.Name
}

// Scope is the local variables of one construct.
type Scope struct {
	// Outer is nil for a scope directly in the top level.
	Outer     *Scope
	Variables map[string]*Variable
	// The variables have the slots from First up to End, which other scopes may use before and after.
	First, End int

	function *Function
	file     *source.File
}

// openScope starts a scope inside the current one. The caller restores the surroundings to end it.
func (r *resolver) openScope() *Scope {
	s := &Scope{Outer: r.scope, Variables: map[string]*Variable{}, function: r.function, file: r.file}
	if s.Outer != nil && s.Outer.function == s.function {
		s.First, s.End = s.Outer.End, s.Outer.End
	}
	r.scope = s
	return s
}

func (r *resolver) restore(outer surroundings) { r.surroundings = outer }

func (s *Scope) newVariable(definition *parser.Name) *Variable {
	s.End++
	s.function.Slots = max(s.function.Slots, s.End)
	return &Variable{Slot: s.End - 1, Definition: definition, File: s.file}
}

// declare adds variables to the current scope, unless it has them.
func (r *resolver) declare(names ...*parser.Name) {
	for _, name := range names {
		if r.scope.Variables[name.Text] == nil {
			r.scope.Variables[name.Text] = r.scope.newVariable(name)
		}
	}
}

// bind records what a name means in the current scope.
func (r *resolver) bind(name *parser.Name) Binding {
	b := r.lookup(name.Text)
	r.Bindings[name] = b
	if r.options.ListNames && r.file == r.File {
		r.Names = append(r.Names, name)
	}
	if b.Kind == Local && r.function != r.TopLevel {
		r.function.locals = append(r.function.locals, name)
	}
	return b
}

func (r *resolver) lookup(name string) Binding {
	for s := r.scope; s != nil; s = s.Outer {
		if v := s.Variables[name]; v != nil {
			return r.function.reach(v, s.function)
		}
	}
	switch {
	case r.Globals[name] != nil, r.options.Interactive && r.function != r.TopLevel:
		v := r.Globals.Add(name)
		return Binding{Global, v.Slot, v}
	case slices.Contains(Constants, name), r.options.Library.Lookup(name) != nil:
		return Binding{Kind: Predefined}
	}
	return Binding{Kind: Undefined}
}

// reach returns the binding in f of a variable of owner, which is f or encloses it. The functions
// between capture it too.
func (f *Function) reach(v *Variable, owner *Function) Binding {
	if f == owner {
		return Binding{Local, v.Slot, v}
	}
	if _, known := f.captured[v]; !known {
		f.captured[v] = len(f.Captures)
		f.Captures = append(f.Captures, f.outer.reach(v, owner))
	}
	return Binding{Captured, f.captured[v], v}
}

// keepInCells moves the variables in the first slots of a resolved function to cells, if an inner function reads one.
func (r *resolver) keepInCells(f *Function, slots int) {
	isOwn := func(b Binding) bool { return b.Kind == Local && b.Index < slots }
	for _, inner := range f.inner {
		for i, b := range inner.Captures {
			if isOwn(b) {
				inner.Captures[i].Kind, f.Cells = Cell, slots
			}
		}
	}
	for _, name := range f.locals {
		if b := r.Bindings[name]; f.Cells > 0 && isOwn(b) {
			r.Bindings[name] = Binding{Cell, b.Index, b.Variable}
		}
	}
}
