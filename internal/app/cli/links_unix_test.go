//go:build unix

package cli

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestPathsStartWhereTheScriptReallyIs(t *testing.T) {
	top := t.TempDir()
	t.Chdir(top)
	err := errors.Join(
		os.MkdirAll("project/scripts", 0o700), os.Mkdir("bin", 0o700),
		os.WriteFile("project/scripts/s.trop", []byte(`t = read("../d.csv"); write("../out.csv", t); t.x`), 0o600),
		os.WriteFile("project/d.csv", []byte("x\n1\n"), 0o600), os.WriteFile("d.csv", []byte("x\n2\n"), 0o600),
		os.Symlink("project/scripts", "short"), os.Symlink("../short/s.trop", "bin/s.trop"),
	)
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct{ working, script string }{
		{".", "short/s.trop"}, {".", "bin/s.trop"}, {".", "short/../scripts/s.trop"},
		{"short", "s.trop"}, {"bin", "s.trop"},
	} {
		t.Chdir(filepath.Join(top, c.working))
		var out strings.Builder
		Main([]string{c.script}, nil, &out, &out)
		if err := os.Remove(filepath.Join(top, "project/out.csv")); err != nil || out.String() != "[1]\n" {
			t.Errorf("%v: %s%v", c, &out, err)
		}
	}
}
