package parser

import "strings"

// This file holds the rules of a diagnosis that recognise the habits of other languages. The words are ordinary names
// here, so they only count as evidence once the grammar has failed.

var foreignClosers = []string{
	"endfor", "endif", "endwhile", "endfunction", "endminimize", "endmaximize", "done", "fi", "End", "END",
}

var foreignObjectives = []string{"maximize", "maximise", "Maximize", "minimise", "Minimize"}

func wrongCloser(t *token) *fault {
	return faultAt(t.Start, quote(t.text)+" does not close a block", "write `end`")
}

// foreignKeywords lists the names that start a statement elsewhere.
var foreignKeywords = []habit{
	{"elif elsif", "write `elseif`"},
	{"def func fn fun", definitionHint + ", or `f(x) = …` on one line"},
	{"lambda", functionHint},
	{"maximize", lonelyMaximizeHint},
	{"maximise Maximize", "write `maximize`"},
	{"minimise Minimize", "write `minimize`"},
	{"var", "assign with `x = 1`; unknowns are listed after `over` in a `minimize` block"},
	{"let const local global set", "leave it out, and assign with `x = 1`"},
	{"import from require source load", includeHint + "; the built-in functions are always there"},
	{"foreach forall For", loopHint},
	{"If While Function Return Param Using", "write keywords in lower case"},
	{"switch select case", "choose with `if`, `elseif` and `else`"},
}

// foreignOperators lists the names that join two values elsewhere.
var foreignOperators = []habit{
	{"mod", "write `%` for the remainder"},
	{"div", "write `floor(a / b)`"},
	{"is", "write `==` or `!=`"},
	{"to", "write a range as `1:n`"},
	{"AND OR", "write `and` and `or` in lower case"},
}

func foreignWord(t *token) *fault     { return foreignName(t, foreignKeywords, "a keyword") }
func foreignOperator(t *token) *fault { return foreignName(t, foreignOperators, "an operator") }

// foreignName explains a name that is among the habits. It returns nil for any other token.
func foreignName(t *token, habits []habit, takenFor string) *fault {
	for _, h := range habits {
		if t.named(strings.Fields(h.spellings)...) {
			return faultAt(t.Start, quote(t.text)+" is not "+takenFor, h.hint)
		}
	}
	return nil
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
	case lead.named("include") && second.spaced && second.startsOperand():
		return faultAt(second.Start, "`include` needs a path in quotes", includeHint)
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
	case d.prev.named("min", "max") && d.within.isBlock():
		return faultAt(d.prev.Start, quote(d.prev.text)+" is a function, and needs parentheses",
			"write "+quote(d.prev.text+"(v)")+"; to optimize, "+
				strings.ReplaceAll(problemHint, "minimize", d.prev.text+"imize"))
	}
	return nil
}

// foreignCloser looks in an unclosed block for a statement that was meant to close it.
func (d *diagnosis) foreignCloser() *fault {
	for i := d.within.open + 1; i < d.index && d.within.parent != nil; i++ {
		t, next := d.at(i), d.at(i+1)
		alone := (t.separator == newlineToken || d.at(i-1).is(";")) && (next.startsLine || next.is(";"))
		if alone && t.within.isBlock() && t.named(foreignClosers...) {
			return wrongCloser(t)
		}
	}
	return nil
}

// foreignComment finds a % or a // that has no value before it, or prose after it.
func (d *diagnosis) foreignComment() *fault {
	if slashes := d.commentMark("//"); slashes != nil {
		return faultAt(slashes.Start, "`//` makes a fraction, and does not start a comment", commentHint)
	}
	percent := d.commentMark("%")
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

// commentMark returns the operator if it is the mistake, or if the mistake is one word after another and the operator
// stands before a word earlier on the line.
func (d *diagnosis) commentMark(operator string) *token {
	if d.t.is(operator) {
		return d.t
	}
	if d.t.kind != nameToken && d.t.kind != keywordToken || !d.prev.endsOperand() {
		return nil
	}
	for i := d.index; i > 0 && !d.at(i).startsLine; i-- {
		if t := d.at(i - 1); t.is(operator) && t.spaced && d.at(i).kind == nameToken {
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
	brace := d.within.open
	if d.t.is("{") {
		brace = d.index
	} else if d.within.opener != "{" {
		return nil
	}
	t, before := d.at(brace), d.at(brace-1)
	switch {
	case before.kind == nameToken && d.t.is("{") || before.is("for"):
		return faultAt(t.Start, "braces do not index or repeat",
			"write `v[j]`, `sum(f(j) for j in 1:m)`, or a loop `for j in 1:m`")
	case t.within.isBlock() && t.within.parent != nil &&
		(before.endsOperand() && t.separator == noToken || before.is("else", "to")):
		return faultAt(t.Start, "braces do not make a block", "remove `{`, and write `end` for `}`")
	}
	return nil
}
