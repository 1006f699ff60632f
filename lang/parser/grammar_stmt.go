package parser

import (
	"strconv"
	"strings"

	"github.com/alecthomas/participle/v2/lexer"
)

type block struct {
	Statements []*statement `parser:"(Newline | ';')? ( @@ ( (Newline | ';') @@? )* )?"`
}

func (l *lowerer) block(b *block) []Stmt {
	if b == nil {
		return nil
	}
	var body []Stmt
	for s := range each(l, b.Statements) {
		body = appendDoubling(body, l.statement(s))
	}
	return body
}

type statement struct {
	extent
	Simple   *simple      `parser:"  @@"`
	If       *conditional `parser:"| @@"`
	For      *forLoop     `parser:"| @@"`
	While    *whileLoop   `parser:"| @@"`
	Function *definition  `parser:"| @@"`
	Param    *input       `parser:"| @@"`
	Return   bool         `parser:"| @'return'"`
	Result   *expression  `parser:"  @@?"`
	Using    *lexer.Token `parser:"| 'using' @Name"`
	Include  *lexer.Token `parser:"| 'include' @String"`
	Branch   string       `parser:"| @'break' | @'continue'"`
}

type forLoop struct {
	Loop *iteration `parser:"'for' @@"`
	Body *block     `parser:"@@ 'end'"`
}

type iteration struct {
	Var   lexer.Token `parser:"@Name 'in'"`
	Items *expression `parser:"@@"`
}

type whileLoop struct {
	Loop *guarded `parser:"'while' @@ 'end'"`
}

type input struct {
	Name    lexer.Token `parser:"'param' @Name"`
	Default *expression `parser:"( '=' @@ )?"`
}

func (l *lowerer) statement(s *statement) Stmt {
	span := l.span(s.Tokens)
	switch {
	case s.Simple != nil && l.constraints:
		return l.constraint(span, s.Simple)
	case s.Simple != nil:
		return l.simple(span, s.Simple)
	case s.If != nil:
		return l.conditional(span, s.If)
	case s.For != nil:
		return &For{span, l.name(s.For.Loop.Var), l.expression(s.For.Loop.Items), l.block(s.For.Body)}
	case s.Branch != "":
		return &Branch{span, s.Branch == "continue"}
	}
	if l.constraints {
		l.fail(span.Start, quote(s.Tokens[0].Value)+" cannot stand among constraints",
			"move it out of the `minimize` block, or close the block with `end` first")
	}
	switch {
	case s.While != nil:
		return &While{span, l.expression(s.While.Loop.Cond), l.block(s.While.Loop.Body)}
	case s.Function != nil:
		return l.definition(span, s.Function)
	case s.Param != nil:
		return &Param{span, l.name(s.Param.Name), l.expression(s.Param.Default)}
	case s.Include != nil:
		path, f := stringValue(l.token(*s.Include))
		l.report(f)
		return &Include{span, &String{l.token(*s.Include).Span, path}}
	case s.Return:
		return &Return{span, l.expression(s.Result)}
	default:
		return &Using{span, l.name(*s.Using)}
	}
}

type conditional struct {
	Cases []*guarded `parser:"'if' @@ ( 'elseif' @@ )*"`
	Else  *block     `parser:"( 'else' @@ )? 'end'"`
}

type guarded struct {
	Cond *expression `parser:"@@"`
	Body *block      `parser:"@@"`
}

func (l *lowerer) conditional(span Span, c *conditional) *If {
	stmt := &If{Span: span, Else: l.block(c.Else)}
	for g := range each(l, c.Cases) {
		stmt.Cases = append(stmt.Cases, Case{l.expression(g.Cond), l.block(g.Body)})
	}
	return stmt
}

type definition struct {
	Name   lexer.Token  `parser:"'function' @Name"`
	Params []*parameter `parser:"'(' ( @@ ( ',' @@ )* )? ')'"`
	Body   *block       `parser:"@@ 'end'"`
}

type parameter struct {
	Name lexer.Token `parser:"@Name"`
}

func (l *lowerer) definition(span Span, d *definition) *Function {
	return &Function{span, l.name(d.Name), l.names(d.Params), l.block(d.Body)}
}

func (l *lowerer) names(params []*parameter) (names []*Name) {
	for _, p := range params {
		names = append(names, l.name(p.Name))
	}
	return names
}

// simple is an expression, an assignment, a short function or a constraint.
type simple struct {
	Label  *lexer.Token `parser:"( @Label ':' )?"`
	Left   *expression  `parser:"@@"`
	Equals *lexer.Token `parser:"( @( '=' | Update )"`
	Right  *expression  `parser:"  @@ )?"`
}

func (l *lowerer) simple(span Span, s *simple) Stmt {
	left := l.expression(s.Left)
	if s.Right == nil {
		return &ExprStmt{span, left}
	}
	value := l.expression(s.Right)
	equals := l.token(*s.Equals)
	if head, ok := left.(*Call); ok && equals.is("=") {
		if name, ok := head.Func.(*Name); ok {
			result := &Return{Span{l.start(s.Right), span.End}, value}
			return &Function{span, name, l.parameters(name, head), []Stmt{result}}
		}
	}
	l.checkTarget(left, equals)
	return assignment(span, left, equals, value)
}

func assignment(span Span, target Expr, equals *token, value Expr) *Assign {
	return &Assign{
		Span: span, Target: target, Value: value, Op: Op(strings.TrimSuffix(equals.text, "=")), OpSpan: equals.Span,
	}
}

// parameters reads the left side of a short function, which the grammar took for a call.
func (l *lowerer) parameters(function *Name, head *Call) []*Name {
	if len(head.Named) > 0 {
		l.report(defaultValue(head.Named[0].Name.Start))
	}
	var params []*Name
	for _, arg := range head.Args {
		name, ok := arg.(*Name)
		if !ok {
			l.fail(arg.Extent().Start, plainParameters,
				"to set an entry, use square brackets, as in `"+abridge(function.Text)+"[1] = …`; "+
					"to compare, write `==`")
			break
		}
		params = append(params, name)
	}
	return params
}

func (l *lowerer) checkTarget(target Expr, equals *token) {
	switch x := target.(type) {
	case *Name:
	case *Index:
		l.checkTarget(x.X, equals)
	case *Field:
		l.checkTarget(x.X, equals)
	case *Bool:
		l.report(reservedWord(x.Start, strconv.FormatBool(x.Value)))
	case *Array:
		l.report(severalTargets(x.Start))
	default:
		l.fail(equals.Start, "only a name, an entry or a field can be assigned", "to compare, write `==`")
	}
}
