package optima

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tropic-lang/tropic/internal/base/budget"
)

type gridPoint = [2]int

func cross(a, b, c gridPoint) int { return (b[0]-a[0])*(c[1]-a[1]) - (b[1]-a[1])*(c[0]-a[0]) }

// isExtreme reports whether some direction has p as its only farthest point. The directions tried suffice for a grid
// of up to 6 by 6.
func isExtreme(p gridPoint, all []gridPoint) bool {
	for a := -10; a <= 10; a++ {
		for b := -10; b <= 10; b++ {
			isRival := func(q gridPoint) bool { return q != p && a*(q[0]-p[0])+b*(q[1]-p[1]) >= 0 }
			if !slices.ContainsFunc(all, isRival) {
				return true
			}
		}
	}
	return false
}

func TestCornersAreTheExtremePointsInOrder(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for range 500 {
		// The unit is not a power of two, so points in line are so only to within rounding.
		unit := 0.3 * math.Pow(10, float64(r.IntN(19)-9))
		var grid, want, got []gridPoint
		var points []Corner
		for range 1 + r.IntN(12) {
			p := gridPoint{r.IntN(6), r.IntN(6)}
			grid = append(grid, p)
			at := Vertex{unit * float64(p[0]), unit * float64(p[1])}
			points = append(points, Corner{At: at, Noise: Vertex{1e-15 * unit, 1e-15 * unit}})
		}
		for _, p := range grid {
			if isExtreme(p, grid) && !slices.Contains(want, p) {
				want = append(want, p)
			}
		}
		slices.SortFunc(want, func(p, q gridPoint) int { return slices.Compare(p[:], q[:]) })
		slices.SortFunc(want[1:], func(p, q gridPoint) int { return cross(want[0], q, p) })
		for _, v := range Corners(points) {
			got = append(got, gridPoint{int(math.Round(v[0] / unit)), int(math.Round(v[1] / unit))})
		}
		if !slices.Equal(got, want) {
			t.Fatalf("%v in units of %g: got %v, want %v", grid, unit, got, want)
		}
	}
}

func TestTwoRectanglesMergeOnlyIfTheyFillTheirBoundingBox(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	for range 1000 {
		unit := math.Pow(10, float64(r.IntN(19)-9))
		var parts [][]Vertex
		cells := map[gridPoint]bool{}
		low, high := gridPoint{9, 9}, gridPoint{}
		for range 2 {
			x, y := r.IntN(3), r.IntN(3)
			width, height := 1+r.IntN(3), 1+r.IntN(3)
			for k := range width * height {
				cells[gridPoint{x + k%width, y + k/width}] = true
			}
			low = gridPoint{min(low[0], x), min(low[1], y)}
			high = gridPoint{max(high[0], x+width), max(high[1], y+height)}
			at := func(dx, dy int) Vertex { return Vertex{unit * float64(x+dx), unit * float64(y+dy)} }
			parts = append(parts, []Vertex{at(0, 0), at(width, 0), at(width, height), at(0, height)})
		}
		want := 2
		if len(cells) == (high[0]-low[0])*(high[1]-low[1]) {
			want = 1
		}
		merged, err := Merge(budget.From(t.Context()), parts, 1e-15*unit)
		if err != nil || len(merged) != want || len(merged[0]) != 4 {
			t.Fatalf("%v: got %v, %v, want %d rectangles", parts, merged, err, want)
		}
	}
}

func TestBetweenTellsARangeFromRounding(t *testing.T) {
	inf := math.Inf(1)
	for name, c := range map[string]struct {
		from, to Estimate
		want     [3]float64
	}{
		"apart":        {Estimate{1, 1e-15}, Estimate{1e6, 1e-9}, [3]float64{1, 1e6, 1e-15}},
		"crossed":      {Estimate{1 + 1e-13, 1e-12}, Estimate{1, 1e-15}, [3]float64{1, 1, 1e-15}},
		"unbounded":    {Estimate{-inf, 0}, Estimate{2, 1e-15}, [3]float64{-inf, 2, 1e-15}},
		"end at zero":  {Estimate{1e-17, 1e-15}, Estimate{2, 1e-15}, [3]float64{0, 2, 1e-15}},
		"doubtful end": {Estimate{1, 1e-15}, Estimate{100, 10}, [3]float64{1, 100, 10}},
	} {
		lower, upper, noise := Between(c.from, c.to)
		if got := [3]float64{lower, upper, noise}; got != c.want {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}
