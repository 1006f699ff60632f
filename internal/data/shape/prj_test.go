package shape

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geo"
)

type systemCase struct {
	own, degrees        orb.Point
	outcome, definition string
}

func systemCases(t testing.TB) (cases []systemCase) {
	t.Helper()
	text, err := os.ReadFile("testdata/systems.txt")
	if err != nil {
		t.Fatal(err)
	}
	for _, line := range strings.Split(strings.TrimSpace(string(text)), "\n")[1:] {
		c := systemCase{definition: strings.SplitN(line, " ", 6)[5]}
		if _, err := fmt.Sscan(line, &c.own[0], &c.own[1], &c.degrees[0], &c.degrees[1], &c.outcome); err != nil {
			t.Fatal(err)
		}
		cases = append(cases, c)
	}
	return cases
}

func TestDefinitionsAgainstPROJ(t *testing.T) {
	metres := map[string]float64{"exact": 0.1, "unshifted": 0.1, "shifted": 5}
	for _, c := range systemCases(t) {
		system, ok := ParseSystem(c.definition)
		if !ok || system.Unknown != (c.outcome == "unknown") || system.Unknown != (system.Method != "") ||
			(system.UnshiftedDatum != "") != (c.outcome == "unshifted") {
			t.Errorf("%.60s: got %+v, want %s", c.definition, system, c.outcome)
		}
		off := geo.DistanceHaversine(system.Degrees(c.own), c.degrees)
		if !system.Unknown && !(off < metres[c.outcome]) {
			t.Errorf("%s is %g m off", system.Name, off)
		}
		if _, ok := ParseSystem(c.definition[:len(c.definition)-1]); ok {
			t.Errorf("%s is read without its last bracket", system.Name)
		}
	}
}

func FuzzSystem(f *testing.F) {
	for _, c := range systemCases(f) {
		f.Add(c.definition)
	}
	f.Fuzz(func(t *testing.T, text string) {
		system, _ := ParseSystem(text)
		if p := (orb.Point{5e5, 4e6}); system.Degrees(p) != p && system.Unknown {
			t.Errorf("%q is not known, but moves a position", text)
		}
	})
}
