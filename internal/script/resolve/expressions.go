package resolve

import (
	"slices"

	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/script/builtin"
	"github.com/tropic-lang/tropic/internal/script/value"
	"github.com/tropic-lang/tropic/lang/parser"
)

// Last is the variable that end reads, in the scope of an index.
const Last = "end"

// expr resolves an expression, which may be nil.
func (r *resolver) expr(node parser.Expr) {
	r.options.Watch.Tick()
	switch e := node.(type) {
	case *parser.Name:
		r.read(e)
	case *parser.Last:
		last := r.lookup(Last)
		if last.Kind == Captured {
			r.report(e, fault.New("end has no meaning inside a function that stands in an index").Try("write len(v)"))
		}
		last.Variable.Reads = append(last.Variable.Reads, e)
	case *parser.All:
		r.report(e, fault.New("a lone : is only an index").Try("write A[:, j] for a column"))
	case *parser.Unary:
		r.expr(e.X)
	case *parser.Field:
		r.expr(e.X)
	case *parser.Chain:
		r.operands(e.First, e.Links)
	case *parser.Comparison:
		r.operands(e.First, e.Links)
	case *parser.Mask:
		r.operands(e.First, e.Links)
	case *parser.Choice:
		r.expr(e.Cond)
		r.expr(e.Then)
		r.expr(e.Else)
	case *parser.Lambda:
		r.definition(e, e.Params, nil, e.Body)
	case *parser.Range:
		r.expr(e.From)
		r.expr(e.Step)
		r.expr(e.To)
	case *parser.Call:
		r.call(e)
	case *parser.Index:
		r.index(e)
	case *parser.Array:
		r.array(e)
	case *parser.Comprehension:
		r.comprehension(e)
	case *parser.Record:
		r.checkDistinct(namesOf(e.Fields), "field")
		r.values(e.Fields)
	case *parser.Minimize:
		r.minimize(e)
	}
}

func (r *resolver) read(name *parser.Name) {
	switch b := r.bind(name); b.Kind {
	case Undefined:
		if r.wantsErrors() {
			undefined := Error{File: r.file, Node: name, Fault: r.errUndefined(name), Undefined: name.Text}
			r.Errors = append(r.Errors, undefined)
		}
	case Local, Cell, Captured:
		b.Variable.Reads = append(b.Variable.Reads, name)
	case Predefined, Global:
	}
}

func (r *resolver) operands(first parser.Expr, links []parser.Link) {
	r.expr(first)
	for _, l := range links {
		r.expr(l.X)
	}
}

func (r *resolver) values(bindings []parser.Binding) {
	for _, b := range bindings {
		r.expr(b.Value)
	}
}

func (r *resolver) call(e *parser.Call) {
	r.checkDistinct(namesOf(e.Named), "argument")
	r.expr(e.Func)
	for _, arg := range e.Args {
		r.expr(arg)
	}
	r.values(e.Named)
	if f := r.Builtin(e.Func); f != nil {
		args := make([]value.Value, len(e.Args)+len(e.Named))
		names := Texts(e.Named)
		if _, err := f.Use(args, names).Bind(args, names); err != nil {
			r.report(e, err)
		}
	}
}

// Builtin returns the built-in function that an expression is sure to mean, or nil.
func (r *Result) Builtin(node parser.Expr) *builtin.Func {
	if name, ok := node.(*parser.Name); ok && r.Bindings[name].Kind == Predefined {
		return r.library.Lookup(name.Text)
	}
	return nil
}

func (r *resolver) index(e *parser.Index) {
	r.expr(e.X)
	defer r.restore(r.surroundings)
	scope := r.openScope()
	last := scope.newVariable(nil)
	scope.Variables[Last] = last
	for _, index := range e.Indices {
		if _, isColon := index.(*parser.All); !isColon {
			r.expr(index)
		}
	}
	if len(last.Reads) > 0 {
		r.Scopes[e] = scope
	}
}

func (r *resolver) array(e *parser.Array) {
	allNumbers := true
	for _, row := range e.Rows {
		for _, entry := range row {
			r.expr(entry)
			allNumbers = allNumbers && r.isNumber(entry)
		}
	}
	// Other entries may turn out to be arrays, for which there is better advice when the script runs.
	if ragged := Ragged(e); ragged != nil && allNumbers {
		r.report(ragged.Node, ragged.Fault)
	}
}

// Ragged returns the error for a literal whose rows differ in length, or nil.
func Ragged(e *parser.Array) *Error {
	i := slices.IndexFunc(e.Rows, func(row []parser.Expr) bool { return len(row) != len(e.Rows[0]) })
	if i < 0 {
		return nil
	}
	err := fault.New("row %d has %s, but row 1 has %d", i+1, fault.Count(len(e.Rows[i]), "entry"), len(e.Rows[0])).
		Try("give every row the same length; note that [1 -2] has two entries and [1 - 2] has one")
	return &Error{Node: e.Rows[i][0], Fault: err}
}

func (r *resolver) comprehension(e *parser.Comprehension) {
	r.checkDistinct(namesOf(e.Loops), "loop variable")
	defer r.restore(r.surroundings)
	r.Scopes[e] = r.openScope()
	for _, loop := range e.Loops {
		r.expr(loop.Value)
		r.declare(loop.Name)
		r.bind(loop.Name)
	}
	r.expr(e.Body)
	r.expr(e.Filter)
}
