package parser

import "github.com/alecthomas/participle/v2/lexer"

// expression is flat: the table in precedence.go groups it.
type expression struct {
	Operands []*operand `parser:"@@ ( Infix @@ )*"`
}

func (e *expression) first() lexer.Token { return e.Operands[0].Tokens[0] }

func (l *lowerer) expression(e *expression) Expr {
	if e == nil {
		return nil
	}
	terms := make([]term, 0, 4)
	for o := range each(l, e.Operands) {
		last := l.index(o.Tokens[len(o.Tokens)-1])
		terms = appendDoubling(terms, term{l.operand(o), last})
	}
	c := climber{lowerer: l, terms: terms, next: l.index(e.first())}
	return c.whole()
}

type operand struct {
	extent
	Prefixes []string    `parser:"@Prefix*"`
	Atom     bool        `parser:"( @( Name | Number | String | Plain | Boolean | Last )"`
	Head     *arrowHead  `parser:"| @@"`
	Group    *expression `parser:"| '(' @@ ')'"`
	Brackets *brackets   `parser:"| @@"`
	Record   *record     `parser:"| @@"`
	Problem  *problem    `parser:"| @@ )"`
	Suffixes []*suffix   `parser:"@@*"`
}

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
	case o.Head != nil:
		x = &Lambda{Span: span, Params: l.names(o.Head.Params)}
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

// arrowHead is the parameters of a function without a name. The arrow and the body follow as an infix operator would.
type arrowHead struct {
	Open   bool         `parser:"@Parameters"`
	Params []*parameter `parser:"( @@ ( ',' @@ )* )? ')'"`
}

type suffix struct {
	extent
	Postfix   bool         `parser:"  @Postfix"`
	Field     *lexer.Token `parser:"| '.' @Name"`
	Arguments []*argument  `parser:"| '(' ( @@ ( ',' @@ )* )? ')'"`
	Indices   []*subscript `parser:"| '[' @@ ( ',' @@ )* ']'"`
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
		l.fail(parenthesis.Start, "an operator is missing before `(`",
			"to multiply, write `*` or `⊗`, as in `2 * (x + 1)`")
	}
}

type subscript struct {
	All *lexer.Token `parser:"  @':'"`
	X   *expression  `parser:"| @@"`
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

type argument struct {
	Left      *expression `parser:"@@"`
	Right     *expression `parser:"( '=' @@"`
	Generator *generator  `parser:"| @@ )?"`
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

// brackets is an array or a comprehension.
type brackets struct {
	First     *expression   `parser:"'[' ( @@"`
	Generator *generator    `parser:"( @@"`
	Rest      []*expression `parser:"| ( ( ',' | Space | ';' | Newline ) @@ )+ )? )? ']'"`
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
	for e := range each(l, b.Rest) {
		array.add(l.separatorBefore(e), l.expression(e))
	}
	return array.finish(span)
}

// separatorBefore says what separates an entry from the one before.
func (l *lowerer) separatorBefore(e *expression) kind {
	i := l.index(e.first())
	if l.tokens[i-1].is(";") {
		return semicolonToken
	}
	return l.tokens[i].separator
}

type generator struct {
	extent
	Loops  []*iteration `parser:"'for' @@ ( ',' @@ )?"`
	Filter *expression  `parser:"( 'if' @@ )?"`
}

func (l *lowerer) comprehension(span Span, body Expr, g *generator) *Comprehension {
	c := &Comprehension{Span: span, Body: body, Filter: l.expression(g.Filter)}
	for _, loop := range g.Loops {
		c.Loops = append(c.Loops, Binding{l.name(loop.Var), l.expression(loop.Items)})
	}
	return c
}

type record struct {
	Members []*member `parser:"'{' ( @@ ( ',' @@ )* )? '}'"`
}

type member struct {
	Name  lexer.Token `parser:"@Name ':'"`
	Value *expression `parser:"@@"`
}

func (l *lowerer) record(span Span, r *record) *Record {
	record := &Record{Span: span}
	for _, m := range r.Members {
		record.Fields = append(record.Fields, Binding{l.name(m.Name), l.expression(m.Value)})
	}
	return record
}
