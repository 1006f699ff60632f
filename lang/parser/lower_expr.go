package parser

import "github.com/alecthomas/participle/v2/lexer"

// lowerer turns what the grammar matched into the tree. It goes on after a fault, and keeps the earliest.
type lowerer struct {
	tokens      []token
	folded      *folder
	base        int  // what token offsets count from, in the item being lowered
	constraints bool // statements here come after subject to
	fault       *fault
}

// lowerItem applies lower to a match whose offsets have their own base.
func lowerItem[P, N any](l *lowerer, it item[P], lower func(*lowerer, *P) N) N {
	outer := l.base
	l.base = it.base
	node := lower(l, it.match)
	l.base = outer
	return node
}

func (l *lowerer) report(f *fault) {
	if f != nil && (l.fault == nil || f.offset < l.fault.offset) {
		l.fault = f
	}
}

func (l *lowerer) fail(offset int, message, hint string) { l.report(faultAt(offset, message, hint)) }

func (l *lowerer) token(t lexer.Token) *token { return &l.tokens[l.base+t.Pos.Offset] }

func (l *lowerer) span(tokens []lexer.Token) Span {
	return Span{l.token(tokens[0]).Start, l.token(tokens[len(tokens)-1]).End}
}

// start includes the parentheses that the expression's own node leaves out.
func (l *lowerer) start(e *expression) int { return l.token(e.Operands[0].Tokens[0]).Start }

func (l *lowerer) name(t lexer.Token) *Name { return &Name{l.token(t).Span, l.token(t).text} }

// operand lowers all but the prefixes, which may reach further than the operand.
func (l *lowerer) operand(o *operand) Expr {
	tokens := o.Tokens[len(o.Prefixes):]
	for _, s := range o.Suffixes {
		tokens = tokens[:len(tokens)-len(s.Tokens)]
	}
	span := l.span(tokens)
	var x Expr
	switch {
	case o.Atom:
		var f *fault
		x, f = atom(l.token(tokens[0]))
		l.report(f)
	case o.Group != nil:
		x = l.expression(o.Group)
	case o.Brackets != nil:
		x = l.brackets(span, o.Brackets)
	case o.Record != nil:
		x = l.record(span, o.Record)
	default:
		x = l.problem(span, o.Problem)
	}
	for _, s := range o.Suffixes {
		x = l.suffix(Span{span.Start, l.span(s.Tokens).End}, x, s)
	}
	return x
}

func (l *lowerer) suffix(span Span, x Expr, s *suffix) Expr {
	first := l.token(s.Tokens[0])
	switch {
	case s.Postfix:
		return &Unary{Span: span, Op: Op(first.text), OpSpan: first.Span, X: x}
	case s.Field != nil:
		return &Field{span, x, l.name(*s.Field)}
	case s.Indices != nil:
		return &Index{span, x, l.indices(s.Indices)}
	}
	l.checkCallable(x, first)
	return l.call(span, x, s.Arguments)
}

// checkCallable catches a product written without its operator, which the grammar reads as a call.
func (l *lowerer) checkCallable(x Expr, parenthesis *token) {
	if u, ok := x.(*Unary); ok && u.OpSpan.End == u.End {
		l.report(afterPostfix(parenthesis.Start, u.Op, "p", "x"))
		return
	}
	switch x.(type) {
	case *Number, *Chain, *Unary:
		l.fail(parenthesis.Start, "an operator is missing before `(`", "to multiply, write `*` or `⊗`, as in `2 * (x + 1)`")
	}
}

func (l *lowerer) indices(subscripts []*subscript) []Expr {
	indices := make([]Expr, len(subscripts))
	for i, s := range subscripts {
		if s.All != nil {
			indices[i] = &All{l.token(*s.All).Span}
		} else {
			indices[i] = l.expression(s.X)
		}
	}
	return indices
}

func (l *lowerer) call(span Span, callee Expr, arguments []*argument) *Call {
	call := &Call{Span: span, Func: callee}
	for _, a := range arguments {
		x, start := l.expression(a.Left), l.start(a.Left)
		name, isName := x.(*Name)
		switch {
		case a.Right != nil && isName:
			call.Named = append(call.Named, Binding{name, l.expression(a.Right)})
		case a.Right != nil:
			l.fail(start, "only a name can stand before `=` in a call", "to compare, write `==`")
		case a.Generator != nil && len(arguments) > 1:
			l.fail(start, "a comprehension without brackets must be the only argument", bracketsHint)
		case a.Generator != nil:
			call.Args = append(call.Args, l.comprehension(Span{start, l.span(a.Generator.Tokens).End}, x, a.Generator))
		case len(call.Named) > 0:
			l.fail(start, "an argument without a name follows a named one", "put the named arguments last")
		default:
			call.Args = append(call.Args, x)
		}
	}
	return call
}

func (l *lowerer) brackets(span Span, b *brackets) Expr {
	first := l.expression(b.First)
	if b.Generator != nil {
		return l.comprehension(span, first, b.Generator)
	}
	var array arrayBuilder
	if first != nil {
		array.add(noToken, first)
	}
	for _, e := range b.Rest {
		first := e.X.Operands[0].Tokens
		run := l.folded.entries.run(first)
		if run == nil {
			array.add(l.separatorBefore(l.base+first[0].Pos.Offset), l.expression(e.X))
		}
		for _, it := range run {
			array.add(l.separatorBefore(it.base), lowerItem(l, it, (*lowerer).expression))
		}
	}
	return array.finish(span)
}

// separatorBefore says what separates the entry that starts at this token from the one before.
func (l *lowerer) separatorBefore(i int) kind {
	if l.tokens[i-1].is(";") {
		return semicolonToken
	}
	return l.tokens[i].separator
}

func (l *lowerer) comprehension(span Span, body Expr, g *generator) *Comprehension {
	c := &Comprehension{Span: span, Body: body, Filter: l.expression(g.Filter)}
	for _, loop := range g.Loops {
		c.Loops = append(c.Loops, Binding{l.name(loop.Var), l.expression(loop.Items)})
	}
	return c
}

func (l *lowerer) record(span Span, r *record) *Record {
	record := &Record{Span: span}
	for _, m := range r.Members {
		record.Fields = append(record.Fields, Binding{l.name(m.Name), l.expression(m.Value)})
	}
	return record
}

func (l *lowerer) problem(span Span, p *problem) *Minimize {
	m := &Minimize{Span: span, Objective: l.expression(p.Objective)}
	if r, ok := m.Objective.(*Range); ok {
		l.fail(r.Start, "the objective takes no label and cannot be a range",
			"name the whole block instead, as in `cost = minimize … over x`")
	}
	for _, u := range p.Unknowns {
		m.Unknowns = append(m.Unknowns, Binding{l.name(u.Name), l.expression(u.Length)})
	}
	outer := l.constraints
	l.constraints = true
	m.Body = l.block(p.Body)
	l.constraints = outer
	return m
}
