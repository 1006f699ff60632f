package parser

import (
	"fmt"

	"github.com/alecthomas/participle/v2/lexer"

	"github.com/tropic-lang/tropic/internal/source"
)

// diagnosis is the place where the grammar stopped. Its methods are rules: each returns the fault that it sees there,
// or nil.
type diagnosis struct {
	*outline
	file    *source.File
	index   int    // of the token that did not fit, or of the one after the line end that did not
	t, prev *token // that token or line end, and the token before it
	frame   *frame
	lead    int // the index of the statement's first token, or of the keyword of the block whose first line this is
}

func diagnose(file *source.File, o *outline, stop lexer.Token) *fault {
	i := stop.Pos.Offset
	d := diagnosis{outline: o, file: file, index: i, t: o.at(i), prev: o.at(i - 1), frame: o.at(i).frame}
	if stop.Type == lexer.TokenType(newlineToken) {
		d.t = &token{kind: newlineToken, Span: Span{d.prev.End, d.prev.End}, frame: d.frame}
	}
	d.lead = d.findLead()
	// The order is from the most telling evidence to the least.
	for _, rule := range []func() *fault{
		d.foreignComment, d.foreignQuotes, d.foreignStatement, d.invalid, d.unfinished, d.keywordAsName, d.braces,
		d.runaway, d.missingName, d.inHeader, d.missingValue, d.inProblem, d.strayCloser, d.strayKeyword, d.strayMark,
	} {
		if f := rule(); f != nil {
			return f
		}
	}
	return d.missingOperator()
}

func (d *diagnosis) findLead() int {
	block := d.frame
	for !block.isBlock() {
		block = block.parent
	}
	i := d.index
	if d.t.kind == newlineToken {
		i--
	}
	for ; i > max(block.open, 0); i-- {
		t, prev := d.at(i), d.at(i-1)
		if t.frame == block && (t.separator == newlineToken || prev.is(";", "to") || t.is("elseif") && i < d.index) {
			break
		}
	}
	return i
}

// found describes the token that did not fit.
func (d *diagnosis) found() string {
	switch d.t.kind {
	case newlineToken:
		return "the end of the line"
	case endOfText:
		return "the end of the script"
	default:
		return d.spelled(d.t)
	}
}

func (d *diagnosis) spelled(t *token) string { return quote(d.written(t)) }

func (d *diagnosis) written(t *token) string {
	if t.kind == plainToken {
		return "[…]"
	}
	return abridge(d.file.Text[t.Start:t.End])
}

func (d *diagnosis) expected(what, hint string) *fault {
	return faultAt(d.t.Start, "expected "+what+", but found "+d.found(), hint)
}

func (d *diagnosis) here(message, hint string) *fault { return faultAt(d.t.Start, message, hint) }

// opening names a frame by where it opened.
func (d *diagnosis) opening(f *frame) string {
	return fmt.Sprintf("the `%s` on line %d", f.opener, d.file.Line(d.at(f.open).Start))
}

func (d *diagnosis) invalid() *fault {
	if d.t.kind != invalidToken {
		return nil
	}
	return d.fault
}

// unfinished explains text that is right as far as it goes.
func (d *diagnosis) unfinished() *fault {
	if d.t.kind != endOfText {
		return nil
	}
	if f := d.foreignCloser(); f != nil {
		return f
	}
	var f *fault
	switch {
	case d.frame.parent == nil:
		f = faultAt(d.prev.Start, "the script ends after "+d.spelled(d.prev), "write the value that follows it, or remove it")
	case d.frame.opener == "minimize" && !d.frame.unknowns:
		f = faultAt(d.at(d.frame.open).Start, d.opening(d.frame)+" has no `over` and no `end`", problemHint)
	case d.frame.isBlock() && d.outdented != nil && d.outdented.open > d.frame.open:
		f = d.unclosed(d.outdented)
	default:
		f = d.unclosed(d.frame)
	}
	f.incomplete = true
	return f
}

func (d *diagnosis) unclosed(f *frame) *fault {
	hint := "add " + quote(f.closer()) + " after what it encloses"
	if f.isBlock() {
		hint = "add `end` after the block's last line"
	}
	return faultAt(d.at(f.open).Start, d.opening(f)+" is missing its "+quote(f.closer()), hint)
}

// neverClosed is only sure when the whole text was read.
func (d *diagnosis) neverClosed(f *frame) bool {
	return f.parent != nil && f.close == 0 && d.top.level >= f.level && d.scanner.fault == nil
}

