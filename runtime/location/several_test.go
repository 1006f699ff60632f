package location_test

import (
	"context"
	"errors"
	"math"
	"math/bits"
	"math/rand/v2"
	"reflect"
	"runtime"
	"slices"
	"testing"
	"time"

	"github.com/tropic-lang/tropic/runtime/location"
)

var infinity = math.Inf(1)

func drawn(n int, draw func() float64) []float64 {
	v := make([]float64, n)
	for i := range v {
		v[i] = draw()
	}
	return v
}

func drawnRows(rows, cols int, draw func() float64) (matrix [][]float64) {
	for range rows {
		matrix = append(matrix, drawn(cols, draw))
	}
	return matrix
}

func entryOr(v []float64, j int, fallback float64) float64 {
	if v == nil {
		return fallback
	}
	return v[j]
}

func between(metric location.Metric, p, q []float64) (d float64) {
	if metric == location.GreatCircle {
		unit := func(v []float64) [3]float64 {
			lat, lon := v[0]*math.Pi/180, v[1]*math.Pi/180
			return [3]float64{math.Cos(lat) * math.Cos(lon), math.Cos(lat) * math.Sin(lon), math.Sin(lat)}
		}
		u, v := unit(p), unit(q)
		return 2 * 6371.0088 * math.Asin(min(between(location.Euclidean, u[:], v[:])/2, 1))
	}
	for i := range p {
		gap := math.Abs(p[i] - q[i])
		d = []float64{
			location.Chebyshev: max(d, gap), location.Rectilinear: d + gap, location.Euclidean: math.Hypot(d, gap),
		}[metric]
	}
	return d
}

func distancesOf(s location.Several) [][]float64 {
	matrix := slices.Clone(s.Distances)
	for _, c := range s.Candidates {
		var row []float64
		for _, p := range s.Points {
			row = append(row, between(s.Metric, c, p))
		}
		matrix = append(matrix, row)
	}
	return matrix
}

// costsOf returns the greatest cost and the sum of the costs for a set of candidates. Both are +Inf if a cap is broken.
func costsOf(s location.Several, matrix [][]float64, set uint) (greatest, sum float64) {
	greatest = -infinity
	for j := range matrix[0] {
		d := entryOr(s.Existing, j, infinity)
		for rest := set; rest != 0; rest &= rest - 1 {
			d = min(d, matrix[bits.TrailingZeros(rest)][j])
		}
		if d > entryOr(s.Caps, j, infinity)*(1+1e-15) {
			return infinity, infinity
		}
		cost := entryOr(s.Addends, j, 0)
		if w := entryOr(s.Weights, j, 1); w > 0 {
			cost += w * d
		}
		greatest, sum = max(greatest, cost), sum+cost
	}
	return greatest, sum
}

func meetsCaps(s location.Several, matrix [][]float64, set uint) bool {
	s.Weights = make([]float64, len(matrix[0]))
	greatest, _ := costsOf(s, matrix, set)
	return greatest < infinity
}

// decorate gives a problem of m points, whose distances are about size, some of its optional parts.
func decorate(r *rand.Rand, s *location.Several, m int, size float64) {
	whole := func(n int) float64 { return float64(r.IntN(n)) }
	switch r.IntN(4) {
	case 0:
		s.Weights = drawn(m, func() float64 { return whole(4) })
	case 1:
		s.Weights = drawn(m, func() float64 { return math.Pow(10, whole(9)-4) })
	}
	if r.IntN(3) == 0 {
		s.Addends = drawn(m, func() float64 { return (whole(9) - 2) * size / 8 })
	}
	if r.IntN(3) == 0 {
		s.Caps = drawn(m, func() float64 { return []float64{infinity, size * (1 + whole(6)) / 8}[r.IntN(2)] })
	}
	if r.IntN(4) == 0 {
		s.Existing = drawn(m, func() float64 { return []float64{infinity, size * whole(8) / 8}[r.IntN(2)] })
	}
}

