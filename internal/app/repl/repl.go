// Package repl is tropic's interactive prompt, built on [eval.Session].
//
// The terminal stays raw from start to finish, so that text pasted or typed while an input runs is neither echoed nor
// cut short. A keyboard queues the keys, an editor on top of readline turns them into lines, and the shell gathers
// lines into inputs, runs them, and keeps a transcript that :save turns into a script.
package repl

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"
	"time"

	"github.com/chzyer/readline"

	"github.com/tropic-lang/tropic/internal/script/builtin"
	"github.com/tropic-lang/tropic/lang/eval"
)

// Config is what the command line decides.
type Config struct {
	// Banner is one line, such as "tropic v1.0.0".
	Banner string
	// NewSession makes a session, at the start and after each :reset. The session must call folder each time it uses a
	// relative path: the answer is the script's folder during a :load, and otherwise ".".
	NewSession func(folder func() string, options ...eval.Option) (*eval.Session, error)
	// Library holds every function that such a session can call.
	Library *builtin.Library
	// Timeout bounds each input. Zero is no bound.
	Timeout time.Duration
	// JSON shows values as lines of JSON, and sends what is printed to standard error.
	JSON bool
}

// Run reads and runs inputs until the user leaves, and returns the exit status: 0, or 128 plus the number of the signal
// that ended it. Standard input must be a terminal, and is of no further use afterwards.
func Run(config Config) (status int, err error) {
	sh, err := newShell(config, newConsole())
	if err != nil {
		return 1, err
	}
	signals := make(chan os.Signal, 4)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM, syscall.SIGHUP, syscall.SIGQUIT, syscall.SIGPIPE)
	defer signal.Stop(signals)

	tty := &terminal{screen: sh.console.screen}
	if err := tty.acquire(); err != nil {
		return 1, fmt.Errorf("cannot use the terminal: %w", err)
	}
	defer tty.release()
	go sh.keys.listen(readline.Stdin, tty.suspend, func() { signals <- syscall.SIGQUIT })

	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	done := make(chan struct{})
	var failure error
	go func() {
		defer tty.release() // a panic here does not run the caller's deferred calls
		failure = sh.converse(ctx)
		close(done)
	}()
	for {
		select {
		case <-done:
			if failure != nil {
				return 1, failure
			}
			return 0, nil
		case received := <-signals:
			if received == os.Interrupt {
				sh.keys.push(key{char: readline.CharInterrupt})
				continue
			}
			cancel()
			sh.keys.close()
			select {
			case <-done:
			case <-time.After(time.Second): // stuck in a system call, such as opening a named pipe
			}
			number, _ := received.(syscall.Signal)
			return 128 + int(number), nil
		}
	}
}

// converse is the read, evaluate and print loop.
func (sh *shell) converse(ctx context.Context) error {
	fmt.Fprintln(sh.console.screen, sh.console.screen.paint(bold, sh.config.Banner))
	fmt.Fprintln(sh.console.screen, "Type :help for help and :quit to leave. "+
		"Tab completes names, and turns \\oplus into ⊕.")
	past, err := openHistory(historyPath())
	sh.warnOfHistory(err)
	lines, err := newEditor(sh.keys, sh.console.screen, past, sh.complete)
	if err != nil {
		return err
	}
	for !sh.leaving && ctx.Err() == nil {
		input, err := sh.read(lines)
		if errors.Is(err, io.EOF) {
			break
		}
		sh.warnOfHistory(past.add(input))
		if err == nil {
			sh.respond(ctx, input)
		}
	}
	return nil
}

func (sh *shell) warnOfHistory(err error) {
	if err != nil {
		sh.console.note("history will not be kept: %v; set %s to another file, or to nothing", err, historyVariable)
	}
}
