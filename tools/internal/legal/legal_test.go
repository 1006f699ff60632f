package legal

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
		texts, err := module{"m", tree, []string{"font/bold"}}.legalTexts()
		var names []string
		for _, m := range texts {
			names = append(names, strings.TrimPrefix(m.Name, "m/"))
		}
		if (err != nil) != (want == "") || err == nil && strings.Join(names, " ") != want {
			t.Errorf("%s: got %v, %v", files, names, err)
		}
	}
}

func TestTheProgramsLicencesAreFound(t *testing.T) {
	texts, err := Linked("github.com/tropic-lang/tropic/cmd/tropic", nil)
	if err != nil {
		t.Fatal(err)
	}
	for folder, words := range map[string]string{
		"go":                                  "Redistribution and use",
		"github.com/agnivade/levenshtein":     "Permission is hereby granted",
		"github.com/golang/freetype/licenses": "The FreeType Project LICENSE",
		"codeberg.org/go-fonts/liberation":    "SIL OPEN FONT LICENSE",
	} {
		hasWords := func(m Text) bool { return path.Dir(m.Name) == folder && bytes.Contains(m.Data, []byte(words)) }
		if !slices.ContainsFunc(texts, hasWords) {
			t.Errorf("nothing in %s says %q", folder, words)
		}
	}
}
