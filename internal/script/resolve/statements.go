package resolve

import (
	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/lang/parser"
)

func (r *resolver) statements(body []parser.Stmt) {
	r.depth++
	for _, s := range body {
		r.statement(s)
	}
	r.depth--
}

func (r *resolver) statement(node parser.Stmt) {
	r.options.Watch.Tick()
	switch s := node.(type) {
	case *parser.ExprStmt:
		r.expr(s.X)
		if _, isCall := s.X.(*parser.Call); r.depth > 1 && !isCall {
			r.report(s, fault.New("this value is computed and then lost: only the top level shows values").
				Try("write return … to give it back from a function, print(…) to see it, or assign it to a name"))
		}
	case *parser.Constraint:
		r.expr(s.X)
	case *parser.Assign:
		r.assign(s)
	case *parser.Param:
		r.param(s)
	case *parser.Function:
		r.bind(s.Name)
		r.definition(s, s.Params, s.Body, nil)
	case *parser.Include:
		r.include(s)
	case *parser.Return:
		if r.function == r.TopLevel {
			r.report(s, fault.New("return is outside any function").
				Try("write the value on a line of its own to show it"))
		}
		r.expr(s.Value)
	case *parser.If:
		for _, branch := range s.Cases {
			r.expr(branch.Cond)
			r.statements(branch.Body)
		}
		r.statements(s.Else)
	case *parser.For:
		r.expr(s.Items)
		r.bind(s.Var)
		r.checkNotUnknown(s.Var)
		r.loopBody(s.Body)
	case *parser.While:
		r.expr(s.Cond)
		r.loopBody(s.Body)
	case *parser.Branch:
		r.branch(s)
	case *parser.Using:
		r.using(s)
	}
}

func (r *resolver) assign(s *parser.Assign) {
	name, path := SplitTarget(s.Target)
	r.checkNotUnknown(name)
	if r.block != nil {
		r.block.assignments = append(r.block.assignments, name)
	}
	r.expr(s.Value)
	b := r.bind(name)
	if len(path) > 0 || Growth(r.file, s) != nil {
		b.Variable.Edited = true
	}
	if len(path) > 0 {
		r.expr(s.Target)
	}
}

func (r *resolver) param(s *parser.Param) {
	switch name := s.Name.Text; {
	case r.depth > 1:
		r.report(s, fault.New("param belongs at the top level of a script").Try("move it out of this block"))
	case r.params[name]:
		r.report(s.Name, fault.New("the param %s appears twice", name).Try("remove one of them"))
	}
	r.params[s.Name.Text] = true
	r.bind(s.Name)
	r.expr(s.Default)
}

// definition resolves a function, whose body is statements or else one result.
func (r *resolver) definition(node parser.Node, params []*parser.Name, body []parser.Stmt, result parser.Expr) {
	r.checkDistinct(params, "parameter")
	defer r.restore(r.surroundings)
	f := &Function{outer: r.function, captured: map[*Variable]int{}}
	f.outer.inner = append(f.outer.inner, f)
	r.surroundings = surroundings{function: f, scope: r.scope}
	r.Functions[node], r.Scopes[node] = f, r.openScope()
	r.declare(params...)
	r.declare(assignedIn(body)...)
	for _, param := range params {
		r.bind(param)
	}
	r.statements(body)
	r.expr(result)
	r.keepInCells(f, r.scope.End)
}

func (r *resolver) loopBody(body []parser.Stmt) {
	defer r.restore(r.surroundings)
	r.inLoop = true
	r.statements(body)
}

func (r *resolver) branch(s *parser.Branch) {
	word := "break"
	if s.Continue {
		word = "continue"
	}
	if !r.inLoop {
		r.report(s, fault.New("%s is outside any loop", word).
			Try("use it inside for or while; return leaves a function"))
	}
}
