package repl

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/base/source"
	"github.com/tropic-lang/tropic/internal/interp"
	"github.com/tropic-lang/tropic/internal/script/builtin"
	"github.com/tropic-lang/tropic/internal/script/hostvalue"
	"github.com/tropic-lang/tropic/internal/script/value"
	"github.com/tropic-lang/tropic/lang/eval"
)

const firstSteps = `Type an expression to see its value, which is then ans. For example:

  A = [0 2; -3 0]
  A (*) A (+) A
  minimize max(chebyshev(x, [0 0; 4 2])) over x[2] end
`

const keysHelp = `  Tab           complete a name, field, command, path or \symbol
  Up, Down      recall an input; ↵ marks its line breaks
  Ctrl-R        search the history; again for an older match
  Ctrl-C        drop the input being typed, or stop the one running
  Ctrl-D        leave, on an empty line
  Ctrl-A, E     go to the start or end of the line
  Alt-B, F      go back or forward a word
  Ctrl-U, K, W  delete to the start, to the end, or a word
  Ctrl-L        clear the screen
  Ctrl-Z        suspend
`

func helpTopics() []string { return append(builtin.Topics(), "keys", "symbols") }

func (sh *shell) help(_ context.Context, name string) error {
	text, err := sh.helpOn(strings.TrimSuffix(unquote(name), "()"))
	if err == nil {
		_, err = fmt.Fprint(sh.console.out, text)
	}
	return err
}

func (sh *shell) helpOn(name string) (string, error) {
	if symbol, ok := source.Symbols[name]; ok {
		name = symbol
	}
	text, err := sh.config.Library.Help(name)
	if slices.Contains(sh.session.Names(), name) {
		return sh.describeVariables([]string{name}) + text, nil
	}
	switch {
	case name == "":
		return sh.config.Library.Overview() + "\n" + describeCommands(commands()...) +
			"\n:help keys and :help symbols say how to edit, and how to type ⊕, ⊗ and ε.\n\n" + firstSteps, nil
	case name == "keys":
		return keysHelp, nil
	case name == "symbols":
		return "Type one of these and press Tab:\n\n" + columns(completeSymbol(`\`).labels(), screenWidth()), nil
	case name == interp.LastShown:
		return "ans is the last value shown.\n", nil
	case err == nil:
		return text, nil
	}
	for _, c := range commands() {
		if c.name == ":"+strings.TrimPrefix(name, ":") {
			return describeCommands(c), nil
		}
	}
	if !strings.ContainsFunc(name, source.IsNamePart) {
		return sh.config.Library.Help("operators")
	}
	return "", fault.New("there is no help on %s", name).Try(":help lists what there is").
		Suggest(name, slices.Concat(sh.config.Library.Names(), helpTopics(), sh.session.Names()))
}

func describeCommands(list ...command) string {
	var text strings.Builder
	for _, c := range list {
		fmt.Fprintf(&text, "  %-14s%s\n", c.name+" "+c.argument, c.summary)
	}
	return text.String()
}

// describeVariables gives each variable one line, no wider than the screen.
func (sh *shell) describeVariables(names []string) string {
	var table, text strings.Builder
	w := tabwriter.NewWriter(&table, 0, 0, 2, ' ', 0)
	for _, name := range names {
		if v, err := sh.session.Value(name); err == nil {
			fmt.Fprintf(w, "%s\t%s\t%s\n", name, kind(v), glimpse(v))
		}
	}
	_ = w.Flush() // a strings.Builder does not fail
	width := screenWidth() - 1
	for line := range strings.Lines(table.String()) {
		text.WriteString(truncate(strings.TrimSuffix(line, "\n"), width) + "\n")
	}
	return text.String()
}

// kind returns a value's type, with the size of a vector or a matrix.
func kind(v eval.Value) string {
	switch a, isArray := value.ShapeOf(hostvalue.Carried(v)); {
	case isArray && a.Rank == value.Vector:
		return fmt.Sprintf("vector of %d", a.Rows)
	case a.Rank == value.Matrix && a.Rows > 0:
		return fmt.Sprintf("%d×%d matrix", a.Rows, a.Cols)
	}
	return v.Type()
}

// glimpse returns a value on one line.
func glimpse(v eval.Value) string {
	text := v.String()
	if !strings.Contains(text, "\n") {
		return text
	}
	separator := "; "
	if _, isList := hostvalue.Carried(v).Obj.(*value.List); isList {
		separator = " "
	}
	return strings.Replace(strings.Join(strings.Fields(strings.ReplaceAll(text, "\n", separator)), " "), "[ ", "[", 1)
}
