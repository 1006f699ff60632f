package main

import (
	"bytes"
	"path"
	"slices"
	"strings"
	"testing"
	"testing/fstest"
)

func TestLegalTexts(t *testing.T) {
	for files, want := range map[string]string{
		"License.txt README.md license.go":               "License.txt",
		"COPYING NOTICE licenses/a.txt testdata/COPYING": "COPYING NOTICE licenses/a.txt",
		"MIT-LICENCE font/OFL.txt unused/LICENSE":        "MIT-LICENCE font/OFL.txt",
		"AUTHORS PATENTS license.go testdata/LICENSE":    "",
	} {
		tree := fstest.MapFS{}
		for name := range strings.FieldsSeq(files) {
			tree[name] = &fstest.MapFile{Data: []byte("text")}
		}
		members, err := module{"m", tree, []string{"font/bold"}}.legalTexts()
		var names []string
		for _, m := range members {
			names = append(names, strings.TrimPrefix(m.name, "licenses/m/"))
		}
		if (err != nil) != (want == "") || err == nil && strings.Join(names, " ") != want {
			t.Errorf("%s: got %v, %v", files, names, err)
		}
	}
}

func TestTheProgramsLicencesAreFound(t *testing.T) {
	members, err := licences(nil)
	if err != nil {
		t.Fatal(err)
	}
	for folder, words := range map[string]string{
		"licenses/go": "Redistribution and use",
		"licenses/github.com/agnivade/levenshtein":     "Permission is hereby granted",
		"licenses/github.com/golang/freetype/licenses": "The FreeType Project LICENSE",
		"licenses/codeberg.org/go-fonts/liberation":    "SIL OPEN FONT LICENSE",
	} {
		if !slices.ContainsFunc(members, func(m member) bool { return path.Dir(m.name) == folder && bytes.Contains(m.data, []byte(words)) }) {
			t.Errorf("nothing in %s says %q", folder, words)
		}
	}
}
