package parser

import (
	"strings"
	"sync"
	"testing"
)

var treeTests = []struct{ src, want string }{
	{"x += 1; v[2] -=\n 3; r.n *= 2; x /= 2", "(set+ x 1); (set- (index v 2) 3); (set* (field r n) 2); (set/ x 2)"},
	{"a or b ? 1:2 : c ? 3 : 4 : 5", "(choose {a or b} (range 1 2) (choose c 3 (range 4 5)))"},
	{"a ? b ? 1 : 2 : 3", "(choose a (choose b 1 2) 3)"},
	{"a ? v[1 : 2] :\n -1", "(choose a (index v (range 1 2)) -1)"},
	{"[a ? 1 : 2 3]", "[(choose a 1 2) 3]_"},
	{"x -> y -> x ? y : z -> 1", "(lambda x (lambda y (choose x y (lambda z 1))))"},
	{"f((a, b) -> a + b, () -> 1, by = (x) -> x)", "(call f (lambda a b {a + b}) (lambda 1) by=(lambda x x))"},
	{"1:2:n + 1", "(range 1 2 {n + 1})"},
	{"0 .< v .≤ 2; x^->y; 0.<v", "‹0 .< v .<= 2›; ‹(^- x) > y›; ‹0 < v›"},
	{
		"include \"a\"; include = 1; [include \"a\"]; if include \"a\" end",
		"(include \"a\"); (set include 1); [include \"a\"]_; (if include «\"a\"» «»)",
	},
	{"x = `C:\\t\n#\"`", "(set x \"C:\\\\t\\n#\\\"\")"},
	// Text.
	{"", ""},
	{"# nothing\n\n;;\n", ""},
	{"\ufeff#!/usr/bin/env tropic\r\nA = [1 2\r\n3 4]  # rows\r\nA\r\n", "(set A [1 2 | 3 4]_); A"},
	{"a # note\rb", "a; b"},
	{"\xff\xfe1\x00\x95\x222\x00\r\x00\n\x00", "{1 ⊕ 2}"},
	{"\xfe\xff\xd8\x35\xdf\xd8", "𝟘"},
	{"1 # caf\xe9 \x93quoted\x94\n2", "1; 2"},
	{"θ\u00a0= −3; x₁ ≤ ∞; 1e−3 ≠ −∞; 𝟙 ≥ ε", "(set θ -3); ‹x₁ <= +Inf›; ‹0.001 != -Inf›; ‹𝟙 >= ε›"},
	{"2; .5; 1.; 1e-3; 1.E+2; 007; 0e5; 0.000", "2; 0.5; 1; 0.001; 100; 7; 0; 0"},
	{`"a\n\"b\" # \\"; "θ\u03b8"; ""; "end"; "�"`, `"a\n\"b\" # \\"; "θθ"; ""; "end"; "�"`},
	{"true; false; to; then; maximize; elif", "true; false; to; then; maximize; elif"},

	// Operators.
	{"1 + 2 * 3 - 4", "{1 + {2 * 3} - 4}"},
	{"a or b and not c == d", "{a or {b and (not ‹c == d›)}}"},
	{"not not a and b", "{(not (not a)) and b}"},
	{"1 < 2 <= 3 ≈ 4 != 5", "‹1 < 2 <= 3 ≈ 4 != 5›"},
	{"(1 < 2) == true", "‹‹1 < 2› == true›"},
	{"a == 1:n ⊕ 2 + 1", "‹a == (range 1 {n ⊕ {2 + 1}})›"},
	{`a + b ⊗ c * d \ e`, `{a + {b ⊗ {c * d} \ e}}`},
	{"a (+) b (*) c (^) 2", "{a ⊕ {b ⊗ {c ^⊗ 2}}}"},
	{"a * b / c % d .* e; 2.*v", "{a * b / c % d .* e}; {2 .* v}"},
	{"-2^2; -2'; -2 * 3; - 2; -(2); +2; --2", "(- {2 ^ 2}); (- (' 2)); {-2 * 3}; (- 2); (- 2); 2; 2"},
	{
		"2^3^2; 2^-1; 2^−.5; 2^-1^2; 2^ -x * 3",
		"{2 ^ {3 ^ 2}}; {2 ^ -1}; {2 ^ -0.5}; {2 ^ (- {1 ^ 2})}; {{2 ^ (- x)} * 3}",
	},
	{"A^⊗2^⊗-1; 2^T", "{A ^⊗ {2 ^⊗ -1}}; {2 ^ T}"},
	{"p^- ⊗ x; p^- -1; p^−; A^*^+'", "{(^- p) ⊗ x}; {(^- p) - 1}; (^- p); (' (^+ (^* A)))"},
	{"A^*[1].b(2)'; A^*==B; a^b'", "(' (call (field (index (^* A) 1) b) 2)); ‹(^* A) == B›; {a ^ (' b)}"},

	// Lines.
	{"1 +\n\n# why\n2\n-3", "{1 + 2}; -3"},
	{"A^*\nB^-\n2", "(^* A); (^- B); 2"},
	{"x =\n(1\n+ 2)\n(3)\n[4]", "(set x {1 + 2}); 3; [4]"},
	{"a and\nb; 1:\n3", "{a and b}; (range 1 3)"},

	// Literals.
	{"[]; [\n]; [1]; [1, 2,]; [1 2;]", "[]; []; [1]; [1 2]; [1 2]_"},
	{"[1 2; 3 4]; [1, 2; 3, 4]; [1; 2]", "[1 2 | 3 4]_;; [1 2 | 3 4];; [1 | 2];"},
	{"[\n [1, 2], # one\n\n [3, 4],\n]", "[[1 2] [3 4]]"},
	{"[u\n v]; [u v]; [u;\n v]; [u\n; v]; [u,\n v]; [u,; v]", "[u | v]; [u v]_; [u | v];; [u | v];; [u v]; [u | v];"},
	{"[1 -2]; [1 - 2]; [1-2]; [1 +2]; [1 -\n2]; [1\n-2]", "[1 -2]_; [{1 - 2}]; [{1 - 2}]; [1 2]_; [{1 - 2}]; [1 | -2]"},
	{"[0 -inf; ε 1]; [1 (+) 2]; [1 .5]", "[0 (- inf) | ε 1]_;; [{1 ⊕ 2}]; [1 0.5]_"},
	{"[f (1) f(1) v [1] v[1]]", "[f 1 (call f 1) v [1] (index v 1)]_"},
	{"[a' b^- -c {k: 1} not d]", "[(' a) (^- b) (- c) (record k=1) (not d)]_"},
	{"[max(1, 4 -1) (2 -1) v[3 -1]]", "[(call max 1 {4 - 1}) {2 - 1} (index v {3 - 1})]_"},
	{"[-2^2 1]; [1 : 3]", "[(- {2 ^ 2}) 1]_; [(range 1 3)]"},
	{"{}; {a: 1:2,\n end: {if: 3},\n}", "(record); (record a=(range 1 2) end=(record if=3))"},

	// Comprehensions, calls and indices.
	{"[j -1 for j in 1:n -1 if j -1 > 0]", "(each {j - 1} j=(range 1 {n - 1}) ‹{j - 1} > 0›)"},
	{"[A [i, j]\n for i in a,\n j in b\n]", "(each (index A i j) i=a j=b nil)"},
	{"[v [end] for v in a]", "(each (index v LAST) v=a nil)"},
	{"[[i -1] for i in [1 -2]]", "(each [i -1]_ i=[1 -2]_ nil)"},
	{"max(f(j) for j in v)", "(call max (each (call f j) j=v nil))"},
	{`f(); f (1,); read(p, decimal = ",")`, `(call f); (call f 1); (call read p decimal=",")`},
	{
		"A[i, :]; A[:, 2:end]; v[[1 end]]; v[min(end -1, 2)]",
		"(index A i ALL); (index A ALL (range 2 LAST)); (index v [1 LAST]_); (index v (call min {LAST - 1} 2))",
	},
	{"r.end.for + r.true; v[r.end]", "{(field (field r end) for) + (field r true)}; (index v (field r end))"},

	// Statements.
	{"param a\nparam b = 2; using minplus", "(param a nil); (param b 2); (using minplus)"},
	{"A[1, end].b = 2", "(set (field (index A 1 LAST) b) 2)"},
	{"f(x, y) = x; g() = 1", "(function f x y «(return x)»); (function g «(return 1)»)"},
	{"function f(a,\n b)\n return\n a\n return -1 end", "(function f a b «(return nil); a; (return -1)»)"},
	{"if a\n b\nelseif c\nelse\n if d e end\nend", "(if a «b» c «» «(if d «e» «»)»)"},
	{"if a return 1 else return 2 end", "(if a «(return 1)» «(return 2)»)"},
	{
		"for i in 1:v[end]; break; continue end; while true\nend",
		"(for i (range 1 (index v LAST)) «BREAK; CONTINUE»); (while true «»)",
	},

	// Problems.
	{"minimize f over x end", "(minimize f x=nil «»)"},
	{"minimize f over x[2] with a = v[end], b = 1 end", "(minimize f x=2 (with a=(index v LAST) b=1) «»)"},
	{
		"minimize f over x\nwith\n a = 1,\n b = 2\nsubject to\n c: x\nend",
		"(minimize f x=nil (with a=1 b=2) «(need c: x)»)",
	},
	{"minimize f over x; with a = 1; end", "(minimize f x=nil (with a=1) «»)"},
	{"minimize with over\nwith, y[with]\nwith with = with end", "(minimize with with=nil y=with (with with=with) «»)"},
	{
		"minimize f over x subject to\nwith = 1\nwith: with end\nwith",
		"(minimize f x=nil «(set with 1); (need with: with)»); with",
	},
	{"b = minimize\n f\n\n over x[n],\n y\n\n subject to\n\n end\nb", "(set b (minimize f x=n y=nil «»)); b"},
	{"minimize f over x[2] subject to -1 <= x end.x[1]", "(index (field (minimize f x=2 «(need ‹-1 <= x›)») x) 1)"},
	{
		"minimize f over x subject to a: x <= 1; b:\n (x) >= 0\n to: [1 2] <= x end",
		"(minimize f x=nil «(need a: ‹x <= 1›); (need b: ‹x >= 0›); (need to: ‹[1 2]_ <= x›)»)",
	},
	{
		"minimize f over x\nsubject to\n for j in a:b\n  d = j:2\n  if j continue else c: x <= d end\n end\nend",
		"(minimize f x=nil «(for j (range a b) «(set d (range j 2)); (if j «CONTINUE» «(need c: ‹x <= d›)»)»)»)",
	},
	{
		"minimize f over x subject to for j in v c: x <= j end end",
		"(minimize f x=nil «(for j v «(need c: ‹x <= j›)»)»)",
	},
	{"f(minimize g over x\nsubject to\n a\n -b\nend, 2)", "(call f (minimize g x=nil «(need a); (need (- b))») 2)"},
	{
		"[minimize a -b over x subject to for j in v\n j -1\n end end 2]",
		"[(minimize {a - b} x=nil «(for j v «(need {j - 1})»)») 2]_",
	},
	{"[minimize f over x end.value for k in v]", "(each (field (minimize f x=nil «») value) k=v nil)"},
	{
		"v[minimize w[end] over x[u[end]] end.x + end]",
		"(index v {(field (minimize (index w LAST) x=(index u LAST) «») x) + LAST})",
	},
}

