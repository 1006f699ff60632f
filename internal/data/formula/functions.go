package formula

import (
	"math"
	"strconv"
	"strings"
	"sync"
	"unicode/utf8"

	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/data/table"
	"github.com/tropic-lang/tropic/internal/script/builtin"
	"github.com/tropic-lang/tropic/internal/script/ops"
	"github.com/tropic-lang/tropic/internal/script/value"
	"github.com/tropic-lang/tropic/lang/parser"
)

// function is something that a formula may call.
type function struct {
	// kinds has a letter for each parameter: n for a number, w a whole number, t text, l a list and a anything.
	// A final * repeats the last.
	kinds    string
	required int
	run      func(*formula, arguments) (any, error)
}

// arguments have been checked against a function's kinds. A blank passes as empty text.
type arguments []any

func (a arguments) number(i int) float64 { return a[i].(float64) }
func (a arguments) whole(i int) int      { return ops.Saturate(a.number(i)) }

// list reads the first argument, which is where every function takes a list.
func (a arguments) list() []any { return a[0].([]any) }

func (a arguments) text(i int) string {
	if i >= len(a) || a[i] == nil {
		return ""
	}
	return a[i].(string)
}

// wholeOr reads an optional argument.
func (a arguments) wholeOr(i, otherwise int) int {
	if i < len(a) {
		return a.whole(i)
	}
	return otherwise
}

func kindName(kind byte) string {
	return map[byte]string{
		'n': "a number", 'w': "a whole number", 't': "text",
		'l': "a list", 'a': "a value", '*': "as many more as wanted",
	}[kind]
}

func (fn function) accepts(n int) bool {
	return n >= fn.required && (n <= len(fn.kinds) || strings.HasSuffix(fn.kinds, "*"))
}

func (fn function) describe() string {
	names := make([]string, len(fn.kinds))
	for i := range names {
		names[i] = kindName(fn.kinds[i])
		if i >= fn.required && fn.kinds[i] != '*' {
			names[i] = "optionally " + names[i]
		}
	}
	return strings.Join(names, ", ")
}

func fits(kind byte, arg any) bool {
	switch x := arg.(type) {
	case float64:
		return kind == 'n' || (kind == 'w' && x == math.Floor(x))
	case string, nil:
		return kind == 't'
	case []any:
		return kind == 'l'
	}
	return false
}

func (f *formula) apply(name string, fn function, args arguments) (any, error) {
	kinds, work := strings.TrimSuffix(fn.kinds, "*"), 0
	for i, arg := range args {
		if kind := kinds[min(i, len(kinds)-1)]; kind != 'a' && !fits(kind, arg) {
			return nil, f.errType(name, kindName(kind), arg)
		}
		text, _ := arg.(string)
		work += len(text)
	}
	if err := f.ledger.Spend(work); err != nil {
		return nil, err
	}
	result, err := fn.run(f, args)
	if x, ok := result.(float64); ok && math.IsNaN(x) {
		return nil, fault.New("%s of %s is not a number", name, phrase(args[0])).Try("leave out such rows with where")
	}
	return result, err
}

var functions = sync.OnceValue(func() map[string]function {
	return map[string]function{
		"abs": numeric(math.Abs), "sqrt": numeric(math.Sqrt), "exp": numeric(math.Exp), "log": numeric(math.Log),
		"floor": numeric(math.Floor), "ceil": numeric(math.Ceil),
		"round": {"nw", 1, round}, "approx": {"nn", 2, approx}, "min": extreme(math.Min), "max": extreme(math.Max),
		"float": {"a", 1, toNumber}, "int": {"a", 1, toWhole}, "string": {"a", 1, toText}, "len": {"a", 1, length},

		"upper": recased(strings.ToUpper), "lower": recased(strings.ToLower),
		"trim": {"tt", 1, trim}, "trimPrefix": ofTexts(strings.TrimPrefix), "trimSuffix": ofTexts(strings.TrimSuffix),
		"hasPrefix": ofTexts(strings.HasPrefix), "hasSuffix": ofTexts(strings.HasSuffix),
		"indexOf": position(strings.Index), "lastIndexOf": position(strings.LastIndex),
		"split": splitting(strings.SplitN), "splitAfter": splitting(strings.SplitAfterN),
		"replace": {"tttw", 3, replace}, "repeat": {"tw", 2, repeat}, "join": {"lt", 1, join},
	}
})

// textTests are the operators on two texts.
var textTests = map[string]function{
	"contains":   ofTexts(strings.Contains),
	"startsWith": ofTexts(strings.HasPrefix),
	"endsWith":   ofTexts(strings.HasSuffix),
	"matches":    {"tt", 2, matches},
}

func numeric(of func(float64) float64) function {
	return function{"n", 1, func(_ *formula, a arguments) (any, error) { return of(a.number(0)), nil }}
}

