package formula

import (
	"errors"
	"strings"
	"testing"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/data/table"
)

// FuzzColumn checks that a formula gives a column, or an error with a hint that owes nothing to Go's runtime.
func FuzzColumn(f *testing.F) {
	for _, seed := range []string{
		"n > 1 && s != 'a' ? -n % 2 : n ?? 0", "let a = split(s, ''); join(a[1:], s)[:-1]",
		"n not in 1..2 or s in ['a', nil]",
		"if s matches 'a+' { round(n, 2) } else { len(repeat(s, n)) }", "$env['n'] ** 0.5 | max(1)", "s?.[0]; {a: 1}.a",
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		meter := budget.Unlimited(t.Context())
		b := table.NewBuilder(budget.NewLedger(meter), table.Source{Name: "a.csv", Unit: "line"})
		err := errors.Join(b.AddColumn("n"), b.AddColumn("s"),
			b.AddRow(2, []table.Cell{{Text: "2"}, {Text: "aé"}}), b.AddRow(3, nil))
		rows, finishErr := b.Finish(table.Rules{}, func(string) {})
		if err = errors.Join(err, finishErr); err != nil {
			t.Fatal(err)
		}
		if _, err = Column(meter, rows, text); err == nil {
			return
		}
		mistake, ok := errors.AsType[*fault.Error](err)
		if !ok || mistake.Hint == "" ||
			strings.Contains(mistake.Message, "runtime error") || strings.Contains(mistake.Message, "interface") {
			t.Errorf("%q: %v", text, err)
		}
	})
}
