// Package repl is tropic's interactive prompt.
package repl

import (
	"context"
	"errors"
	"fmt"
	"os"
	"time"

	"github.com/chzyer/readline"

	"github.com/tropic-lang/tropic/internal/builtin"
	"github.com/tropic-lang/tropic/lang/eval"
)

// Config is what the command line decides.
type Config struct {
	Banner     string
	NewSession func(folder func() string, options ...eval.Option) (*eval.Session, error)
	Library    *builtin.Library
	Timeout    time.Duration
	JSON       bool
}

// Run reads and runs inputs until the user leaves, and returns the exit status.
func Run(config Config) (status int, err error) {
	session, err := config.NewSession(func() string { return "." }, eval.WithOutput(os.Stdout), eval.WithWarnings(os.Stderr))
	if err != nil {
		return 1, err
	}
	editor, err := readline.New("tropic> ")
	if err != nil {
		return 1, err
	}
	defer editor.Close()
	fmt.Println(config.Banner)
	for {
		line, err := editor.Readline()
		if err != nil && !errors.Is(err, readline.ErrInterrupt) {
			return 0, nil
		}
		if err := session.Run(context.Background(), "input", line); err != nil {
			fmt.Fprintln(os.Stderr, err)
		}
	}
}
