package parser

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode/utf8"
)

// atom makes the node for a token that is an operand all by itself. The node is usable even with a fault.
func atom(t *token) (Expr, *fault) {
	switch t.kind {
	case numberToken:
		value, f := numberValue(t)
		return &Number{t.Span, value}, f
	case stringToken:
		value, f := stringValue(t)
		return &String{t.Span, value}, f
	case boolToken:
		return &Bool{t.Span, t.text == "true"}, nil
	case lastToken:
		return &Last{t.Span}, nil
	case plainToken:
		return t.array, nil
	default:
		return &Name{t.Span, t.text}, nil
	}
}

// prefixed applies a prefix operator to x, which ends at end. A sign that touches a number becomes part of it.
func prefixed(op *token, x Expr, end int) Expr {
	span := Span{op.Start, end}
	if n, ok := x.(*Number); ok && op.isSign() && n.Start == op.End {
		n.Span = span
		if op.is("-") {
			n.Value = -n.Value
		}
		return n
	}
	return &Unary{Span: span, Op: Op(op.text), OpSpan: op.Span, X: x}
}

func numberValue(t *token) (float64, *fault) {
	if t.text == infinity {
		return math.Inf(1), nil
	}
	value, err := strconv.ParseFloat(strings.Replace(t.text, minusSign, "-", 1), 64)
	switch {
	case err != nil:
		return 0, faultAt(t.Start, "the number "+quote(t.text)+" is too large",
			"numbers go up to about 1.8e308; write `inf` for infinity")
	case value == 0 && skipDigits(strings.TrimLeft(t.text, "0."), 0) > 0:
		return 0, faultAt(t.Start, "the number "+quote(t.text)+" is too small to tell from zero",
			"the smallest positive number is about 5e-324; write `0` for zero")
	}
	return value, nil
}

func stringValue(t *token) (string, *fault) {
	rest := t.text[1 : len(t.text)-1]
	if t.text[0] == '`' {
		return rest, nil
	}
	if value, err := strconv.Unquote(t.text); err == nil {
		return value, nil
	}
	for {
		_, _, tail, err := strconv.UnquoteChar(rest, '"')
		if err != nil {
			break
		}
		rest = tail
	}
	_, size := utf8.DecodeRuneInString(rest[1:])
	return "", faultAt(t.End-1-len(rest), quote(rest[:1+size])+" does not start a valid escape here",
		"write a path as a raw string in backquotes, like `C:\\data\\a.csv`; "+
			"the escapes are `\\\\`, `\\n`, `\\t`, `\\\"` and `\\u03b8`")
}

// gluedNumber explains a number that a word follows with nothing between them.
func gluedNumber(offset int, number, word string) *fault {
	malformed := quote(number+word) + " is not a number"
	switch {
	case word[0] == '_':
		return faultAt(offset, malformed, "write the digits with nothing between them, or an exponent as in `1e6`")
	case word == "e" || word == "E":
		return faultAt(offset, malformed, "give the exponent its digits, as in `1e-3`, or write `*` to multiply")
	case number == "0" && len(word) > 1 && isOneOf(word, 0, "xXbo"):
		return faultAt(offset, malformed, "write numbers in decimal")
	case isKeyword(word):
		return faultAt(offset, malformed, "put a space before "+quote(word))
	default:
		return faultAt(offset, quote(number+word)+" is neither a number nor a name",
			fmt.Sprintf("to multiply, write `%[1]s * %[2]s` or `%[1]s ⊗ %[2]s`; a name cannot start with a digit",
				abridge(number), abridge(word)))
	}
}
