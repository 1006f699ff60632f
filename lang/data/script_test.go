package data_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/tropic-lang/tropic/lang/data"
	"github.com/tropic-lang/tropic/lang/eval"
)

// script is a test: what code shows as JSON, a value after another, given a file. A want that starts with "error:"
// lists parts of the error and its hint instead, with " … " between them. Warnings come before either.
type script struct{ file, code, want string }

// run runs code in a folder that holds the file under the given name, which is also the variable f.
func run(t *testing.T, name, file, code string, options ...eval.Option) (string, error) {
	t.Helper()
	folder := t.TempDir()
	if err := os.WriteFile(filepath.Join(folder, name), []byte(file), 0o600); err != nil {
		t.Fatal(err)
	}
	var shown strings.Builder
	show := func(v eval.Value) error {
		text, err := v.MarshalJSON()
		shown.WriteString(string(text) + " ")
		return err
	}
	options = append(options, data.Library(data.Dir(folder)),
		eval.WithShow(show), eval.WithWarnings(&shown), eval.WithOutput(&shown))
	program, err := eval.Compile("test.trop", `f = "`+name+"\"\n"+code, options...)
	if err == nil {
		_, err = program.Run(t.Context(), nil)
	}
	return strings.TrimSpace(shown.String()), err
}

func check(t *testing.T, name string, scripts []script) {
	t.Helper()
	for _, s := range scripts {
		got, err := run(t, name, s.file, s.code)
		kind, parts, _ := strings.Cut(s.want, ": ")
		ok := err == nil && got == s.want
		if mistake, isMistake := err.(*eval.Error); isMistake { //nolint:errorlint // Run returns it bare
			got = mistake.Message + "\nhint: " + mistake.Hint
		}
		if (kind == "error" && err != nil) || (kind == "warning" && err == nil) {
			ok = true
			for part := range strings.SplitSeq(parts, " … ") {
				ok = ok && strings.Contains(got, part)
			}
		}
		if !ok {
			t.Errorf("file %.200q\ncode %.200s\n got %s\nwant %s", s.file, s.code, got, s.want)
		}
	}
}

func TestRowsActAsRecords(t *testing.T) {
	const file = "name,pop\na,1\nb,2\n"
	check(t, "t.csv", []script{
		{file, `t = read(f); t[1] == {pop: 1, name: "a"}; t[1:2] == read(f); t[1] == t[2]; t == t[1:1]`,
			"true true false false"},
		{file, `t = read(f); r = t[1]; r.pop = 5; r; t.pop`, `{"name":"a","pop":5} [1,2]`},
		{file, `sum(read(f).name)`, "error: needs numbers … most of its cells are text"},
	})
}

func TestABlankCellDecodesOnlyIntoWhatCanBeNil(t *testing.T) {
	folder := fstest.MapFS{"t.csv": {Data: []byte("name,pop\na,1\nb,\n")}}
	program, err := eval.Compile("test.trop", `t = read("t.csv")`, data.Library(folder))
	if err != nil {
		t.Fatal(err)
	}
	result, err := program.Run(t.Context(), nil)
	if err != nil {
		t.Fatal(err)
	}
	var optional []struct{ Pop *float64 }
	if err := result.Decode("t", &optional); err != nil || *optional[0].Pop != 1 || optional[1].Pop != nil {
		t.Errorf("got %+v, %v", optional, err)
	}
	err = result.Decode("t", new([]struct{ Pop float64 }))
	if err == nil || !strings.Contains(err.Error(), "t[2].pop") {
		t.Errorf("a blank as a float64 gives %v", err)
	}
}
