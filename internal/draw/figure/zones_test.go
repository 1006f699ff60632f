package figure

import (
	"bytes"
	"image/color"
	"image/png"
	"math"
	"slices"
	"strings"
	"testing"
)

func disc(centre Point, radius float64) (ring []Point) {
	for i := range 63 {
		ring = append(ring, polar(centre, radius, float64(i)/10))
	}
	return ring
}

// lakeside has land that leaves the view, a lake with an island that runs the same way round, and
// two discs that overlap.
func lakeside() *Figure {
	return &Figure{Equal: true, Axes: [2]Axis{{Name: "x", Max: 10}, {Name: "y", Max: 8}}, Layers: []Layer{
		{Role: Allowed, Name: "land", Shapes: [][]Point{
			{{-50, -9}, {9, -9}, {9, 7}, {7, 7}, {12, 20}, {4, 20}, {5, 6}, {-50, 9}}, disc(Point{30, 0}, 1),
		}},
		{Role: Forbidden, Name: "lake", Shapes: [][]Point{disc(Point{2.5, 3}, 2), reversed(disc(Point{2.5, 3}, 0.8))}},
		{Role: Forbidden, Name: "homes", Variant: 1, Overlaps: true, Shapes: [][]Point{
			disc(Point{7, 1}, 1.5), disc(Point{7, 3}, 1.5),
		}},
		{Role: Optimum, Name: "optimum", Marks: []Mark{{At: Point{5.5, 5}}}},
	}}
}

func TestZonesAreFilledByTheirRule(t *testing.T) {
	f := lakeside()
	data, _ := encode(t, f, PNG)
	img, err := png.Decode(bytes.NewReader(data))
	if err != nil {
		t.Fatal(err)
	}
	face, _ := typeface()
	p := newPage(f, &pen{ctx: t.Context(), face: face})
	r := &raster{Figure: f}
	for line := range strings.Lines(f.Text()) {
		if at := strings.IndexAny(line, "│┤"); at >= 0 {
			cells := cellsOf(strings.TrimSpace(line[at:]))
			r.cells = append(r.cells, cells[1:len(cells)-1])
		}
	}
	blank := zoneLook{fill: color.RGBA{0xff, 0xff, 0xff, 0xff}, char: " "}
	for at, want := range map[Point]zoneLook{
		{0.3, 0.3}: allowedLook, {6, 7.6}: allowedLook, {2.5, 3}: allowedLook, {2, 7.5}: blank, {9.7, 4}: blank,
		{2.5, 4.4}: forbiddenLooks[0], {7, 2}: forbiddenLooks[1], {7, 2.5}: forbiddenLooks[1],
		{7, 0.2}: forbiddenLooks[1], {7, -0.1}: {fill: blank.fill},
	} {
		const dots = 300.0 / 72
		placed := p.place(at)
		got := color.RGBAModel.Convert(img.At(int(dots*placed[0]), int(dots*(p.height-placed[1]))))
		if got != want.fill {
			t.Errorf("the colour at %v is %v, want %v", at, got, want.fill)
		}
		if column, row := r.cell(r.place(at)); want.char != "" && r.cells[row][column] != want.char {
			t.Errorf("the cell at %v has %q, want %q", at, r.cells[row][column], want.char)
		}
	}
	if text := f.Text(); !strings.Contains(text, ", land   ~ lake   % homes") {
		t.Errorf("the legend lacks the zones:\n%s", text)
	}
}

func reversed(ring []Point) []Point {
	slices.Reverse(ring)
	return ring
}

func TestAZoneWithManyCornersIsFilledWithoutSeams(t *testing.T) {
	ring := make([]Point, 3000)
	for i := range ring {
		ring[i] = polar(Point{5, 4}, 3.5, 2*math.Pi*float64(i)/float64(len(ring)))
	}
	f := scatter(1, 0, town)
	f.Layers = []Layer{{Role: Forbidden, Shapes: [][]Point{ring}}}
	data, _ := encode(t, f, PNG)
	picture, err := png.Decode(bytes.NewReader(data))
	if err != nil {
		t.Fatal(err)
	}
	size := picture.Bounds().Size()
	for x := size.X/2 - 100; x < size.X/2+100; x++ {
		if got := color.RGBAModel.Convert(picture.At(x, size.Y/2)); got != forbiddenLooks[0].fill {
			t.Fatalf("the pixel in column %d is %v", x, got)
		}
	}
}
