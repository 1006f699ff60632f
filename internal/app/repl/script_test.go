package repl

import (
	"math/rand/v2"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tropic-lang/tropic/lang/eval"
)

// assertReplays saves the session, and checks that the script alone writes what the session did.
func assertReplays(t *testing.T, b *bench, path string) {
	t.Helper()
	b.enter(":save! " + path)
	script := readFile(t, path)
	var out strings.Builder
	folder := func() string { return filepath.Dir(path) }
	program, err := eval.Compile(path, script, withFiles(folder), eval.WithOutput(&out))
	if err == nil {
		_, err = program.Run(t.Context(), nil)
	}
	if err != nil || out.String() != b.out.String() {
		t.Errorf("the script\n%s\ngives %v and\n%s\nbut the session gave\n%s", script, err, &out, &b.out)
	}
}

func TestSavedScriptGivesTheSameResults(t *testing.T) {
	contents := map[string]string{
		"a.txt": "outer", "lib/a.txt": "inner", "out/a.txt": "wrong",
		"lib/model.trop": "\ufeff#!/usr/bin/env tropic\r\nparam n = 2\r\nparam file = \"a.txt\"\r\n" +
			"slurp(\"a.txt\")\r\nslurp(file)\r\nn * 10",
		"min.trop":  "assert(1 ⊕ 2 == 2)\nusing minplus\nassert(1 ⊕ 2 == 1)",
		"half.trop": "x = 1\nx + 1\nx = 1 / 0\nx = 3\n",
	}
	for _, c := range []struct {
		name   string
		inputs []string
		errors int
	}{
		{"ans", []string{"1 + 2", "ans * 2 # twice", "ans", "(ans + 1)", "ans"}, 0},
		{"ans past silent calls", []string{
			"function say(x)\n  print(x)\nend", "f(x) = x", "f(1); say(2)", "ans", "say(3); f(4); print(5)", "ans",
		}, 0},
		{"ans in a function", []string{"last() = ans", "1", "last() + 1", "7", "last()"}, 0},
		{"ans assigned", []string{"[1, 2]", "ans[1] = 5", "ans", "ans = 2", "ans"}, 0},
		{"ans of a block", []string{"minimize abs(x - 3) + 1 over x\nend", "ans.value"}, 0},
		{"param twice", []string{"param a = 1", "a", "param a = a + 1; a", "b = 1; param a; param b; a + b"}, 0},
		{"mistakes", []string{"x = 1", "x = y", "x = 2; x = 1 / 0; x = 3", "1 +* 2", "x"}, 3},
		{"a name that never came", []string{"f(x) = x + typo", "f(x) = x + 1", "f(1)"}, 0},
		{"a file's own semifield", []string{
			":load min.trop", "assert(2 ⊗ 3 ⊕ 1 == 5)", "using mintimes", ":load min.trop", "assert(2 ⊗ 3 == 6)",
		}, 0},
		{"semifields", []string{"using minplus", "f(x) = x ⊕ 2", "using maxplus", "f(1) ⊗ (1 ⊕ 2)"}, 0},
		{"load", []string{
			":load lib/model.trop", "ans + 1", `slurp("a.txt")`, ":load lib/model.trop", `slurp(path = "a" + ".txt")`,
		}, 0},
		{"half a load", []string{":load half.trop", "x + ans"}, 1},
		{"reset", []string{
			"using minplus", "rows = 1", "r = rand(3)", ":reset", "1 ⊕ 2", "rows([1 2; 3 4])", "rand(2)",
		}, 0},
	} {
		for _, path := range []string{"saved.trop", "out/saved.trop"} {
			t.Run(c.name+" in "+filepath.Dir(path), func(t *testing.T) {
				b := newBench(t, testConfig(nil), contents)
				b.enter(c.inputs...)
				if got := strings.Count(b.err.String(), "hint: "); got != c.errors {
					t.Errorf("want %d errors, got:\n%s", c.errors, &b.err)
				}
				assertReplays(t, b, path)
			})
		}
	}
}

func TestRandomSessionsReplay(t *testing.T) {
	statements := []string{
		"x", "x = 1", "x = x + 1", "y = ans", "y ⊕ 3", "ans + 1", "ans", "print(x)",
		"param x = 7", "param y", "param z = x", "z",
		"f() = ans + x", "f() = y", "f()", "using minplus", "using maxplus",
		"1 / 0", "rand(1)[1]", "one = 4", "one ⊗ 2",
	}
	random := rand.New(rand.NewPCG(1, 2))
	pick := func() string { return statements[random.IntN(len(statements))] }
	for range 100 {
		b := newBench(t, testConfig(nil), nil)
		b.enter("# a session")
		for range 8 {
			b.enter(pick(), pick()+"; "+pick())
		}
		assertReplays(t, b, "saved.trop")
	}
}

func TestSavedScriptKeepsValuesFromTheCommandLine(t *testing.T) {
	b := newBench(t, testConfig(eval.Vars{"cap": 1.0 / 3, "P": [][]float64{{1, 2}}, "name": "a\"b"}), nil)
	b.enter("param cap = 40", "cap == 1 / 3", "P", "name", "cap = 5", "param cap = 40", "cap == 1 / 3")
	assertContains(t, b.out.String(), "true\n[[1, 2]]\n\"a\\\"b\"\ntrue\n")
	assertReplays(t, b, "saved.trop")
}

func TestSaveLeavesPlainInputsAsTyped(t *testing.T) {
	b := newBench(t, testConfig(nil), nil)
	b.enter("# sizes", "x = 2  # two", "x + 1", "x + 2", "ans", ":vars", "oops", ":save saved.trop")
	if got, want := readFile(t, "saved.trop"), "# sizes\nx = 2  # two\nx + 1\nans = x + 2; ans\nans\n"; got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func TestSaveSaysWhatItCannotRepeat(t *testing.T) {
	config := testConfig(eval.Vars{"site": map[string]int{"x": 1}})
	b := newBench(t, config, map[string]string{"a.txt": "", "out/a.txt": ""})
	b.enter("for i in 1:3\n  n = 1 / (2 - i)\nend", "get(p) = slurp(p)", `get("a.txt")`, ":save out/saved.trop")
	for _, want := range []string{"needs site from --set", "`for i in 1:3` failed", "check the relative paths"} {
		assertContains(t, b.err.String(), want)
	}
}

func TestSaveReplacesOnlyItsOwnFiles(t *testing.T) {
	b := newBench(t, testConfig(nil), map[string]string{"mine.trop": "precious"})
	b.enter("1", ":save mine.trop", ":save new.trop", "2", ":save new.trop")
	assertContains(t, b.err.String(), ":save! mine.trop")
	if mine, saved := readFile(t, "mine.trop"), readFile(t, "new.trop"); mine != "precious" || saved != "1\n2\n" {
		t.Errorf("the files hold %q and %q", mine, saved)
	}
}
