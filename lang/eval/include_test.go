package eval_test

import (
	"errors"
	"io/fs"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/tropic-lang/tropic/lang/eval"
)

func library(texts ...string) fstest.MapFS {
	files := fstest.MapFS{}
	for i := 0; i < len(texts); i += 2 {
		files[texts[i]] = &fstest.MapFile{Data: []byte(texts[i+1])}
	}
	return files
}

func TestInclude(t *testing.T) {
	files := library(
		"app/main.trop", "", "app/own.trop", `print("own"); include "main.trop"; include "../lib/b.trop"`,
		"lib/a.trop", `print("a", 1 ⊕ 2); include "./b.trop"`,
		"lib/b.trop", `print("b"); using minplus; least(x, y) = x ⊕ y; param scale = 2; include "a.trop"`,
		"fails.trop", "x = [1]\nf() = x[3]", "unknown.trop", "\n\nnowhere", "open.trop", "if true",
	)
	for _, test := range []struct{ name, src, want string }{
		{"main", `using minplus; include "lib/a.trop"; include "lib/b.trop"; scale; 1 ⊕ 2`, "a 2\nb\n2\n1\n"},
		{"main", `include "lib/b.trop"; least(1, 2); 1 ⊕ 2`, "b\na 2\n1\n2\n"},
		{"app/main.trop", `print("main"); include "own.trop"`, "main\nown\nb\na 2\n"},
		{"main", `include "fails.trop"; f()`, "fails.trop:2:8: index 3 is out of range"},
		{"main", `include "unknown.trop"`, "unknown.trop:3:1: unknown name nowhere"},
		{"main", `include "open.trop"`, "open.trop:1:1: the `if` on line 1 is missing its `end`"},
		{"main", `include "absent.trop"`, "main:1:9: cannot include absent.trop"},
		{"main", `include "../up.trop"`, "main:1:9: ../up.trop is outside"},
		{"main", `if true; include "lib/a.trop" end`, "main:1:10: include belongs at the top level"},
	} {
		var out strings.Builder
		program, err := eval.Compile(test.name, test.src, eval.WithIncludes(files), eval.WithOutput(&out))
		if err == nil {
			_, err = program.Run(t.Context(), nil)
		}
		if err == nil && out.String() != test.want || err != nil && !strings.HasPrefix(err.Error(), test.want) ||
			errors.Is(err, eval.ErrIncomplete) {
			t.Errorf("%s: got %q and %v, want %q", test.src, out.String(), err, test.want)
		}
	}
}

func TestIncludeObeysItsHost(t *testing.T) {
	const src = `include "a.trop"`
	if _, err := eval.Compile("main", src); !errors.Is(err, fs.ErrPermission) {
		t.Errorf("without a grant, got %v", err)
	}
	files := library("a.trop", strings.Repeat("x = 1\n", 15))
	_, err := eval.Compile("main", src, eval.WithIncludes(files), eval.WithSourceLimit(100))
	if !errors.Is(err, eval.ErrSourceSize) {
		t.Errorf("with 106 bytes in all, got %v", err)
	}
	_, err = eval.Compile("main", `include "lib\new.trop"`, eval.WithIncludes(files))
	if e, ok := errors.AsType[*eval.Error](err); !ok || !strings.Contains(e.Hint, "`lib\\new.trop`") {
		t.Errorf("no raw string is offered: %#v", err)
	}
}

func TestSessionIncludesAgainAfterAChange(t *testing.T) {
	var out strings.Builder
	files := fstest.MapFS{}
	session, err := eval.NewSession(eval.WithIncludes(files), eval.WithOutput(&out))
	for _, text := range []string{"using minplus; 1", "using minplus; 1", "2"} {
		files["a.trop"] = &fstest.MapFile{Data: []byte(text)}
		err = errors.Join(err,
			session.Run(t.Context(), "input", `include "a.trop"`), session.Run(t.Context(), "input", "ε"))
	}
	if want := "1\n-inf\n-inf\n2\n-inf\n"; err != nil || out.String() != want {
		t.Errorf("got %q and %v, want %q", out.String(), err, want)
	}
}
