package repl

import (
	"context"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/tropic-lang/tropic/internal/base/files"
	"github.com/tropic-lang/tropic/internal/interp"
	"github.com/tropic-lang/tropic/internal/script/builtin"
	"github.com/tropic-lang/tropic/internal/script/value"
	"github.com/tropic-lang/tropic/lang/eval"
)

// withFiles adds slurp(path), which gives a file's text.
func withFiles(folder func() string) eval.Option {
	slurp := &builtin.Func{Name: "slurp", Params: []string{"path"}, Run: func(c *builtin.Call) (value.Value, error) {
		path, err := c.Text(0)
		if err != nil {
			return value.Value{}, err
		}
		text, err := fs.ReadFile(files.Roaming(folder), path)
		return value.Text(string(text)), err
	}}
	return func(c *interp.Config) {
		c.Groups = append(c.Groups, builtin.Group{Title: "Files", Funcs: []*builtin.Func{slurp}})
	}
}

func testConfig(presets eval.Vars) Config {
	var c interp.Config
	withFiles(nil)(&c)
	return Config{
		Banner: "tropic under test", Library: c.Library(),
		NewSession: func(folder func() string, options ...eval.Option) (*eval.Session, error) {
			session, err := eval.NewSession(append(slices.Clone(options), withFiles(folder))...)
			for name, v := range presets {
				if err == nil {
					err = session.Set(name, v)
				}
			}
			return session, err
		},
	}
}

// bench is a shell without a terminal, in a folder of its own.
type bench struct {
	*shell
	out, err strings.Builder
}

func newBench(t *testing.T, config Config, contents map[string]string) *bench {
	t.Helper()
	t.Chdir(t.TempDir())
	writeFiles(t, ".", contents)
	b := new(bench)
	c := &console{out: stream{Writer: &b.out}, err: stream{Writer: &b.err}, status: new(strings.Builder)}
	var err error
	if b.shell, err = newShell(config, c); err != nil {
		t.Fatal(err)
	}
	return b
}

func (b *bench) enter(inputs ...string) {
	for _, input := range inputs {
		b.respond(context.Background(), input)
	}
}

func writeFiles(t *testing.T, folder string, contents map[string]string) {
	t.Helper()
	for name, text := range contents {
		path := filepath.Join(folder, name)
		if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(path, []byte(text), 0o644); err != nil {
			t.Fatal(err)
		}
	}
}

func readFile(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func assertContains(t *testing.T, text, want string) {
	t.Helper()
	if !strings.Contains(text, want) {
		t.Errorf("want %q in:\n%s", want, text)
	}
}
