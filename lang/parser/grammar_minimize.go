package parser

import "github.com/alecthomas/participle/v2/lexer"

type problem struct {
	Keyword   lexer.Token `parser:"@'minimize'"`
	Objective *expression `parser:"@@ Newline?"`
	Unknowns  []*unknown  `parser:"'over' @@ ( ',' @@ )* ( Newline | ';' )?"`
	Options   []*option   `parser:"( 'with' @@ ( ',' @@ )* ( Newline | ';' )? )?"`
	Body      *block      `parser:"( 'subject' 'to' @@ )? 'end'"`
}

type unknown struct {
	Name    lexer.Token `parser:"@Name"`
	Length  *subscript  `parser:"( '[' @@"`
	Columns *expression `parser:"( ',' @@ )? ']' )?"`
	From    bool        `parser:"( ( 'in' | @'from' )"`
	Items   *expression `parser:"@@ )?"`
}

type option struct {
	Name  lexer.Token `parser:"@Name '='"`
	Value *expression `parser:"@@"`
}

func (l *lowerer) problem(span Span, p *problem) *Minimize {
	m := &Minimize{Span: span, Objective: l.expression(p.Objective), Maximize: l.token(p.Keyword).maximizes}
	if r, ok := m.Objective.(*Range); ok {
		l.fail(r.Start, "the objective takes no label and cannot be a range",
			"name the whole block instead, as in `cost = minimize … over x`")
	}
	for _, u := range p.Unknowns {
		binding, domain := l.unknown(u)
		m.Unknowns, m.Domains = append(m.Unknowns, binding), append(m.Domains, domain)
	}
	for _, o := range p.Options {
		m.Options = append(m.Options, Binding{l.name(o.Name), l.expression(o.Value)})
	}
	outer := l.constraints
	l.constraints = true
	m.Body = l.block(p.Body)
	l.constraints = outer
	return m
}

func (l *lowerer) unknown(u *unknown) (Binding, Domain) {
	b := Binding{Name: l.name(u.Name)}
	if u.Length != nil {
		b.Value = l.indices([]*subscript{u.Length})[0]
	}
	d := Domain{l.expression(u.Columns), l.expression(u.Items), u.From}
	switch _, isOpen := b.Value.(*All); {
	case d.From && (b.Value == nil || isOpen || d.Columns != nil):
		l.fail(b.Name.Start, "an unknown before `from` needs a length, and nothing else",
			"write `over a[m] from V` for m items with repeats, or `over s in V` for one")
	case d.Columns != nil && d.Items != nil && !mayBeWhole(d.Items):
		l.fail(b.Name.Start, "chosen candidates take their columns from the list",
			"write `over X[3] in C` for three rows of C, `over X[3, 2]` for three free sites, "+
				"or `in integers` or `in binary` for whole numbers")
	case isOpen && d.Items == nil:
		l.fail(b.Name.Start, "any number of sites needs candidates to choose from",
			"write `over S[:] in C`; the points themselves can be the candidates")
	}
	return b, d
}

// mayBeWhole reports whether what follows in is a word for whole numbers. Only the resolver can tell if it is one.
func mayBeWhole(items Expr) bool {
	name, isName := items.(*Name)
	return isName && (name.Text == "integers" || name.Text == "binary")
}

// constraint lowers a simple statement that comes after subject to.
func (l *lowerer) constraint(span Span, s *simple) Stmt {
	left := l.expression(s.Left)
	if s.Right != nil {
		if _, isName := left.(*Name); !isName || s.Label != nil {
			l.fail(l.token(*s.Equals).Start, "a constraint cannot use "+quote(s.Equals.Value),
				"write `==` to make two sides equal")
		}
		return assignment(span, left, l.token(*s.Equals), l.expression(s.Right))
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