// someCandidates draws a problem with ties, duplicates and unreachable pairs, at any scale.
func someCandidates(r *rand.Rand) (s location.Several, n int) {
	n, m, size := 1+r.IntN(12), 1+r.IntN(24), []float64{8, 8, 0x1p-30, 0x1p50}[r.IntN(4)]
	tied := func() float64 { return float64(r.IntN(9)) * size / 8 }
	switch r.IntN(5) {
	case 0:
		s.Distances = drawnRows(n, m, func() float64 { return []float64{tied(), tied(), infinity}[r.IntN(3)] })
	case 1:
		s.Distances = drawnRows(n, m, func() float64 { return size * r.Float64() })
	case 2:
		s.Distances = drawnRows(n, m, func() float64 { return size * math.Pow(10, 12*r.Float64()-9) })
	case 3:
		degrees := func() float64 { return 180*r.Float64() - 90 }
		s.Metric, size = location.GreatCircle, 12000
		s.Points, s.Candidates = drawnRows(m, 2, degrees), drawnRows(n, 2, degrees)
	default:
		dim := 1 + r.IntN(3)
		s.Metric, s.Points, s.Candidates = location.Metric(r.IntN(3)), drawnRows(m, dim, tied), drawnRows(n, dim, tied)
	}
	decorate(r, &s, m, size)
	return s, n
}

func setOf(chosen []int) (set uint) {
	for _, i := range chosen {
		set |= 1 << i
	}
	return set
}

func isNear(got, want, noise float64) bool { return math.Abs(got-want) <= 1e-9*math.Abs(want)+noise }

func TestCandidatesAgainstBruteForce(t *testing.T) {
	for seed := range uint64(1500) {
		r := rand.New(rand.NewPCG(seed, 13))
		s, n := someCandidates(r)
		matrix, p := distancesOf(s), 1+r.IntN(min(n, 5))
		centre, median, fewest := infinity, infinity, infinity
		for set := range uint(1) << n {
			if count := bits.OnesCount(set); count == p {
				greatest, sum := costsOf(s, matrix, set)
				centre, median = min(centre, greatest), min(median, sum)
			}
			if count := float64(bits.OnesCount(set)); count < fewest && meetsCaps(s, matrix, set) {
				fewest = count
			}
		}
		expect := func(name string, want float64, valueOf func(set uint) float64) func(*location.Placement, error) {
			return func(got *location.Placement, err error) {
				switch {
				case err != nil:
					t.Fatalf("seed %d, %s: %v", seed, name, err)
				case want == infinity:
					if got.Status != location.Infeasible {
						t.Fatalf("seed %d, %s: got %+v, want infeasible", seed, name, got)
					}
				case got.Status != location.Optimal || !isNear(got.Value, want, 0) ||
					!isNear(valueOf(setOf(got.Chosen)), want, 0):
					t.Fatalf("seed %d, %s: got %+v, want %v", seed, name, got, want)
				}
			}
		}
		placement, err := location.PCentre(t.Context(), s, p)
		greatestCost := func(set uint) float64 { greatest, _ := costsOf(s, matrix, set); return greatest }
		expect("p-centre", centre, greatestCost)(placement, err)
		if centre == infinity && !isMinimalConflict(s, matrix, p, placement.Conflict) {
			t.Fatalf("seed %d: %v is no minimal conflict", seed, placement.Conflict)
		}
		totalCost := func(set uint) float64 { _, sum := costsOf(s, matrix, set); return sum }
		expect("p-median", median, totalCost)(location.PMedian(t.Context(), s, p))
		expect("cover", fewest, func(set uint) float64 {
			if !meetsCaps(s, matrix, set) {
				return infinity
			}
			return float64(bits.OnesCount(set))
		})(location.Cover(t.Context(), s))
	}
}

func isMinimalConflict(s location.Several, matrix [][]float64, p int, conflict []location.Item) bool {
	canHold := func(items []location.Item) bool {
		part, m := s, len(matrix[0])
		part.Weights, part.Caps = make([]float64, m), slices.Repeat([]float64{infinity}, m)
		for _, item := range items {
			if item.Kind == location.Cap {
				part.Caps[item.Index] = s.Caps[item.Index]
			} else {
				part.Weights[item.Index] = 1
			}
		}
		for set := range uint(1) << len(matrix) {
			if bits.OnesCount(set) != p {
				continue
			}
			if greatest, _ := costsOf(part, matrix, set); greatest < infinity {
				return true
			}
		}
		return false
	}
	for k := range conflict {
		if !canHold(slices.Delete(slices.Clone(conflict), k, k+1)) {
			return false
		}
	}
	return !canHold(conflict)
}

