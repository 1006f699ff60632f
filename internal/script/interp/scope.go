package interp

import (
	"github.com/tropic-lang/tropic/lang/parser"
)

// frame is the layout of one function's slots, or of the top level's, while it is compiled.
type frame struct {
	outer *frame
	// scopes are the function's own, then those of the comprehensions and minimize blocks that are open.
	scopes     []map[string]*variable
	used, size int
	// captures are the variables of enclosing functions that this one, or one inside it, reads.
	captures []capture
	captured map[*variable]int

	nesting, loops int
	// last stands for end in the innermost index.
	last     *variable
	minimize *blockLayout
}

// variable is a local name.
type variable struct {
	slot int
	// boxed says that the slot holds a cell, which inner functions can keep.
	boxed bool
	reads int
}

// capture is where a new closure finds a cell: in the frame that makes it, or among that function's own captures.
type capture struct {
	inherited bool
	index     int
}

func (f *frame) isFunction() bool { return f.outer != nil }

func (f *frame) newSlot() int {
	f.used++
	f.size = max(f.size, f.used)
	return f.used - 1
}

// open starts a scope, and returns the function that ends it and frees its slots.
func (f *frame) open() (closeScope func()) {
	used := f.used
	f.scopes = append(f.scopes, map[string]*variable{})
	return func() { f.scopes, f.used = f.scopes[:len(f.scopes)-1], used }
}

func (f *frame) declare(name string, boxed bool) *variable {
	scope := f.scopes[len(f.scopes)-1]
	if scope[name] == nil {
		scope[name] = &variable{slot: f.newSlot(), boxed: boxed}
	}
	return scope[name]
}

func (f *frame) local(name string) *variable {
	for i := len(f.scopes) - 1; i >= 0; i-- {
		if v := f.scopes[i][name]; v != nil {
			return v
		}
	}
	return nil
}

// find returns the innermost variable with the name, and the frame that owns it.
func (f *frame) find(name string) (*variable, *frame) {
	for ; f != nil; f = f.outer {
		if v := f.local(name); v != nil {
			return v, f
		}
	}
	return nil, nil
}

// capture returns the position of an enclosing function's variable among this function's cells.
func (f *frame) capture(v *variable, owner *frame) int {
	if index, ok := f.captured[v]; ok {
		return index
	}
	from := capture{index: v.slot}
	if f.outer != owner {
		from = capture{true, f.outer.capture(v, owner)}
	}
	if f.captured == nil {
		f.captured = map[*variable]int{}
	}
	f.captured[v], f.captures = len(f.captures), append(f.captures, from)
	return f.captured[v]
}

func slotIn(globals map[string]int, name string) int {
	if _, ok := globals[name]; !ok {
		globals[name] = len(globals)
	}
	return globals[name]
}

func (c *compiler) globalSlot(name string) int { return slotIn(c.globals, name) }

// bindings is what a list of statements does to names, leaving out the bodies of the functions it defines.
type bindings struct {
	assigned []string
	// edited holds the names that are assigned through an index or a field.
	edited           map[string]bool
	definesFunctions bool
}

func survey(body []parser.Stmt) *bindings {
	b := &bindings{edited: map[string]bool{}}
	b.add(body)
	return b
}

func (b *bindings) add(body []parser.Stmt) {
	for _, statement := range body {
		switch s := statement.(type) {
		case *parser.Assign:
			name, path := splitTarget(s.Target)
			b.assigned = append(b.assigned, name.Text)
			b.edited[name.Text] = b.edited[name.Text] || len(path) > 0
		case *parser.Param:
			b.assigned = append(b.assigned, s.Name.Text)
		case *parser.Function:
			b.assigned, b.definesFunctions = append(b.assigned, s.Name.Text), true
		case *parser.For:
			b.assigned = append(b.assigned, s.Var.Text)
			b.add(s.Body)
		case *parser.While:
			b.add(s.Body)
		case *parser.If:
			for _, branch := range s.Cases {
				b.add(branch.Body)
			}
			b.add(s.Else)
		}
	}
}

// splitTarget returns the variable that an assignment changes, and the indices and fields after it in order.
func splitTarget(target parser.Expr) (name *parser.Name, path []parser.Expr) {
	switch e := target.(type) {
	case *parser.Index:
		name, path = splitTarget(e.X)
	case *parser.Field:
		name, path = splitTarget(e.X)
	case *parser.Name:
		return e, nil
	}
	return name, append(path, target)
}
