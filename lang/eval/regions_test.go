package eval_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tropic-lang/tropic/lang/eval"
)

// ground is a random block in the plane, in small whole numbers so that ties are common, beside the same in plain Go.
type ground struct {
	*rand.Rand
	// origin and unit map the whole numbers to the script's coordinates.
	origin, unit float64
	isRound      bool
}

type field func(x, y float64) float64

func (g *ground) whole(n int) float64 { return float64(g.IntN(2*n+1) - n) }

func (g *ground) literal(points [][2]float64) string {
	var rows []string
	for _, p := range points {
		rows = append(rows, fmt.Sprintf("[%v, %v]", g.origin+g.unit*p[0], g.origin+g.unit*p[1]))
	}
	return "[" + strings.Join(rows, ", ") + "]"
}

// distances returns the text of the distances to some points, in units, and the least and the greatest of them.
func (g *ground) distances(most int) (text string, least, greatest field) {
	points := make([][2]float64, 1+g.IntN(most))
	for j := range points {
		points[j] = [2]float64{g.whole(6), g.whole(6)}
	}
	k := g.IntN(3)
	g.isRound = g.isRound || k == 2
	norm := []field{math.Max, func(a, b float64) float64 { return a + b }, math.Hypot}[k]
	fold := func(join field) field {
		return func(x, y float64) float64 {
			d := norm(math.Abs(x-points[0][0]), math.Abs(y-points[0][1]))
			for _, p := range points[1:] {
				d = join(d, norm(math.Abs(x-p[0]), math.Abs(y-p[1])))
			}
			return d
		}
	}
	metric := []string{"chebyshev", "rectilinear", "euclidean"}[k]
	return fmt.Sprintf("%s(x, %s) / %v", metric, g.literal(points), g.unit), fold(math.Min), fold(math.Max)
}

// polygon returns a star around 0, and the signed distance from it.
func (g *ground) polygon() (string, field) {
	var corners [][2]float64
	for _, d := range [][2]float64{{1, 0}, {1, 1}, {0, 1}, {-1, 1}, {-1, 0}, {-1, -1}, {0, -1}, {1, -1}} {
		r := float64(1 + g.IntN(5))
		corners = append(corners, [2]float64{r * d[0], r * d[1]})
	}
	return g.literal(corners), signedDistance(corners)
}

// signedDistance returns the distance from a polygon, which is negative inside it.
func signedDistance(corners [][2]float64) field {
	return func(x, y float64) float64 {
		nearest, sign := math.Inf(1), 1.0
		for i, a := range corners {
			b := corners[(i+1)%len(corners)]
			dx, dy := b[0]-a[0], b[1]-a[1]
			along := min(max(((x-a[0])*dx+(y-a[1])*dy)/(dx*dx+dy*dy), 0), 1)
			nearest = min(nearest, math.Hypot(x-a[0]-along*dx, y-a[1]-along*dy))
			if (a[1] > y) != (b[1] > y) && x < a[0]+(y-a[1])*dx/dy {
				sign = -sign
			}
		}
		return sign * nearest
	}
}

// constraint returns a constraint, and by how much a point breaks it.
func (g *ground) constraint(depth int) (string, field) {
	switch k := g.IntN(5 + 2*depth); k {
	case 0, 1:
		text, least, _ := g.distances([]int{3, 40}[g.IntN(2)])
		r := float64(1 + g.IntN(4))
		return fmt.Sprintf("%s >= %v", text, r), func(x, y float64) float64 { return r - least(x, y) }
	case 2, 3:
		text, outside := g.polygon()
		signed := func(x, y float64) float64 { return float64(5-2*k) * outside(x, y) }
		return []string{"", "not "}[k-2] + "inside(x, " + text + ")", signed
	case 4:
		a, b, c := g.whole(1), g.whole(1), g.whole(5)
		excess := func(x, y float64) float64 { return a*x + b*y - c }
		return fmt.Sprintf("%v*x[1] + %v*x[2] <= %v", a, b, (a+b)*g.origin+c*g.unit), excess
	}
	first, p := g.constraint(depth - 1)
	second, q := g.constraint(depth - 1)
	return first + " or " + second, func(x, y float64) float64 { return min(p(x, y), q(x, y)) }
}

type branched struct {
	Status  string
	Value   float64
	X       [2]float64
	Regions []struct{ Vertices [][2]float64 }
}

