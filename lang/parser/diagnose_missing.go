package parser

import "fmt"

// This file holds the rules of a diagnosis for places where one particular thing had to come next.

func (d *diagnosis) wantsName() bool {
	if d.prev.is("(", "{", ",") {
		return d.inParameters() || d.within.opener == "{" || d.inUnknowns() || d.inLoops()
	}
	return d.prev.is("for", "function", "param", "using", "over", ".")
}

func (d *diagnosis) wantsValue() bool {
	return d.prev.continuesLine() || d.prev.is("(", "[", "if", "elseif", "while") ||
		d.prev.is(";") && !d.within.isBlock()
}

func (d *diagnosis) missingName() *fault {
	switch {
	case !d.wantsName():
		return nil
	case d.prev.is("."):
		return d.expected("a field name after `.`", fieldHint)
	case d.prev.is("for"):
		return d.expected("a name after `for`", loopHint)
	case d.prev.is("function"):
		return d.expected("a name after `function`", definitionHint)
	case d.prev.is("param"):
		return d.expected("a name after `param`", paramHint)
	case d.prev.is("using"):
		return d.expected("a semifield after `using`",
			"write `using maxplus`, `minplus`, `maxtimes`, `mintimes`, `maxmin` or `minmax`")
	case d.inParameters():
		return d.expected("the name of a parameter", definitionHint)
	case d.within.opener == "{":
		return d.expected("a field name", recordHint)
	case d.inUnknowns():
		return d.expected("the name of an unknown", unknownsHint)
	default:
		return d.expected("another loop after the comma",
			"write `for i in 1:m, j in 1:n`; beside other arguments, "+bracketsHint)
	}
}

// inHeader covers the fixed parts of statements, loops and records, after their first name.
func (d *diagnosis) inHeader() *fault {
	before := d.at(d.index - 2)
	afterName := d.prev.kind == nameToken
	switch {
	case afterName && (before.is("for") || before.is(",") && d.inLoops()):
		return d.expected("`in` after "+d.spelled(d.prev), loopHint)
	case afterName && before.is("function") && d.t.is("="):
		return d.here("a function does not name its result", definitionHint+", and give the result with `return`")
	case afterName && before.is("function"):
		return d.expected("`(` after the function's name", definitionHint)
	case d.inParameters() && d.t.is("="):
		return defaultValue(d.t.Start)
	case d.inParameters():
		return d.expected("`,` or `)` after a parameter", definitionHint)
	case afterName && before.is("param"):
		return d.expected("`=` or the end of the line", paramHint+", each on its own line")
	case afterName && before.is("using"):
		return d.expected("the end of the line",
			"write the semifield as one word: `maxplus`, `minplus`, `maxtimes`, `mintimes`, `maxmin` or `minmax`")
	case afterName && d.within.opener == "{" && before.is("{", ","):
		return d.expected("`:` after the field name", recordHint)
	case d.prev.is("subject") && d.within.opener == "minimize":
		return d.expected("`to` after `subject`", "write `subject to`")
	}
	return nil
}

func (d *diagnosis) missingValue() *fault {
	after := "a value after " + d.spelled(d.prev)
	inIndex := d.within.opener == "[" && d.within.applied
	switch {
	case d.t.is("\\") && d.at(d.index+1).startsLine:
		return d.here("a backslash does not continue a line", "end the line with an operator or a comma instead")
	case (d.t.kind == infixToken || d.t.kind == postfixToken) && d.t.separator == newlineToken:
		return d.here("a line cannot start with "+d.found(), "to continue a line, put the operator at its end")
	case d.prev.is(":") && inIndex && (d.t.is("]", ",") || d.t.startsOperand() || d.t.isSign()):
		return d.here("a range needs both of its ends", "write `v[1:k]` or `v[k:end]`; a lone `:` takes everything")
	case !d.wantsValue():
		return nil
	case d.t.is(":", "end") && d.within.opener == "(" && d.within.applied:
		return d.expected(after, "indices go in square brackets, as in `v[end]` and `A[:, 1]`")
	case d.t.is("end") && !d.t.startsLine:
		return d.expected(after, "`end` is a value only inside an index, as in `v[end]`; elsewhere write `len(v)`")
	case d.t.is("if"):
		return d.expected(after, conditionalHint)
	case d.t.is("function"):
		return d.expected(after, functionHint)
	case d.prev.is("minimize"):
		return d.expected("an objective after `minimize`", problemHint)
	case d.t.is("]") && d.prev.is("["):
		return d.expected("an index", "write a position, as in `v[1]`, or `v[:]` for all")
	case d.t.kind == infixToken && d.prev.kind == infixToken:
		return d.expected(after, "put a value between the two operators, or remove one")
	default:
		return d.expected(after, "write a number, a name or an expression there")
	}
}

