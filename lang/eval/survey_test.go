//go:build unix

package eval_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
)

// survey is a random small block with round distances, drawn as people's data are, beside the same in plain Go.
type survey struct {
	*rand.Rand
	// The data lie within span of the origin, on a grid with perUnit lines to the unit.
	origin        [2]float64
	span, perUnit float64
	points        [][2]float64
	weights       []float64
	sites         int

	script string
	// cost is the objective, negated if sign is -1, and steepness bounds its slope.
	cost            measure
	sign, steepness float64
	// excess is the greatest distance by which a constraint is broken.
	excess measure
}

// measure is a function of the coordinates of all sites.
type measure func(x []float64) float64

func oneOf[T any](s *survey, items ...T) T { return items[s.IntN(len(items))] }

func newSurvey(seed uint64) *survey {
	s := &survey{Rand: rand.New(rand.NewPCG(seed, 23)), sign: 1, sites: 1}
	s.origin = oneOf(s, [2]float64{}, [2]float64{}, [2]float64{557000, 5040000})
	s.span = oneOf(s, 4., 10, 30, 1000, 20000, 100000)
	s.perUnit = oneOf(s, 1., 1, 100, 100, 1e4)
	s.drawPoints()
	s.drawWeights()
	objective := s.objective()
	var constraints []string
	var excesses []measure
	add := func(text string, excess measure) {
		constraints, excesses = append(constraints, text), append(excesses, excess)
	}
	if s.sign < 0 {
		add(s.fence())
	}
	for range oneOf(s, 0, 0, 1, 1, 2, 3) {
		add(s.constraint(s.IntN(s.sites), true))
	}
	if !strings.Contains(objective+strings.Join(constraints, ""), "euclidean") {
		add(s.cap(0))
	}
	s.excess = func(x []float64) float64 {
		worst := math.Inf(-1)
		for _, excess := range excesses {
			worst = max(worst, excess(x))
		}
		return worst
	}
	unknowns := "x[2]"
	if s.sites > 1 {
		unknowns = fmt.Sprintf("x[%d, 2]", s.sites)
	}
	if constraints != nil {
		unknowns += " subject to\n" + strings.Join(constraints, "\n") + "\n"
	}
	s.script = fmt.Sprintf("P = %s\nw = %s\nbest = %s over %s end",
		rowsOf(s.points), listOf(s.weights), objective, unknowns)
	return s
}

func listOf(numbers []float64) string { return strings.ReplaceAll(fmt.Sprint(numbers), " ", ", ") }

func rowsOf(points [][2]float64) string { return strings.ReplaceAll(fmt.Sprint(points), " ", ", ") }

func (s *survey) rounded(v float64) float64 { return math.Round(v*s.perUnit) / s.perUnit }

// at returns the point of the grid at these fractions of the span.
func (s *survey) at(u, v float64) [2]float64 {
	return [2]float64{s.rounded(s.origin[0] + s.span*u), s.rounded(s.origin[1] + s.span*v)}
}

// place returns one of the points, or some other place among them.
func (s *survey) place() [2]float64 {
	return oneOf(s, s.points[0], oneOf(s, s.points...), s.at(s.Float64(), s.Float64()), s.at(0.5, 0.5))
}

func (s *survey) length() float64 {
	return max(s.rounded(s.span*oneOf(s, 0.1, 0.25, 0.5, s.Float64(), s.Float64())), 1/s.perUnit)
}

func (s *survey) drawPoints() {
	sin, cos := math.Sincos(oneOf(s, 0, math.Pi/4, math.Pi*s.Float64(), math.Pi*s.Float64(), math.Pi*s.Float64()))
	scattered := func() [2]float64 { return s.at(s.Float64(), s.Float64()) }
	alongARoad := func() [2]float64 {
		along := s.Float64() - 0.5
		return s.at(0.5+along*cos, 0.5+along*sin)
	}
	onBlocks := func() [2]float64 { return s.at(float64(s.IntN(3))/2, float64(s.IntN(3))/2) }
	aroundALake := func() [2]float64 {
		sin, cos := math.Sincos(float64(s.IntN(12)) * math.Pi / 6)
		return s.at(0.5+cos/2, 0.5+sin/2)
	}
	draw := oneOf(s, scattered, scattered, alongARoad, alongARoad, onBlocks, aroundALake)
	n := oneOf(s, 1, 2, 2, 3, 3, 4, 4, 4, 5, 6, 6, 8, 10, 12, 20)
	if s.IntN(50) == 0 {
		n = 300
	}
	hasDuplicates := s.IntN(4) == 0
	for j := range n {
		if hasDuplicates && j > 0 && s.IntN(3) == 0 {
			s.points = append(s.points, oneOf(s, s.points...))
		} else {
			s.points = append(s.points, draw())
		}
	}
}

