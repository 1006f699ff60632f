package parser

// gauge follows how deep the expression being read in one frame goes. Brackets and blocks are not all that makes a
// tree deep: each prefix operator and power encloses what follows it, and each suffix what came before.
type gauge struct {
	base    int // the nesting around the frame's contents
	nots    int // the nots that enclose the current operand
	pending int // the signs and powers that do
	height  int // the nesting inside the current operand, with its suffixes so far
	peak    int // the most that the last three have come to
}

// measure takes account of the token with this index, and reports whether the nesting is still within the limit.
func (o *outline) measure(i int) bool {
	t := &o.tokens[i]
	g := &t.frame.gauge
	g.advance(t)
	if inner := o.opened(i); inner != nil {
		inner.gauge.base = g.base + g.nots + g.pending + 1
		g = &inner.gauge
	} else if i > 0 && t.frame.close == i {
		outer := &t.frame.parent.gauge
		outer.height = max(outer.height, g.peak) + 1
		g = outer
	}
	g.peak = max(g.peak, g.nots+g.pending+g.height)
	return g.base+g.peak <= maxNesting
}

func (g *gauge) advance(t *token) {
	if t.separator != noToken || t.is(",", ";", "=", "and", "or") || t.kind == keywordToken && !t.is("minimize") {
		g.nots, g.pending, g.height = 0, 0, 0
	}
	switch {
	case t.kind == plainToken:
		g.height = plainHeight(t.array)
	case t.kind == postfixToken || t.is("."):
		g.height++
	case t.is("not"):
		g.nots++
	case t.kind == prefixToken || t.is("^", "^⊗"):
		g.pending, g.height = g.pending+1, 0
	case t.kind == infixToken:
		g.pending, g.height = 0, 0
	}
}

func plainHeight(a *Array) int {
	inner := 0
	for _, row := range a.Rows {
		for _, entry := range row {
			if nested, ok := entry.(*Array); ok {
				inner = max(inner, plainHeight(nested))
			}
		}
	}
	return inner + 1
}