// inOptions covers the clause after with, but for a missing value or end.
func (d *diagnosis) inOptions() *fault {
	switch {
	case d.within.opener != "minimize" || !d.passed("with") || d.passed("subject") || d.t.is(")", "]", "}"):
		return nil
	case d.prev.is("with", ","):
		return d.expected("the name of an option", optionsHint)
	case d.at(d.index-2).is("with", ",") && d.at(d.index-2).within == d.within:
		return d.expected("`=` after "+d.spelled(d.prev), optionsHint)
	case d.wantsValue():
		return nil
	case d.t.named("with"):
		return d.here("`with` is written only once",
			"separate the options with commas, as in `with labels = names, geo = g`")
	case d.t.kind == nameToken && d.at(d.index+1).is("=") && !d.neverClosed(d.within):
		return d.here("a comma is missing before "+d.found(),
			"end the option before it with a comma; constraints go after `subject to`")
	case !d.t.startsLine && !d.prev.is(";"):
		return d.expected("`,`, `subject to` or `end` after an option", optionsHint)
	}
	return nil
}

// lateOptions finds a with clause that stands anywhere but after the unknowns.
func (d *diagnosis) lateOptions() *fault {
	for i := d.index - 1; i <= d.index; i++ {
		if t := d.at(i); t.named("with") && d.at(i+1).kind == nameToken && d.at(i+2).is("=") {
			return faultAt(t.Start, "`with` belongs directly after the unknowns of a `minimize` block",
				"write `over x[2] with labels = names`, then any `subject to`, then `end`")
		}
	}
	return nil
}

// inProblem covers the parts of a minimize block before its constraints.
func (d *diagnosis) inProblem() *fault {
	inLength := d.within.opener == "[" && d.within.parent.opener == "minimize" && d.within.applied && !d.within.inIndex
	switch {
	case inLength && d.t.is(","):
		return d.here("an unknown has at most two sizes, its rows and its columns", unknownsHint)
	case d.within.opener != "minimize" || d.t.is(")", "]", "}") || d.passed("subject"):
		return nil
	case !d.passed("over") && d.t.startsLine && d.t.isSign():
		return d.here("a line cannot start with "+d.found()+" here",
			"to continue the objective, put the operator at the end of the line")
	case !d.passed("over") && (!d.within.unknowns || d.t.startsLine || !d.t.startsOperand()):
		return d.expected("`over` after the objective", problemHint)
	case !d.passed("over"):
		return nil
	case d.t.named("s", "st", "such", "where", "given", "subject_to", "subj", "Subject"):
		return d.here("constraints start with `subject to`", "write `subject to` here")
	case d.t.named(foreignClosers...):
		return wrongCloser(d.t)
	case !d.t.startsLine && !d.prev.is(";"):
		return d.expected("`,`, `subject to` or `end` after an unknown", unknownsHint+"; bounds go after `subject to`")
	case d.neverClosed(d.within):
		f := d.unclosed(d.within)
		f.hint = fmt.Sprintf("add `end` before line %d, or `subject to` if constraints start there",
			d.file.Line(d.t.Start))
		return f
	default:
		return d.expected("`subject to` or `end`", "write `subject to` before the constraints")
	}
}
