package interp_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/interp"
	"github.com/tropic-lang/tropic/internal/script/builtin"
	"github.com/tropic-lang/tropic/internal/script/ops"
	"github.com/tropic-lang/tropic/internal/script/value"
)

// packed is a representation for which no operation has a form.
type packed struct{ dense *value.Array }

func (p packed) Type() string                             { return p.dense.Type() }
func (p packed) Dimensions() value.Shape                  { return p.dense.Shape }
func (p packed) Export(budget.Meter) (value.Value, error) { return value.Of(p.dense), nil }

func pack(c *builtin.Call) (value.Value, error) {
	if a, ok := c.Args[0].Obj.(*value.Array); ok && a.Rank == value.Matrix {
		return value.Of(packed{a}), nil
	}
	return c.Args[0], nil
}

// outcome returns what a script shows, as JSON, or that it failed.
func outcome(t *testing.T, src string) string {
	var shown strings.Builder
	session := interp.NewSession(&interp.Config{
		MaxMemory: 1 << 20,
		Groups:    []builtin.Group{{Funcs: []*builtin.Func{{Name: "pack", Params: []string{"A"}, Run: pack}}}},
		Output:    &shown,
		Show: func(thread *interp.Thread, v value.Value) error {
			text, err := value.JSON(thread, v)
			shown.WriteString(text)
			return err
		},
	})
	if err := session.Run("test", src); errors.Is(err, interp.ErrInternal) {
		t.Errorf("%s: %v", src, err)
	} else if err != nil {
		return "an error"
	}
	return shown.String()
}

func TestPackedArraysGetTheDenseForms(t *testing.T) {
	uses := []string{
		"-a", "+a", "a'", "a^-", "a^*", "a^+", "a[b]", "a[end, :]", "[a, b]", "[row for row in a]",
		"a[1] = b; a", "a[1, 1] = 5; a",
		"(minimize max(a ⊗ x) over x[2] subject to x >= b; a <= 9 end).value",
	}
	for op := range ops.Binaries {
		uses = append(uses, fmt.Sprintf("a %s b", op))
	}
	for op := range ops.Comparisons {
		uses = append(uses, fmt.Sprintf("a %s b", op))
	}
	for _, name := range builtin.Core().Names() {
		uses = append(uses, name+"(a)", name+"(a, b)", name+"(a, b, 2)")
	}
	operands := []string{"2", "[2, 1]", "[-1 -2; ε 0]"}
	for _, use := range uses {
		for _, a := range operands {
			for _, b := range operands {
				want := outcome(t, fmt.Sprintf("a = %s; b = %s; %s", a, b, use))
				if got := outcome(t, fmt.Sprintf("a = pack(%s); b = pack(%s); %s", a, b, use)); got != want {
					t.Errorf("%s with a = %s and b = %s gives %s, not %s", use, a, b, got, want)
				}
			}
		}
	}
}

func (p packed) Block(_ budget.Meter, rows, cols []int) (block []float64, err error) {
	for _, i := range rows {
		for _, j := range cols {
			block = append(block, p.dense.AsMatrix().At(i, j))
		}
	}
	return block, nil
}
