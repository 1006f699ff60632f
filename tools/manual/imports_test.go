package manual

import (
	"os/exec"
	"slices"
	"strings"
	"testing"
)

// layers lists the rows of the architecture page's table, from the bottom.
var layers = [][]string{
	{"internal/base"},
	{"runtime/semifield"},
	{"runtime/location/closedform"},
	{"internal/solve"},
	{"runtime/location"},
	{"lang/parser"},
	{"internal/script"},
	{"internal/interp"},
	{"internal/data"},
	{"internal/draw"},
	{"lang/eval", "lang/data", "lang/plot"},
	{"cmd/tropic", "internal/app"},
	{"tools", "examples", "editors"},
}

func layerOf(t *testing.T, path string) int {
	holds := func(folder string) bool { return strings.HasPrefix(path+"/", folder+"/") }
	layer := slices.IndexFunc(layers, func(folders []string) bool { return slices.ContainsFunc(folders, holds) })
	if layer < 0 {
		t.Errorf("%s is in no layer", path)
	}
	return layer
}

// TestImportsGoOneWay checks what the architecture page says.
func TestImportsGoOneWay(t *testing.T) {
	const module = "github.com/tropic-lang/tropic/"
	list := exec.Command("go", "list", "-C", root, "-f", `{{.ImportPath}} {{join .Imports " "}}`, "./...")
	owners := map[string][]string{
		"readline":   {"internal/app/repl"},
		"expr-lang":  {"internal/data/formula"},
		"participle": {"lang/parser"},
		"excelize":   {"internal/data/tablefile", "internal/data/export"},
	}
	for line := range strings.Lines(string(must(list.Output()))) {
		fields := strings.Fields(line)
		importer := strings.TrimPrefix(fields[0], module)
		for _, imported := range fields[1:] {
			if own, isOurs := strings.CutPrefix(imported, module); isOurs && layerOf(t, own) > layerOf(t, importer) {
				t.Errorf("%s imports %s", importer, own)
			}
			for library, owner := range owners {
				if strings.Contains(imported, library) && !slices.Contains(owner, importer) {
					t.Errorf("%s imports %s, which belongs to %s", importer, imported, owner)
				}
			}
		}
	}
}
