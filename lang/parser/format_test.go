package parser

import (
	"errors"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/tropic-lang/tropic/internal/base/source"
)

var formatTests = []struct{ src, want string }{
	{"", ""},
	{"\n\n# only\n\n\n", "# only\n"},
	{"\ufeffx=1\r\n\r\n\r\ny+=x*- z*- 2  \r\n", "x = 1\n\ny += x * -z * - 2\n"},
	{"a(+)b⊕c(*)d≤e", "a (+) b ⊕ c (*) d ≤ e\n"},
	{"f ( x,y = 2 ) [ 1 : 2 , : ] .z '", "f(x, y = 2)[1:2, :].z'\n"},
	{"x ^ 2+A^⊗3+2 ^ -1+p ^ -x+p ^ +1+x ^-", "x^2 + A ^⊗ 3 + 2^-1 + p ^ -x + p ^ +1 + x^-\n"},
	{"1 .x; x^->y;0.<v", "1 .x; x^- > y; 0. < v\n"},
	{"7 // 3*a // (b+1)+1// -2", "7//3 * a//(b + 1) + 1//-2\n"},
	{"r={ a:c  ?  1 :2 : 3,end :(x,y)->not(x) }", "r = {a: c ? 1:2 : 3, end: (x, y) -> not (x)}\n"},
	{
		"[ 1   -2 ];[1-2];[1 - 2];[f (2)];[1/2 3 ;4 5];[a+1,b]",
		"[1 -2]; [1 - 2]; [1 - 2]; [f (2)]; [1/2 3; 4 5]; [a + 1, b]\n",
	},
	{"[x*2 for x in v if x>0]", "[x * 2 for x in v if x > 0]\n"},
	{"s=`a  \n\n\n   b`#c", "s = `a  \n\n\n   b`  #c\n"},
	{"a=1 # one\nlonger=2        # two\n\nb=3 # three", "a = 1       # one\nlonger = 2  # two\n\nb = 3  # three\n"},
	{
		"function f(x)\nif x and\ny\nreturn 1\n# why\n     else\n\tfor k in v\nprint(k,\nx\n)\nend\nend\nend",
		"function f(x)\n  if x and\n      y\n    return 1\n    # why\n" +
			"  else\n    for k in v\n      print(k,\n        x\n      )\n    end\n  end\nend\n",
	},
	{
		"b=minimize f(x)+\ng(x)\n  over x[2]\n  with gap=0\n  subject to\nreach :x<=1\nup:x>=0 or not x<=3\n  end",
		"b = minimize f(x) +\n  g(x)\nover x[2]\nwith gap = 0\nsubject to\n" +
			"  reach: x <= 1\n  up:    x >= 0 or not x <= 3\nend\n",
	},
	{"if c\nA=[ 1 -2\n   10  ε]\nend", "if c\n  A = [ 1 -2\n       10  ε]\nend\n"},
	{"A    =  [1 2\n3 4]", "A = [1 2\n  3 4]\n"},
	{"A = [\n      #  a b\n         1 2\n        10 3\n   ]", "A = [\n#  a b\n   1 2\n  10 3\n]\n"},
	{"t = [\n{a: 1,  b: 2},\n{a: 10, b: 3}\n]", "t = [\n  {a: 1,  b: 2},\n  {a: 10, b: 3}\n]\n"},
	{"v = [\na+1,\n      b,\n]", "v = [\n  a + 1,\n  b,\n]\n"},
}

func TestFormat(t *testing.T) {
	for _, test := range formatTests {
		if got, err := Format("test.trop", test.src); got != test.want || err != nil {
			t.Errorf("%q: got %q, %v, want %q", test.src, got, err, test.want)
		}
	}
}

func TestFormatRefusesWhatItCannotKeep(t *testing.T) {
	for src, want := range map[string]int{"x = 1\ny = )": 2, "x = 1\n\n# caf\xe9": 3} {
		_, err := Format("test.trop", src)
		if e, ok := errors.AsType[*Error](err); !ok || e.Line != want {
			t.Errorf("%q: got %v, want an error on line %d", src, err, want)
		}
	}
}

