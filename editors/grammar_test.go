// Package editors_test keeps the files for editors in step with the language.
package editors_test

import (
	"encoding/json"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/tropic-lang/tropic/internal/script/resolve"
	"github.com/tropic-lang/tropic/lang/parser"
)

type grammar struct {
	ScopeName  string
	Repository map[string]struct{ Patterns []struct{ Match string } }
}

func decode[T any](t *testing.T, path string) (decoded T) {
	t.Helper()
	text, err := os.ReadFile(path)
	if err == nil {
		err = json.Unmarshal(text, &decoded)
	}
	if err != nil {
		t.Fatalf("%s: %v", path, err)
	}
	return decoded
}

func TestGrammarListsTheLanguagesWords(t *testing.T) {
	rules := decode[grammar](t, "tropic.tmLanguage.json").Repository
	alternatives := regexp.MustCompile(`\(([\pL\pN|]+)\)`)
	for rule, want := range map[string][]string{"keywords": parser.Keywords(), "constants": resolve.Constants} {
		var listed []string
		for _, pattern := range rules[rule].Patterns {
			for _, group := range alternatives.FindAllStringSubmatch(pattern.Match, -1) {
				listed = append(listed, strings.Split(group[1], "|")...)
			}
		}
		slices.Sort(listed)
		if !slices.Equal(listed, slices.Sorted(slices.Values(want))) {
			t.Errorf("the grammar's %s are %v, but the language's are %v", rule, listed, want)
		}
	}
}

func TestGrammarListsTheSemifieldsAndDomains(t *testing.T) {
	text, err := os.ReadFile("tropic.tmLanguage.json")
	for _, words := range [][]string{resolve.SemifieldNames(), resolve.DomainNames()} {
		if want := "(" + strings.Join(words, "|") + ")"; !strings.Contains(string(text), want) {
			t.Errorf("the grammar lacks %s (%v)", want, err)
		}
	}
}

func TestManifestNamesItsFiles(t *testing.T) {
	offered := decode[struct {
		Contributes struct {
			Languages [1]struct{ Configuration string }
			Grammars  [1]struct{ ScopeName, Path string }
		}
	}](t, "package.json").Contributes
	if got, want := decode[grammar](t, offered.Grammars[0].Path).ScopeName, offered.Grammars[0].ScopeName; got != want {
		t.Errorf("the grammar's scope is %q, but the manifest says %q", got, want)
	}
	settings := decode[struct{ Comments struct{ LineComment string } }](t, offered.Languages[0].Configuration)
	if _, err := parser.Parse("comment", settings.Comments.LineComment+" not code"); err != nil {
		t.Errorf("the editor's comment mark does not start a comment: %v", err)
	}
}
