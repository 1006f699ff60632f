//go:build unix

package repl

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"
)

const (
	ctrlC, ctrlD, ctrlR, ctrlU, ctrlW = "\x03", "\x04", "\x12", "\x15", "\x17"
	up, left, home, deleteKey         = "\x1b[A", "\x1b[D", "\x1b[1~", "\x1b[3~"

	// forever prints 42 and never ends.
	forever = "print(6 * 7); while true; end\r"
)

func TestStateOutlivesErrors(t *testing.T) {
	u := newUser(t).start()
	u.types("x = 20\rx + 1\r").sees("\n21\n")
	u.types("x + oops\r").sees("input:1:5: unknown name oops", "^^^^", "hint: ")
	u.types("ans + x\r").sees("\n41\n")
	u.types("using minplus\r").sees("tropic minplus> ")
	u.types(":reset\r").sees("afresh\n", "tropic> ")
	u.types(":vars\r").sees("no variables")
	u.types(ctrlD).exits(0)
}

func TestContinuationLines(t *testing.T) {
	u := newUser(t).start()
	u.types("A = [1 2\r").sees("   ...> ").types("3 4]\rA[2, 1] +\r10\r").sees("\n13\n")
	u.types("if true\r").sees("...> ").types("\r").sees("Ctrl-C to drop").types(ctrlC + "1 + 1\r").sees("\n2\n")
	u.types("(1 +\r").sees("...> ").types(ctrlD).sees("input:1:", "tropic> ")
	u.types("for i in 1:2\r").sees("...> ").quits()
}

const tabbedScript = "function f(n)\n\tif n < 2\t# the base\n\t\treturn 1\n\tend\n\n\treturn n * f(n - 1)\nend\n" +
	"ch = 3\nv = [ch\t4\t5]\nf(v[3])\n\"a\tb\"\n"

func TestPastedScript(t *testing.T) {
	u := newUser(t).start()
	u.pastes(tabbedScript).sees("\n120\n", `"a\tb"`)
	for _, lineEnd := range []string{"\n", "\r", "\r\n"} {
		u.types(strings.ReplaceAll(tabbedScript, "\n", lineEnd)).sees("\n120\n", `"a\tb"`)
	}
	u.types("[ch\t4\tch]\r").sees("\n[3, 4, 3]\n")
	u.pastes("1 + 2").types("0\r").sees("\n21\n").quits()
}

func TestLongPasteLosesNothing(t *testing.T) {
	u := newUser(t).start()
	u.types("n = 0\n" + strings.Repeat("n = n +\t1\n", 500) + "sum([" + strings.Repeat("1\t", 4000) + "]) + n\n").
		sees("\n4500\n").quits()
}

func TestPasteStopsAtAnError(t *testing.T) {
	u := newUser(t).start()
	u.pastes("x = 1\nif false\n  x = = 2\n  x = 3\n\nend\n").sees("input:2:", "skipped the remaining 2 pasted lines")
	u.types("x\r").sees("\n1\n").quits()
}

func TestTab(t *testing.T) {
	u := newUser(t).start()
	u.types(`1 \oplus` + "\t").sees("1 ⊕").types(" 5\r").sees("\n5\n")
	u.types("cheb\t([0, 0], [1, 7]) \\otimes\t 2\r").sees("\n9\n")
	u.types("eigenv\t").sees("eigenvalue", "eigenvectors\n", "tropic> eigenv")
	u.types(ctrlU + "r = {width: 8}\r(r.)").sees("(r.)").
		types(left + "\t").sees("(r.width)").types("\r").sees("\n8\n").quits()
}

func TestKeysThatReadlineGetsWrong(t *testing.T) {
	u := newUser(t).start()
	u.types(ctrlR + ctrlC + deleteKey + "\x00" + "1\x14" + "23" + home + deleteKey + "\r").sees("\n23\n")
	u.types("oops4" + left + ctrlW + "\r").sees("\n4\n")
	u.types("\x1a"+"5 + 5\r").sees("\n10\n", "tropic> ") // Ctrl-Z, without a shell to return to
	u.types(ctrlC).sees("to leave").quits()
}

func TestWrappedLineMovesUpOnce(t *testing.T) {
	u := newUser(t).start()
	u.types(strings.Repeat("1 + ", 40) + "2" + home + "\r").sees("\n42\n").quits()
	// After the prompt and 161 characters, the cursor is 69 columns into the second row.
	assertContains(t, u.all, "2"+strings.Repeat("\b", 69)+"\x1b[A\r\x1b[100C")
}