func formatSeeds(t testing.TB) (seeds []string) {
	for _, test := range treeTests {
		seeds = append(seeds, test.src)
	}
	for _, test := range formatTests {
		seeds = append(seeds, test.src)
	}
	paths, _ := filepath.Glob("../../examples/*.trop")
	for _, path := range paths {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		seeds = append(seeds, string(text))
	}
	return seeds
}

func FuzzFormat(f *testing.F) {
	for _, src := range formatSeeds(f) {
		f.Add(src)
	}
	f.Fuzz(func(t *testing.T, src string) { checkFormat(t, src) })
}

// TestFormatKeepsTheTree puts random spaces, comments and signs between the tokens of valid scripts.
func TestFormatKeepsTheTree(t *testing.T) {
	gaps := []string{
		"", "", " ", " ", "   ", "\t", "\n", "\n\n\n    ", " # a  b \n", "\n  # c\n ",
		" -", " - ", "+", " ^ ", " : ", "'", ";",
	}
	random := rand.New(rand.NewPCG(3, 4))
	valid := 0
	for _, src := range formatSeeds(t) {
		checkFormat(t, src)
		// A change that leaves a script is kept, so that they add up.
		for range 25 {
			pieces := splitTokens(src)
			i := random.IntN(len(pieces))
			pieces[i] = gaps[random.IntN(len(gaps))] + strings.TrimLeft(pieces[i], " ")
			if changed := strings.Join(pieces, ""); checkFormat(t, changed) {
				src = changed
				valid++
			}
		}
	}
	if valid < 1000 {
		t.Errorf("only %d of the changed scripts were valid", valid)
	}
}

// checkFormat reports whether src is a script. If so, formatting must keep its tree and its text, and be idempotent.
func checkFormat(t *testing.T, src string) bool {
	before, err := Parse("test.trop", src)
	if _, intact := source.Decode(src); err != nil || !intact {
		return false
	}
	formatted, err := Format("test.trop", src)
	if err != nil {
		t.Fatalf("%q: %v", src, err)
	}
	after, err := Parse("test.trop", formatted)
	if err != nil {
		t.Fatalf("%q became %q: %v", src, formatted, err)
	}
	eraseSpans(reflect.ValueOf(before.Body))
	eraseSpans(reflect.ValueOf(after.Body))
	if !reflect.DeepEqual(before.Body, after.Body) {
		t.Fatalf("%q became %q, and its tree %s became %s", src, formatted, showBody(before.Body), showBody(after.Body))
	}
	visible := func(text string) []rune { return []rune(strings.Join(strings.Fields(text), "")) }
	if !slices.Equal(visible(before.Text), visible(formatted)) {
		t.Fatalf("%q became %q, which differs in more than space", src, formatted)
	}
	if again, err := Format("test.trop", formatted); again != formatted {
		t.Fatalf("%q became %q, and then %q, %v", src, formatted, again, err)
	}
	return true
}

func eraseSpans(v reflect.Value) {
	switch v.Kind() {
	case reflect.Pointer, reflect.Interface:
		eraseSpans(v.Elem())
	case reflect.Slice:
		for i := range v.Len() {
			eraseSpans(v.Index(i))
		}
	case reflect.Struct:
		if v.Type() == reflect.TypeFor[Span]() {
			v.SetZero()
		}
		for i := range v.NumField() {
			eraseSpans(v.Field(i))
		}
	default:
	}
}

// Aligning each of these short scripts in full would take 250 MB.
func TestFormatStopsAtTheLimitOnSize(t *testing.T) {
	long := strings.Repeat("a", 50_000)
	for _, src := range []string{
		`x = "` + long + "\" # c\n" + strings.Repeat("y = 1 # c\n", 5000),
		"minimize x over x subject to\n" + long + ": x >= 0\n" + strings.Repeat("b: x >= 1\n", 5000) + "end",
	} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, err := Format("test.trop", src)
		runtime.ReadMemStats(&after)
		allocated := after.TotalAlloc - before.TotalAlloc
		if err == nil || !strings.Contains(err.Error(), "16 MiB") || allocated > 10*maxSourceSize {
			t.Errorf("%.12q: got %.80v after allocating %d bytes", src, err, allocated)
		}
	}
}
