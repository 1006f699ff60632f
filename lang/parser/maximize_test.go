package parser

import (
	"errors"
	"strings"
	"testing"
)

// In these scripts MAX opens a block and NAME is a name. Both are then spelled maximize.
func TestMaximizeOpensABlockOnlyBeforeAFreeOver(t *testing.T) {
	for _, script := range []string{
		"MAX f(x) over x[2] subject to x <= 1 end",
		"b = MAX\n -x\n over x\n with gap = 1\nend",
		"NAME = 2; NAME - 1; NAME(3); NAME[1]; [NAME -1]; [NAME x]; {NAME: 1}.NAME",
		"minimize NAME - x over x end",
		"minimize NAME(x) over NAME subject to NAME: NAME -1 <= 2 end",
		"MAX NAME over NAME end",
		"MAX NAME - x over x end",
		"MAX -NAME + NAME(x) * NAME over x end",
		"MAX (NAME - 1) * x over x end",
		"y = NAME - 1\nMAX -x over x end",
		"y = NAME\nMAX (x) over x end",
		"NAME - 1; MAX -x over x end",
		"f(NAME - 1, MAX -x over x end)",
		"NAME - r.over + {over: 1}.over",
		"MAX r.over + r.minimize + r.NAME - x over x end",
		"minimize (MAX -y over y end).value + x over x end",
		"minimize MAX y over y end.value + x over x end",
		"MAX minimize y over y end.value + x over x end",
		"MAX MAX y over y end.value + x over x end",
		"minimize x over x subject to x >= MAX -y over y end.value end",
		"for i in 1:2\n v[MAX x over x end.x] = [MAX -x over x end, minimize x over x end]\nend",
		strings.Repeat("MAX x over x end\nminimize x over x end\n", 3),
	} {
		text := strings.NewReplacer("MAX", "maximize", "NAME", "maximize").Replace(script)
		got, err := Parse("test", text)
		if err != nil {
			t.Errorf("%s: %v", script, err)
			continue
		}
		want, err := Parse("test", strings.NewReplacer("MAX", "minimize", "NAME", "ordinary").Replace(script))
		if err != nil {
			t.Fatalf("%s: %v", script, err)
		}
		tree := showBody(got.Body)
		plain := strings.NewReplacer("(maximized", "(minimize", "maximize", "ordinary").Replace(tree)
		if plain != showBody(want.Body) || strings.Count(tree, "(maximized") != strings.Count(script, "MAX") {
			t.Errorf("%s gives %s", script, tree)
		}
	}
}

func TestMistakesInMaximizeMirrorThoseInMinimize(t *testing.T) {
	for _, script := range []string{
		"b = minimize f(x)", "minimize max(a,", "minimize -x over x", "minimize x over x subject to\n x <= 1",
		"minimize f(x)\nsubject to\n x >= 1\nend", "minimize -x subject to x >= 1 end", "minimize over x end",
		"minimize a\n + b over x end", "minimize f over x subject to x >= 1\nwith gap = 1\nend",
	} {
		_, err := Parse("test", script)
		want, _ := errors.AsType[*Error](err)
		_, err = Parse("test", strings.ReplaceAll(script, "minimize", "maximize"))
		got, _ := errors.AsType[*Error](err)
		if got == nil || got.Incomplete != want.Incomplete ||
			got.Message+got.Hint != strings.ReplaceAll(want.Message+want.Hint, "minimize", "maximize") {
			t.Errorf("%s gives %+v, want the mirror of %+v", script, got, want)
		}
	}
}
