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
	listing := must(exec.Command("go", "list", "-C", root, "-f", `{{.ImportPath}} {{join .Imports " "}}`, "./...").Output())
	below := map[string][]string{
		"runtime/semifield":      {"internal/base/kernel"},
		"lang/parser":            {"internal/base/source"},
		"runtime/location":       {"runtime/semifield", "internal/solve", "internal/solve/convex", "internal/base/budget"},
		"internal/solve":         {"runtime/semifield", "internal/base/kernel", "internal/solve/simplex", "internal/solve/convex", "internal/base/budget"},
		"internal/solve/simplex": {"internal/solve/convex", "internal/base/budget"},
		"internal/solve/convex":  {"internal/base/budget"},
	}
	owners := map[string]string{"readline": "internal/app/repl", "expr-lang": "internal/data/formula", "participle": "lang/parser", "excelize": "internal/data/tablefile"}
	for line := range strings.Lines(strings.ReplaceAll(string(listing), module, "./")) {
		fields := strings.Fields(line)
		importer := strings.TrimPrefix(fields[0], "./")
		for _, imported := range fields[1:] {
			own, isOurs := strings.CutPrefix(imported, "./")
			if allowed, restricted := below[importer]; restricted && isOurs && !slices.Contains(allowed, own) {
				t.Errorf("%s imports %s", importer, own)
			}
			for library, owner := range owners {
				if strings.Contains(imported, library) && importer != owner {
					t.Errorf("%s imports %s, which belongs to %s", importer, imported, owner)
				}
			}
		}
	}
}
