package main

import (
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path"
	"regexp"
	"slices"
	"strings"
)

// licences returns the legal texts of all that is linked into the program in this environment, Go's own library included.
func licences(env []string) ([]member, error) {
	goroot, err := output(nil, "go", "env", "GOROOT")
	if err != nil {
		return nil, err
	}
	const format = "{{if .Module}}{{if not .Module.Main}}{{.Module.Path}}\t{{.Module.Dir}}\t{{.ImportPath}}{{end}}{{end}}"
	lines, err := output(env, "go", "list", "-deps", "-f", format, "github.com/tropic-lang/tropic/cmd/tropic")
	if err != nil {
		return nil, err
	}
	modules := map[string]module{"go": {name: "go", files: os.DirFS(goroot[0])}}
	for _, line := range lines {
		if fields := strings.Split(line, "\t"); len(fields) == 3 {
			name, dir, imported := fields[0], fields[1], fields[2]
			m := module{name, os.DirFS(dir), modules[name].packages}
			m.packages = append(m.packages, path.Clean("."+strings.TrimPrefix(imported, name)))
			modules[name] = m
		}
	}
	var members []member
	for _, name := range slices.Sorted(maps.Keys(modules)) {
		texts, err := modules[name].legalTexts()
		if err != nil {
			return nil, err
		}
		members = append(members, texts...)
	}
	return members, nil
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
func (m module) legalTexts() (members []member, err error) {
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
		members = append(members, member{path.Join("licenses", m.name, name), 0o644, data})
		return err
	})
	if err == nil && !licensed {
		err = fmt.Errorf("found no licence text in the module %s, so it cannot be released", m.name)
	}
	return members, err
}

// links reports whether a folder is the module's top, or holds a linked package at any depth.
func (m module) links(folder string) bool {
	return folder == "." || slices.ContainsFunc(m.packages, func(p string) bool { return strings.HasPrefix(p+"/", folder+"/") })
}
