package repl

import (
	"errors"
	"io"
	"strings"

	"github.com/chzyer/readline"

	"github.com/tropic-lang/tropic/lang/parser"
	"github.com/tropic-lang/tropic/runtime/semifield"
)

// read gathers lines until they make a whole input. With [readline.ErrInterrupt] it returns the lines abandoned.
func (sh *shell) read(lines *editor) (string, error) {
	first, further := sh.prompts()
	input, err := lines.readLine(first)
	if err != nil {
		if input == "" && errors.Is(err, readline.ErrInterrupt) {
			sh.console.note("to leave, type :quit or press Ctrl-D")
		}
		return "", err
	}
	if sh.asCommand(input) != "" {
		return input, nil
	}
	for lack := unfinished(input); lack != nil; lack = unfinished(input) {
		line, err := lines.readLine(further)
		switch {
		case errors.Is(err, io.EOF) && !sh.keys.isClosed():
			return input, nil // running it says what is missing
		case err != nil:
			return input, err
		case isCommandName(line):
			sh.console.note("dropped the unfinished input")
			return line, nil
		case strings.TrimSpace(line) == "" && sh.keys.isIdle():
			sh.console.note("%s; go on, or press Ctrl-C to drop this input", lack.Message)
		}
		input += "\n" + line
	}
	return input, nil
}

// unfinished returns what an input lacks, if more lines could finish it.
func unfinished(input string) *parser.Error {
	_, err := parser.Parse(inputName, input)
	if lack, ok := errors.AsType[*parser.Error](err); ok && lack.Incomplete {
		return lack
	}
	return nil
}

// prompts returns the prompts for an input's first line and for the others, which are equally wide.
func (sh *shell) prompts() (first, further string) {
	name := "tropic"
	if field := sh.session.Semifield(); field != semifield.MaxPlus {
		name += " " + field.String()
	}
	screen := sh.console.screen
	return screen.paint(green, name+">") + " ", screen.paint(green, strings.Repeat(" ", len(name)-3)+"...>") + " "
}
