package resolve_test

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/tropic-lang/tropic/internal/script/builtin"
	"github.com/tropic-lang/tropic/internal/script/resolve"
	"github.com/tropic-lang/tropic/lang/parser"
)

func resolved(t *testing.T, src string, options resolve.Options) *resolve.Result {
	t.Helper()
	script, err := parser.Parse("test", src)
	if err != nil {
		t.Fatal(err)
	}
	options.Library = builtin.Core()
	return resolve.Script(script, options)
}

// bindingAt returns the binding of the name that starts at an offset.
func bindingAt(t *testing.T, result *resolve.Result, offset int) resolve.Binding {
	t.Helper()
	for name, b := range result.Bindings {
		if name.Start == offset {
			return b
		}
	}
	t.Fatalf("no name is bound at %d", offset)
	return resolve.Binding{}
}

// In each script, @ marks a use of a name and $ its definition.
func TestBindings(t *testing.T) {
	for _, c := range []struct {
		marked string
		kind   resolve.Kind
		index  int
	}{
		{"a = 1; $b = 2; b = 3; @b", resolve.Global, 1},
		{"f() = @later\n$later = 1", resolve.Global, 1},
		{"param $p\n@p", resolve.Global, 0},
		{"@max(1, 2)", resolve.Predefined, 0},
		{"@ε", resolve.Predefined, 0},
		{"@max(1, 2); $max = 3", resolve.Global, 0},
		{"@nowhere", resolve.Undefined, 0},
		{"b = 1; f(a, $b) = @b", resolve.Local, 1},
		{"s = 1\nfunction f(a)\nprint(@s)\n$s = 2\nend", resolve.Local, 1},
		{"function f($a)\ng() = a\nreturn @a\nend", resolve.Cell, 0},
		{"function f(a, $b)\nfunction g()\nh() = @b\nend\nend", resolve.Captured, 0},
		{"[@i for $i in 1:2]", resolve.Local, 0},
		{"$i = 2; [i for i in 1:@i]", resolve.Global, 0},
		{"[j for $i in 1:2, j in 1:@i]", resolve.Local, 0},
		{"[i for i in 1:2] + [@j for $j in 1:2]", resolve.Local, 0},
		{"minimize x + @y over x, $y end", resolve.Local, 1},
		{"$x = 2; minimize 0 over x[@x] end", resolve.Global, 0},
		{"minimize 0 over x, y[len([@i for $i in 1:2])] end", resolve.Local, 2},
		{"minimize x over x subject to $c = 1; x >= @c end", resolve.Local, 1},
	} {
		use := strings.Index(strings.ReplaceAll(c.marked, "$", ""), "@")
		definition := strings.Index(strings.ReplaceAll(c.marked, "@", ""), "$")
		src := strings.NewReplacer("@", "", "$", "").Replace(c.marked)
		b := bindingAt(t, resolved(t, src, resolve.Options{}), use)
		found := -1
		if b.Variable != nil {
			found = b.Variable.Definition.Start
		}
		if b.Kind != c.kind || b.Index != c.index || found != definition {
			t.Errorf("%q: got kind %d and index %d, defined at %d", c.marked, b.Kind, b.Index, found)
		}
	}
}

func TestFunctionsBetweenCaptureToo(t *testing.T) {
	result := resolved(t, "function f(a, b)\nfunction g()\nh() = b + b\nend\nend", resolve.Options{})
	want := map[string][]resolve.Kind{"f": nil, "g": {resolve.Cell}, "h": {resolve.Captured}}
	for node, f := range result.Functions {
		var kinds []resolve.Kind
		for _, b := range f.Captures {
			kinds = append(kinds, b.Kind)
		}
		if !slices.Equal(kinds, want[node.(*parser.Function).Name.Text]) {
			t.Errorf("%s captures %v", node.(*parser.Function).Name.Text, kinds)
		}
	}
}

func TestEveryMistakeIsReported(t *testing.T) {
	const src = `total = totl + other
f(a, a) = len(1, 2)
using maxminus
break
return
[1 2; 3]
minimize x over x, value subject to x = 1; c = 2 end
x`
	want := []string{
		"totl: unknown name totl",
		"other: unknown name other",
		"a: the parameter a appears twice",
		"len(1, 2): len takes at most 1 argument, not 2",
		"maxminus: there is no semifield maxminus",
		"break: break is outside any loop",
		"return: return is outside any function",
		"3: row 2 has 1 entry, but row 1 has 2",
		"value: an unknown cannot be called value, which is a field of every solution",
		"x: x is an unknown, and cannot be assigned",
		"c: this assigns c, which no constraint then reads",
		"x: unknown name x",
	}
	for _, most := range []int{0, 1, 3} {
		var got []string
		for _, e := range resolved(t, src, resolve.Options{MaxErrors: most}).Errors {
			at := e.Node.Extent()
			got = append(got, fmt.Sprintf("%s: %v", src[at.Start:at.End], e.Fault))
		}
		if !slices.Equal(got, want[:cmp.Or(most, len(want))]) {
			t.Errorf("with at most %d errors:\n%s", most, strings.Join(got, "\n"))
		}
	}
}

func TestInputsOfASessionShareGlobals(t *testing.T) {
	options := resolve.Options{Globals: resolve.Globals{}, Interactive: true}
	first := resolved(t, "f() = later", options)
	second := resolved(t, "later = f()", options)
	if len(first.Errors)+len(second.Errors) > 0 {
		t.Fatal(first.Errors, second.Errors)
	}
	if bindingAt(t, first, len("f() = ")).Variable != bindingAt(t, second, 0).Variable {
		t.Error("the function reads another variable than the one assigned later")
	}
	if errs := resolved(t, "never", options).Errors; len(errs) != 1 || errs[0].Undefined != "never" {
		t.Errorf("an unknown name at the top level gives %v", errs)
	}
}
