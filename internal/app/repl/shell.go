package repl

import (
	"context"
	"fmt"
	"strings"
	"sync"
	"time"

	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/base/files"
	"github.com/tropic-lang/tropic/internal/interp"
	"github.com/tropic-lang/tropic/internal/solve/search"
	"github.com/tropic-lang/tropic/lang/eval"
	"github.com/tropic-lang/tropic/lang/parser"
)

// inputName stands for the file in errors.
const inputName = "input"

// shell answers inputs.
type shell struct {
	config  Config
	console *console
	keys    *keyboard

	session    *eval.Session
	transcript transcript
	// folder is where relative paths start.
	folder string
	// effects holds what each statement of the running input has done so far.
	effects []effects

	// saved holds the files that :save wrote, and so may replace.
	saved   map[string]bool
	leaving bool
}

func newShell(config Config, c *console) (*shell, error) {
	sh := &shell{config: config, console: c, keys: newKeyboard(), folder: ".", saved: map[string]bool{}}
	return sh, sh.startSession()
}

func (sh *shell) startSession() error {
	printed := sh.console.out
	if sh.config.JSON {
		printed = sh.console.err
	}
	folder := func() string {
		sh.effects[len(sh.effects)-1].usedFolder = true
		return sh.folder
	}
	follow := func(c *interp.Config) {
		c.BeforeStatement = func() { sh.effects = append(sh.effects, effects{}) }
		c.Progress = sh.console.setStanding
	}
	session, err := sh.config.NewSession(folder, follow,
		eval.WithShow(sh.show), eval.WithOutput(printed), eval.WithWarnings(sh.console.err))
	if err == nil {
		sh.session, sh.transcript = session, transcript{presets: presetsOf(session)}
	}
	return err
}

func (sh *shell) show(v eval.Value) error {
	sh.effects[len(sh.effects)-1].shown = true
	text, err := sh.format(v)
	if err == nil {
		_, err = fmt.Fprintln(sh.console.out, text)
	}
	return err
}

func (sh *shell) format(v eval.Value) (string, error) {
	if sh.config.JSON {
		data, err := v.MarshalJSON()
		return string(data), err
	}
	return v.Text(true)
}

// respond carries out a command or runs code, and reports what goes wrong.
func (sh *shell) respond(ctx context.Context, input string) {
	ctx, stop := sh.supervise(ctx)
	var err error
	if line := sh.asCommand(input); line != "" {
		err = sh.command(ctx, line)
	} else if strings.TrimSpace(input) != "" {
		err = sh.run(ctx, inputName, input)
	}
	stop()
	if err == nil {
		return
	}
	sh.console.report(err)
	if name, symbol := spelledOutSymbol(input); name != "" {
		sh.console.note("for %s, press Tab right after typing %s", symbol, name)
	}
	// The rest of a pasted script would run on wrong values, or outside the block that it belongs to.
	if lines := sh.keys.dropPaste(); lines > 0 {
		sh.console.note("skipped the remaining %s", fault.Count(lines, "pasted line"))
	}
}

// supervise returns the context for one input, which Ctrl-C and the timeout end, and shows progress
// until stop is called. If a search is running, the first Ctrl-C ends only that, so that its best answer is kept.
func (sh *shell) supervise(parent context.Context) (_ context.Context, stop func()) {
	ctx, cancel := context.WithCancel(parent)
	ctx, brake := search.WithBrake(ctx)
	var watcher sync.WaitGroup
	watcher.Go(func() {
		defer sh.console.hideProgress()
		start, ticks := time.Now(), time.Tick(50*time.Millisecond)
		hasBraked := false
		for reported := time.Duration(0); ; {
			select {
			case <-ctx.Done():
				return
			case <-ticks:
			}
			if sh.keys.takeInterrupt() {
				if !hasBraked && brake.IsAttached() {
					sh.console.note("ending the search with the best that it has found; Ctrl-C again interrupts")
					brake.Pull()
				} else {
					cancel()
				}
				hasBraked = true
			} else if elapsed := time.Since(start).Truncate(time.Second); elapsed > reported {
				sh.console.showProgress(elapsed, reported == 0)
				reported = elapsed
			}
		}
	})
	limited, release := ctx, cancel
	if sh.config.Timeout > 0 {
		limited, release = context.WithTimeout(ctx, sh.config.Timeout)
	}
	return limited, func() {
		release()
		cancel()
		watcher.Wait()
	}
}

// run runs code, and notes in the transcript what each statement did, up to one that failed.
func (sh *shell) run(ctx context.Context, name, code string) error {
	sh.effects = nil
	err := sh.session.Run(ctx, name, code)
	if len(sh.effects) == 0 && err != nil {
		return err
	}
	script, parseErr := parser.Parse(name, code)
	if parseErr != nil {
		return parseErr
	}
	done := entry{text: script.Text, folder: sh.folder}
	for i, effects := range sh.effects {
		done.statements = append(done.statements, statement{script.Body[i], effects})
	}
	if err == nil {
		sh.transcript.entries = append(sh.transcript.entries, done)
		return nil
	}
	last := len(done.statements) - 1
	done.statements = done.statements[:last]
	sh.transcript.addFailed(done, script.Body[last])
	return err
}

// check compiles code as a whole script, in which the given variables exist.
func (sh *shell) check(ctx context.Context, name, code string, variables []string) error {
	script, err := parser.ParseContext(ctx, name, code)
	if err == nil {
		code = script.Text + "\n" + declarations(variables)
	}
	withGroups := func(c *interp.Config) { c.Groups = sh.config.Library.Groups }
	_, err = eval.CompileContext(ctx, name, code, withGroups, eval.WithIncludes(files.Anywhere(".")))
	return err
}

// declarations returns code that makes names known without giving them values.
func declarations(names []string) string {
	if len(names) == 0 {
		return ""
	}
	return "if false\n  " + strings.Join(names, " = 0\n  ") + " = 0\nend\n"
}