func checkGround(t *testing.T, g *ground) (script string, err error) {
	text, least, cost := g.distances([]int{4, 30}[g.IntN(2)])
	script, sign := "minimize max("+text+")", 1.0
	if g.IntN(3) == 0 {
		script, sign, cost = "maximize min("+text+")", -1, func(x, y float64) float64 { return -least(x, y) }
	}
	script = fmt.Sprintf("best = %s over x[2] subject to %v <= x <= %v\n", script, g.origin-7*g.unit, g.origin+7*g.unit)
	excess := func(x, y float64) float64 { return max(math.Abs(x), math.Abs(y)) - 7 }
	for range 1 + g.IntN(2) {
		text, own := g.constraint(1)
		before := excess
		script, excess = script+text+"\n", func(x, y float64) float64 { return max(before(x, y), own(x, y)) }
	}
	script += "end"
	var best branched
	program, err := eval.Compile("ground.trop", script)
	if err != nil {
		return script, err
	}
	result, err := program.Run(t.Context(), nil)
	if err == nil {
		err = result.Decode("best", &best)
	}
	if err != nil {
		return script, err
	}
	const tolerance = 1e-6
	value := sign * best.Value
	back := func(p [2]float64) (float64, float64) { return (p[0] - g.origin) / g.unit, (p[1] - g.origin) / g.unit }
	isOptimal := func(x, y float64) bool { return excess(x, y) <= tolerance && math.Abs(cost(x, y)-value) <= tolerance }
	if best.Status == "optimal" && !isOptimal(back(best.X)) {
		return script, fmt.Errorf("%+v is not feasible, or does not have its value", best)
	}
	inRegions := func(x, y float64) bool {
		return slices.ContainsFunc(best.Regions, func(r struct{ Vertices [][2]float64 }) bool {
			return holds(r.Vertices, back, x, y)
		})
	}
	for i := range 57 * 57 {
		x, y := float64(i%57)/4-7, float64(i/57)/4-7
		if excess(x, y) <= 1e-12 && (best.Status != "optimal" || cost(x, y) < value-tolerance) {
			return script, fmt.Errorf("(%v, %v) with %v beats %+v", x, y, cost(x, y), best)
		}
		if best.Status == "optimal" && !g.isRound && inRegions(x, y) != isOptimal(x, y) {
			return script, fmt.Errorf("the regions are wrong about (%v, %v): %+v", x, y, best)
		}
	}
	return script, nil
}

// holds reports whether a point, a segment or a counter-clockwise polygon holds (x, y).
func holds(corners [][2]float64, back func([2]float64) (float64, float64), x, y float64) bool {
	const slack = 1e-7
	var beyond [4]int
	for i, corner := range corners {
		ax, ay := back(corner)
		bx, by := back(corners[(i+1)%len(corners)])
		if (bx-ax)*(y-ay)-(by-ay)*(x-ax) < -slack {
			return false
		}
		for side, gap := range [4]float64{x - ax, ax - x, y - ay, ay - y} {
			if gap > slack {
				beyond[side]++
			}
		}
	}
	return !slices.Contains(beyond[:], len(corners))
}

func TestBranchingAgreesWithAGridAtEveryScale(t *testing.T) {
	// The first seeds give badly scaled conflicts, and points that are listed twice.
	seeds := []uint64{348, 454, 889, 1627, 1703, 1933, 2270}
	for seed := range uint64(150) {
		seeds = append(seeds, seed)
	}
	for _, seed := range seeds {
		scale := [][2]float64{{0, 1}, {0, 1}, {5e6, 100}, {0, 1e-6}, {0, 1e9}}[seed%5]
		script, err := checkGround(t, &ground{Rand: rand.New(rand.NewPCG(seed, 14)), origin: scale[0], unit: scale[1]})
		if err != nil {
			t.Errorf("seed %d: %v\n%s", seed, err, script)
		}
	}
}

// No choice of noughts and ones has this total, but no relaxation shows that until nearly all are chosen.
const explosion = `minimize abs(sum(x) - 20.5) over x[40] %s
subject to
  for i in 1:40
    x[i] == 0 or x[i] == 1
  end
end`

func TestAnExplodingDisjunctionStops(t *testing.T) {
	program, err := eval.Compile("or.trop", "best = "+fmt.Sprintf(explosion, "with seconds = 0.2"))
	if err != nil {
		t.Fatal(err)
	}
	var status struct{ Status string }
	result, err := program.Run(t.Context(), nil)
	if err == nil {
		err = result.Decode("best", &status)
	}
	if err != nil || (status.Status != "feasible" && status.Status != "unknown") {
		t.Errorf("with seconds: got %q, %v", status.Status, err)
	}

	if program, err = eval.Compile("or.trop", fmt.Sprintf(explosion, "")); err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithTimeout(t.Context(), 100*time.Millisecond)
	defer cancel()
	if _, err = program.Run(ctx, nil); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("with a deadline: got %v", err)
	}
}

// The last step of a proof closes the gap, which must not count as stopping early.
func TestAProofThatEndsWithinItsGapIsOptimal(t *testing.T) {
	const block = "minimize max(%s(x, [0 0; 10 2; 4 9])) over x[2] %s subject to chebyshev(x, [5, 3]) >= 3 end"
	type answer struct {
		Status       string
		Value, Bound float64
	}
	for _, metric := range []string{"rectilinear", "euclidean"} {
		want := get[answer](t, mustRun(t, "best = "+fmt.Sprintf(block, metric, ""), nil), "best")
		got := get[answer](t, mustRun(t, "best = "+fmt.Sprintf(block, metric, "with gap = 1e-15"), nil), "best")
		if got != want || got.Status != "optimal" {
			t.Errorf("%s gives %+v with a gap, and %+v without", metric, got, want)
		}
	}
}
