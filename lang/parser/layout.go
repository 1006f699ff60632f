package parser

// layOut settles the tokens whose meaning depends on their enclosure, so that the grammar needs no context: spaces,
// line ends, signs, labels and the words end, in, with and include. It drops the tokens after a fault.
func (o *outline) layOut() {
	prev := o.at(-1)
	for i := range o.tokens {
		o.scanner.watch.Tick()
		t, next := &o.tokens[i], o.at(i+1)
		t.dropped = separatesNothing(prev, t, next)
		if t.dropped {
			continue
		}
		if t.is("end") && t.within.inIndex {
			t.kind = lastToken
		}
		t.separator = separator(prev, t, next)
		binds := t.is("in") && o.bindsName(i)
		place(prev, t, next, o.opened(i))
		if t.is("in") && prev.endsOperand() && t.separator == noToken && !binds {
			t.kind = infixToken
		}
		if o.opensParameters(i) {
			t.kind = parametersToken
		}

		f := misleading(prev, t, next)
		if !o.measure(i) {
			f = tooDeep(t.Start)
		}
		if f != nil {
			t.kind, o.fault, o.tokens = invalidToken, f, o.tokens[:i+1]
			return
		}
		prev = t
	}
}

// bindsName reports whether an in with this index belongs to a loop or an unknown. Any other tests membership.
func (o *outline) bindsName(i int) bool {
	e, before := o.tokens[i].within, o.at(i-2)
	return before.is("for") || before.is(",") && e.comprehension || e.inUnknowns() && !e.items
}

// opensParameters reports whether the token with this index is the parenthesis of (a, b) -> ….
func (o *outline) opensParameters(i int) bool {
	inner := o.opened(i)
	return inner != nil && inner.opener == "(" && !inner.applied && inner.close > 0 && o.at(inner.close+1).is("->")
}

// separatesNothing finds trailing commas, and semicolons that trail a literal or repeat between statements.
func separatesNothing(prev, t, next *token) bool {
	e := t.within
	switch {
	case t.kind != markToken:
		return false
	case e.isBlock():
		return t.is(";") && (prev.kind == noToken || prev.is(";"))
	case !prev.endsOperand():
		return false
	case e.isLiteral():
		return t.is(",", ";") && next.is("]") || t.is(",") && next.is(";")
	default:
		return t.is(",") && next.is(e.closer()) && (e.opener == "{" || e.opener == "(" && e.applied)
	}
}

// separator says what the space before t separates.
func separator(prev, t, next *token) kind {
	switch {
	case !t.spaced && !t.startsLine || t.is(";"):
	case t.within.isBlock():
		if t.startsLine && prev.kind != noToken && !prev.is(";") && !prev.continuesLine() {
			return newlineToken
		}
	case !t.within.isLiteral() || !prev.endsOperand() || t.is("]"):
	case t.startsLine:
		return newlineToken
	case t.startsOperand() || t.isSign() && !next.spaced:
		return spaceToken
	}
	return noToken
}

// place settles the token's kind and notes its effect on its own enclosure and on the one it opens, if any.
func place(prev, t, next *token, inner *enclosure) {
	e := t.within
	afterOperand := prev.endsOperand() && t.separator == noToken
	if t.separator == newlineToken || t.is(";") {
		e.header = false
	}
	switch {
	case inner != nil && inner.isBlock():
		inner.header = true
		inner.constraints = e.constraints && !t.is("minimize")
	case inner != nil:
		inner.applied = afterOperand
		inner.inIndex = e.inIndex || afterOperand && t.is("[") && (!e.inUnknowns() || e.items)
	case t.named("with") && e.inUnknowns() && (prev.endsOperand() || prev.is(";")):
		// No name can follow a complete unknown, so the word is free everywhere else.
		t.kind, e.options = keywordToken, true
	case t.named("from") && e.inUnknowns() && !e.items && prev.endsOperand():
		// Nor can one follow an unknown's name or length.
		t.kind, e.items = keywordToken, true
	case t.named("include") && e.isBlock() && !prev.wantsOperand() && next.kind == stringToken && !next.startsLine:
		// No string can follow a name that starts a statement, so the word is free everywhere else.
		t.kind = keywordToken
	case t.kind == nameToken:
		startsStatement := t.separator == newlineToken || afterOperand || prev.is(";", "to", "else")
		if e.constraints && startsStatement && next.is(":") {
			t.kind = labelToken
		}
	case t.isSign() && !afterOperand:
		t.kind = prefixToken
	case t.is("elseif", "else"):
		e.header = true
	case t.is("in", ",") && e.inUnknowns():
		e.items = t.is("in")
	case t.is("over"):
		e.unknowns = true
	case t.is("to") && e.opener == "minimize":
		e.constraints, e.header = true, false
	}
}

// misleading catches habits from other languages that the grammar would accept with another meaning.
func misleading(prev, t, next *token) *fault {
	e := t.within
	switch {
	case t.is(".") && (next.spaced || next.startsLine):
		return faultAt(t.Start, "a field name must follow `.` directly", fieldHint)
	case t.is("?") && (!t.spaced || !next.spaced && next.kind != endOfText):
		return faultAt(t.Start, "`?` needs a space on each side", choiceHint)
	case !e.isBlock():
	case t.is(":") &&
		(prev.is("else", "to") || e.header && next.startsLine && e.gauge.branches == 0 && prev.kind != labelToken):
		return faultAt(t.Start, "a block does not start with `:`", "remove the colon, and close the block with `end`")
	case e.header && prev.endsOperand() && t.named("then", "do", "begin"):
		return faultAt(t.Start, "a block does not start with "+quote(t.text),
			"remove it, and close the block with `end`")
	case t.is("if") && prev.is("else") && !t.startsLine:
		return faultAt(prev.Start, "`else if` is written as one word", "write `elseif`")
	case e.opener == "if" && t.named("elif", "elsif") && t.startsLine && next.spaced && !next.is("="):
		return foreignWord(t)
	case t.isSign() && prev.is(t.text) && !t.spaced && (next.startsLine || next.is(";", "end")):
		return faultAt(prev.Start, quote(t.text+t.text)+" is not part of the language", "write `i "+t.text+"= 1`")
	}
	return nil
}
