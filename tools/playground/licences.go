package main

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tropic-lang/tropic/tools/internal/command"
	"github.com/tropic-lang/tropic/tools/internal/legal"
)

// addLicences gathers the legal texts of tropic, of what the interpreter links, and of what the page bundles.
func (b builder) addLicences() error {
	linked, err := legal.Linked(interpreter, forBrowser)
	if err != nil {
		return err
	}
	own, err := os.ReadFile(filepath.Join(b.root, "LICENSE"))
	if err != nil {
		return err
	}
	bundled, err := b.bundledLicences()
	if err != nil {
		return err
	}
	var page []byte
	for _, text := range slices.Concat([]legal.Text{{Name: "tropic/LICENSE", Data: own}}, linked, bundled) {
		page = fmt.Appendf(page, "==== %s ====\n\n%s\n\n", text.Name, text.Data)
	}
	b.site["licences.txt"] = page
	return nil
}

func (b builder) bundledLicences() (all []legal.Text, err error) {
	listing, err := command.Output(b.web(), nil, "npm", "ls", "--omit=dev", "--all", "--parseable")
	if err != nil {
		return nil, err
	}
	for _, folder := range strings.Split(listing, "\n") {
		_, library, ok := strings.Cut(filepath.ToSlash(folder), "/web/node_modules/")
		if !ok {
			continue // the page itself
		}
		texts, err := legal.In(library, os.DirFS(folder))
		if err != nil {
			return nil, err
		}
		all = append(all, texts...)
	}
	return all, nil
}
