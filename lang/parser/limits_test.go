package parser

import (
	"fmt"
	"strings"
	"testing"
)

func TestNesting(t *testing.T) {
	for _, form := range []struct{ before, core, after string }{
		{"(", "1", ")"},
		{"[", "1", "]"},
		{"[1+1 ", "1", "]"},
		{"{a: ", "1", "}"},
		{"f(", "1", ")"},
		{"v[", "1", "]"},
		{"- ", "x", ""},
		{"not ", "x", ""},
		{"2^", "2", ""},
		{"2^⊗", "2", ""},
		{"", "x", "'"},
		{"", "x", ".a"},
		{"", "x", "()"},
		{"", "x", "[1]"},
		{"if a\n", "b", "\nend"},
		{"while a\n", "b", "\nend"},
		{"minimize ", "1", " over x end"},
	} {
		nest := func(n int) string { return strings.Repeat(form.before, n) + form.core + strings.Repeat(form.after, n) }
		if e := parseError(t, nest(500)); e != nil {
			t.Errorf("%q 500 deep: %v", nest(1), e)
		}
		for _, n := range []int{501, 20_000} {
			wantLimit(t, nest(n), Nesting, "nest")
		}
	}
}

func TestKindsOfNestingAddUp(t *testing.T) {
	wantLimit(t, strings.Repeat("-(", 251)+"x"+strings.Repeat(")", 251), Nesting, "nest")
	wantLimit(t, strings.Repeat("(", 30)+"x"+strings.Repeat(")"+strings.Repeat("'", 30), 30), Nesting, "nest")
	wantLimit(t, strings.Repeat("not ", 300)+"1 + "+strings.Repeat("- ", 300)+"x", Nesting, "nest")
}

func TestFlatListsDoNotNest(t *testing.T) {
	for _, form := range []struct{ before, each, after string }{
		{"", "-a^2' + ", "1"},
		{"", "not a and ", "b"},
		{"[", "-a' (b) 2^2 ", "]"},
		{"f(", "-a[1], ", ")"},
		{"", "if a b() end\n", ""},
		{"if a\n", "elseif -a.b\n", "end"},
	} {
		if e := parseError(t, form.before+strings.Repeat(form.each, 1000)+form.after); e != nil {
			t.Errorf("%q: %v", form.each, e)
		}
	}
}

func TestSourceSize(t *testing.T) {
	comment := strings.Repeat("#", 16<<20)
	if e := parseError(t, comment); e != nil {
		t.Error(e)
	}
	wantLimit(t, comment+"#", SourceSize, "16 MiB")
}

func TestTooManyTokens(t *testing.T) {
	if testing.Short() {
		t.Skip("needs half a gigabyte")
	}
	wantLimit(t, strings.Repeat("1;", 2_000_001), SourceSize, "4 million tokens")
	wantLimit(t, "f("+strings.Repeat("1,", 250_001)+")", SourceSize, "500,000 tokens")
}

func wantLimit(t *testing.T, src string, limit Limit, words string) {
	t.Helper()
	e := parseError(t, src)
	if e == nil || e.Limit != limit || e.Incomplete || e.Hint == "" || !strings.Contains(e.Message, words) {
		t.Errorf("%.30q… of %d bytes: got %v, want limit %d and %q", src, len(src), e, limit, words)
	}
}

// longScripts each hold one list of n items.
var longScripts = []struct {
	name                string
	before, each, after string
	n                   int
	count               func(body []Stmt) int
}{
	{"numbers", "[", "1.25 -inf ε -3 .5\n", "]", 70_000, countRows},
	{
		"nested rows", "[", "[-1.5, 2],\n", "]", 175_000,
		func(body []Stmt) int { return len(only[*Array](body).Rows[0]) },
	},
	{"fractions", "[", "1/3 -2/3\n", "]", 50_000, countRows},
	{"sum", "1", " + 1", "", 300_000, func(body []Stmt) int { return len(only[*Chain](body).Links) }},
	{"statements", "", "a = a + 1\n", "", 100_000, func(body []Stmt) int { return len(body) }},
	{
		"elseif", "if a\n", "elseif a == 1\n b = 2\n", "end", 30_000,
		func(body []Stmt) int { return len(body[0].(*If).Cases) - 1 },
	},
	{
		"constraints", "minimize f(x) over x[2] subject to\n", "c: 2 * x[1] - x[2] <= 4\n", "end", 20_000,
		func(body []Stmt) int { return len(only[*Minimize](body).Body) },
	},
}

func only[E Expr](body []Stmt) E { return body[0].(*ExprStmt).X.(E) }

func countRows(body []Stmt) int { return len(only[*Array](body).Rows) }

func TestLongScripts(t *testing.T) {
	for _, s := range longScripts {
		script, err := Parse(s.name, s.before+strings.Repeat(s.each, s.n)+s.after)
		if err != nil {
			t.Error(err)
		} else if got := s.count(script.Body); got != s.n {
			t.Errorf("%s: got %d items, want %d", s.name, got, s.n)
		}
	}
}

func BenchmarkLongScripts(b *testing.B) {
	for _, s := range longScripts {
		b.Run(fmt.Sprintf("%s/%d", s.name, s.n), func(b *testing.B) {
			benchmarkParse(b, s.before+strings.Repeat(s.each, s.n)+s.after)
		})
	}
}

const depot = `P = [0 0; 10 2; 4 9]
w = [1, 2, 1]
best = minimize max(w * rectilinear(x, P) + 3) over x[2]
subject to
  reach: rectilinear(x, P) <= 12
  road:  2 <= x[1] <= 6
end
best
`

func BenchmarkSmallScript(b *testing.B) { benchmarkParse(b, depot) }

func BenchmarkBuildGrammar(b *testing.B) {
	for b.Loop() {
		buildGrammar()
	}
}

func benchmarkParse(b *testing.B, src string) {
	b.SetBytes(int64(len(src)))
	b.ReportAllocs()
	for b.Loop() {
		if _, err := Parse("bench.trop", src); err != nil {
			b.Fatal(err)
		}
	}
}
