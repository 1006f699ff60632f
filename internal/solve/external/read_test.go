package external

import (
	"encoding/binary"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/tropic-lang/tropic/internal/solve/model"
)

// recorded returns what a real program left in testdata. A file that is missing was empty.
func recorded(name string) output {
	read := func(extension string) string {
		text, _ := os.ReadFile(filepath.Join("testdata", name+extension))
		return string(text)
	}
	return output{log: read(".log"), solution: read(".txt"), values: read(".bin")}
}

var recordings = []struct {
	name   string
	dim    int
	gap    float64
	status model.Status
	bound  float64
}{
	{"optimal", 3, 0, model.Feasible, 123456792 + 1.0/3},
	{"infeasible", 1, 0, model.Infeasible, math.Inf(-1)},
	{"unbounded", 1, 0, model.Unbounded, math.Inf(-1)},
	{"gap", 34, 0.3, model.Feasible, 500},
	{"stopped", 34, 0, model.Feasible, 500},
	{"nopoint", 34, 0, model.Unknown, 15},
}

func TestFilesThatTheProgramsWrote(t *testing.T) {
	for name, d := range dialects {
		for _, want := range recordings {
			found, err := d.read(recorded(name+"-"+want.name), want.dim)
			if err != nil {
				t.Fatalf("%s, %s: %v", name, want.name, err)
			}
			claim := found.claim(want.gap)
			isNear := claim.Bound == want.bound || math.Abs(claim.Bound-want.bound) < 0.1
			if claim.Status != want.status || !isNear || (len(claim.Point) == want.dim) != want.status.HasValue() {
				t.Errorf("%s, %s: got %+v", name, want.name, claim)
			}
		}
	}
}

func TestLargeWholeNumbersKeepEveryDigit(t *testing.T) {
	if binary.NativeEndian.Uint16([]byte{1, 0}) != 1 {
		t.Skip("CBC's file is from a little-endian machine")
	}
	for name, d := range dialects {
		found, err := d.read(recorded(name+"-optimal"), 3)
		if err != nil || found.point[0] != 123456790 || found.point[1] != 1 || math.Abs(found.point[2]-1.0/3) > 1e-12 {
			t.Errorf("%s: got %+v, %v", name, found, err)
		}
	}
}

func TestWithoutALogTheGapIsTakenInFull(t *testing.T) {
	for name, d := range dialects {
		out := recorded(name + "-gap")
		out.log = ""
		found, err := d.read(out, 34)
		if err != nil || found.claim(0.3).Bound > 0.7*found.value {
			t.Errorf("%s: got %+v, %v", name, found, err)
		}
	}
}

func TestAPartOfHiGHSsPointIsNoPoint(t *testing.T) {
	out := recorded("highs-optimal")
	whole := out.solution
	for length := range strings.Index(whole, "# Rows") {
		out.solution = whole[:length]
		if found, err := readHiGHS(out, 3); err == nil {
			t.Fatalf("%q was read as %+v", out.solution, found)
		}
	}
}

func TestAStrangeStatusIsAnError(t *testing.T) {
	for name, d := range dialects {
		out := recorded(name + "-optimal")
		out.solution = strings.Replace(out.solution, "Optimal", "Solve error", 1)
		if _, err := d.read(out, 3); err == nil || !strings.Contains(err.Error(), "Solve error") {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func fuzzReader(f *testing.F, name string) {
	f.Helper()
	for _, r := range recordings {
		out := recorded(name + "-" + r.name)
		f.Add(out.log, out.solution, out.values, uint8(r.dim))
	}
	f.Fuzz(func(t *testing.T, log, solution, values string, dim uint8) {
		found, err := dialects[name].read(output{log, solution, values}, int(dim))
		if err != nil {
			return
		}
		claim := found.claim(0.1)
		isNotFinite := func(x float64) bool { return math.IsNaN(x - x) }
		if claim.Status == model.Optimal || !(claim.Bound < math.Inf(1)) ||
			slices.ContainsFunc(claim.Point, isNotFinite) || (claim.Status.HasValue() && len(claim.Point) != int(dim)) {
			t.Errorf("got %+v", claim)
		}
	})
}

func FuzzHiGHS(f *testing.F) { fuzzReader(f, "highs") }
func FuzzCBC(f *testing.F)   { fuzzReader(f, "cbc") }
