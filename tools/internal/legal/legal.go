// Package legal gathers the licences that must go with a program.
package legal

import (
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/tropic-lang/tropic/tools/internal/command"
)

// Text is a licence or a notice. Its name is a path that starts with its module's.
type Text struct {
	Name string
	Data []byte
}

// Linked returns the legal texts of all that is linked into a program with this further environment,
// Go's own library included.
func Linked(program string, env []string) ([]Text, error) {
	goroot, err := command.Output("", nil, "go", "env", "GOROOT")
	if err != nil {
		return nil, err
	}
	const format = "{{if .Module}}{{if not .Module.Main}}" +
		"{{.Module.Path}}\t{{.Module.Dir}}\t{{.ImportPath}}{{end}}{{end}}"
	lines, err := command.Output("", env, "go", "list", "-deps", "-f", format, program)
	if err != nil {
		return nil, err
	}
	modules := map[string]module{"go": {name: "go", files: os.DirFS(goroot)}}
	for _, line := range strings.Split(lines, "\n") {
		if fields := strings.Split(line, "\t"); len(fields) == 3 {
			name, dir, imported := fields[0], fields[1], fields[2]
			m := module{name, os.DirFS(dir), modules[name].packages}
			m.packages = append(m.packages, path.Clean("."+strings.TrimPrefix(imported, name)))
			modules[name] = m
		}
	}
	var all []Text
	for _, name := range slices.Sorted(maps.Keys(modules)) {
		texts, err := modules[name].legalTexts()
		if err != nil {
			return nil, err
		}
		all = append(all, texts...)
	}
	return all, nil
}

// In returns the legal texts at the top of a library's files. It fails if there is no licence.
func In(library string, files fs.FS) ([]Text, error) {
	return module{name: library, files: files}.legalTexts()
}

// module is a library, with the folders of its packages that are linked.
type module struct {
	name     string
	files    fs.FS
	packages []string
}

var (
	licenceName = regexp.MustCompile(`(?i)(^|[/_.-])((un)?licen[cs]es?|copying|ofl)($|[/_.-])`)
	noticeName  = regexp.MustCompile(`(?i)(^|/)(notices?|patents|copyright|authors)($|[_.-])`)
)

// legalTexts returns a module's licences, and the notices that go with them. It fails if there is no licence.
func (m module) legalTexts() (texts []Text, err error) {
	licensed := false
	err = fs.WalkDir(m.files, ".", func(name string, entry fs.DirEntry, err error) error {
		isLicence := licenceName.MatchString(name)
		switch {
		case err != nil:
			return err
		case entry.IsDir() && !isLicence && !m.links(name):
			return fs.SkipDir
		case entry.IsDir() || path.Ext(name) == ".go" || !isLicence && !noticeName.MatchString(name):
			return nil
		}
		data, err := fs.ReadFile(m.files, name)
		licensed = licensed || isLicence && len(data) > 0
		texts = append(texts, Text{path.Join(m.name, name), data})
		return err
	})
	if err == nil && !licensed {
		err = fmt.Errorf("found no licence text in the module %s, so it cannot be released", m.name)
	}
	return texts, err
}

// links reports whether a folder is the module's top, or holds a linked package at any depth.
func (m module) links(folder string) bool {
	return folder == "." || slices.ContainsFunc(m.packages, func(p string) bool {
		return strings.HasPrefix(p+"/", folder+"/")
	})
}
