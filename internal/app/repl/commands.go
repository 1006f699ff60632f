package repl

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"github.com/tropic-lang/tropic/runtime/semifield"

	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/base/files"
	"github.com/tropic-lang/tropic/internal/base/source"
)

// command is something that the REPL does itself, asked for with a colon.
type command struct {
	name, argument, summary string
	run                     func(sh *shell, ctx context.Context, argument string) error
}

const fileArgument = "FILE"

func commands() []command {
	return []command{
		{":help", "[NAME]", "describe a function, an operator or a topic; ?NAME is the same", (*shell).help},
		{":load", fileArgument, "run a script, and keep its variables", (*shell).load},
		{":save", fileArgument, "write the inputs that succeeded as a script", (*shell).save},
		{":save!", fileArgument, "the same, replacing a file that exists", (*shell).overwrite},
		{":vars", "", "list the variables", (*shell).vars},
		{":reset", "", "forget the variables and the semifield", (*shell).reset},
		{":quit", "", "leave; so does Ctrl-D", (*shell).quit},
	}
}

func commandNames() (names []string) {
	for _, c := range commands() {
		names = append(names, c.name)
	}
	return names
}

// synonyms are what people who know other prompts try.
var synonyms = map[string]string{"exit": "quit", "who": "vars", "whos": "vars", "?": "help"}

// findCommand accepts a command's name, a synonym, or the start of a name.
func findCommand(name string) (command, bool) {
	if usual, ok := synonyms[strings.TrimPrefix(name, ":")]; ok {
		name = ":" + usual
	}
	for _, c := range commands() {
		if len(name) > 1 && strings.HasPrefix(c.name, name) {
			return c, true
		}
	}
	return command{}, false
}

func splitCommand(line string) (name, argument string) {
	line = strings.TrimSpace(line)
	if i := strings.IndexFunc(line, unicode.IsSpace); i >= 0 {
		return line[:i], strings.TrimSpace(line[i:])
	}
	return line, ""
}

// isCommandName reports whether a line is surely a command, even in the middle of an input.
func isCommandName(line string) bool {
	name, _ := splitCommand(line)
	return name == ":q" || slices.Contains(commandNames(), name)
}

// asCommand returns the command that an input means, or "" if it is code. Words like help and exit need no colon,
// unless they are variables.
func (sh *shell) asCommand(input string) string {
	input = strings.TrimSpace(input)
	word, argument := splitCommand(input)
	word = strings.TrimSuffix(strings.TrimSuffix(word, ";"), "()")
	switch {
	case strings.HasPrefix(input, ":"):
		return input
	case strings.HasPrefix(input, "?"):
		return ":help " + input[1:]
	case argument == "" && strings.HasSuffix(word, "?") && !strings.Contains(word, "#"):
		return ":help " + strings.TrimSuffix(word, "?")
	case slices.Contains(sh.session.Names(), word) || strings.IndexAny(argument, "=(") == 0:
		return ""
	case word == "reset" || word == "clear":
		return ":help :reset" // forgetting the variables is too drastic to do on a guess
	case synonyms[word] != "" || slices.Contains(commandNames(), ":"+word):
		return ":" + word + " " + argument
	}
	return ""
}

func (sh *shell) command(ctx context.Context, line string) error {
	name, argument := splitCommand(line)
	c, ok := findCommand(name)
	switch {
	case !ok:
		return fault.New("there is no command %s", name).
			Try("the commands are %s", fault.List(commandNames())).Suggest(name, commandNames())
	case c.argument == "" && argument != "":
		return fault.New("%s takes no argument", c.name).Try("write %s on its own", c.name)
	case c.argument == fileArgument && argument == "":
		return fault.New("%s needs a file", c.name).Try("write %s model.trop", c.name)
	case c.argument == fileArgument:
		argument = expandHome(unquote(argument))
	}
	return c.run(sh, ctx, argument)
}

func unquote(text string) string {
	if n := len(text); n > 2 && text[0] == text[n-1] && (text[0] == '"' || text[0] == '\'') {
		return text[1 : n-1]
	}
	return text
}

func expandHome(path string) string {
	if rest, ok := strings.CutPrefix(filepath.ToSlash(path), "~/"); ok {
		if home, err := os.UserHomeDir(); err == nil {
			return files.Join(home, rest)
		}
	}
	return path
}

func (sh *shell) load(ctx context.Context, path string) error {
	code, err := readScript(path)
	if err != nil {
		return fault.New("cannot read %s: %v", path, files.Reason(err)).Try("Tab completes the names of files")
	}
	if err := sh.check(ctx, path, code, sh.session.Names()); err != nil {
		return err
	}
	sh.folder = files.Home(path)
	defer func() { sh.folder = "." }()
	// A script means what it would on its own, and its using ends with the file.
	own := sh.session.Semifield()
	if err = sh.switchTo(ctx, semifield.MaxPlus); err == nil {
		err = sh.run(ctx, path, code)
	}
	if last := sh.session.Semifield(); last != own && last != semifield.MaxPlus {
		sh.console.note("the script ended in %[1]s; type using %[1]s to go on in it", last)
	}
	return cmp.Or(err, sh.switchTo(context.WithoutCancel(ctx), own))
}

func (sh *shell) switchTo(ctx context.Context, field semifield.Semifield) error {
	if sh.session.Semifield() == field {
		return nil
	}
	return sh.run(ctx, inputName, "using "+field.String())
}

func readScript(path string) (string, error) {
	file, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer file.Close()
	return source.Read(file)
}

func (sh *shell) save(ctx context.Context, path string) error {
	info, err := os.Stat(path)
	if err == nil && info.Mode().IsRegular() && info.Size() > 0 && !sh.saved[files.Real(path)] {
		return fault.New("%s exists already", path).Try("write :save! %s to replace it", path)
	}
	return sh.overwrite(ctx, path)
}

func (sh *shell) overwrite(ctx context.Context, path string) error {
	if len(sh.transcript.entries) == 0 {
		return fault.New("there is nothing to save").
			Try(":save writes the inputs that succeeded since the start or the last :reset")
	}
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		return fault.New("%s is not an ordinary file", path).Try("write :save model.trop")
	}
	script, caveats := sh.script(files.Home(path))
	if err := files.Write(ctx, files.Anywhere("."), path, []byte(script)); err != nil {
		return err
	}
	sh.saved[files.Real(path)] = true
	sh.console.note("saved %s to %s", fault.Count(len(sh.transcript.entries), "input"), path)
	for _, caveat := range caveats {
		sh.console.note("warning: %s", caveat)
	}
	return nil
}

func (sh *shell) vars(context.Context, string) error {
	names := sh.session.Names()
	if len(names) == 0 {
		sh.console.note("no variables yet; x = 1 makes one")
		return nil
	}
	_, err := fmt.Fprint(sh.console.out, sh.describeVariables(names))
	return err
}

func (sh *shell) reset(context.Context, string) error {
	err := sh.startSession()
	if err == nil {
		sh.console.note("started afresh")
	}
	return err
}

func (sh *shell) quit(context.Context, string) error {
	sh.leaving = true
	return nil
}
