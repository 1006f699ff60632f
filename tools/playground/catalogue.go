package main

import (
	_ "embed"
	"io/fs"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/tropic-lang/tropic/internal/base/source"
	"github.com/tropic-lang/tropic/internal/script/resolve"
	"github.com/tropic-lang/tropic/lang/parser"
	"github.com/tropic-lang/tropic/tools/playground/engine"
)

//go:embed welcome.trop
var welcome string

// catalogue is what the page knows of the language before the interpreter has arrived.
type catalogue struct {
	Keywords   []string          `json:"keywords"`
	Constants  []string          `json:"constants"`
	Semifields []string          `json:"semifields"`
	Domains    []string          `json:"domains"`
	Symbols    map[string]string `json:"symbols"`
	Functions  []function        `json:"functions"`
	Examples   []example         `json:"examples"`
	// Files are those that the examples read. JSON has them in base64.
	Files map[string][]byte `json:"files"`
}

type function struct {
	Name      string `json:"name"`
	Signature string `json:"signature"`
	Help      string `json:"help"`
}

type example struct {
	Name   string `json:"name"`
	Script string `json:"script"`
}

func newCatalogue(examples fs.FS) (*catalogue, error) {
	c := &catalogue{
		Keywords:   parser.Keywords(),
		Constants:  resolve.Constants,
		Semifields: resolve.SemifieldNames(),
		Domains:    resolve.DomainNames(),
		Symbols:    source.Symbols,
		Examples:   []example{{"welcome", welcome}},
		Files:      map[string][]byte{},
	}
	library := engine.Library()
	for _, name := range library.Names() {
		f := library.Lookup(name)
		c.Functions = append(c.Functions, function{name, f.Signature(), f.Help})
	}
	return c, c.addExamples(examples)
}

func (c *catalogue) addExamples(examples fs.FS) error {
	entries, err := fs.ReadDir(examples, ".")
	if err != nil {
		return err
	}
	for _, entry := range entries {
		name := entry.Name()
		if entry.IsDir() {
			continue
		}
		contents, err := fs.ReadFile(examples, name)
		if err != nil {
			return err
		}
		if path.Ext(name) == ".trop" {
			c.Examples = append(c.Examples, example{strings.TrimSuffix(name, ".trop"), string(contents)})
		} else {
			c.Files[name] = contents
		}
	}
	// Whatever else lies in the folder is not for publishing.
	for name := range c.Files {
		if !c.isRead(name) {
			delete(c.Files, name)
		}
	}
	return nil
}

// isRead reports whether an example reads the file, with any of the functions whose names start with read.
func (c *catalogue) isRead(name string) bool {
	call := regexp.MustCompile(`\bread\w*\("` + regexp.QuoteMeta(name) + `"`)
	return slices.ContainsFunc(c.Examples, func(e example) bool { return call.MatchString(e.Script) })
}
