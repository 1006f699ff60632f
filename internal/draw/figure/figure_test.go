package figure

import (
	"bytes"
	"context"
	"encoding/xml"
	"errors"
	"fmt"
	"image/png"
	"io"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"
	"unicode"
)

// scatter returns a figure of n labelled points, with a square optimal set around its centre.
func scatter(seed uint64, n int, name func(int) string) *Figure {
	random := rand.New(rand.NewPCG(seed, 1))
	f := &Figure{Equal: true, Axes: [2]Axis{{Name: "x", Max: 10}, {Name: "y", Max: 8}}}
	points := Layer{Role: Demand, Name: "point"}
	for i := range n {
		mark := Mark{Point{1 + 8*random.Float64(), 1 + 6*random.Float64()}, random.Float64()}
		points.Marks, f.Labels = append(points.Marks, mark), append(f.Labels, Label{mark, name(i), i < 3})
	}
	optima := Layer{Role: OptimalSet, Name: "all optima", Shapes: [][]Point{{{4, 3}, {6, 3}, {6, 5}, {4, 5}}}}
	f.Layers = []Layer{points, optima}
	return f
}

func town(i int) string { return fmt.Sprint("Town ", i) }

func encode(t *testing.T, f *Figure, format Format) ([]byte, string) {
	t.Helper()
	data, missing, err := f.Encode(t.Context(), format)
	if err != nil {
		t.Fatal(err)
	}
	return data, missing
}

func TestEqualAxesKeepASquareSquare(t *testing.T) {
	data, _ := encode(t, scatter(1, 0, town), PNG)
	img, err := png.Decode(bytes.NewReader(data))
	if err != nil {
		t.Fatal(err)
	}
	rows, columns := map[int]int{}, map[int]int{}
	for y := range img.Bounds().Dy() {
		for x := range img.Bounds().Dx() {
			if img.At(x, y) == apricot {
				rows[y]++
				columns[x]++
			}
		}
	}
	// The legend's swatch has the same colour, but is far smaller.
	long := func(counts map[int]int) (n int) {
		for _, count := range counts {
			if count > 150 {
				n++
			}
		}
		return n
	}
	if height, width := long(rows), long(columns); height == 0 || max(height-width, width-height) > 1 {
		t.Errorf("the square is %d by %d pixels", width, height)
	}
}

func TestLabelsNeverOverlap(t *testing.T) {
	face, err := typeface()
	if err != nil {
		t.Fatal(err)
	}
	for seed := range uint64(20) {
		p := newPage(scatter(seed, 80, town), &pen{ctx: t.Context(), face: face})
		labels := p.placeLabels()
		if len(labels) < 15 {
			t.Errorf("seed %d: only %d labels", seed, len(labels))
		}
		for i, a := range labels {
			collides := func(b placed) bool { return a.overlaps(b.box) }
			if !p.plotArea.holds(a.box) || slices.ContainsFunc(labels[:i], collides) {
				t.Errorf("seed %d: %s is outside the plot area or on another label", seed, a.text)
			}
		}
	}
}

var awkward = []string{
	`</text><script>"&`, "Łódź Αθήνα", "東京", "a\x1b[2J\x00\u009b\u202e\uffff\xff\nb", "e\u0301",
	`<text style="font-family:Liberation Sans`,
}

func TestTextStaysTextInSVG(t *testing.T) {
	for _, title := range awkward {
		f := scatter(1, 3, func(int) string { return title })
		f.Title = title
		data, _ := encode(t, f, SVG)
		found := false
		for decoder := xml.NewDecoder(bytes.NewReader(data)); ; {
			token, err := decoder.Token()
			if errors.Is(err, io.EOF) {
				break
			}
			if err != nil {
				t.Fatalf("%q: %v", title, err)
			}
			start, ok := token.(xml.StartElement)
			if ok && !slices.Contains([]string{"svg", "g", "path", "text"}, start.Name.Local) {
				t.Errorf("%q made the element %s", title, start.Name.Local)
			}
			text, _ := token.(xml.CharData)
			found = found || string(text) == title || string(text) == "a?[2J????\ufffd b"
		}
		if !found {
			t.Errorf("%q is not in the file", title)
		}
	}
}

func TestMissingGlyphsAreReported(t *testing.T) {
	f := scatter(1, 3, town)
	f.Title = "Łódź Αθήνα Москва … 東京東"
	for format, want := range map[Format]string{SVG: "", PNG: "東京", PDF: "東京"} {
		if _, missing := encode(t, f, format); missing != want {
			t.Errorf("%s lacks %q, want %q", format, missing, want)
		}
	}
}

func TestFilesAreRepeatable(t *testing.T) {
	for _, format := range []Format{SVG, PNG, PDF} {
		first, _ := encode(t, scatter(1, 20, town), format)
		second, _ := encode(t, scatter(1, 20, town), format)
		if !bytes.Equal(first, second) || bytes.Contains(first, []byte("Date (")) {
			t.Errorf("%s differs between runs, or holds a date", format)
		}
	}
}

func TestTextFitsATerminal(t *testing.T) {
	for seed := range uint64(20) {
		f := scatter(seed, 20, func(i int) string { return awkward[i%len(awkward)] })
		f.Title, f.Layers[0].Name = strings.Repeat("東京\x1b", 100), strings.Repeat("東", 100)
		f.Axes[0].Max, f.Axes[0].Name = 10+float64(seed), strings.Repeat("東", 100)
		plotWidth := 0
		for line := range strings.SplitSeq(f.Text(), "\n") {
			width := len(cellsOf(line))
			if strings.HasSuffix(line, "┐") {
				plotWidth = width
			}
			if width >= 80 || strings.ContainsFunc(line, unicode.IsControl) ||
				(strings.HasSuffix(line, "│") && width != plotWidth) {
				t.Fatalf("seed %d: bad line %q", seed, line)
			}
		}
	}
}

func TestTicksSayWhereTheyAre(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 1))
	for i := range 2000 {
		a := Axis{Log: i%2 == 0, Min: random.NormFloat64() * math.Pow(10, 20*random.Float64()-10)}
		a.Max = a.Min + math.Abs(a.Min)*math.Pow(10, 10*random.Float64()-8)
		if a.Log {
			a.Min = 5 * random.NormFloat64()
			a.Max = a.Min + math.Pow(10, 5*random.Float64()-3)
		}
		ticks := a.ticks(mostTicks)
		if len(ticks) < 2 {
			t.Errorf("%+v has the ticks %v", a, ticks)
		}
		for _, tick := range ticks {
			shown, err := strconv.ParseFloat(tick.text, 64)
			if a.Log {
				shown = math.Log(shown)
			}
			if err != nil || math.Abs(shown-tick.at) > a.span()/1000 {
				t.Errorf("%+v shows %s at %v", a, tick.text, tick.at)
			}
		}
	}
}

// countdown is a context that ends once it has been asked so many times.
type countdown struct {
	context.Context
	left int
}

func (c *countdown) Err() error {
	if c.left--; c.left < 0 {
		return context.Canceled
	}
	return nil
}

func TestDrawingEndsWithItsContext(t *testing.T) {
	for _, format := range []Format{SVG, PNG, PDF} {
		_, _, err := scatter(1, 200, town).Encode(&countdown{t.Context(), 100}, format)
		if !errors.Is(err, context.Canceled) {
			t.Errorf("%s: got %v", format, err)
		}
	}
}
