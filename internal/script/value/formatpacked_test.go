package value_test

import (
	"strings"
	"testing"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/script/value"
	"github.com/tropic-lang/tropic/runtime/semifield"
)

func TestLargeSparseMatricesShowTheirCorners(t *testing.T) {
	meter := budget.Unlimited(t.Context())
	abridged := func(v value.Value, err error) (corners, note string) {
		if err == nil {
			corners, err = value.Format(meter, v, true)
		}
		if err != nil {
			t.Fatal(err)
		}
		corners, note, _ = strings.Cut(corners, "#")
		return corners, note
	}
	sparse := func(n int) (value.Value, error) {
		entries := []semifield.Entry{{Row: 0, Col: 1, Value: 5}, {Row: n - 2, Col: n - 1, Value: 7}}
		m, err := semifield.MaxPlus.Assemble(t.Context(), n, n, entries)
		return value.SparseOf(m), err
	}
	want, _ := abridged(sparse(50))
	got, note := abridged(sparse(1_000_000))
	if got != want || !strings.Contains(note, "1000000×1000000, sparse with 2 stored") {
		t.Errorf("got\n%s#%s\nwant\n%s", got, note, want)
	}
}