func extreme(pick func(x, y float64) float64) function {
	return function{"nn*", 2, func(_ *formula, a arguments) (any, error) {
		x := a.number(0)
		for i := range a {
			x = pick(x, a.number(i))
		}
		return x, nil
	}}
}

func round(_ *formula, a arguments) (any, error) {
	const mostDigits = 308
	return builtin.Round(a.number(0), min(max(a.wholeOr(1, 0), -mostDigits), mostDigits)), nil
}

func approx(_ *formula, a arguments) (any, error) {
	return ops.Comparisons[parser.Approx](a.number(0), a.number(1)), nil
}

func toNumber(f *formula, a arguments) (any, error) {
	switch x := a[0].(type) {
	case float64:
		return x, nil
	case string:
		if number, ok := table.ParseNumber(table.Trim(x), table.Point); ok && !strings.Contains(x, ",") {
			return number, nil
		}
		return nil, fault.New("%s is not a plain number", phrase(x)).Try("take out units and commas with replace")
	}
	return nil, f.errType("a conversion", "a number or text", a[0])
}

func toWhole(f *formula, a arguments) (any, error) {
	x, err := toNumber(f, a)
	if err != nil {
		return nil, err
	}
	return math.Trunc(x.(float64)), nil
}

func toText(f *formula, a arguments) (any, error) {
	switch x := a[0].(type) {
	case float64:
		return value.ExactNumber(x), nil
	case bool:
		return strconv.FormatBool(x), nil
	case string, nil:
		return a.text(0), nil
	}
	return nil, f.errType("string", "one value", a[0])
}

func length(f *formula, a arguments) (any, error) {
	switch x := a[0].(type) {
	case []any:
		return float64(len(x)), nil
	case string, nil:
		return float64(utf8.RuneCountInString(a.text(0))), nil
	}
	return nil, f.errType("len", "text or a list", a[0])
}

func ofTexts[T any](of func(s, t string) T) function {
	return function{"tt", 2, func(_ *formula, a arguments) (any, error) { return of(a.text(0), a.text(1)), nil }}
}

// position counts characters, as len and slices do.
func position(find func(s, t string) int) function {
	return ofTexts(func(s, t string) float64 {
		at := find(s, t)
		if at < 0 {
			return -1
		}
		return float64(utf8.RuneCountInString(s[:at]))
	})
}

func trim(_ *formula, a arguments) (any, error) {
	if len(a) == 1 {
		return strings.TrimSpace(a.text(0)), nil
	}
	unwanted := map[rune]bool{} // strings.Trim would search the whole set for each character
	for _, r := range a.text(1) {
		unwanted[r] = true
	}
	return strings.TrimFunc(a.text(0), func(r rune) bool { return unwanted[r] }), nil
}

// build makes a text of about the given size, if the limits allow.
func (f *formula) build(size float64, text func() string) (any, error) {
	if size > maxLength {
		return nil, fault.New("the formula builds a text longer than the limit of 1 MiB").
			Try("build long texts in the script")
	}
	if err := f.take(16 + int(size)); err != nil {
		return nil, err
	}
	return text(), nil
}

func concatenate(f *formula, a arguments) (any, error) {
	return f.build(float64(len(a.text(0))+len(a.text(1))), func() string { return a.text(0) + a.text(1) })
}

func recased(change func(string) string) function {
	return function{"t", 1, func(f *formula, a arguments) (any, error) {
		return f.build(float64(len(a.text(0))), func() string { return change(a.text(0)) })
	}}
}

func repeat(f *formula, a arguments) (any, error) {
	count := max(a.whole(1), 0)
	return f.build(float64(count)*float64(len(a.text(0))), func() string { return strings.Repeat(a.text(0), count) })
}

func replace(f *formula, a arguments) (any, error) {
	s, old, with := a.text(0), a.text(1), a.text(2)
	size := float64(len(s)) + float64(strings.Count(s, old))*float64(max(len(with)-len(old), 0))
	return f.build(size, func() string { return strings.Replace(s, old, with, a.wholeOr(3, -1)) })
}

func join(f *formula, a arguments) (any, error) {
	if err := f.take(16 * len(a.list())); err != nil {
		return nil, err
	}
	texts, size := make([]string, len(a.list())), 0.0
	for i, item := range a.list() {
		if !fits('t', item) {
			return nil, f.errType("join", "a list of texts", item)
		}
		texts[i] = arguments(a.list()).text(i)
		size += float64(len(texts[i]) + len(a.text(1)))
	}
	return f.build(size, func() string { return strings.Join(texts, a.text(1)) })
}

func splitting(split func(s, separator string, most int) []string) function {
	return function{"ttw", 2, func(f *formula, a arguments) (any, error) {
		count := strings.Count(a.text(0), a.text(1)) + 1
		if err := f.take(48 * count); err != nil {
			return nil, err
		}
		parts := split(a.text(0), a.text(1), min(a.wholeOr(2, -1), count))
		items := make([]any, len(parts))
		for i, text := range parts {
			items[i] = text
		}
		return items, nil
	}}
}
