package cli

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tropic-lang/tropic/internal/app/lsp"
	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/base/files"
	"github.com/tropic-lang/tropic/internal/base/source"
	"github.com/tropic-lang/tropic/lang/eval"
	"github.com/tropic-lang/tropic/lang/parser"
)

func (c *command) format(args []string) (failure error) {
	switch {
	case len(args) == 0 || c.code != nil:
		return misuse(fault.New("fmt needs one or more files or folders").
			Try("write tropic fmt FILE..., or - for standard input"))
	case c.write && slices.Contains(args, "-"):
		return misuse(fault.New("-w cannot rewrite standard input").
			Try("name a file, or leave -w out to print the result"))
	}
	paths, err := scriptsIn(args)
	if err != nil {
		return err
	}
	for _, path := range paths {
		s, err := c.load(path)
		if err != nil {
			return err
		}
		if err := c.formatScript(s); err != nil {
			c.report(err)
			failure = errReported
		}
	}
	return failure
}

// scriptsIn replaces each folder by the scripts under it, leaving out hidden files and folders.
func scriptsIn(args []string) (paths []string, err error) {
	for _, arg := range args {
		if info, err := os.Stat(arg); arg == "-" || err != nil || !info.IsDir() {
			paths = append(paths, arg)
			continue
		}
		err := fs.WalkDir(os.DirFS(arg), ".", func(name string, entry fs.DirEntry, err error) error {
			path := files.Join(arg, filepath.FromSlash(name))
			if err != nil {
				return misuse(fault.New("cannot read %s: %v", path, files.Reason(err)).
					Try("name the scripts one by one"))
			}
			switch hidden := name != "." && strings.HasPrefix(entry.Name(), "."); {
			case hidden && entry.IsDir():
				return fs.SkipDir
			case !hidden && entry.Type().IsRegular() && filepath.Ext(name) == ".trop":
				paths = append(paths, path)
			}
			return nil
		})
		if err != nil {
			return nil, err
		}
	}
	return paths, nil
}

func (c *command) formatScript(s script) error {
	formatted, err := parser.Format(s.name, s.text)
	if e, ok := errors.AsType[*parser.Error](err); ok {
		// The compiler's account of a syntax error shows the line too.
		if _, err := parser.Parse(s.name, s.text); err != nil {
			_, err = eval.Compile(s.name, s.text)
			return err
		}
		return fault.New("%v", e).Try("%s", e.Hint)
	}
	switch {
	case !c.write && !c.list:
		_, err = io.WriteString(c.stdout, formatted)
		return err
	case formatted == s.text:
		return nil
	case c.list:
		if _, err := fmt.Fprintln(c.stdout, source.VisibleLine(s.name)); err != nil || !c.write {
			return err
		}
	}
	if err := files.Anywhere(".").WriteFile(s.name, []byte(formatted)); err != nil {
		return fault.New("cannot write %s: %v", s.name, files.Reason(err)).Try("leave -w out to print the result")
	}
	return nil
}

func (c *command) serve(args []string) error {
	if len(args) > 0 || c.code != nil {
		return misuse(fault.New("lsp takes no arguments").Try("an editor starts it, and sends it the scripts"))
	}
	return lsp.Serve(c.stdin, c.stdout, c.stderr, Library(), version())
}
