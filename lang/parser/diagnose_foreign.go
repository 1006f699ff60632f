package parser

// This file holds the rules of a diagnosis that recognise the habits of other languages. The words are ordinary names
// here, so they only count as evidence once the grammar has failed.

var foreignClosers = []string{"endfor", "endif", "endwhile", "endfunction", "endminimize", "done", "fi", "End", "END"}

var foreignObjectives = []string{"maximize", "maximise", "minimise", "Minimize"}

func wrongCloser(t *token) *fault {
	return faultAt(t.Start, quote(t.text)+" does not close a block", "write `end`")
}

// foreignWord explains a name that starts a statement elsewhere. It returns nil for any other token.
func foreignWord(t *token) *fault {
	var hint string
	switch {
	case t.named("elif", "elsif"):
		hint = "write `elseif`"
	case t.named("def", "func", "fn", "fun"):
		hint = definitionHint + ", or `f(x) = …` on one line"
	case t.named("lambda"):
		hint = functionHint
	case t.named("maximize", "maximise"):
		hint = "minimize the negative, as in `minimize -f(x) over x`, and negate the value"
	case t.named("minimise", "Minimize"):
		hint = "write `minimize`"
	case t.named("var"):
		hint = "assign with `x = 1`; unknowns are listed after `over` in a `minimize` block"
	case t.named("let", "const", "local", "global", "set"):
		hint = "leave it out, and assign with `x = 1`"
	case t.named("import", "from", "include", "require"):
		hint = "remove the line: every built-in function is always there"
	case t.named("foreach", "forall", "For"):
		hint = loopHint
	case t.named("If", "While", "Function", "Return", "Param", "Using"):
		hint = "write keywords in lower case"
	case t.named("switch", "select", "case"):
		hint = "choose with `if`, `elseif` and `else`"
	default:
		return nil
	}
	return faultAt(t.Start, quote(t.text)+" is not a keyword", hint)
}

// foreignOperator explains a name that joins two values elsewhere. It returns nil for any other token.
func foreignOperator(t *token) *fault {
	var hint string
	switch {
	case t.named("mod"):
		hint = "write `%` for the remainder"
	case t.named("div"):
		hint = "write `floor(a / b)`"
	case t.named("is"):
		hint = "write `==` or `!=`"
	case t.named("to"):
		hint = "write a range as `1:n`"
	case t.named("AND", "OR"):
		hint = "write `and` and `or` in lower case"
	default:
		return nil
	}
	return faultAt(t.Start, quote(t.text)+" is not an operator", hint)
}

// foreignStatement looks at how the statement starts.
func (d *diagnosis) foreignStatement() *fault {
	lead, second := d.at(d.lead), d.at(d.lead+1)
	switch {
	case d.t.kind == endOfText || d.lead >= d.index:
		return nil
	case lead.named("s") && second.is(".") && d.at(d.lead+2).named("t") && d.at(d.lead+3).text == ".":
		return faultAt(lead.Start, "`s.t.` is not part of the language",
			"write `subject to` once, after the unknowns of a `minimize` block")
	case lead.is("for") && d.prev.named("to"):
		return foreignOperator(d.prev)
	case second.spaced && second.startsOperand():
		return foreignWord(lead)
	}
	return nil
}

// foreignExpression finds a word that was meant to start a minimize block or a function.
func (d *diagnosis) foreignExpression() *fault {
	for i := d.lead; i < d.index && d.t.kind != endOfText; i++ {
		if t := d.at(i); t.named(foreignObjectives...) && (i == d.index-1 || d.t.is("over", "subject")) {
			return foreignWord(t)
		}
	}
	switch {
	case d.t.kind != nameToken:
	case d.prev.named("lambda"):
		return foreignWord(d.prev)
	case d.prev.named("min", "max") && d.frame.isBlock():
		return faultAt(d.prev.Start, quote(d.prev.text)+" is a function, and needs parentheses",
			"write "+quote(d.prev.text+"(v)")+"; to optimize, "+problemHint)
	}
	return nil
}

// foreignCloser looks in an unclosed block for a statement that was meant to close it.
func (d *diagnosis) foreignCloser() *fault {
	for i := d.frame.open + 1; i < d.index && d.frame.parent != nil; i++ {
		t, next := d.at(i), d.at(i+1)
		alone := (t.separator == newlineToken || d.at(i-1).is(";")) && (next.startsLine || next.is(";"))
		if alone && t.frame.isBlock() && t.named(foreignClosers...) {
			return wrongCloser(t)
		}
	}
	return nil
}

// foreignComment finds a % that has no value before it, or prose after it.
func (d *diagnosis) foreignComment() *fault {
	percent := d.t
	if !percent.is("%") {
		percent = d.percentBeforeProse()
	}
	switch next := d.at(d.index + 1); {
	case percent == nil:
		return nil
	case percent == d.t && !next.spaced && next.named("inf", "pi", "e", "eps", "t", "f", "T", "F"):
		return d.here("constants do not start with `%`", "write `inf`, `true` or `false`, or the number itself")
	case percent == d.t && !next.spaced && next.kind == numberToken:
		return d.here("constants do not start with `%`", "write `zero` and `one` for the semifield's constants")
	default:
		return faultAt(percent.Start, "`%` is the remainder, and does not start a comment", commentHint)
	}
}

// percentBeforeProse returns the % and word earlier on the line, if the mistake is one word after another.
func (d *diagnosis) percentBeforeProse() *token {
	if d.t.kind != nameToken && d.t.kind != keywordToken || !d.prev.endsOperand() {
		return nil
	}
	for i := d.index; i > 0 && !d.at(i).startsLine; i-- {
		if t := d.at(i - 1); t.is("%") && t.spaced && d.at(i).kind == nameToken {
			return t
		}
	}
	return nil
}

func (d *diagnosis) foreignQuotes() *fault {
	switch {
	case d.t.is("'"):
		return d.here("single quotes do not make a string", quotesHint)
	case d.prev.is("'") && d.prev.spaced && !d.t.spaced:
		return faultAt(d.prev.Start, "single quotes do not make a string", quotesHint)
	}
	return nil
}

// braces finds a block or an indexing set in braces.
func (d *diagnosis) braces() *fault {
	brace := d.frame.open
	if d.t.is("{") {
		brace = d.index
	} else if d.frame.opener != "{" {
		return nil
	}
	t, before := d.at(brace), d.at(brace-1)
	switch {
	case before.kind == nameToken && d.t.is("{") || before.is("for"):
		return faultAt(t.Start, "braces do not index or repeat", "write `v[j]`, `sum(f(j) for j in 1:m)`, or a loop `for j in 1:m`")
	case t.frame.isBlock() && t.frame.parent != nil && (before.endsOperand() && t.separator == noToken || before.is("else", "to")):
		return faultAt(t.Start, "braces do not make a block", "remove `{`, and write `end` for `}`")
	}
	return nil
}
