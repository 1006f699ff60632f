package parser

import (
	"fmt"

	"github.com/alecthomas/participle/v2/lexer"

	"github.com/tropic-lang/tropic/internal/base/source"
)

// diagnosis is the place where the grammar stopped. Its methods are rules: each returns the fault that it sees there,
// or nil.
type diagnosis struct {
	*outline
	file    *source.File
	index   int    // of the token that did not fit, or of the one after the line end that did not
	t, prev *token // that token or line end, and the token before it
	within  *enclosure
	lead    int // the index of the statement's first token, or of the keyword of the block whose first line this is
}

func diagnose(file *source.File, o *outline, stop lexer.Token) *fault {
	i := stop.Pos.Offset
	d := diagnosis{outline: o, file: file, index: i, t: o.at(i), prev: o.at(i - 1), within: o.at(i).within}
	if stop.Type == lexer.TokenType(newlineToken) {
		d.t = &token{kind: newlineToken, Span: Span{d.prev.End, d.prev.End}, within: d.within}
	}
	d.lead = d.findLead()
	// The order is from the most telling evidence to the least.
	for _, rule := range []func() *fault{
		d.foreignComment, d.foreignQuotes, d.foreignStatement, d.foreignExpression,
		d.invalid, d.unfinished, d.keywordAsName, d.braces, d.runaway,
		d.inArrowParameters, d.inOptions, d.lateOptions, d.missingName, d.inHeader, d.missingValue, d.inProblem,
		d.strayCloser, d.strayKeyword, d.strayMark, d.strayWord,
	} {
		if f := rule(); f != nil {
			return d.forMaximize(f)
		}
	}
	return d.missingOperator()
}

func (d *diagnosis) findLead() int {
	block := d.within
	for !block.isBlock() {
		block = block.parent
	}
	i := d.index
	if d.t.kind == newlineToken {
		i--
	}
	for ; i > max(block.open, 0); i-- {
		t, prev := d.at(i), d.at(i-1)
		if t.within == block && (t.separator == newlineToken || prev.is(";", "to") || t.is("elseif") && i < d.index) {
			break
		}
	}
	return i
}

// found describes the token that did not fit.
func (d *diagnosis) found() string {
	if d.t.kind == newlineToken {
		return "the end of the line"
	}
	return d.spelled(d.t)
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

// opening names an enclosure by where it opened.
func (d *diagnosis) opening(e *enclosure) string {
	return fmt.Sprintf("the %s on line %d", d.spelled(d.at(e.open)), d.file.Line(d.at(e.open).Start))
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
	case d.within.parent == nil:
		f = faultAt(d.prev.Start, "the script ends after "+d.spelled(d.prev),
			"write the value that follows it, or remove it")
	case d.within.opener == "minimize" && !d.within.unknowns:
		f = faultAt(d.at(d.within.open).Start, d.opening(d.within)+" has no `over` and no `end`", problemHint)
	case d.within.isBlock() && d.outdented != nil && d.outdented.open > d.within.open:
		f = d.unclosed(d.outdented)
	default:
		f = d.unclosed(d.within)
	}
	f.incomplete = true
	return f
}

func (d *diagnosis) unclosed(e *enclosure) *fault {
	hint := "add " + quote(e.closer()) + " after what it encloses"
	if e.isBlock() {
		hint = "add `end` after the block's last line"
	}
	return faultAt(d.at(e.open).Start, d.opening(e)+" is missing its "+quote(e.closer()), hint)
}

// neverClosed is false after a lexical mistake, since the closer may lie in the text that was not read.
func (d *diagnosis) neverClosed(e *enclosure) bool {
	return e.parent != nil && e.close == 0 && d.scanner.fault == nil
}

// runaway finds an unclosed bracket that took in the lines after it.
func (d *diagnosis) runaway() *fault {
	if d.within.isBlock() || !d.neverClosed(d.within) || d.t.is(")", "]", "}") {
		return nil
	}
	if d.t.is("end", ";") || d.file.Line(d.t.Start) > d.file.Line(d.at(d.within.open).Start) {
		return d.unclosed(d.within)
	}
	return nil
}

func (d *diagnosis) keywordAsName() *fault {
	if d.t.is("=") && d.prev.fixed() && isKeyword(d.prev.text) && !d.prev.endsOperand() {
		return reservedWord(d.prev.Start, d.prev.text)
	}
	if d.t.kind == nameToken || !isKeyword(d.t.text) {
		return nil
	}
	next := d.at(d.index + 1)
	assigned := next.is("=")
	labels := next.is(":") && d.within.constraints && !d.t.is("end", "else")
	declared := d.wantsName() && !d.t.startsLine && (!d.t.is("in", "subject", "end") || d.prev.is("param"))
	read := d.wantsValue() && !d.t.startsLine && d.t.is("in", "over", "param", "subject", "using") &&
		(next.startsLine || next.kind == infixToken || next.is("+", "-", ",", ")", "]"))
	if assigned || labels || declared || read {
		return reservedWord(d.t.Start, d.t.text)
	}
	return nil
}

// inParameters reports whether the enclosure is the parameter list of a long function.
func (d *diagnosis) inParameters() bool {
	return d.within.opener == "(" && d.at(d.within.open-2).is("function")
}

// inArrowParameters covers the parameters of (a, b) -> ….
func (d *diagnosis) inArrowParameters() *fault {
	switch {
	case d.at(d.within.open).kind != parametersToken:
		return nil
	case d.t.is("="):
		return defaultValue(d.t.Start)
	}
	return d.here(plainParameters, functionHint)
}

func (d *diagnosis) inUnknowns() bool {
	return d.within.opener == "minimize" && d.passed("over") && !d.passed("subject")
}

// passed reports whether the keyword stands directly in the enclosure, before the place of the mistake.
func (d *diagnosis) passed(keyword string) bool {
	for i := d.within.open + 1; i < d.index; i++ {
		if t := d.at(i); t.within == d.within && t.is(keyword) {
			return true
		}
	}
	return false
}

// inLoops reports whether the mistake comes after the for of a comprehension.
func (d *diagnosis) inLoops() bool { return !d.within.isBlock() && d.passed("for") }
