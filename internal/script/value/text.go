package value

import (
	"strings"
	"unicode/utf8"

	"github.com/tropic-lang/tropic/internal/base/budget"
)

// TextBuilder builds text within a run's limits. Once the meter has refused, it ignores further writes.
type TextBuilder struct {
	Meter budget.Meter
	Err   error

	text   strings.Builder
	ledger budget.Ledger
}

// Write appends the parts.
func (b *TextBuilder) Write(parts ...string) {
	const opsPerPart = 32
	b.ledger.Meter = b.Meter
	for _, s := range parts {
		if b.Err == nil && b.Check(b.ledger.Take(len(s))) && b.Check(b.ledger.Spend(opsPerPart+len(s))) {
			b.text.WriteString(s)
		}
	}
}

// WriteQuoted appends s as quote writes it between double quotes. It goes a part at a time, since
// escapes multiply the size.
func (b *TextBuilder) WriteQuoted(s string, quote func(string) string) {
	b.Write(`"`)
	for len(s) > 0 && b.Err == nil {
		n := min(len(s), Chunk)
		for extra := 1; extra < utf8.UTFMax && n < len(s) && !utf8.RuneStart(s[n]); extra++ {
			n++
		}
		quoted := quote(s[:n])
		b.Write(quoted[1 : len(quoted)-1])
		s = s[n:]
	}
	b.Write(`"`)
}

// Check keeps the first error, and reports whether there has been none.
func (b *TextBuilder) Check(err error) bool {
	if b.Err == nil {
		b.Err = err
	}
	return b.Err == nil
}

// Finish returns the text, or the first error.
func (b *TextBuilder) Finish() (string, error) {
	if b.Err != nil {
		return "", b.Err
	}
	return b.text.String(), nil
}