// byPartitions returns the least greatest cost of p free sites, from the best single site of every
// subset of the points.
func byPartitions(t *testing.T, s location.Several, p int) float64 {
	m := len(s.Points)
	single := make([]float64, 1<<m)
	for set := range single {
		one := location.Problem{Metric: s.Metric, Lower: s.Lower, Upper: s.Upper}
		for j, point := range s.Points {
			if set>>j&1 == 1 {
				one.Points, one.Weights = append(one.Points, point), append(one.Weights, entryOr(s.Weights, j, 1))
				one.Addends = append(one.Addends, entryOr(s.Addends, j, 0))
				one.Caps = append(one.Caps, entryOr(s.Caps, j, infinity))
			}
		}
		single[set] = -infinity
		if set == 0 {
			continue
		}
		best, err := location.Solve(t.Context(), one)
		if err != nil {
			t.Fatal(err)
		}
		single[set] = best.Value
		if best.Status != location.Optimal {
			single[set] = infinity
		}
	}
	// least starts as the cost of leaving a subset to the existing sites.
	least := slices.Repeat([]float64{-infinity}, 1<<m)
	for set := range least {
		for j := range m {
			d := entryOr(s.Existing, j, infinity)
			if set>>j&1 == 1 && (d == infinity || d > entryOr(s.Caps, j, infinity)) {
				least[set] = infinity
			} else if set>>j&1 == 1 {
				least[set] = max(least[set], entryOr(s.Weights, j, 1)*d+entryOr(s.Addends, j, 0))
			}
		}
	}
	for range p {
		for set := len(least) - 1; set > 0; set-- {
			for part := set; part > 0; part = (part - 1) & set {
				least[set] = min(least[set], max(single[part], least[set&^part]))
			}
		}
	}
	return least[len(least)-1]
}

func TestFreeSitesAgainstBruteForce(t *testing.T) {
	var seeds []uint64
	for seed := range uint64(400) {
		seeds = append(seeds, seed)
	}
	// The last seed has a cap that just touches a bound.
	for _, seed := range append(seeds, 1331) {
		r := rand.New(rand.NewPCG(seed, 14))
		m, p := 1+r.IntN(7), 1+r.IntN(3)
		size, shift := []float64{8, 8, 0x1p-20, 0x1p40}[r.IntN(4)], []float64{0, 0, 4096}[r.IntN(3)]
		coordinate := func() float64 { return size * (shift + float64(r.IntN(9))/8) }
		if r.IntN(2) == 0 {
			coordinate = func() float64 { return size * (shift + r.Float64()) }
		}
		s := location.Several{Metric: location.Metric(r.IntN(3)), Points: drawnRows(m, 2, coordinate)}
		decorate(r, &s, m, size)
		if r.IntN(3) == 0 {
			a, b := coordinate(), coordinate()
			s.Lower, s.Upper = []float64{min(a, b), coordinate()}, []float64{max(a, b), infinity}
		}
		want := byPartitions(t, s, p)
		got, err := location.PCentre(t.Context(), s, p)
		noise := 1e-14 * size * (shift + 1) * slices.Max(append([]float64{1}, s.Weights...))
		switch {
		case err != nil:
			t.Errorf("seed %d: %v", seed, err)
		case want == infinity:
			if got.Status != location.Infeasible {
				t.Errorf("seed %d: got %+v, want infeasible", seed, got)
			}
		case got.Status != location.Optimal || len(got.Sites) != p || !isNear(got.Value, want, noise):
			t.Errorf("seed %d: got %+v, want %v for %+v", seed, got, want, s)
		}
	}
}

func scattered(n int) [][]float64 {
	return drawnRows(n, 2, rand.New(rand.NewPCG(uint64(n), 15)).Float64)
}

// Coordinates let the search pass over whole groups of candidates, which a matrix does not.
func TestCoordinatesAndTheirMatrixAgree(t *testing.T) {
	for _, size := range [][3]int{{20000, 30, 3}, {300, 300, 12}, {12, 40000, 4}} {
		s := location.Several{Metric: location.Euclidean, Candidates: scattered(size[0]), Points: scattered(size[1])}
		got, err := location.PCentre(t.Context(), s, size[2])
		want, matrixErr := location.PCentre(t.Context(), location.Several{Distances: distancesOf(s)}, size[2])
		if err != nil || matrixErr != nil || !isNear(got.Value, want.Value, 0) {
			t.Errorf("%v: got %v, %v; the matrix gives %v, %v", size, got.Value, err, want.Value, matrixErr)
		}
	}
}

