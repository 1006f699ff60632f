package parser

// layOut gives spaces, line ends, signs, labels and end the meaning that they have in their frames, so that the
// grammar needs no context. At a fault it cuts the tokens short.
func (o *outline) layOut() {
	prev := o.at(-1)
	for i := range o.tokens {
		t, next := &o.tokens[i], o.at(i+1)
		if t.dropped = separatesNothing(prev, t, next); t.dropped {
			continue
		}
		if t.is("end") && t.frame.inIndex {
			t.kind = lastToken
		}
		t.separator = separator(prev, t, next)
		place(prev, t, next, o.opened(i))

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

// separatesNothing finds trailing commas, and semicolons that trail a literal or repeat between statements.
func separatesNothing(prev, t, next *token) bool {
	f := t.frame
	switch {
	case t.kind != markToken:
		return false
	case f.isBlock():
		return t.is(";") && (prev.kind == noToken || prev.is(";"))
	case !prev.endsOperand():
		return false
	case f.isLiteral():
		return t.is(",", ";") && next.is("]") || t.is(",") && next.is(";")
	default:
		return t.is(",") && next.is(f.closer()) && (f.opener == "{" || f.opener == "(" && f.applied)
	}
}

// separator says what the space before t separates.
func separator(prev, t, next *token) kind {
	switch {
	case !t.spaced && !t.startsLine || t.is(";"):
	case t.frame.isBlock():
		if t.startsLine && prev.kind != noToken && !prev.is(";") && !prev.continuesLine() {
			return newlineToken
		}
	case !t.frame.isLiteral() || !prev.endsOperand() || t.is("]"):
	case t.startsLine:
		return newlineToken
	case t.startsOperand() || t.isSign() && !next.spaced:
		return spaceToken
	}
	return noToken
}

// place settles the token's kind and notes its effect on its own frame and on the one it opens, if any.
func place(prev, t, next *token, inner *frame) {
	f := t.frame
	afterOperand := prev.endsOperand() && t.separator == noToken
	if t.separator == newlineToken || t.is(";") {
		f.header = false
	}
	switch {
	case inner != nil && inner.isBlock():
		inner.header = true
		inner.constraints = f.constraints && !t.is("minimize")
	case inner != nil:
		inner.applied = afterOperand
		isLength := f.opener == "minimize" && !f.constraints && f.unknowns
		inner.inIndex = f.inIndex || afterOperand && t.is("[") && !isLength
	case t.kind == nameToken:
		startsStatement := t.separator == newlineToken || afterOperand || prev.is(";", "to", "else")
		if f.constraints && startsStatement && next.is(":") {
			t.kind = labelToken
		}
	case t.isSign() && !afterOperand:
		t.kind = prefixToken
	case t.is("elseif", "else"):
		f.header = true
	case t.is("over"):
		f.unknowns = true
	case t.is("to") && f.opener == "minimize":
		f.constraints, f.header = true, false
	}
}

// misleading catches habits from other languages that the grammar would accept with another meaning.
func misleading(prev, t, next *token) *fault {
	f := t.frame
	switch {
	case t.is(".") && (next.spaced || next.startsLine):
		return faultAt(t.Start, "a field name must follow `.` directly", fieldHint)
	case !f.isBlock():
	case t.is(":") && (prev.is("else", "to") || f.header && next.startsLine && prev.kind != labelToken):
		return faultAt(t.Start, "a block does not start with `:`", "remove the colon, and close the block with `end`")
	case f.header && prev.endsOperand() && t.named("then", "do", "begin"):
		return faultAt(t.Start, "a block does not start with "+quote(t.text), "remove it, and close the block with `end`")
	case t.is("if") && prev.is("else") && !t.startsLine:
		return faultAt(prev.Start, "`else if` is written as one word", "write `elseif`")
	case f.opener == "if" && t.named("elif", "elsif") && t.startsLine && next.spaced && !next.is("="):
		return foreignWord(t)
	case t.isSign() && prev.is(t.text) && !t.spaced && (next.startsLine || next.is(";", "end")):
		return faultAt(prev.Start, quote(t.text+t.text)+" is not part of the language", "write it out, as in `i = i "+t.text+" 1`")
	}
	return nil
}
