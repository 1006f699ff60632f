package manual

import (
	"os/exec"
	"slices"
	"strings"
	"testing"
)

// TestImportsGoOneWay checks what the architecture page says.
func TestImportsGoOneWay(t *testing.T) {
	const module = "github.com/tropic-lang/tropic/"
	const closedForm = "runtime/location/closedform"
	listing := must(exec.Command("go", "list", "-C", root, "-f", `{{.ImportPath}} {{join .Imports " "}}`, "./...").Output())
	// Each of these may import, of the project's packages, only those that begin as listed.
	below := map[string][]string{
		"internal/base/":    {"internal/base/"},
		"lang/parser":       {"internal/base/"},
		"runtime/semifield": {"internal/base/"},
		closedForm:          {"internal/base/", "runtime/semifield"},
		"internal/solve":    {"internal/base/", "runtime/semifield", closedForm, "internal/solve"},
		"runtime/location":  {"internal/base/", "runtime/", "internal/solve"},
		"internal/script/":  {"internal/base/", "runtime/", "internal/solve", "internal/script/", "lang/parser"},
		"internal/interp":   {"internal/base/", "runtime/", "internal/solve", "internal/script/", "lang/parser"},
		"internal/data/":    {"internal/base/", "runtime/", "internal/solve", "internal/script/", "lang/parser", "internal/data/"},
	}
	owners := map[string][]string{
		"readline": {"internal/app/repl"}, "expr-lang": {"internal/data/formula"}, "participle": {"lang/parser"},
		"excelize": {"internal/data/tablefile", "internal/data/export"},
	}
	for line := range strings.Lines(strings.ReplaceAll(string(listing), module, "./")) {
		fields := strings.Fields(line)
		importer := strings.TrimPrefix(fields[0], "./")
		for _, imported := range fields[1:] {
			own, isOurs := strings.CutPrefix(imported, "./")
			isPrefix := func(prefix string) bool { return strings.HasPrefix(own, prefix) }
			for layer, allowed := range below {
				if isOurs && strings.HasPrefix(importer, layer) && !slices.ContainsFunc(allowed, isPrefix) {
					t.Errorf("%s imports %s", importer, own)
				}
			}
			for library, owner := range owners {
				if strings.Contains(imported, library) && !slices.Contains(owner, importer) {
					t.Errorf("%s imports %s, which belongs to %s", importer, imported, owner)
				}
			}
		}
	}
}