func TestResizing(t *testing.T) {
	u := newUser(t).start()
	for _, columns := range []uint16{20, 0, 1, 200} {
		u.types("e\t").resize(columns)
		u.types(ctrlU + "1000 + 1\r").sees("\n1001\n")
	}
	u.quits()
}

func TestHistory(t *testing.T) {
	first := newUser(t).start()
	first.types("sum([10,\r20])\r").sees("\n30\n").types("7 * 8\r").sees("\n56\n").quits()
	path := filepath.Join(first.home, ".local", "state", "tropic", "history")
	for name, want := range map[string]os.FileMode{path: 0o600, filepath.Dir(path): 0o700} {
		if info, err := os.Stat(name); err != nil || info.Mode().Perm() != want {
			t.Errorf("want mode %v for %s, got %v, %v", want, name, info, err)
		}
	}
	u := userAt(t, first.home).start()
	u.types(up + up + up).sees("sum([10,↵20])").types("\r").sees("\n30\n")
	u.types(ctrlR + "7 *").sees("7 * 8").types("\r").sees("\n56\n")
	// A recalled line that begins a longer input.
	u.types(up + " +\r1\r").sees("\n57\n").types(up + "\r").sees("\n57\n").quits()
}

func TestHistoryVariable(t *testing.T) {
	u := newUser(t, historyVariable+"=").start()
	u.types("6 * 7\r").sees("\n42\n").types(up + "\r").sees("\n42\n").quits()
	if left, err := os.ReadDir(u.home); err != nil || len(left) > 0 {
		t.Errorf("want no files, got %v, %v", left, err)
	}
	userAt(t, u.home, historyVariable+"=past").start().quits()
	assertContains(t, readFile(t, filepath.Join(u.home, "past")), ":quit\n")
	userAt(t, u.home, historyVariable+"=past/below").start().types("1 + 1\r").sees("\n2\n").quits()
}

func TestInterruptKeepsTheState(t *testing.T) {
	u := newUser(t).start()
	u.types("x = 5\r"+forever).sees("\n42\n", "running for ").types("x = 6\r" + ctrlC).sees("input:1:")
	u.types(forever).sees("\n42\n").must(u.cmd.Process.Signal(os.Interrupt))
	u.sees("input:1:").types("x = 7" + ctrlC + "x\r").sees("\n5\n").quits()
}

func TestSignalsRestoreTheTerminal(t *testing.T) {
	for _, signal := range []syscall.Signal{syscall.SIGTERM, syscall.SIGHUP} {
		for name, c := range map[string]struct{ keys, then string }{
			"typing": {"1\r:save half", "half"}, "running": {forever, "\n42\n"},
		} {
			t.Run(signal.String()+" while "+name, func(t *testing.T) {
				u := newUser(t).start()
				u.types(c.keys).sees(c.then).must(u.cmd.Process.Signal(signal))
				u.exits(128 + int(signal))
				if _, err := os.Stat(filepath.Join(u.home, "half")); err == nil {
					t.Error("a line that was not entered ran")
				}
			})
		}
	}
}

func TestColour(t *testing.T) {
	colour := regexp.MustCompile(`\x1b\[[0-9;]*m`)
	for env, want := range map[string]bool{"NO_COLOR=": true, "NO_COLOR=1": false, "TERM=dumb": false} {
		t.Run(env, func(t *testing.T) {
			u := newUser(t, env).start()
			u.types("oops\r").sees("hint: ").quits()
			if colour.MatchString(u.all) != want {
				t.Errorf("want colour to be %t in %q", want, u.all)
			}
		})
	}
}

func TestRedirectedOutputHoldsOnlyResults(t *testing.T) {
	u := newUser(t)
	var out strings.Builder
	u.cmd.Stdout = &out
	u.start().types("1 + 1\roops\r").sees("hint: ").quits()
	if out.String() != "2\n" {
		t.Errorf("got %q", &out)
	}
}

func TestRedirectedErrorsArePlain(t *testing.T) {
	u := newUser(t)
	var errs strings.Builder
	u.cmd.Stderr = &errs
	u.start().types("oops\r").quits()
	if got := errs.String(); !strings.Contains(got, "unknown name oops") || strings.Contains(got, "\x1b") {
		t.Errorf("got %q", got)
	}
}
