//go:build unix

package repl

import (
	"fmt"
	"os"
	"os/exec"
	"reflect"
	"regexp"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/creack/pty"
	"golang.org/x/term"
)

// childVariable makes the test binary run the REPL in place of the tests.
const childVariable = "TROPIC_TEST_REPL"

// patience only bounds a test that is going to fail.
const patience = 30 * time.Second

func TestMain(m *testing.M) {
	if os.Getenv(childVariable) == "" {
		os.Exit(m.Run())
	}
	status, err := Run(testConfig(nil))
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
	}
	os.Exit(status)
}

// user sits at a pseudo-terminal on which the REPL runs.
type user struct {
	t            *testing.T
	home         string
	cmd          *exec.Cmd
	keys, device *os.File
	original     *term.State

	chunks chan string
	// all is what has been written to the terminal, and seen how much of its plain text was matched.
	all  string
	seen int
}

// newUser prepares a REPL whose home and working folder are new.
func newUser(t *testing.T, env ...string) *user {
	t.Helper()
	t.Parallel()
	return userAt(t, t.TempDir(), env...)
}

func userAt(t *testing.T, home string, env ...string) *user {
	t.Helper()
	u := &user{t: t, home: home, chunks: make(chan string, 1<<16)}
	self, err := os.Executable()
	u.must(err)
	u.keys, u.device, err = pty.Open()
	u.must(err)
	u.resize(100)
	u.original = u.modes()
	u.cmd = exec.Command(self)
	u.cmd.Dir = home
	u.cmd.Env = append([]string{
		childVariable + "=1", "HOME=" + home, "TERM=xterm", "GOCOVERDIR=" + t.TempDir(),
		"GORACE=halt_on_error=1 atexit_sleep_ms=0",
	}, env...)
	u.cmd.Stdin, u.cmd.Stdout, u.cmd.Stderr = u.device, u.device, u.device
	u.cmd.SysProcAttr = &syscall.SysProcAttr{Setsid: true, Setctty: true}
	return u
}

func (u *user) must(err error) {
	u.t.Helper()
	if err != nil {
		u.t.Fatal(err)
	}
}

func (u *user) start() *user {
	u.t.Helper()
	u.must(u.cmd.Start())
	u.t.Cleanup(func() {
		_ = u.cmd.Process.Kill() // most have left already
		_ = u.cmd.Wait()
		u.device.Close()
		u.keys.Close()
	})
	go func() {
		buffer := make([]byte, 1<<16)
		for n, err := u.keys.Read(buffer); err == nil; n, err = u.keys.Read(buffer) {
			u.chunks <- string(buffer[:n])
		}
	}()
	return u.sees("tropic> ")
}

func (u *user) resize(columns uint16) {
	u.must(pty.Setsize(u.device, &pty.Winsize{Rows: 40, Cols: columns}))
}

func (u *user) modes() *term.State {
	state, err := term.GetState(int(u.keys.Fd()))
	u.must(err)
	return state
}

func (u *user) types(keys string) *user {
	u.t.Helper()
	_, err := u.keys.WriteString(keys)
	u.must(err)
	return u
}

func (u *user) pastes(text string) *user { return u.types("\x1b[200~" + text + "\x1b[201~") }

var decoration = regexp.MustCompile(`\x1b(\[[0-9;?]*[a-zA-Z]?)?|\r`)

func (u *user) plain() string { return decoration.ReplaceAllString(u.all, "") }

// sees waits for each text in turn, after whatever was seen before. A whole line of output is "\nline\n".
func (u *user) sees(texts ...string) *user {
	u.t.Helper()
	for _, text := range texts {
		u.waitFor(text, func() bool { return strings.Contains(u.plain()[u.seen:], text) })
		u.seen += strings.Index(u.plain()[u.seen:], text) + len(strings.TrimSuffix(text, "\n"))
	}
	return u
}

func (u *user) waitFor(what string, happened func() bool) {
	u.t.Helper()
	for deadline := time.After(patience); !happened(); {
		select {
		case chunk := <-u.chunks:
			for u.all += chunk; len(u.chunks) > 0; {
				u.all += <-u.chunks
			}
		case <-deadline:
			u.t.Fatalf("waited for %q in:\n%s", what, u.plain()[u.seen:])
		}
	}
}

// exits checks the exit status, and that the terminal is as it was.
func (u *user) exits(status int) {
	u.t.Helper()
	timer := time.AfterFunc(patience, func() { _ = u.cmd.Process.Kill() })
	defer timer.Stop()
	err := u.cmd.Wait()
	if u.cmd.ProcessState.ExitCode() != status {
		u.t.Fatalf("want status %d, got %v after:\n%s", status, err, u.plain())
	}
	if !reflect.DeepEqual(u.modes(), u.original) {
		u.t.Error("the terminal's modes were not restored")
	}
	u.waitFor("the end of bracketed paste", func() bool {
		return strings.Count(u.all, bracketedPasteOn) == strings.Count(u.all, bracketedPasteOff)
	})
}

func (u *user) quits() { u.t.Helper(); u.types(":quit\r").exits(0) }

func TestTheFirstInterruptEndsOnlyTheSearch(t *testing.T) {
	u := newUser(t).start()
	u.types("D = [[rand() for j in 1:300] for i in 1:120]; 6 * 7\r").sees("\n42\n")
	u.types("best = maximize sum(nearest(D[S]) .<= 0.1) over S[9] in 1:120 end\r").sees("searching: best value")
	u.types(ctrlC).sees("Ctrl-C again interrupts")
	u.types("print(best.status, len(best.S))\r").sees("\nfeasible 9\n").quits()
}
