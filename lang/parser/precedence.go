package parser

// level is how tightly an operator binds.
type level uint8

const (
	noLevel level = iota
	orLevel
	andLevel
	notLevel
	comparisonLevel
	rangeLevel
	tropicalSumLevel
	sumLevel
	tropicalProductLevel
	productLevel
	fractionLevel
	signLevel
	powerLevel
)

func infixLevel(op Op) level {
	switch op {
	case "?", "->":
		return noLevel
	case Or:
		return orLevel
	case And:
		return andLevel
	case Equal, NotEqual, Less, LessEqual, Greater, GreaterEqual, Approx, In,
		EachEqual, EachNotEqual, EachLess, EachLessEqual, EachGreater, EachGreaterEqual:
		return comparisonLevel
	case ":":
		return rangeLevel
	case TropicalAdd:
		return tropicalSumLevel
	case Add, Sub:
		return sumLevel
	case TropicalMul, Residual:
		return tropicalProductLevel
	case Mul, Div, Mod, EntrywiseMul:
		return productLevel
	case Fraction:
		return fractionLevel
	default:
		return powerLevel
	}
}

// term is a lowered operand without its prefixes.
type term struct {
	x    Expr
	last int // the index of its last token, which may be a parenthesis
}

// climber groups a flat run of terms, and the operators among them, by precedence climbing.
type climber struct {
	*lowerer
	terms []term // those not yet read
	next  int    // the index of the next token
	asked int    // how many choices wait for their colon
}

// end returns where the last token that was read ends.
func (c *climber) end() int { return c.tokens[c.next-1].End }

// whole reads an expression with its choices and arrows, which group to the right.
func (c *climber) whole() Expr {
	start := c.tokens[c.next].Start
	x := c.climb(orLevel)
	switch op, _ := c.infix(); {
	case op == nil:
	case op.is("?"):
		return c.choice(start, x, op)
	case op.is("->"):
		return c.lambda(start, x)
	}
	return x
}

func (c *climber) choice(start int, cond Expr, question *token) Expr {
	c.next++
	c.asked++
	then := c.whole()
	c.asked--
	if len(c.terms) == 0 {
		c.fail(question.Start, "this `?` has no ` : ` after it", choiceHint)
		return then
	}
	c.next++
	otherwise := c.whole()
	return &Choice{Span{start, c.end()}, cond, then, otherwise}
}

func (c *climber) lambda(start int, head Expr) Expr {
	f := new(Lambda)
	if name, ok := head.(*Name); ok {
		f.Params = []*Name{name}
	} else if list, ok := head.(*Lambda); ok && list.Body == nil {
		f = list
	} else {
		c.fail(start, plainParameters, functionHint+", in parentheses if an operator comes before it")
	}
	c.next++
	f.Body = c.whole()
	f.Span = Span{start, c.end()}
	return f
}

// climb reads an expression whose operators bind at least as tightly as loosest.
func (c *climber) climb(loosest level) Expr {
	start := c.tokens[c.next].Start
	x := c.unary(loosest)
	for {
		_, lv := c.infix()
		if lv < loosest {
			return x
		}
		links := c.links(lv)
		span := Span{start, c.end()}
		switch lv {
		case comparisonLevel:
			x = c.comparison(span, x, links)
		case rangeLevel:
			x = c.rangeOf(span, x, links)
		default:
			x = &Chain{span, x, links}
		}
	}
}

func (c *climber) comparison(span Span, first Expr, links []Link) Expr {
	_, dotted := links[0].Op.Undotted()
	for i, l := range links {
		if i > 0 && (l.Op == In || links[i-1].Op == In) {
			c.fail(l.OpSpan.Start, "`in` does not chain with other comparisons",
				"join the tests with `and`, or use parentheses, as in `(a in v) == b`")
		}
		if _, also := l.Op.Undotted(); also != dotted {
			c.fail(l.OpSpan.Start, "this chain mixes comparisons with and without a dot",
				"give each a dot to test entry by entry, as in `1 .< v .< 5`")
		}
	}
	if dotted {
		return &Mask{span, first, links}
	}
	return &Comparison{span, first, links}
}

func (c *climber) rangeOf(span Span, from Expr, links []Link) Expr {
	if len(links) == 1 {
		return &Range{Span: span, From: from, To: links[0].X}
	}
	if len(links) > 2 {
		c.fail(links[2].OpSpan.Start, "a range has at most three parts", "write `first:last` or `first:step:last`")
	}
	return &Range{Span: span, From: from, Step: links[0].X, To: links[1].X}
}

// infix returns the operator before the next operand.
func (c *climber) infix() (*token, level) {
	if len(c.terms) == 0 {
		return nil, noLevel
	}
	op := &c.tokens[c.next]
	if c.asked > 0 && op.is(":") && op.spaced && c.tokens[c.next+1].spaced {
		return op, noLevel
	}
	return op, infixLevel(Op(op.text))
}

// links reads every operator of one level with its right operand. A power's operand takes the powers after it.
func (c *climber) links(lv level) []Link {
	var links []Link
	for op, next := c.infix(); next == lv; op, next = c.infix() {
		c.next++
		x := c.climb(min(lv+1, powerLevel))
		links = appendDoubling(links, Link{Op(op.text), op.Span, x})
	}
	return links
}

func (c *climber) unary(loosest level) Expr {
	op := &c.tokens[c.next]
	if op.kind != prefixToken {
		t := c.terms[0]
		c.terms, c.next = c.terms[1:], t.last+1
		return t.x
	}
	c.next++
	lv := signLevel
	if op.is("not") {
		lv = notLevel
		if lv < loosest {
			c.fail(op.Start, "`not` binds more loosely than the operator before it",
				"put it in parentheses, as in `a == (not b)`")
		}
	}
	x := c.climb(lv)
	return prefixed(op, x, c.end())
}
