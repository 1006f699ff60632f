package parser

// colon is what a colon does.
type colon uint8

const (
	rangeColon  colon = iota // or a whole index
	namingColon              // after a label, or the name of a record's field
	choiceColon
)

// classifyColons returns the meaning of the colon at each index.
func classifyColons(o *outline) map[int]colon {
	colons := map[int]colon{}
	asked := map[*enclosure]int{}
	for i := range o.tokens {
		switch t := &o.tokens[i]; {
		case t.is("?"):
			asked[t.within]++
		case !t.is(":"):
		case o.at(i-1).kind == labelToken, t.within.opener == "{" && o.at(i-2).is("{", ","):
			colons[i] = namingColon
		case asked[t.within] > 0 && t.spaced && o.at(i+1).spaced:
			colons[i] = choiceColon
			asked[t.within]--
		}
	}
	return colons
}

// wantsSpace reports whether a space goes between a token and the one before it on its line.
func (p *printer) wantsSpace(i int) bool {
	prev, t := &p.tokens[i-1], &p.tokens[i]
	inner := p.opened(i)
	switch {
	case t.is(",", ";", ")", "]", "}"), p.opened(i-1) != nil && !t.within.isBlock():
		return false
	case prev.is(",", ";"):
		return true
	case p.innermost().spaced:
		// Here a space can change the meaning, and 1/2 reads better than 1 / 2.
		return t.spaced
	case p.binds(i-1) || p.binds(i) && t.kind != prefixToken:
	case t.kind == postfixToken, p.colons[i] == namingColon, inner != nil && inner.applied:
	default:
		return true
	}
	return t.spaced && p.fuses(i)
}

// binds reports whether the token is an operator that is written without a space after it.
func (p *printer) binds(i int) bool {
	switch t, next := &p.tokens[i], p.at(i+1); {
	case t.is("^"):
		// Only directly before a number is ^- a power, and ^+ never is.
		return !next.isSign() || next.is("-") && p.at(i+2).kind == numberToken && !p.at(i+2).spaced
	case t.kind == prefixToken && t.isSign():
		// A sign that touches a number is part of it, so closing the gap would change the tree.
		return !next.spaced || next.kind != numberToken && !next.isSign()
	default:
		return t.is(".", "//") || t.is(":") && p.colons[i] == rangeColon
	}
}

// fuses reports whether a token and the one before it would be read differently without a space between them.
func (p *printer) fuses(i int) bool {
	first := p.spelling(i - 1)
	s := scanner{text: first + p.spelling(i) + p.spelling(i+1)}
	return s.next().End != len(first)
}
