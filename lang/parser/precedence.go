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

// climber groups a flat run of operands by precedence climbing.
type climber struct {
	*lowerer
	operands []item[operand] // those not yet lowered
	prefixes int             // how many prefixes of the first have been read
	end      int             // where the last lowered operand ends, with its parentheses
}

func (l *lowerer) expression(e *expression) Expr {
	if e == nil {
		return nil
	}
	operands := make([]item[operand], 0, 4)
	for _, o := range e.Operands {
		if run := l.folded.operands.run(o.Tokens); run != nil {
			operands = append(operands, run...)
		} else {
			operands = append(operands, item[operand]{l.base, o})
		}
	}
	c := climber{lowerer: l, operands: operands}
	return c.climb(orLevel)
}

// peek returns a token by its place in the next operand, where -1 is the operator before it.
func (c *climber) peek(i int) *token {
	next := c.operands[0]
	return &c.tokens[next.base+next.match.Tokens[0].Pos.Offset+i]
}

// climb reads an expression whose operators bind at least as tightly as loosest.
func (c *climber) climb(loosest level) Expr {
	start := c.peek(c.prefixes).Start
	x := c.unary(loosest)
	for {
		_, lv := c.infix()
		if lv < loosest {
			return x
		}
		links := c.links(lv)
		span := Span{start, c.end}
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
	if len(c.operands) == 0 {
		return nil, noLevel
	}
	op := c.peek(-1)
	return op, infixLevel(Op(op.text))
}

// links reads every operator of one level with its right operand. A power's operand takes the powers after it.
func (c *climber) links(lv level) []Link {
	var links []Link
	for op, next := c.infix(); next == lv; op, next = c.infix() {
		links = appendDoubling(links, Link{Op(op.text), op.Span, c.climb(min(lv+1, powerLevel))})
	}
	return links
}

func (c *climber) unary(loosest level) Expr {
	o := c.operands[0]
	if c.prefixes == len(o.match.Prefixes) {
		last := o.match.Tokens[len(o.match.Tokens)-1]
		c.operands, c.prefixes, c.end = c.operands[1:], 0, c.tokens[o.base+last.Pos.Offset].End
		return lowerItem(c.lowerer, o, (*lowerer).operand)
	}
	op, lv := c.peek(c.prefixes), signLevel
	c.prefixes++
	if op.is("not") {
		if lv = notLevel; lv < loosest {
			c.fail(op.Start, "`not` binds more loosely than the operator before it", "put it in parentheses, as in `a == (not b)`")
		}
	}
	x := c.climb(lv)
	return prefixed(op, x, c.end)
}
