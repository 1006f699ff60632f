package formula

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"regexp/syntax"
	"slices"
	"strings"

	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/data/table"
	"github.com/tropic-lang/tropic/internal/script/ops"
	"github.com/tropic-lang/tropic/internal/script/value"
)

// maxLength is the most bytes in a text that a formula builds, so that no one step is long.
const maxLength = 1 << 20

func phrase(x any) string {
	switch x := x.(type) {
	case nil:
		return "a blank"
	case float64:
		return "the number " + value.FormatNumber(x)
	case string:
		return "the text " + table.Quote(x)
	case bool:
		return fmt.Sprint(x)
	}
	return "a list"
}

// errType returns the error for an operand that is not what is wanted.
func (f *formula) errType(who, wanted string, got any) *fault.Error {
	if got == nil && f.blank != "" {
		name := table.FormulaName(f.blank)
		return fault.New("%s needs %s, but the column %s is blank", who, wanted, f.blank).
			Try("test for it first, as in %s != nil && …, or give a default, as in %s ?? 0", name, name)
	}
	return fault.New("%s needs %s, not %s", who, wanted, phrase(got)).
		Try("compare to get true or false; float(x) and string(x) convert; " +
			"$env['unit cost'] is a column whose name is not one word")
}

func (f *formula) truth(who string) operation {
	return func(args ...any) (any, error) {
		if _, ok := args[0].(bool); !ok {
			return nil, f.errType(who, "true or false", args[0])
		}
		return args[0], nil
	}
}

func (f *formula) unary(op string) operation {
	if op == "-" || op == "+" {
		signed := f.arithmetic(op)
		return func(args ...any) (any, error) { return signed(0.0, args[0]) }
	}
	truth := f.truth(op)
	return func(args ...any) (any, error) {
		holds, err := truth(args...)
		return holds == false, err
	}
}

func (f *formula) operator(op string) operation {
	switch op {
	case "==", "!=":
		return func(args ...any) (any, error) {
			equal, err := f.equal(args[0], args[1])
			return equal == (op == "=="), err
		}
	case "<", "<=", ">", ">=":
		below, same, above := op[0] == '<', len(op) == 2, op[0] == '>'
		return func(args ...any) (any, error) {
			order, err := f.compare(op, args[0], args[1])
			return (order < 0 && below) || (order == 0 && same) || (order > 0 && above), err
		}
	case "in":
		return f.in
	}
	if test, ok := textTests[op]; ok {
		return func(args ...any) (any, error) { return f.apply(op, test, args) }
	}
	return f.arithmetic(op)
}

func (f *formula) arithmetic(op string) operation {
	return func(args ...any) (any, error) {
		x, isNumber := args[0].(float64)
		y, bothNumbers := args[1].(float64)
		switch {
		case op == "+" && (isText(args[0]) || isText(args[1])):
			return f.apply(op, function{"tt", 2, concatenate}, args)
		case !isNumber:
			return nil, f.errType(op, "numbers", args[0])
		case !bothNumbers:
			return nil, f.errType(op, "numbers", args[1])
		case y == 0 && (op == "/" || op == "%"), x == 0 && y < 0 && (op == "^" || op == "**"):
			return nil, fault.New("division by zero").
				Try("leave out such rows with where, or choose with a test, as in n == 0 ? 0 : total / n")
		}
		result := calculate(op, x, y)
		if math.IsNaN(result) {
			return nil, fault.New("%s %s %s is not a number", value.FormatNumber(x), op, value.FormatNumber(y)).
				Try("leave out such rows with where")
		}
		return result, nil
	}
}

func isText(x any) bool {
	_, ok := x.(string)
	return ok
}

func calculate(op string, x, y float64) float64 {
	switch op {
	case "+":
		return x + y
	case "-":
		return x - y
	case "*":
		return x * y
	case "/":
		return x / y
	case "%":
		return ops.Remainder(x, y)
	}
	return math.Pow(x, y)
}

// equal refuses to compare values of two kinds, which would be unequal in every row.
func (f *formula) equal(a, b any) (bool, error) {
	if a == nil || b == nil {
		return (a == nil || a == "") && (b == nil || b == ""), nil
	}
	if x, ok := a.(bool); ok {
		if y, ok := b.(bool); ok {
			return x == y, nil
		}
	}
	order, err := f.compare("==", a, b)
	return order == 0, err
}

