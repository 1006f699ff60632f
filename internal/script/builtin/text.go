package builtin

import (
	"cmp"
	"errors"
	"iter"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/script/fraction"
	"github.com/tropic-lang/tropic/internal/script/ops"
	"github.com/tropic-lang/tropic/internal/script/solution"
	"github.com/tropic-lang/tropic/internal/script/value"
)

func textFuncs() Group {
	each := func(name string, change func(string) string, help, example string) *Func {
		run := func(c *Call) (value.Value, error) {
			return c.eachText(func(s string) int { return 2 * len(s) }, change)
		}
		return &Func{Name: name, Params: []string{"s"}, Run: run, Help: help, Example: example}
	}
	return Group{"Text and records", []*Func{
		{
			Name: "string", Params: []string{"x"}, Run: toString, Peeks: true,
			Exact:   asTheyAre,
			Help:    "A value as the text that print would write, but with all the digits of a whole number.",
			Example: `"n = " + string(0.5)`,
		},
		{
			Name: "split", Params: []string{"s", "sep?"}, Run: split,
			Help: `The list of the parts of a string between the separators. ` +
				`Without sep it splits at runs of spaces, and with "" into characters.`,
			Example: `split("a,b", ",")`,
		},
		{
			Name: "join", Params: []string{"list", "sep?"}, Run: joinText,
			Exact:   asTheyAre,
			Help:    "The strings or numbers of a list or a vector as one string, with the separator between them.",
			Example: `join(["a", "b"], ", ")`,
		},
		{
			Name: "replace", Params: []string{"s", "old", "new"}, Run: replace,
			Help:    "A string, or each of a list, with every occurrence of old replaced by new.",
			Example: `replace("St Mary", "St", "Saint")`,
		},
		each("upper", strings.ToUpper, "A string, or each of a list, in capitals.", `upper("Mill")`),
		each("lower", strings.ToLower, "A string, or each of a list, in small letters.", `lower(["Mill", "Heath"])`),
		each("trim", strings.TrimSpace, "A string, or each of a list, without the spaces at its ends.",
			`trim("  Mill ")`),
		{
			Name: "latex", Params: []string{"x"}, Run: latex, Peeks: true,
			Exact:   asTheyAre,
			Help:    `A number, a vector or a matrix as LaTeX, with \varepsilon for the semifield's zero.`,
			Example: "print(latex([1 ε; 2 3]))",
		},
		{
			Name: "keys", Params: []string{"r"}, Run: keys, Carries: true, Peeks: true,
			Exact:   asTheyAre,
			Help:    "The names of a record's fields, or of a table's columns, in order.",
			Example: "keys({a: 1, b: 2})",
		},
		{
			Name: "has", Params: []string{"r", "name"}, Run: has, Carries: true, Peeks: true,
			Exact:   asTheyAre,
			Help:    "Whether a record, a table or a solution has a field of that name.",
			Example: `has({a: 1}, "b")`,
		},
	}}
}

// spell writes a value for string and join. A whole number may be an identifier, so it keeps every digit.
func spell(meter budget.Meter, v value.Value) (string, error) {
	if v.IsNumber() && v.Num == math.Floor(v.Num) && math.Abs(v.Num) <= 1<<53 {
		return strconv.FormatInt(int64(v.Num), 10), meter.Reserve(32)
	}
	return value.Plain(meter, v)
}

func toString(c *Call) (value.Value, error) {
	text, err := spell(c, c.Args[0])
	return value.Text(text), err
}

// eachText changes the first argument, or each of its items. size bounds the bytes of a result.
func (c *Call) eachText(size func(string) int, change func(string) string) (value.Value, error) {
	items := c.Args[:1]
	list, isList := c.Args[0].Obj.(*value.List)
	if isList {
		items = list.Items
	} else if isEmptyVector(c.Args[0]) {
		return c.Args[0], nil
	}
	ledger := budget.NewLedger(c)
	var changed []value.Value
	for i, item := range items {
		s, ok := item.Obj.(value.String)
		if !ok && isList {
			return value.Value{}, fault.New("%s needs strings, but %s is %s",
				c.Func.Name, value.ItemPlace(c.Args[0], i), item.Phrase()).
				Try("string(x) makes text of a value")
		} else if !ok {
			return value.Value{}, c.Mistyped(0, "a string or a list of strings")
		}
		if err := cmp.Or(ledger.Take(64+size(string(s))), ledger.Spend(len(s))); err != nil {
			return value.Value{}, err
		}
		// A clone does not keep a longer string alive.
		changed = append(changed, value.Text(strings.Clone(change(string(s)))))
	}
	if !isList {
		return changed[0], nil
	}
	return value.NewList(c, changed)
}

func replace(c *Call) (value.Value, error) {
	old, oldErr := c.Text(1)
	fresh, freshErr := c.Text(2)
	if err := cmp.Or(oldErr, freshErr); err != nil {
		return value.Value{}, err
	}
	if old == "" {
		return value.Value{}, fault.New("replace cannot look for an empty string").
			Try(`to put text between characters, write join(split(s, ""), text)`)
	}
	size := func(s string) int {
		return ops.Saturate(float64(len(s)) + float64(strings.Count(s, old))*float64(len(fresh)))
	}
	return c.eachText(size, func(s string) string { return strings.ReplaceAll(s, old, fresh) })
}

