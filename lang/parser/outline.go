package parser

import "strings"

// enclosure is a pair of brackets, a block, or the whole script.
type enclosure struct {
	parent      *enclosure
	opener      string // the bracket or keyword; empty for the script
	open, close int    // indices of the tokens at both ends; close is 0 until one is found
	level       int    // how many enclosures are around it
	indent      int    // of the line where it opens

	comprehension bool // a for stands directly inside these brackets

	// The layout fills in the rest.
	applied     bool // these brackets follow an operand: a call or an index
	inIndex     bool // the word end means the last position here
	header      bool // still on the line of the opener, or of an elseif or else
	unknowns    bool // this minimize block has reached its over
	items       bool // and its latest unknown has reached its in
	options     bool // it has reached its with
	constraints bool // statements here come after subject to
	gauge       gauge
}

func (e *enclosure) isBlock() bool { return e.closer() == "end" }

// inUnknowns reports whether the layout is between the over of this minimize block and its with or subject to.
func (e *enclosure) inUnknowns() bool {
	return e.opener == "minimize" && e.unknowns && !e.options && !e.constraints
}

// isLiteral reports whether spaces and line ends separate entries here.
func (e *enclosure) isLiteral() bool { return e.opener == "[" && !e.applied && !e.comprehension }

func (e *enclosure) closer() string {
	switch e.opener {
	case "(":
		return ")"
	case "[":
		return "]"
	case "{":
		return "}"
	default:
		return "end"
	}
}

// outline is a script's tokens, each placed in its enclosure. They end in an endOfText or an invalidToken.
type outline struct {
	tokens []token
	fault  *fault // what is wrong at the invalidToken
	// outdented is the first block whose end stands left of the line that opened it, and so may be meant for another.
	outdented *enclosure

	scanner    scanner
	plainDepth int
	maximizing map[int]bool // the offsets at which maximize opens a block
	top        *enclosure
	indent     int
}

// newOutline reads the text up to its first lexical mistake. Brackets that do not pair up are left to the grammar.
// A maximize opens a block at the given offsets, as well as where an over calls for it.
func newOutline(s scanner, plainDepth int, maximizes ...int) *outline {
	o := &outline{scanner: s, plainDepth: plainDepth, maximizing: maximizing(s), top: &enclosure{open: -1}}
	for _, offset := range maximizes {
		o.maximizing[offset] = true
	}
	for {
		t := o.scanner.next()
		t.within = o.top
		switch {
		case t.kind == invalidToken:
			o.fault = o.scanner.fault
		case o.top.level > maxNesting:
			t.kind, o.fault = invalidToken, tooDeep(o.tokens[o.top.open].Start)
		case len(o.tokens) == maxTokens:
			t.kind, o.fault = invalidToken, tooLong(t.Start)
		default:
			o.reclassify(&t)
			o.enclose(&t)
		}
		o.tokens = appendDoubling(o.tokens, t)
		if t.kind == invalidToken || t.kind == endOfText {
			return o
		}
	}
}

// at returns the token with this index, or a blank one beyond either end.
func (o *outline) at(i int) *token {
	if i < 0 || i >= len(o.tokens) {
		return &token{within: &enclosure{}}
	}
	return &o.tokens[i]
}

// reclassify handles the tokens whose kind depends on their neighbours.
func (o *outline) reclassify(t *token) {
	prev := o.at(len(o.tokens) - 1)
	switch {
	case t.named("maximize") && o.maximizing[t.Start]:
		t.kind, t.text, t.maximizes = keywordToken, "minimize", true
	case t.named("to") && prev.is("subject"):
		t.kind = keywordToken
	case prev.is(".") && isKeyword(t.text):
		t.kind = nameToken
	case o.top.opener == "{" && prev.is("{", ",") && isKeyword(t.text):
		ahead := o.scanner
		if next := ahead.next(); next.is(":") {
			t.kind = nameToken
		}
	case t.is("[") && (t.startsLine && o.top.isBlock() || !prev.endsOperand() && !prev.is("end")):
		ahead := o.scanner
		if array := ahead.plainArray(t.Start, o.plainDepth); array != nil {
			t.kind, t.Span, t.array = plainToken, array.Span, array
			o.scanner = ahead
		}
	}
}

// enclose opens or closes an enclosure if the token does.
func (o *outline) enclose(t *token) {
	if t.startsLine {
		o.indent = t.Start - (strings.LastIndexByte(o.scanner.text[:t.Start], '\n') + 1)
	}
	top := o.top
	switch {
	case !t.fixed():
	case t.is("(", "[", "{", "minimize") || top.isBlock() && t.is("if", "for", "while", "function"):
		o.top = &enclosure{parent: top, opener: t.text, open: len(o.tokens), level: top.level + 1, indent: o.indent}
	case t.is("for"):
		top.comprehension = true
	case t.is(top.closer()) && top.parent != nil:
		top.close, o.top = len(o.tokens), top.parent
		if top.isBlock() && t.startsLine && o.indent < top.indent && o.outdented == nil {
			o.outdented = top
		}
	}
}

// opened returns the enclosure that the token with this index opens, or nil.
func (o *outline) opened(i int) *enclosure {
	if i+1 < len(o.tokens) && o.tokens[i+1].within.open == i {
		return o.tokens[i+1].within
	}
	return nil
}
