package plot_test

import (
	"context"
	"errors"
	"io/fs"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/tropic-lang/tropic/lang/eval"
	"github.com/tropic-lang/tropic/lang/plot"
)

const depot = "best = minimize max([1, 2, 1] * rectilinear(x, [0 0; 10 2; 4 9])) over x[2] end\n"

// folder is a writable file system in memory.
type folder struct{ fstest.MapFS }

func newFolder() folder { return folder{fstest.MapFS{}} }

func (f folder) WriteFile(name string, data []byte) error {
	f.MapFS[name] = &fstest.MapFile{Data: data}
	return nil
}

func run(ctx context.Context, files fs.FS, script string, options ...eval.Option) error {
	program, err := eval.Compile("test.trop", script, plot.Library(files))
	if err == nil {
		_, err = program.Run(ctx, nil, options...)
	}
	return err
}

func TestTheExtensionPicksTheFormat(t *testing.T) {
	for name, start := range map[string]string{"a.svg": "<?xml", "a.PNG": "\x89PNG", "a.pdf": "%PDF"} {
		files := newFolder()
		if err := run(t.Context(), files, depot+`plot(best, "`+name+`")`); err != nil {
			t.Fatal(err)
		}
		if !strings.HasPrefix(string(files.MapFS[name].Data), start) {
			t.Errorf("%s does not start with %q", name, start)
		}
	}
}

func TestTheTerminalNeedsNoFiles(t *testing.T) {
	var out strings.Builder
	call := `plot(best, labels = ["Harbour", "Mill", "Heath"], title = "Depot")`
	if err := run(t.Context(), nil, depot+call, eval.WithOutput(&out)); err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{"Depot\nminimum 8.66667", "Harbour", "Mill", "Heath", "X optimum"} {
		if !strings.Contains(out.String(), want) {
			t.Errorf("no %q in\n%s", want, &out)
		}
	}
}

func TestAGraphShowsItsWeightsAndCriticalArcs(t *testing.T) {
	const matrix = "A = [ε 21 ε; 17 -5 35; 28 ε ε]\n"
	var out strings.Builder
	if err := run(t.Context(), nil, matrix+`plot(sparse(A))`, eval.WithOutput(&out)); err != nil {
		t.Fatal(err)
	}
	want := "maxplus, eigenvalue 28\n 1  ==> 2 (21)\n 2  --> 1 (17)  --> 2 (-5)  ==> 3 (35)\n 3  ==> 1 (28)\n"
	if !strings.HasPrefix(out.String(), want) {
		t.Errorf("got\n%s", &out)
	}
	for _, field := range []string{"maxplus", "minplus", "maxmin"} {
		files := newFolder()
		script := "using " + field + "\n" + matrix + `plot(A, "g.svg", labels = ["<a>", "b", "c"])`
		if err := run(t.Context(), files, script); err != nil {
			t.Fatal(err)
		}
		for _, text := range []string{"21", "17", "-5", "35", "28", "1: &lt;a&gt;"} {
			if !strings.Contains(string(files.MapFS["g.svg"].Data), ">"+text+"</text>") {
				t.Errorf("the graph in %s lacks %s", field, text)
			}
		}
	}
}

func TestGraphsThatAreRefused(t *testing.T) {
	for call, want := range map[string]string{
		`plot(eye(41))`:                  "41 nodes is too large to read",
		`plot(sparse([1], [1], 1, 1e6))`: "too large to read",
		`plot([1 2 3; 4 5 6])`:           "square matrix",
		`plot(eye(2), labels = ["a"])`:   "1 label for 2 nodes",
		`plot(eye(2), coords = [1, 2])`:  "no coords",
		"using maxtimes\nplot(-eye(2))":  "negative",
	} {
		if err := run(t.Context(), nil, call); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gave %v", call, err)
		}
	}
}

func TestMissingGlyphsGiveAWarning(t *testing.T) {
	var warnings strings.Builder
	err := run(t.Context(), newFolder(), depot+`plot(best, "a.pdf", title = "東京")`, eval.WithWarnings(&warnings))
	if err != nil || !strings.Contains(warnings.String(), "東, 京") {
		t.Errorf("got %v and the warnings %q", err, &warnings)
	}
}

func TestMistakes(t *testing.T) {
	for call, want := range map[string]string{
		`plot(3)`:                                           "needs the result of minimize",
		`plot(best, "a.jpg")`:                               "cannot tell a picture format",
		`plot(best, "")`:                                    "cannot tell a picture format",
		`plot(best, "../a.svg")`:                            "outside the files",
		`plot(best, labels = ["a"])`:                        "1 label for 3 points",
		`plot(best, labels = "abc")`:                        "a list of strings",
		`plot(best, labels = ["a", true, 2])`:               "label 2 is",
		`plot(best, coords = [1, 3])`:                       "from 1 to 2",
		`plot(best, coords = [2, 2])`:                       "two different",
		`plot(best, coords = [1.5, 2])`:                     "whole numbers",
		`plot(best, title = 1)`:                             "a string for title",
		`plot(minimize abs(x) over x end, coords = [1, 2])`: "one unknown",
		`plot(minimize x[1] over x[2] end, labels = ["a"])`: "0 points",
	} {
		files := newFolder()
		err := run(t.Context(), files, depot+call)
		if err == nil || !strings.Contains(err.Error(), want) || len(files.MapFS) > 0 {
			t.Errorf("%s gave %v, want %q and no file", call, err, want)
		}
	}
}

func TestSavingNeedsAWritableFileSystem(t *testing.T) {
	for _, files := range []fs.FS{nil, fstest.MapFS{}} {
		if err := run(t.Context(), files, depot+`plot(best, "a.svg")`); !errors.Is(err, fs.ErrPermission) {
			t.Errorf("with %T: got %v", files, err)
		}
	}
}

func TestLimitsHold(t *testing.T) {
	for want, limits := range map[string]eval.Limits{"memory limit": {Memory: 1 << 20}, "steps": {Steps: 10000}} {
		if err := run(t.Context(), nil, depot, eval.WithLimits(limits)); err != nil {
			t.Fatal(err)
		}
		err := run(t.Context(), newFolder(), depot+`plot(best, "a.png")`, eval.WithLimits(limits))
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error about %s", err, want)
		}
	}
}

const million = `P = rand(1000000, 2)
best = minimize max((1 + rand(1000000)) * rectilinear(x, P)) over x[2] subject to rectilinear(x, P) <= 1.2 end
save() = plot(best, "a.svg")
`

func TestAMillionPointsMakeASmallFile(t *testing.T) {
	files := newFolder()
	if err := run(t.Context(), files, million+"save()"); err != nil {
		t.Fatal(err)
	}
	if size := len(files.MapFS["a.svg"].Data); size > 250_000 {
		t.Errorf("the file has %d bytes", size)
	}
}

func BenchmarkMillionPoints(b *testing.B) {
	program, err := eval.Compile("million.trop", million, plot.Library(newFolder()))
	if err != nil {
		b.Fatal(err)
	}
	result, err := program.Run(b.Context(), nil)
	for err == nil && b.Loop() {
		_, err = result.Call(b.Context(), "save")
	}
	if err != nil {
		b.Fatal(err)
	}
}
