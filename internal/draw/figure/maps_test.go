package figure

import (
	"math"
	"strings"
	"testing"
)

func TestDegreeTicks(t *testing.T) {
	for _, test := range []struct {
		axis Axis
		want string
	}{
		{Axis{Min: -30, Max: 30, Degrees: &Degrees{Origin: 52, PerUnit: 0.01, IsLatitude: true}},
			"51.8°N 52.0°N 52.2°N"},
		{Axis{Min: -150, Max: 150, Degrees: &Degrees{Origin: 180, PerUnit: 0.01}}, "179°E 180° 179°W"},
		{Axis{Min: -130, Max: 100, Degrees: &Degrees{PerUnit: 1, IsLatitude: true}}, "60°S 0° 60°N"},
	} {
		var texts []string
		for _, tick := range test.axis.ticks(5) {
			texts = append(texts, tick.text)
		}
		if got := strings.Join(texts, " "); got != test.want {
			t.Errorf("got %s, want %s", got, test.want)
		}
	}
	axis := Axis{Min: -30, Max: 30, Degrees: &Degrees{Origin: 52, PerUnit: 0.01}}
	if at := axis.ticks(5)[2].at; math.Abs(at-20) > 1e-9 {
		t.Errorf("52.2° is at %v, not 20", at)
	}
}

func TestScaleBarIsTrue(t *testing.T) {
	for width, want := range map[float64]struct {
		text string
		km   float64
	}{100: {"20 km", 20}, 1: {"200 m", 0.2}, 4000: {"500 km", 500}} {
		text, share := (&Figure{WidthKm: width}).scaleBar()
		if text != want.text || math.Abs(share*width-want.km) > 1e-9 {
			t.Errorf("across %v km, the bar says %s and spans %v", width, text, share*width)
		}
	}
}

func TestStarLeavesShortOptimaVisible(t *testing.T) {
	face, err := typeface()
	if err != nil {
		t.Fatal(err)
	}
	for half, want := range map[float64]bool{0.001: true, 0.3: false} {
		f := &Figure{
			Axes:   [2]Axis{{Min: -1, Max: 1}, {Min: -1, Max: 1}},
			Layers: []Layer{{Role: OptimalSet, Shapes: [][]Point{{{-half, 0}, {half, 0}}}}},
		}
		if p := newPage(f, &pen{ctx: t.Context(), face: face}); p.wouldHideOptima(p.place(Point{})) != want {
			t.Errorf("a segment of length %v: hollow is %v", 2*half, !want)
		}
	}
}
