package cli

import (
	"os"
	"strings"
	"testing"
)

func TestEscapeSequencesStayText(t *testing.T) {
	t.Chdir(t.TempDir())
	const hostile, shown = "a\x1b[31m\u009b\u202eb", `[31m\u009b\u202eb`
	for name, text := range map[string]string{
		"p.csv":     hostile + ",c\n" + hostile + ",2\n",
		"twice.csv": hostile + "," + hostile + "\n1,2\n",
	} {
		if err := os.WriteFile(name, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	for _, args := range [][]string{
		{"-e", `read("p.csv").nope`},
		{"-e", `read("p.csv")`},
		{"-e", `print(read("p.csv")[1])`},
		{"-e", `read("twice.csv")`},
		{"-e", `assert(false, "` + hostile + `")`},
		{"-e", `1 "` + hostile + `"`},
		{"-e", `minimize abs(x) over x subject to x >= len("` + hostile + `") end`},
		{"-e", `explain(minimize abs(x) over x subject to x >= len("` + hostile + `") end); "` + hostile + `"`},
		{"--json", "-e", `read("p.csv")`},
		{"--data", "t=" + hostile, "-e", "param t"},
		{hostile + ".trop"},
	} {
		var out strings.Builder
		Main(args, nil, &out, &out)
		if strings.ContainsAny(out.String(), "\x1b\u009b\u202e") || !strings.Contains(out.String(), shown) {
			t.Errorf("tropic %q wrote %q", args, &out)
		}
	}
}
