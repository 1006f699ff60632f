package table

import (
	"math"
	"testing"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/script/value"
)

// FuzzAmounts checks that a text is refused or is a number, and that a plain number is read as a cell is.
func FuzzAmounts(f *testing.F) {
	for _, text := range []string{"($1,200.00)", "12,5 %", "3 EUR/kg", "5,- €", "4.5 m²", "-inf", "1e3-"} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		got, err := Amounts(budget.Unlimited(t.Context()), []value.Value{value.Text(text)}, Point,
			func(int) string { return "" }, func(string) {})
		if err == nil && math.IsNaN(got[0]) {
			t.Errorf("%q is NaN", text)
		}
		if want, ok := ParseNumber(Trim(text), Point); ok && (err != nil || got[0] != want) {
			t.Errorf("%q: got %v (%v), want %v", text, got, err, want)
		}
	})
}