// runaway finds a bracket that swallowed the lines after it.
func (d *diagnosis) runaway() *fault {
	if d.frame.isBlock() || !d.neverClosed(d.frame) || d.t.is(")", "]", "}") {
		return nil
	}
	if d.t.is("end", ";") || d.file.Line(d.t.Start) > d.file.Line(d.at(d.frame.open).Start) {
		return d.unclosed(d.frame)
	}
	return nil
}

func (d *diagnosis) keywordAsName() *fault {
	next := d.at(d.index + 1)
	switch {
	case d.t.is("=") && d.prev.fixed() && isKeyword(d.prev.text) && !d.prev.endsOperand():
		return reservedWord(d.prev.Start, d.prev.text)
	case d.t.kind == nameToken || !isKeyword(d.t.text):
	case next.is("=") || next.is(":") && d.frame.constraints && !d.t.is("end", "else"):
		return reservedWord(d.t.Start, d.t.text)
	case d.wantsName() && !d.t.is("in", "subject", "end") && !d.t.startsLine:
		return reservedWord(d.t.Start, d.t.text)
	case !d.prev.endsOperand() && !d.prev.is("for") && d.t.is("in", "over", "param", "subject", "using") &&
		(next.kind == infixToken || next.is(",", ")", "]") || next.startsLine && d.prev.continuesLine() && !d.t.startsLine):
		return reservedWord(d.t.Start, d.t.text)
	}
	return nil
}

// inParameters reports whether the frame is the parameter list of a long function.
func (d *diagnosis) inParameters() bool {
	return d.frame.opener == "(" && d.at(d.frame.open-2).is("function")
}

func (d *diagnosis) inUnknowns() bool {
	return d.frame.opener == "minimize" && d.passed("over") && !d.passed("subject")
}

// passed reports whether the keyword stands directly in the frame, before the place of the mistake.
func (d *diagnosis) passed(keyword string) bool {
	for i := d.frame.open + 1; i < d.index; i++ {
		if t := d.at(i); t.frame == d.frame && t.is(keyword) {
			return true
		}
	}
	return false
}

func (d *diagnosis) wantsName() bool {
	return d.prev.is("for", "function", "param", "using", "over", ".") ||
		d.prev.is("(", "{", ",") && (d.inParameters() || d.frame.opener == "{" || d.inUnknowns() || d.passed("for") && !d.frame.isBlock())
}

func (d *diagnosis) missingName() *fault {
	switch {
	case !d.wantsName():
		return nil
	case d.prev.is("."):
		return d.expected("a field name after `.`", "write a field as `r.name`, an entry as `v[1]`, and a call as `f(v)`")
	case d.prev.is("for"):
		return d.expected("a name after `for`", loopHint)
	case d.prev.is("function"):
		return d.expected("a name after `function`", definitionHint)
	case d.prev.is("param"):
		return d.expected("a name after `param`", paramHint)
	case d.prev.is("using"):
		return d.expected("a semifield after `using`", "write `using maxplus`, `minplus`, `maxtimes` or `mintimes`")
	case d.inParameters():
		return d.expected("the name of a parameter", definitionHint)
	case d.frame.opener == "{":
		return d.expected("a field name", recordHint)
	case d.inUnknowns():
		return d.expected("the name of an unknown", unknownsHint)
	default:
		return d.expected("another loop after the comma", "write `for i in 1:m, j in 1:n`; beside other arguments, "+bracketsHint)
	}
}

// inHeader covers the fixed parts of statements, loops and records, after their first name.
func (d *diagnosis) inHeader() *fault {
	before := d.at(d.index - 2)
	afterName := d.prev.kind == nameToken
	switch {
	case afterName && (before.is("for") || before.is(",") && !d.frame.isBlock() && d.passed("for")):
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
		return d.expected("the end of the line", "write the semifield as one word: `maxplus`, `minplus`, `maxtimes` or `mintimes`")
	case afterName && d.frame.opener == "{" && before.is("{", ","):
		return d.expected("`:` after the field name", recordHint)
	case d.prev.is("subject") && d.frame.opener == "minimize":
		return d.expected("`to` after `subject`", "write `subject to`")
	}
	return nil
}

