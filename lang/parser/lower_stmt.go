package parser

import (
	"slices"
	"strconv"
)

func (l *lowerer) block(b *block) []Stmt {
	if b == nil {
		return nil
	}
	var body []Stmt
	for _, s := range b.Statements {
		run := l.folded.statements.run(s.Tokens)
		if run == nil {
			body = append(body, l.statement(s))
		}
		body = slices.Grow(body, len(run))
		for _, it := range run {
			body = append(body, lowerItem(l, it, (*lowerer).statement))
		}
	}
	return body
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
	case s.Return:
		return &Return{span, l.expression(s.Result)}
	default:
		return &Using{span, l.name(*s.Using)}
	}
}

func (l *lowerer) conditional(span Span, c *conditional) *If {
	stmt := &If{Span: span, Else: l.block(c.Else)}
	for _, g := range c.Cases {
		run := l.folded.cases.run(g.Cond.Operands[0].Tokens)
		if run == nil {
			stmt.Cases = append(stmt.Cases, l.guarded(g))
		}
		for _, it := range run {
			stmt.Cases = append(stmt.Cases, lowerItem(l, it, (*lowerer).guarded))
		}
	}
	return stmt
}

func (l *lowerer) guarded(g *guarded) Case { return Case{l.expression(g.Cond), l.block(g.Body)} }

func (l *lowerer) definition(span Span, d *definition) *Function {
	f := &Function{Span: span, Name: l.name(d.Name), Body: l.block(d.Body)}
	for _, p := range d.Params {
		f.Params = append(f.Params, l.name(p.Name))
	}
	return f
}

func (l *lowerer) constraint(span Span, s *simple) Stmt {
	left := l.expression(s.Left)
	if s.Right != nil {
		if _, isName := left.(*Name); !isName || s.Label != nil {
			l.fail(l.token(*s.Equals).Start, "a constraint cannot use `=`", "write `==` to make two sides equal")
		}
		return &Assign{span, left, l.expression(s.Right)}
	}
	l.checkLabel(span.Start, left)
	c := &Constraint{Span: span, X: left}
	if s.Label != nil {
		c.Label = l.name(*s.Label)
	}
	return c
}

// checkLabel catches "cap": and cap[j]: at the start of a constraint, which the grammar reads as a range.
func (l *lowerer) checkLabel(start int, x Expr) {
	if c, ok := x.(*Comparison); ok {
		x = c.First
	}
	if r, ok := x.(*Range); ok && r.Start == start {
		switch r.From.(type) {
		case *String, *Index, *Call:
			l.fail(start, "only a name can be a label", labelHint)
		}
	}
}

func (l *lowerer) simple(span Span, s *simple) Stmt {
	left := l.expression(s.Left)
	if s.Right == nil {
		return &ExprStmt{span, left}
	}
	value := l.expression(s.Right)
	if head, ok := left.(*Call); ok {
		if name, ok := head.Func.(*Name); ok {
			result := &Return{Span{l.start(s.Right), span.End}, value}
			return &Function{span, name, l.parameters(name, head), []Stmt{result}}
		}
	}
	l.checkTarget(left, l.token(*s.Equals))
	return &Assign{span, left, value}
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
			l.fail(arg.Extent().Start, "a function's parameters must be plain names",
				"to set an entry, use square brackets, as in `"+abridge(function.Text)+"[1] = …`; to compare, write `==`")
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