func (s *survey) drawWeights() {
	heaviest := oneOf(s, 1., 1, 1, 4, 1e3, 1e7)
	for range s.points {
		s.weights = append(s.weights, math.Round(math.Pow(heaviest, s.Float64())))
	}
	if s.IntN(8) == 0 {
		s.weights[0] = math.Round(math.Pow(10, 5+2*s.Float64()))
	}
	for _, w := range s.weights {
		s.steepness += 4 * w
	}
}

func (s *survey) site(i int) string {
	if s.sites == 1 {
		return "x"
	}
	return fmt.Sprintf("x[%d]", i+1)
}

func (s *survey) coordinate(i, axis int) string {
	if s.sites == 1 {
		return fmt.Sprintf("x[%d]", axis+1)
	}
	return fmt.Sprintf("x[%d, %d]", i+1, axis+1)
}

func between(x []float64, i int, p [2]float64) float64 { return math.Hypot(x[2*i]-p[0], x[2*i+1]-p[1]) }

// service returns the sum, max or min of a site's weighted distances to the points.
func (s *survey) service(fold string, i int) (string, measure) {
	metric := oneOf(s, "euclidean", "euclidean", "euclidean", "euclidean", "euclidean", "chebyshev", "rectilinear")
	add := func(a, b float64) float64 { return a + b }
	norm := map[string]field{"euclidean": math.Hypot, "chebyshev": math.Max, "rectilinear": add}[metric]
	join := map[string]field{"sum": add, "max": math.Max, "min": math.Min}[fold]
	return fmt.Sprintf("%s(w * %s(%s, P))", fold, metric, s.site(i)), func(x []float64) (total float64) {
		for j, p := range s.points {
			term := s.weights[j] * norm(math.Abs(x[2*i]-p[0]), math.Abs(x[2*i+1]-p[1]))
			if j > 0 {
				term = join(total, term)
			}
			total = term
		}
		return total
	}
}

func (s *survey) objective() (text string) {
	switch s.IntN(16) {
	case 0:
		var least measure
		text, least = s.service("min", 0)
		s.sign, s.cost = -1, func(x []float64) float64 { return -least(x) }
		return "maximize " + text
	case 1:
		p := s.place()
		s.sign, s.cost = -1, func(x []float64) float64 { return -between(x, 0, p) }
		return fmt.Sprintf("maximize euclidean(x, %s)", listOf(p[:]))
	case 2:
		a, b := float64(s.IntN(3)), float64(1-2*s.IntN(2))
		s.sign, s.cost = -1, func(x []float64) float64 { return -a*x[0] - b*x[1] }
		return fmt.Sprintf("maximize %v * x[1] + %v * x[2]", a, b)
	case 3:
		first, total := s.service("sum", 0)
		second, worst := s.service("max", 0)
		text, s.cost = first+" + "+second, func(x []float64) float64 { return total(x) + worst(x) }
	case 4:
		text = s.separateSites()
	case 5, 6:
		text = s.linkedSites()
	default:
		text, s.cost = s.service(oneOf(s, "sum", "sum", "max"), 0)
	}
	return "minimize " + text
}

// separateSites returns the greatest cost of several sites that all serve the same points, and so tie.
func (s *survey) separateSites() string {
	s.sites = 2 + s.IntN(3)
	texts, costs, fold := make([]string, s.sites), make([]measure, s.sites), oneOf(s, "max", "max", "sum")
	for i := range s.sites {
		texts[i], costs[i] = s.service(fold, i)
	}
	s.cost = func(x []float64) (worst float64) {
		for _, cost := range costs {
			worst = max(worst, cost(x))
		}
		return worst
	}
	return "max(" + strings.Join(texts, ", ") + ")"
}

// linkedSites returns the cost of a chain of sites, among which the points are shared out.
func (s *survey) linkedSites() string {
	s.sites = oneOf(s, 2, 2, 3, 4, 6)
	link := oneOf(s, 1, 1, 2, s.weights[0])
	s.steepness += 2 * link * float64(s.sites)
	owner := func(j int) int { return (s.sites - 1 + j) % s.sites }
	s.cost = func(x []float64) (total float64) {
		for j, p := range s.points {
			total += s.weights[j] * between(x, owner(j), p)
		}
		for i := 1; i < s.sites; i++ {
			total += link * between(x, i-1, [2]float64(x[2*i:]))
		}
		return total
	}
	return fmt.Sprintf("sum(w[j] * euclidean(x[(j + %d) %% %d + 1], P[j]) for j in 1:%d) + ",
		s.sites-2, s.sites, len(s.points)) +
		fmt.Sprintf("%v * sum(euclidean(x[i], x[i + 1]) for i in 1:%d)", link, s.sites-1)
}