func (d *diagnosis) missingValue() *fault {
	wanted := d.prev.continuesLine() || d.prev.is("(", "[", "if", "elseif", "while") || d.prev.is(";") && !d.frame.isBlock()
	after := "a value after " + d.spelled(d.prev)
	switch {
	case d.t.is("\\") && d.at(d.index+1).startsLine:
		return d.here("a backslash does not continue a line", "end the line with an operator or a comma instead")
	case (d.t.kind == infixToken || d.t.kind == postfixToken) && d.t.separator == newlineToken:
		return d.here("a line cannot start with "+d.found(), "to continue a line, put the operator at its end")
	case d.prev.is(":") && d.frame.opener == "[" && d.frame.applied && (!wanted || d.t.is("]", ",") || d.t.startsOperand()):
		return d.here("a range needs both of its ends", "write `v[1:k]` or `v[k:end]`; a lone `:` takes everything")
	case !wanted:
		return nil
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

// inProblem covers the parts of a minimize block before its constraints.
func (d *diagnosis) inProblem() *fault {
	switch {
	case d.frame.opener == "[" && d.frame.parent.opener == "minimize" && d.frame.applied && !d.frame.inIndex && d.t.is(","):
		return d.here("an unknown is a number or a vector, not a matrix", unknownsHint)
	case d.frame.opener != "minimize" || d.t.is(")", "]", "}") || d.passed("subject"):
		return nil
	case !d.passed("over") && d.t.startsLine && d.t.isSign():
		return d.here("a line cannot start with "+d.found()+" here", "to continue the objective, put the operator at the end of the line")
	case !d.passed("over") && (d.t.startsLine || !d.t.startsOperand() || d.t.named("s", "st", "such", "wrt", "with")):
		return d.expected("`over` after the objective", problemHint)
	case !d.passed("over"):
		return nil
	case d.t.named("s", "st", "such", "where", "with", "given", "subject_to", "subj", "Subject"):
		return d.here("constraints start with `subject to`", "write `subject to` here")
	case d.t.named(foreignClosers...):
		return wrongCloser(d.t)
	case !d.t.startsLine && !d.prev.is(";"):
		return d.expected("`,`, `subject to` or `end` after an unknown", unknownsHint+"; bounds go after `subject to`")
	case d.neverClosed(d.frame):
		f := d.unclosed(d.frame)
		f.hint = fmt.Sprintf("add `end` before line %d, or `subject to` if constraints start there", d.file.Line(d.t.Start))
		return f
	default:
		return d.expected("`subject to` or `end`", "write `subject to` before the constraints")
	}
}

func (d *diagnosis) strayCloser() *fault {
	switch {
	case !d.t.is(")", "]", "}", "end"):
		return nil
	case d.frame.parent == nil || d.frame.isBlock() && !d.neverClosed(d.frame):
		return d.here(d.found()+" has nothing to close", "remove it, or add what should open it")
	default:
		return d.expected(quote(d.frame.closer())+" to close "+d.opening(d.frame), "close brackets and blocks in the reverse order of opening")
	}
}

func (d *diagnosis) strayKeyword() *fault {
	inBrackets := !d.frame.isBlock()
	switch {
	case d.t.is("else", "elseif") && d.frame.opener == "if":
		return d.here(d.found()+" follows the `else` of "+d.opening(d.frame), "put `else` last, or close an inner `if` with `end`")
	case d.t.is("else", "elseif") && !inBrackets && d.frame.parent != nil && d.frame.parent.opener == "if":
		return d.unclosed(d.frame)
	case d.t.is("else") && inBrackets || d.t.is("if") && d.prev.endsOperand():
		return d.here(d.found()+" cannot follow a value here", conditionalHint+"; a filter comes last, as in `[x for x in v if x > 0]`")
	case d.t.is("else", "elseif"):
		return d.here(d.found()+" has no `if`", "remove the `end` before it, or add the `if`")
	case d.t.is("for") && inBrackets && d.passed("for"):
		return d.here("a comprehension has only one `for`", "write `for i in 1:m, j in 1:n`")
	case d.t.is("for") && inBrackets:
		return d.here("a comprehension needs square brackets of its own here", bracketsHint)
	case d.t.is("for") && d.prev.endsOperand():
		return d.here("`for` cannot follow a value here", "put `for j in 1:m` on the line before and `end` after, or "+bracketsHint)
	case d.t.is("subject") && d.frame.constraints:
		return d.here("`subject to` is written only once", "remove it, and give each constraint its own line")
	case d.t.is("subject", "over"):
		return d.here(d.found()+" stands outside the head of a `minimize` block", problemHint)
	case d.t.is("in"):
		return d.here("`in` belongs only to `for`", "write bounds as `a <= x <= b`, and membership as `any(x == y for y in v)`")
	case d.t.is("not"):
		return d.here("`not` cannot follow a value", "write `a != b`, or `not` before the whole condition")
	}
	return nil
}

func (d *diagnosis) strayMark() *fault {
	lead := d.at(d.lead)
	switch {
	case d.t.is("=") && d.frame.isBlock() && !d.frame.constraints && !lead.is("if", "elseif", "while"):
		return d.here("a statement can have only one `=`", "assign each name on its own line; to compare, write `==`")
	case d.t.is("="):
		return d.here("`=` assigns, and cannot stand here", "to compare, write `==`")
	case d.t.is(",") && d.frame.isBlock():
		return d.commaInStatement()
	case d.t.is(",") && d.t.separator == newlineToken:
		return d.here("a row cannot start with a comma", "put the comma at the end of the line before")
	case d.t.is(",") && d.passed("for"):
		return d.here("a comprehension has at most two loops and then one filter", "nest one comprehension in another, and join conditions with `and`")
	case d.t.is(","):
		return d.here("parentheses hold only one value", "write a point or a vector in square brackets, as in `[1, 2]`")
	case d.t.is(";") && !d.frame.isBlock():
		return d.expected("`,` or "+quote(d.frame.closer()), "separate arguments, indices and fields with commas")
	}
	return nil
}

func (d *diagnosis) commaInStatement() *fault {
	lead := d.at(d.lead)
	switch {
	case lead.is("for"):
		return d.here("a `for` statement has one loop, and no comma after it", "nest one loop in another; start the body on a new line")
	case lead.is("return"):
		return d.here("a function returns one value", "return a vector `[a, b]` or a record `{a: a, b: b}`")
	case d.frame.constraints:
		return d.here("commas do not separate constraints", "give each its own line, or put `;` between them")
	case d.lead == d.index-1 && d.at(d.index+2).is("=", ","):
		return severalTargets(d.t.Start)
	default:
		return d.here("a comma cannot stand outside brackets", "separate statements with `;`, write a vector as `[1, 2]` and a decimal as `1.5`")
	}
}

// missingOperator is the last resort. What is left is nearly always one value after another.
func (d *diagnosis) missingOperator() *fault {
	left, right := d.at(d.index-2), d.written(d.t)
	switch {
	case !d.prev.endsOperand() && (!d.t.startsOperand() && d.t.kind != keywordToken || d.prev.kind == noToken):
		return d.expected("a statement", "start with a name, a value or a keyword such as `for`")
	case !d.prev.endsOperand() || !d.t.startsOperand() || d.t.kind == labelToken:
		return d.expected("the end of the statement", "start a new line, or put `;` between statements")
	case d.prev.kind == postfixToken && left.kind == nameToken:
		return afterPostfix(d.t.Start, Op(d.prev.text), d.written(left), right)
	case d.prev.kind == postfixToken:
		return afterPostfix(d.t.Start, Op(d.prev.text), "p", right)
	case d.prev.named("T") && left.is("^"):
		return faultAt(left.Start, "`^T` is a power, not a transpose", transposeHint+", and a product as `x' ⊗ y`")
	case d.prev.kind == nameToken && left.is("\\") && !d.prev.spaced:
		return faultAt(left.Start, quote("\\"+d.prev.text)+" is not part of the language", "write the symbol itself, or `(+)` for `⊕` and `(*)` for `⊗`")
	case d.t.kind == numberToken && !d.t.spaced:
		return d.expected("an operator", "a number has one decimal point and no other marks; write an entry as `v[1]`")
	}
	if f := foreignOperator(d.t); f != nil {
		return f
	}
	between := " is missing between " + d.spelled(d.prev) + " and " + d.found()
	switch {
	case !d.frame.isBlock() && !d.frame.comprehension:
		return d.here("a comma or an operator"+between, "separate values with `,`; to multiply, write `*` or `⊗`")
	case d.prev.kind == nameToken && d.lead == d.index-1:
		return d.here("an operator"+between, "to call a function, write "+quote(d.prev.text+"(…)")+"; to assign, `=`; to multiply, `*` or `⊗`")
	default:
		return d.here("an operator"+between, "to multiply, write `*` or `⊗`; to start a statement, a new line or `;`")
	}
}
