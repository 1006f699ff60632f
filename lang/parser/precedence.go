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
	signLevel
	powerLevel
)

func infixLevel(op Op) level {
	switch op {
	case Or:
		return orLevel
	case And:
		return andLevel
	case Equal, NotEqual, Less, LessEqual, Greater, GreaterEqual, Approx:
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
}

// end returns where the last token that was read ends.
func (c *climber) end() int { return c.tokens[c.next-1].End }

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
			x = &Comparison{span, x, links}
		case rangeLevel:
			if len(links) > 1 {
				c.fail(links[1].OpSpan.Start, "a range has no step: it is `first:last`",
					"for other steps use a comprehension, as in `[a + step * k for k in 0:n]`")
			}
			x = &Range{span, x, links[0].X}
		default:
			x = &Chain{span, x, links}
		}
	}
}

// infix returns the operator before the next operand.
func (c *climber) infix() (*token, level) {
	if len(c.terms) == 0 {
		return nil, noLevel
	}
	op := &c.tokens[c.next]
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
			c.fail(op.Start, "`not` binds more loosely than the operator before it", "put it in parentheses, as in `a == (not b)`")
		}
	}
	x := c.climb(lv)
	return prefixed(op, x, c.end())
}
