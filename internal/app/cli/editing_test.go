package cli

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// inFolderWith moves the test to a new folder that holds these files.
func inFolderWith(t *testing.T, texts map[string]string) {
	t.Chdir(t.TempDir())
	for name, text := range texts {
		if err := os.MkdirAll(filepath.Dir(name), 0o700); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(name, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
}

// expectRun checks a command's status, the whole of its output, and parts of its errors.
func expectRun(t *testing.T, line, stdin string, status int, stdout string, errors ...string) {
	t.Helper()
	var out, stderr strings.Builder
	got := Main(strings.Fields(line), strings.NewReader(stdin), &out, &stderr)
	lacks := func(part string) bool { return !strings.Contains(stderr.String(), part) }
	if got != status || out.String() != stdout ||
		slices.ContainsFunc(errors, lacks) || len(errors) == 0 && stderr.Len() > 0 {
		t.Errorf("tropic %s: status %d\nstdout: %s\nstderr: %s", line, got, &out, &stderr)
	}
}

func TestFmt(t *testing.T) {
	inFolderWith(t, map[string]string{
		"neat.trop": "x = 1\n", "sub/messy.trop": "x=y", "sub/notes.txt": "x=1", ".old/a.trop": "x=1",
		"broken": "x=(", "latin": "x=1 # caf\xe9",
	})
	messy := filepath.FromSlash("sub/messy.trop")
	expectRun(t, "fmt -", "[1  -2]⊕3", 0, "[1 -2] ⊕ 3\n")
	expectRun(t, "fmt neat.trop sub", "", 0, "x = 1\nx = y\n")
	expectRun(t, "fmt -l .", "", 0, messy+"\n")
	expectRun(t, "fmt -w -l broken latin .", "", 1, messy+"\n",
		"broken:1:3: ", "latin:1:10: the text here is not valid UTF-8")
	expectRun(t, "fmt -l .", "", 0, "")
	for name, want := range map[string]string{messy: "x = y\n", "broken": "x=(", "latin": "x=1 # caf\xe9"} {
		if got, _ := os.ReadFile(name); string(got) != want {
			t.Errorf("%s holds %q, want %q", name, got, want)
		}
	}
	expectRun(t, "fmt", "", 2, "", "one or more files")
	expectRun(t, "fmt gone.trop", "", 2, "", "cannot open")
	expectRun(t, "fmt -w -", "", 2, "", "standard input")
	expectRun(t, "neat.trop -w", "", 2, "", "flags of fmt")
}

func TestCheckReportsEveryNameError(t *testing.T) {
	inFolderWith(t, map[string]string{"a.trop": "include \"b.trop\"\nfirst + abs()\nsecond", "b.trop": "third"})
	expectRun(t, "check a.trop", "", 1, "",
		"b.trop:1:1: unknown name third", "a.trop:2:1: unknown name first", "a.trop:2:9: abs needs", "a.trop:3:1")
}

func TestScriptsNamedLikeCommandsStillRun(t *testing.T) {
	inFolderWith(t, map[string]string{"fmt": "1+1", "lsp": "param a = 1\na"})
	expectRun(t, "fmt", "", 0, "2\n")
	expectRun(t, "lsp --set a=3", "", 0, "3\n")
	expectRun(t, "fmt fmt", "", 0, "1 + 1\n")

	var session, out strings.Builder
	for _, message := range []string{
		`{"id":1,"method":"initialize"}`, `{"id":2,"method":"shutdown"}`, `{"method":"exit"}`,
	} {
		fmt.Fprintf(&session, "Content-Length: %d\r\n\r\n%s", len(message), message)
	}
	for _, line := range []string{"lsp --stdio", "lsp --stdio --clientProcessId=12", "lsp --clientProcessId 12"} {
		out.Reset()
		status := Main(strings.Fields(line), strings.NewReader(session.String()), &out, &out)
		if status != 0 || !strings.Contains(out.String(), "hoverProvider") {
			t.Errorf("%s: status %d, %s", line, status, &out)
		}
	}
}

func TestBashCompletion(t *testing.T) {
	if exec.Command("bash", "-c", "type mapfile compgen").Run() != nil {
		t.Skip("there is no bash 4")
	}
	inFolderWith(t, map[string]string{"check/a.trop": "", "towns.csv": "", "town.trop": ""})
	var script strings.Builder
	Main([]string{"completion", "bash"}, nil, &script, &script)
	const probe = `compopt() { echo path; }; COMP_WORDS=(tropic "$@"); COMP_CWORD=$#; _tropic; echo "${COMPREPLY[@]}"`
	for line, want := range map[string]string{
		"che": "check", "fm": "fmt", "--json ls": "lsp", "--ver": "--version",
		"fmt -": "-w -l", "help cheby": "chebyshev",
		"tow": "path town.trop", "fmt -w che": "path check",
		"--data t = towns": "path towns.csv", "--set a = 1 ru": "run",
	} {
		args := append([]string{"-c", script.String() + probe, "bash"}, strings.Fields(line)...)
		out, err := exec.Command("bash", args...).CombinedOutput()
		if got := strings.Join(strings.Fields(string(out)), " "); got != want || err != nil {
			t.Errorf("%s: got %q, %v, want %q", line, got, err, want)
		}
	}
}
