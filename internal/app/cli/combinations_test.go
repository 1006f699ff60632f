package cli

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/tropic-lang/tropic/internal/interp"
	"github.com/tropic-lang/tropic/internal/script/ops"
	"github.com/tropic-lang/tropic/internal/script/value"
	"github.com/tropic-lang/tropic/lang/data"
	"github.com/tropic-lang/tropic/lang/eval"
)

// awkward lists values of every kind at their edges, with the unknown x among them inside a block.
const awkward = `
	function awkward(x)
	  return ["a", "", true, 0, 2, -1.5, inf, -inf, 1e308, [], [1], [2, 1], [inf, -inf], ` +
	`[[1, 2]], [[1], [2]], [1 2; ε 0], [inf 0; 0 inf],
	    fill(0, 0, 0), fill(0, 0, 2), fill(0, 2, 0), ["a", 1], ["a"][2:1], {a: 1}, len, solved, table,
	    x, x[1], x', x[2:1], abs(x), -abs(x[2]), x ⊗ x^-, x + [ε, inf], x <= 1]
	end
	solved = minimize abs(y) over y end
	table = where([{a: 1, b: "t"}], "true")
	numeric = awkward([1, 2])
	outside(k, i, j) = forms[k](numeric[i], numeric[j])
	inside(k, i, j) = minimize max(forms[k](awkward(x)[i], awkward(x)[j])) over x[2] end
	constraint(k, i, j) = minimize 1 over x[2] subject to forms[k](awkward(x)[i], awkward(x)[j]) <= 1 end
`

const awkwardValues, firstUnknown = 35, 27

func combinations() (bodies []string) {
	for op := range ops.Binaries {
		bodies = append(bodies, fmt.Sprintf("return a %s b", op))
	}
	for op := range ops.Comparisons {
		bodies = append(bodies, fmt.Sprintf("return a %s b", op))
	}
	for _, name := range Library().Names() {
		params := Library().Lookup(name).Params
		for _, args := range [][]string{{"a"}, {"a", "b"}, {"a", "b", "2"}, {"a", "b", "b"}} {
			_, err := Library().Lookup(name).Bind(make([]value.Value, len(args)), nil)
			if err == nil && len(args) <= max(len(params), 2) {
				bodies = append(bodies, fmt.Sprintf("return %s(%s)", name, strings.Join(args, ", ")))
			}
		}
	}
	bodies = append(bodies, "return -a", "return a'", "return a^-", "return a^*", "return a^+",
		"return a and b", "return a:b", "return a[b]",
		"return a[b, b]", "return a[:, b]", "return a[end]", "return a.a", "return a(b)",
		"return [a, b]", "return [a b; b a]", "return [b for k in a]",
		"return [k for k in a, l in b]", "a[b] = 1; return a", "a[1] = b; return a",
		"a[:, 1] = b; return a", "a[1][1] = b; return a", "a.a = b; return a")
	slices.Sort(bodies)
	return bodies
}

// Whatever is given to whatever operator or function, the outcome is a value without NaN, or an
// error with a place and a hint.
func TestEveryOperationOnEveryKindOfValue(t *testing.T) {
	bodies := combinations()
	for _, field := range []string{"maxplus", "mintimes"} {
		src, names := "using "+field+"\n", []string{}
		for k, body := range bodies {
			src, names = src+fmt.Sprintf("function f%d(a, b)\n%s\nend\n", k, body), append(names, fmt.Sprint("f", k))
		}
		src += "forms = [" + strings.Join(names, ", ") + "]\nusing maxplus\n" + awkward
		options := append(libraries(data.Dir(t.TempDir())),
			eval.WithOutput(io.Discard), eval.WithLimits(eval.Limits{Steps: 1e6, Memory: 8 << 20}))
		program, err := eval.Compile("all.trop", src, options...)
		if err != nil {
			t.Fatal(err)
		}
		result, err := program.Run(t.Context(), nil)
		if err != nil {
			t.Fatal(err)
		}
		body := slices.Index(bodies, "return chebyshev(a, b)") + 1
		v, err := result.Call(t.Context(), "inside", body, firstUnknown, 12)
		if err != nil || v.Type() != "solution" {
			t.Fatalf("the values cannot be used in a block: %v", err)
		}
		for k, body := range bodies {
			if fault := tryAllValues(t, result, k+1, field == "maxplus"); fault != "" {
				t.Errorf("%s, %s: %s", field, body, fault)
			}
		}
	}
}

func tryAllValues(t *testing.T, result *eval.Result, k int, inBlocks bool) (fault string) {
	for i := 1; i <= awkwardValues; i++ {
		for j := 1; j <= awkwardValues; j++ {
			callers := []string{"outside"}
			if max(i, j) >= firstUnknown && inBlocks {
				callers = []string{"inside", "constraint"}[(i+j)%2:][:1]
			}
			for _, caller := range callers {
				v, err := result.Call(t.Context(), caller, k, i, j)
				shown := ""
				if err == nil {
					shown, err = v.Text(false)
				}
				e, _ := errors.AsType[*eval.Error](err)
				isUnexplained := err != nil &&
					(e == nil || e.Line == 0 || e.Hint == "" || errors.Is(err, interp.ErrInternal))
				if strings.Contains(shown, "NaN") || isUnexplained {
					return fmt.Sprintf("%s with values %d and %d gives %q, %v", caller, i, j, shown, err)
				}
			}
		}
	}
	return ""
}
