package source

import "testing"

func TestVisible(t *testing.T) {
	for text, want := range map[string]string{
		"":                          "",
		"θ ⊕\t𝟘\n\ufffd שלום\u200f": "θ ⊕\t𝟘\n\ufffd שלום\u200f",
		"a\x1b[31mb":                `a\x1b[31mb`,
		"\x1b]0;title\a\r\b\x7f":    `\x1b]0;title\x07\x0d\x08\x7f`,
		"\u009b2J \x9b2J":           `\u009b2J \x9b2J`,
		"é\u202evsc.é\u2066":        `é\u202evsc.é\u2066`,
	} {
		if got := Visible(text); got != want {
			t.Errorf("Visible(%q) = %q, want %q", text, got, want)
		}
	}
}