func (f *formula) compare(op string, a, b any) (int, error) {
	switch x := a.(type) {
	case float64:
		if y, ok := b.(float64); ok {
			return cmp.Compare(x, y), nil
		}
	case string:
		if y, ok := b.(string); ok {
			return strings.Compare(x, y), f.ledger.Spend(min(len(x), len(y)) / 8)
		}
	}
	if a == nil || b == nil {
		return 0, f.errType(op, "two values", nil)
	}
	return 0, fault.New("cannot compare %s with %s", phrase(a), phrase(b)).
		Try("text goes in single quotes and numbers do not; float(x) converts; " +
			"$env['unit cost'] is a column whose name is not one word")
}

func (f *formula) in(args ...any) (any, error) {
	items, ok := args[1].([]any)
	if !ok {
		return nil, f.errType("in", "a list", args[1]).
			Try("write x in ['a', 'b'], or for part of a text, name contains 'a'")
	}
	for _, item := range items {
		if equal, err := f.equal(args[0], item); equal || err != nil {
			return equal, err
		}
	}
	return false, f.ledger.Spend(8 * len(items))
}

// inRange is x in a..b, which holds only for whole numbers.
func (f *formula) inRange(args ...any) (any, error) {
	return f.apply("in", function{"nnn", 3, func(_ *formula, a arguments) (any, error) {
		x := a.number(0)
		return x == math.Floor(x) && a.number(1) <= x && x <= a.number(2), nil
	}}, args)
}

func (f *formula) list(args ...any) (any, error) {
	if err := f.take(24 + 16*len(args)); err != nil {
		return nil, err
	}
	return slices.Clone(args), nil
}

// index takes an item of a list, counting from 0, or back from the end if negative.
func (f *formula) index(args ...any) (any, error) {
	return f.apply("an index", function{"lw", 2, func(_ *formula, a arguments) (any, error) {
		items, i := a.list(), a.whole(1)
		if i < -len(items) || i >= len(items) {
			return nil, fault.New("there is no item %d in a list of %d", i, len(items)).
				Try("in a formula, items count from 0")
		}
		return items[(i+len(items))%len(items)], nil
	}}, args)
}

// slice takes a part of a list, or of a text by its characters.
func (f *formula) slice(args ...any) (any, error) {
	if _, isList := args[0].([]any); isList {
		return f.apply("a slice", function{"lww", 3, func(_ *formula, a arguments) (any, error) {
			return part(a.list(), a.whole(1), a.whole(2)), nil
		}}, args)
	}
	return f.apply("a slice", function{"tww", 3, func(f *formula, a arguments) (any, error) {
		if err := f.take(5 * len(a.text(0))); err != nil {
			return nil, err
		}
		return string(part([]rune(a.text(0)), a.whole(1), a.whole(2))), nil
	}}, args)
}

func part[T any](all []T, from, to int) []T {
	within := func(i int) int {
		if i < 0 {
			i += len(all)
		}
		return min(max(i, 0), len(all))
	}
	return all[within(from):max(within(from), within(to))]
}

func matches(f *formula, a arguments) (any, error) {
	const mostWork = 1 << 22
	p, known := f.patterns[a.text(1)]
	if !known {
		var err error
		if p, err = f.compilePattern(a.text(1)); err != nil {
			return nil, err
		}
	}
	// A match cannot be interrupted, and may take this long.
	work := float64(p.size) * float64(len(a.text(0)))
	if work > mostWork {
		return nil, fault.New("the text and the pattern together pass the limit for matches").
			Try("use contains, or a shorter pattern")
	}
	return p.MatchString(a.text(0)), f.ledger.Spend(int(work))
}

func (f *formula) compilePattern(text string) (pattern, error) {
	const longest, largest = 1 << 10, 1 << 14
	errLong := fault.New("the pattern passes the size limit for matches").Try("use a shorter one, or x in ['a', 'b']")
	if len(text) > longest {
		return pattern{}, errLong
	}
	tree, err := syntax.Parse(text, syntax.Perl)
	if err != nil {
		return pattern{}, fault.New("%v", err).Try("patterns have the syntax of Go's regexp package")
	}
	p := pattern{size: patternSize(tree)}
	if p.size > largest {
		return pattern{}, errLong
	}
	if err := f.ledger.Take(1024 + 256*p.size); err != nil {
		return pattern{}, err
	}
	p.Regexp = regexp.MustCompile(text) // it has just been parsed
	f.patterns[text] = p
	return p, nil
}

// patternSize is about how many instructions a pattern compiles to.
func patternSize(tree *syntax.Regexp) int {
	size := 1 + len(tree.Rune)/8
	if tree.Op == syntax.OpLiteral {
		size = len(tree.Rune)
	}
	for _, sub := range tree.Sub {
		size += patternSize(sub)
	}
	return size * max(1, tree.Min, tree.Max)
}
