package parser

// gauge measures the depth of the expression being read in one enclosure. Operators add depth as brackets do: a prefix
// or a power encloses what follows it, and a suffix what came before.
type gauge struct {
	base     int // the nesting around the enclosure's contents
	branches int // the choices and arrows that enclose the current operand
	nots     int // the nots that enclose it
	pending  int // the signs and powers that enclose it
	height   int // the nesting inside the current operand, with its suffixes so far
	peak     int // the greatest sum of those four so far
}

// measure takes account of the token with this index, and reports whether the nesting is still within the limit.
func (o *outline) measure(i int) bool {
	t := &o.tokens[i]
	g := &t.within.gauge
	g.advance(t)
	if inner := o.opened(i); inner != nil {
		inner.gauge.base = g.base + g.branches + g.nots + g.pending + 1
		g = &inner.gauge
	} else if i > 0 && t.within.close == i {
		outer := &t.within.parent.gauge
		outer.height = max(outer.height, g.peak) + 1
		g = outer
	}
	g.peak = max(g.peak, g.branches+g.nots+g.pending+g.height)
	return g.base+g.peak <= maxNesting
}

func (g *gauge) advance(t *token) {
	starts := t.separator != noToken || t.is(",", ";", "=") || t.kind == updateToken ||
		t.kind == keywordToken && !t.is("minimize")
	if starts {
		g.branches = 0
	}
	if starts || t.is("and", "or", "?", "->") {
		g.nots, g.pending, g.height = 0, 0, 0
	}
	switch {
	case t.is("?", "->"):
		g.branches++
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