// fence returns a constraint that keeps the first site near the data.
func (s *survey) fence() (string, measure) {
	return oneOf(s, s.cap, s.box, s.region)(0)
}

func (s *survey) cap(i int) (string, measure) {
	p, r := s.place(), oneOf(s, s.length(), s.length(), s.span, 2)
	return fmt.Sprintf("euclidean(%s, %s) <= %v", s.site(i), listOf(p[:]), r),
		func(x []float64) float64 { return between(x, i, p) - r }
}

func (s *survey) box(i int) (string, measure) {
	lo, hi := s.at(oneOf(s, 0, s.Float64()/2), 0), s.at(1, oneOf(s, 1, 0.5, s.Float64()))
	return fmt.Sprintf("%s <= %s <= %s", listOf(lo[:]), s.site(i), listOf(hi[:])),
		func(x []float64) float64 { return max(lo[0]-x[2*i], lo[1]-x[2*i+1], x[2*i]-hi[0], x[2*i+1]-hi[1]) }
}

func (s *survey) region(i int) (string, measure) {
	centre, step := s.place(), max(s.rounded(s.span/10), 1)
	var corners [][2]float64
	for k, d := range [][2]float64{{1, 0}, {1, 1}, {0, 1}, {-1, 1}, {-1, 0}, {-1, -1}, {0, -1}, {1, -1}} {
		r := step * (1 + s.rounded(3*s.Float64()))
		if k%2 == 1 || s.IntN(2) == 0 {
			corners = append(corners, [2]float64{s.rounded(centre[0] + r*d[0]), s.rounded(centre[1] + r*d[1])})
		}
	}
	outside := signedDistance(corners)
	return fmt.Sprintf("inside(%s, %s)", s.site(i), rowsOf(corners)),
		func(x []float64) float64 { return outside(x[2*i], x[2*i+1]) }
}

// constraint returns a constraint on one site.
func (s *survey) constraint(i int, mayBranch bool) (string, measure) {
	p, r := s.place(), s.length()
	distances := func(x []float64) (all []float64) {
		for _, p := range s.points {
			all = append(all, between(x, i, p))
		}
		return all
	}
	switch k := s.IntN(13); {
	case k == 0:
		return s.box(i)
	case k == 1:
		return s.region(i)
	case k == 2:
		text, outside := s.region(i)
		return "not " + text, func(x []float64) float64 { return -outside(x) }
	case k == 3:
		return fmt.Sprintf("euclidean(%s, %s) >= %v", s.site(i), listOf(p[:]), r),
			func(x []float64) float64 { return r - between(x, i, p) }
	case k == 4:
		return fmt.Sprintf("euclidean(%s, P) >= %v", s.site(i), r/2),
			func(x []float64) float64 { return r/2 - slices.Min(distances(x)) }
	case k == 5:
		r = oneOf(s, s.span/2, r+s.span/2)
		return fmt.Sprintf("euclidean(%s, P) <= %v", s.site(i), r),
			func(x []float64) float64 { return slices.Max(distances(x)) - r }
	case k == 6:
		a := float64(s.IntN(5) - 2)
		c := s.rounded(a*p[0] + p[1])
		return fmt.Sprintf("%v * %s + %s <= %v", a, s.coordinate(i, 0), s.coordinate(i, 1), c),
			func(x []float64) float64 { return (a*x[2*i] + x[2*i+1] - c) / math.Hypot(a, 1) }
	case k == 7:
		return fmt.Sprintf("%s == %v", s.coordinate(i, 0), p[0]),
			func(x []float64) float64 { return math.Abs(x[2*i] - p[0]) }
	case k == 8 && mayBranch:
		first, a := s.cap(i)
		second, b := s.constraint(i, false)
		return first + " or " + second, func(x []float64) float64 { return min(a(x), b(x)) }
	case k == 9 && mayBranch:
		// Two caps that touch, but for the rounding of a radius.
		q := s.place()
		other := math.Abs(s.rounded(between(p[:], 0, q) - r))
		const reach = "euclidean(%s, %s) <= %v"
		return fmt.Sprintf(reach+"; "+reach, s.site(i), listOf(p[:]), r, s.site(i), listOf(q[:]), other),
			func(x []float64) float64 { return max(between(x, i, p)-r, between(x, i, q)-other) }
	}
	return s.cap(i)
}
