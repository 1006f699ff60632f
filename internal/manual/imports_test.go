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
		"runtime/semifield": {"internal/kernel"},
		"lang/parser":       {"internal/source"},
		"runtime/location":  {"runtime/semifield", "internal/solve", "internal/convex", "internal/budget"},
		"internal/solve":    {"runtime/semifield", "internal/kernel", "internal/simplex", "internal/convex", "internal/budget"},
		"internal/simplex":  {"internal/convex", "internal/budget"},
		"internal/convex":   {"internal/budget"},
	}
	owners := map[string]string{"readline": "internal/repl", "expr-lang": "internal/formula", "participle": "lang/parser", "excelize": "internal/tablefile"}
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