func split(c *Call) (value.Value, error) {
	s, textErr := c.Text(0)
	separator, separatorErr := c.OptionalText(1)
	if err := cmp.Or(textErr, separatorErr); err != nil {
		return value.Value{}, err
	}
	if !c.Has(1) {
		return listOfTexts(c, strings.FieldsSeq(s))
	}
	return listOfTexts(c, strings.SplitSeq(s, separator))
}

func listOfTexts(meter budget.Meter, texts iter.Seq[string]) (value.Value, error) {
	ledger := budget.NewLedger(meter)
	var items []value.Value
	for text := range texts {
		if err := ledger.Take(64 + len(text)); err != nil {
			return value.Value{}, err
		}
		items = append(items, value.Text(strings.Clone(text)))
	}
	return value.NewList(meter, items)
}

func joinText(c *Call) (value.Value, error) {
	separator, err := c.OptionalText(1)
	if err != nil {
		return value.Value{}, err
	}
	if _, isList := c.Args[0].Obj.(*value.List); !isList && !c.Args[0].HasRank(value.Vector) {
		return value.Value{}, c.Mistyped(0, "a list or a vector").
			Try(`write join(["a", "b"], ", "); + joins two strings`)
	}
	items, err := ops.Items(c.ops(), c.Args[0])
	out := value.TextBuilder{Meter: c, Err: err}
	for i := 0; i < len(items) && out.Err == nil; i++ {
		if i > 0 {
			out.Write(separator)
		}
		if text, err := spell(c, items[i]); out.Check(err) {
			out.Write(text)
		}
	}
	text, err := out.Finish()
	return value.Text(text), err
}

func latex(c *Call) (value.Value, error) {
	out := value.TextBuilder{Meter: c}
	var write func(position int)
	if exact, ok := c.Args[0].Obj.(*value.Exact); ok {
		write = func(k int) { latexFraction(&out, exact.Entries[k], c.Field.Zero()) }
	} else if a, err := c.Dense(0); err == nil {
		write = func(k int) { out.Write(latexNumber(a.Entries()[k], c.Field.Zero())) }
	} else {
		return value.Value{}, err
	}
	if shape, _ := value.ShapeOf(c.Args[0]); shape.Rank == value.Scalar {
		write(0)
	} else {
		out.Write(`\begin{pmatrix} `)
		for i := 0; i < shape.Size() && out.Err == nil; i++ {
			if i%shape.Cols > 0 {
				out.Write("& ")
			} else if i > 0 {
				out.Write(`\\ `)
			}
			write(i)
			out.Write(" ")
		}
		out.Write(`\end{pmatrix}`)
	}
	text, err := out.Finish()
	return value.Text(text), err
}

func latexFraction(out *value.TextBuilder, x fraction.Number, zero float64) {
	if !x.IsFinite() || x.Sign() == 0 {
		out.Write(latexNumber(x.Float(), zero))
		return
	}
	if x.Sign() < 0 {
		out.Write("-")
	}
	if num, den := out.Fraction(x.Abs()); den == "" {
		out.Write(num)
	} else {
		out.Write(`\frac{`, num, "}{", den, "}")
	}
}

func latexNumber(x, zero float64) string {
	if x == zero {
		return `\varepsilon`
	}
	digits, exponent, scientific := strings.Cut(value.FormatNumber(x), "e")
	if scientific {
		return digits + ` \times 10^{` + exponent + "}"
	}
	return strings.Replace(digits, "inf", `\infty`, 1)
}

const anyFielder = "a record, a table or a solution"

func keys(c *Call) (value.Value, error) {
	r, err := Arg[value.Fielder](c, 0, anyFielder)
	if err != nil {
		return value.Value{}, err
	}
	var names []string
	for _, name := range r.FieldNames() {
		if applies, err := fieldApplies(c, r, name); err != nil {
			return value.Value{}, err
		} else if applies {
			names = append(names, name)
		}
	}
	return listOfTexts(c, slices.Values(names))
}

func has(c *Call) (value.Value, error) {
	r, recordErr := Arg[value.Fielder](c, 0, anyFielder)
	name, nameErr := c.Text(1)
	if err := cmp.Or(recordErr, nameErr); err != nil {
		return value.Value{}, err
	}
	if record, ok := r.(*value.Record); ok {
		i, err := record.Find(c, name)
		return value.Boolean(i >= 0), err
	}
	if names := r.FieldNames(); !slices.Contains(names, name) {
		return value.Boolean(false), c.Work(len(names))
	}
	applies, err := fieldApplies(c, r, name)
	return value.Boolean(applies), err
}

// fieldApplies reports whether a listed field can be read, which a solution may know only by trying.
func fieldApplies(meter budget.Meter, r value.Fielder, name string) (bool, error) {
	if _, isSolution := r.(*solution.Solution); !isSolution {
		return true, nil
	}
	_, err := r.Field(meter, name)
	if errors.Is(err, value.ErrAbsent) {
		return false, nil
	}
	return true, err
}