func TestTrees(t *testing.T) {
	for _, test := range treeTests {
		script, err := Parse("test.trop", test.src)
		if err != nil {
			t.Errorf("%q: %v", test.src, err)
		} else if got := showAll(script.Body, "; "); got != test.want {
			t.Errorf("%q:\n got %s\nwant %s", test.src, got, test.want)
		}
	}
}

func TestSpansIncludeInnerParentheses(t *testing.T) {
	script, err := Parse("test.trop", "f(x) = ((x) + 1) ⊗ (−2)' # note")
	if err != nil {
		t.Fatal(err)
	}
	function := script.Body[0].(*Function)
	product := function.Body[0].(*Return).Value.(*Chain)
	for want, node := range map[string]Node{
		"f(x) = ((x) + 1) ⊗ (−2)'": function,
		"((x) + 1) ⊗ (−2)'":        product,
		"(x) + 1":                  product.First,
		"⊗":                        product.Links[0].OpSpan,
		"(−2)'":                    product.Links[0].X,
		"−2":                       product.Links[0].X.(*Unary).X,
	} {
		if span := node.Extent(); script.Text[span.Start:span.End] != want {
			t.Errorf("got %s, want %s", script.Text[span.Start:span.End], want)
		}
	}
}

func TestKeywordsAreReservedButNameFields(t *testing.T) {
	for _, word := range Keywords() {
		if e := parseError(t, word+" = 1"); e == nil || !strings.Contains(e.Message, "`"+word+"` is a keyword") {
			t.Errorf("assigning %s: got %v", word, e)
		}
		if e := parseError(t, "{"+word+": 1}."+word); e != nil {
			t.Errorf("the field %s: %v", word, e)
		}
	}
}

func TestConcurrentUse(t *testing.T) {
	var group sync.WaitGroup
	for range 4 {
		group.Go(func() { TestTrees(t) })
	}
	group.Wait()
}
