package roads

import (
	"errors"
	"io/fs"
	"math"
	"os"
	"slices"
	"testing"
	"testing/fstest"

	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/data/geo"
	"github.com/tropic-lang/tropic/internal/script/value"
)

var wendby = must(os.ReadFile("../../../examples/wendby.osm"))

func TestAPipeGivesTheSameSegments(t *testing.T) {
	var read [2][][2][2]float64
	for k, mode := range []fs.FileMode{0, fs.ModeNamedPipe} {
		n := must(Read(newRun(t), fstest.MapFS{"a": {Data: wendby, Mode: mode}}, "a", Options{}))
		for from, to := range n.Segments() {
			read[k] = append(read[k], [2][2]float64{from, to})
		}
	}
	if len(read[0]) != 22 || read[0][0] != [2][2]float64{{52, 5}, {52, 5.012}} || !slices.Equal(read[0], read[1]) {
		t.Errorf("a file gives %v, and a pipe %v", read[0], read[1])
	}
}

func FuzzRoads(f *testing.F) {
	f.Add(wendby, uint8(Drive))
	f.Add([]byte(`{"type":"Feature","properties":{"oneway":"B","maxspeed":"30 mph"},`+
		`"geometry":{"type":"LineString","coordinates":[[0,0],[180,0],[0,90],[5,90]]}}`), uint8(Bike))
	f.Fuzz(func(t *testing.T, file []byte, mode uint8) {
		var times value.Value
		n, err := Read(newRun(t), fstest.MapFS{"a": {Data: file}}, "a", Options{Mode: Mode(mode % 3)})
		if err == nil {
			places := geo.Places{Lat: []float64{52.005, 0, 90}, Lon: []float64{5.01, 90, 0}}
			times, err = n.Travel(newRun(t), places, places, Minutes)
		}
		if mistake, ok := errors.AsType[*fault.Error](err); ok && mistake.Hint != "" {
			return
		} else if err != nil {
			t.Fatalf("an error without a hint: %v", err)
		}
		for _, x := range value.MustDense(times).Entries() {
			if !(x >= 0) || math.IsInf(x, 1) {
				t.Fatalf("a journey takes %v", x)
			}
		}
	})
}
