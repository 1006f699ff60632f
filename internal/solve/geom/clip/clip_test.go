package clip

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

type point = [2]float64

func turn(a, b, p point) float64 { return (b[0]-a[0])*(p[1]-a[1]) - (b[1]-a[1])*(p[0]-a[0]) }

// winding adds up the angles under which p sees the edges.
func winding(ring []point, p point) int {
	total := 0.0
	for i, a := range ring {
		b := ring[(i+1)%len(ring)]
		total += math.Atan2(turn(a, b, p), (a[0]-p[0])*(b[0]-p[0])+(a[1]-p[1])*(b[1]-p[1]))
	}
	return int(math.Round(total / (2 * math.Pi)))
}

// Small whole numbers put many corners on the border, and the rings may cross themselves.
func TestHalfPlaneKeepsWindingNumbersAndEdges(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	whole := func() float64 { return float64(random.IntN(7) - 3) }
	for range 2000 {
		ring := make([]point, 3+random.IntN(6))
		for i := range ring {
			ring[i] = point{whole(), whole()}
		}
		a, b, c := whole(), whole(), whole()
		excess := func(p point) float64 { return a*p[0] + b*p[1] + c }
		corners := slices.Collect(HalfPlane(ring, excess))
		var part []point
		for i, corner := range corners {
			part = append(part, corner.At)
			offLine := excess
			if k := corner.Edge; k != Border {
				offLine = func(p point) float64 { return turn(ring[k], ring[(k+1)%len(ring)], p) }
			}
			next := corners[(i+1)%len(corners)]
			if math.Abs(offLine(corner.At))+math.Abs(offLine(next.At)) > 1e-12 {
				t.Fatalf("%v cut by %v, %v, %v: edge %d of %v is not on its line", ring, a, b, c, i, corners)
			}
		}
		for range 10 {
			p := point{6*random.Float64() - 3, 6*random.Float64() - 3}
			want := 0
			if excess(p) <= 0 {
				want = winding(ring, p)
			}
			if got := winding(part, p); got != want {
				t.Fatalf("%v cut by %v, %v, %v winds %d times round %v, want %d", ring, a, b, c, got, p, want)
			}
		}
	}
}

func TestStrip(t *testing.T) {
	for _, c := range []struct{ ring, want []point }{
		{nil, nil},
		{[]point{{2, 0}, {3, 0}, {3, 1}}, nil},
		{[]point{{-3, 1}, {7, 1}}, []point{{0.1, 1}, {0.7, 1}}},
		{[]point{{-3, 0}, {7, 0}, {7, 1}, {-3, 1}}, []point{{0.1, 0}, {0.7, 0}, {0.7, 1}, {0.1, 1}}},
	} {
		if got := Strip(c.ring, 0, 0.1, 0.7); !slices.Equal(got, c.want) {
			t.Errorf("%v gives %v, want %v", c.ring, got, c.want)
		}
	}
}
