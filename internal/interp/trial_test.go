package interp_test

import (
	"strings"
	"testing"

	"github.com/tropic-lang/tropic/internal/interp"
	"github.com/tropic-lang/tropic/internal/script/builtin"
	"github.com/tropic-lang/tropic/internal/script/value"
)

// runChoice runs a script with a matrix D, and two functions that break their promise by telling whether their
// argument is known. One of them has effects. It returns what was shown or the error, and the number of their calls.
func runChoice(t *testing.T, src string) (shown string, calls int) {
	isKnown := func(c *builtin.Call) (value.Value, error) {
		calls++
		return value.Boolean(!value.HoldsUnknown(c.Args[0])), nil
	}
	var out strings.Builder
	session := interp.NewSession(&interp.Config{MaxMemory: 1 << 26, Output: &out, Groups: []builtin.Group{{
		Funcs: []*builtin.Func{
			{Name: "known", Params: []string{"v"}, Run: isKnown, Carries: true},
			{Name: "effect", Params: []string{"v"}, Run: isKnown, Carries: true, Effects: true},
		},
	}}})
	session.Begin(t.Context())
	if err := session.Run("test", "D = [2 4 9; 6 3 5; 11 8 2]; "+src); err != nil {
		return err.Error(), calls
	}
	return out.String(), calls
}

func TestAnAnswerThatTheBlockContradictsIsAnError(t *testing.T) {
	const centre = "minimize max(nearest(D[S])) over S[2] in 1:3 "
	for src, want := range map[string]string{
		"minimize max(nearest(D[S])) + (known(S) ? 1 : 0) over S[2] in 1:3 end": "its value is 5, and not 4",
		"maximize (known(S) ? 1 : 0) - len(S) over S[:] in 1:3 end":             "its value is 1, and not 0",

		centre + "subject to not known(S) end":                                     "it breaks not known(S), on line 1",
		centre + "subject to nearest(D[S]) <= (known(S) ? 3.999 : 4) end":          "it breaks nearest(D[S]) <=",
		centre + ", k in 1:2 subject to known(S) ? k == 2 : true end":              "it breaks known(S)",
		centre + "subject to known(S) ? D[9] <= 1 : true end":                      "index 9 is out of range",
		centre + "subject to first: not known(S); known(S) ? D[9] <= 1 : true end": "it breaks not known(S)",

		"minimize known(S) ? D[9, 9] : 0 over S[2] in 1:3 subject to not known(S) end": "it breaks not known(S)",
	} {
		if got, _ := runChoice(t, src); !strings.Contains(got, want) {
			t.Errorf("%s gives %q, without %q", src, got, want)
		}
	}
}

func TestABlockIsRunAgainUnlessItHasEffects(t *testing.T) {
	for constraints, want := range map[string]int{
		"known(S) or true":                               2,
		"known(S) or true; print(S)":                     2,
		"effect(S) or true":                              1,
		"known(S) or rand() < 2":                         1,
		"known(S) or (minimize 1 over y end).value == 1": 2,
		"known(S) or (minimize 1 over y with seconds = 9 end).value == 1": 1,
	} {
		block := "minimize max(nearest(D[S])) over S[2] in 1:3 subject to " + constraints + " end"
		shown, calls := runChoice(t, "("+block+").value")
		if shown = strings.TrimPrefix(shown, "<choice of candidates>\n"); calls != want || shown != "4\n" {
			t.Errorf("with %s the block ran %d times, not %d, and showed %q", constraints, calls, want, shown)
		}
	}
}

func TestRoundingAndInfinitiesAreNoDisagreement(t *testing.T) {
	const gap = "E = [2 inf 9; 6 inf 5; 11 inf 2]; near(S) = 0.1 * nearest(D[S]) + 0.2 <= 0.6; "
	for block, want := range map[string]string{
		"minimize max([1, 0, 1] * nearest(E[S])) over S[2] in 1:3":                     "2",
		"minimize max(nearest(E[S]) + [0, -inf, 1]) over S[2] in 1:3":                  "3",
		"minimize len(S) over S[:] in 1:3 subject to nearest(E[S]) <= [7, inf, 3]":     "2",
		"minimize rows(S) over S[:] in 1:3 subject to min(E[S, 2]) <= inf":             "0",
		"minimize len(S) over S[:] in 1:3 subject to 0.1 * nearest(D[S]) + 0.2 <= 0.6": "2",
		"minimize len(S) over S[:] in 1:3 subject to near(S)":                          "2",
		"minimize sum(0.1 * nearest(D[S])) - 0.8 over S[2] in 1:3":                     "0",
		"minimize max([1, 0, 1] * E[s]) over s in 1:3":                                 "6",
	} {
		if got, _ := runChoice(t, gap+"round(("+block+" end).value, 9)"); got != want+"\n" {
			t.Errorf("%s gives %q, not %s", block, got, want)
		}
	}
}