func TestTheAnswerDoesNotDependOnTheCores(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	free := location.Several{Metric: location.Euclidean, Points: scattered(250)}
	among := free
	among.Candidates = free.Points
	var first []*location.Placement
	for _, cores := range []int{1, 5} {
		runtime.GOMAXPROCS(cores)
		a, errA := location.PCentre(t.Context(), free, 14)
		b, errB := location.PCentre(t.Context(), among, 20)
		c, errC := location.PMedian(t.Context(), among, 20)
		if err := errors.Join(errA, errB, errC); err != nil {
			t.Fatal(err)
		}
		if all := []*location.Placement{a, b, c}; first == nil {
			first = all
		} else if !reflect.DeepEqual(first, all) {
			t.Errorf("%d cores give other answers than 1", cores)
		}
	}
}

func TestAStoppedSearchBracketsTheOptimum(t *testing.T) {
	s := location.Several{Metric: location.Euclidean, Points: scattered(300), Candidates: scattered(300)}
	for name, search := range map[string]func(context.Context, location.Several, int) (*location.Placement, error){
		"p-centre": location.PCentre, "p-median": location.PMedian,
	} {
		best, err := search(t.Context(), s, 15)
		if err != nil {
			t.Fatal(err)
		}
		loose, brief := s, s
		loose.Gap, brief.TimeLimit = 0.3, 5*time.Millisecond
		for _, limited := range []location.Several{loose, brief} {
			got, err := search(t.Context(), limited, 15)
			if err != nil || got.Bound > best.Value*(1+1e-12) || got.Value < best.Value*(1-1e-12) ||
				got.Value-got.Bound > limited.Gap*got.Bound && limited.Gap > 0 {
				t.Errorf("%s: %+v, %v, where the optimum is %v", name, got, err, best.Value)
			}
		}
		ctx, cancel := context.WithCancel(t.Context())
		cancel()
		if _, err := search(ctx, s, 15); !errors.Is(err, context.Canceled) {
			t.Errorf("%s: a cancelled search gives %v", name, err)
		}
	}
}

func TestInvalidSeveral(t *testing.T) {
	points := [][]float64{{0, 0}, {1, 1}}
	for name, s := range map[string]location.Several{
		"nothing":          {},
		"both":             {Points: points, Distances: points},
		"ragged":           {Distances: [][]float64{{1, 2}, {1}}},
		"not a number":     {Distances: [][]float64{{1}, {math.NaN()}}},
		"few candidates":   {Distances: [][]float64{{1, 2}}},
		"free in space":    {Points: [][]float64{{0, 0, 0}}},
		"free on a sphere": {Points: points, Metric: location.GreatCircle},
		"other dimension":  {Points: points, Candidates: [][]float64{{0}, {1}}},
		"bounds":           {Distances: points, Lower: []float64{0, 0}},
		"weights":          {Points: points, Weights: []float64{1, -1}},
		"gap":              {Points: points, Gap: 1},
	} {
		if _, err := location.PCentre(t.Context(), s, 2); !errors.Is(err, location.ErrInvalid) {
			t.Errorf("%s: %v", name, err)
		}
	}
	_, err := location.PMedian(t.Context(), location.Several{Points: points}, 1)
	if !errors.Is(err, location.ErrInvalid) {
		t.Errorf("a sum over free sites: %v", err)
	}
}

// Costs without any geometry have weak bounds, so the searches must branch.
func TestBranchingAgainstBruteForce(t *testing.T) {
	const n, p = 16, 4
	for seed := range uint64(30) {
		r := rand.New(rand.NewPCG(seed, 16))
		draw := []func() float64{r.Float64, func() float64 { return float64(r.IntN(4)) }}[seed%2]
		s := location.Several{Distances: drawnRows(n, 60, draw)}
		centre, median := infinity, infinity
		for set := range uint(1) << n {
			if bits.OnesCount(set) == p {
				greatest, sum := costsOf(s, s.Distances, set)
				centre, median = min(centre, greatest), min(median, sum)
			}
		}
		worst, centreErr := location.PCentre(t.Context(), s, p)
		total, medianErr := location.PMedian(t.Context(), s, p)
		err := errors.Join(centreErr, medianErr)
		if err != nil || worst.Value != centre || !isNear(total.Value, median, 0) {
			t.Fatalf("seed %d: got %+v and %+v, %v; want %v and %v", seed, worst, total, err, centre, median)
		}
	}
}
