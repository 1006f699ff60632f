package roads

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/data/geo"
	"github.com/tropic-lang/tropic/internal/script/value"
	"github.com/tropic-lang/tropic/internal/solve/expr"
)

type run struct {
	budget.Meter
	warnings []string
}

func newRun(t *testing.T) *run     { return &run{Meter: budget.Unlimited(t.Context())} }
func (r *run) Warn(message string) { r.warnings = append(r.warnings, message) }
func (r *run) ShowProgress(string) {}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func apart(p, q [2]float64) float64 { return expr.GreatCircleKm(p[0], p[1], q[0], q[1]) }

// between returns the place at a share of the great circle from p to q, by spherical interpolation.
func between(p, q [2]float64, share float64) [2]float64 {
	angle := apart(p, q) / expr.EarthRadiusKm
	v := vectorAt(p).times(math.Sin((1 - share) * angle)).plus(vectorAt(q).times(math.Sin(share * angle)))
	return [2]float64{math.Atan2(v[2], math.Hypot(v[0], v[1])) * 180 / math.Pi, math.Atan2(v[1], v[0]) * 180 / math.Pi}
}

// A town is random roads, with the parts of a brute-force answer.
type town struct {
	places [][2]float64
	roads  [][]int
	speeds []speeds
}

// randomTown has loops, dead ends, shared segments and one-way roads, anywhere from a pole to the date line.
func randomTown(r *rand.Rand, nodes, roads int) (w town) {
	centre := [][2]float64{{52, 5}, {-17, 180}, {90, 0}, {0, 0}}[r.IntN(4)]
	size := []float64{1e-3, 0.1, 20}[r.IntN(3)]
	for range nodes {
		lat, lon := centre[0]-size*r.Float64(), centre[1]+size*(r.Float64()-0.5)
		w.places = append(w.places, [2]float64{lat, geo.Wrap(lon)})
	}
	for range roads {
		road := make([]int, 2+r.IntN(4))
		for k := range road {
			road[k] = r.IntN(nodes)
		}
		w.roads = append(w.roads, road)
		w.speeds = append(w.speeds, []speeds{{30, 30}, {50, 20}, {60, 0}, {0, 10}}[r.IntN(4)])
	}
	return w
}

func (w town) network(t *testing.T) *Network {
	b := newBuilder(budget.NewLedger(newRun(t)))
	for k, road := range w.roads {
		var err error
		for _, node := range road {
			err = cmp.Or(err, b.addCorner(int64(node), w.places[node][0], w.places[node][1]))
		}
		if err = cmp.Or(err, b.endRoad(w.speeds[k])); err != nil {
			t.Fatal(err)
		}
	}
	return must(b.network(Drive))
}

// closure is Floyd and Warshall's method over every node.
func (w town) closure(unit Unit) [][]float64 {
	d := make([][]float64, len(w.places))
	for i := range d {
		d[i] = slices.Repeat([]float64{math.Inf(1)}, len(d))
		d[i][i] = 0
	}
	arc := func(i, j int, speed float64) {
		if speed > 0 {
			d[i][j] = min(d[i][j], apart(w.places[i], w.places[j])*[]float64{Minutes: 60 / speed, Km: 1}[unit])
		}
	}
	for k, road := range w.roads {
		for c := 1; c < len(road); c++ {
			arc(road[c-1], road[c], w.speeds[k].forward)
			arc(road[c], road[c-1], w.speeds[k].backward)
		}
	}
	for k := range d {
		for i := range d {
			for j := range d {
				d[i][j] = min(d[i][j], d[i][k]+d[k][j])
			}
		}
	}
	return d
}

// split puts a new node between two that follow each other, on every road that has them, and returns it.
func (w *town) split(i, j int, share float64) int {
	w.places = append(w.places, between(w.places[i], w.places[j], share))
	for k, road := range w.roads {
		for c := len(road) - 1; c > 0; c-- {
			if pair := [2]int(road[c-1:]); pair == [2]int{i, j} || pair == [2]int{j, i} {
				w.roads[k] = slices.Insert(w.roads[k], c, len(w.places)-1)
			}
		}
	}
	return len(w.places) - 1
}

func (w town) at(nodes []int) (p geo.Places) {
	for _, node := range nodes {
		p.Lat, p.Lon = append(p.Lat, w.places[node][0]), append(p.Lon, w.places[node][1])
	}
	return p
}

func TestTravelAgreesWithBruteForce(t *testing.T) {
	r, compared := rand.New(rand.NewPCG(1, 2)), 0
	for trial := range 400 {
		w := randomTown(r, 2+r.IntN(20), 1+r.IntN(8))
		n, reach := w.network(t), w.closure(Km)
		if len(n.main) == 0 {
			continue
		}
		hub := slices.Index(w.places, n.place(n.main[0].from))
		isWith := func(i, j int) bool { return i >= len(reach) || !math.IsInf(reach[i][j]+reach[j][i], 1) }
		largest := 0
		for i := range reach {
			size := 0
			for j := range reach {
				if isWith(i, j) {
					size++
				}
			}
			largest = max(largest, size)
		}
		if n.mainNodes != largest {
			t.Fatalf("trial %d: the main part has %d nodes, not %d", trial, n.mainNodes, largest)
		}
		// The network is made, so only the brute force gets nodes at the stops.
		var stops []int
		for len(stops) < 8 {
			road := w.roads[r.IntN(len(w.roads))]
			c := r.IntN(len(road) - 1)
			switch i, j := road[c], road[c+1]; {
			case i == j || !isWith(i, hub) || !isWith(j, hub):
			case r.IntN(2) == 0:
				stops = append(stops, i)
			default:
				stops = append(stops, w.split(i, j, 0.2+0.6*r.Float64()))
			}
		}
		unit, cut := Unit(r.IntN(2)), r.IntN(len(stops)+1)
		got := value.MustDense(must(n.Travel(newRun(t), w.at(stops[:cut]), w.at(stops[cut:]), unit))).Entries()
		d := w.closure(unit)
		for k, x := range got {
			from, to := stops[k/(len(stops)-cut)], stops[cut+k%(len(stops)-cut)]
			if want := d[from][to]; !(math.Abs(x-want) <= 1e-9*want+1e-6) {
				t.Fatalf("trial %d: from %d to %d is %v, not %v", trial, from, to, x, want)
			}
			compared++
		}
	}
	if compared < 2000 {
		t.Errorf("only %d entries were compared", compared)
	}
}

func TestAPlaceJoinsTheNearestPoint(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	for trial := range 30 {
		w := randomTown(r, 60, 50)
		n := w.network(t)
		for _, place := range [][2]float64{between(w.places[0], w.places[1], r.Float64()), {40 * r.Float64(), 100}} {
			want := math.Inf(1)
			for _, s := range n.main {
				from, to := n.place(s.from), n.place(s.to)
				away := func(share float64) float64 { return apart(place, between(from, to, share)) }
				lo, hi := 0.0, 1.0
				for range 60 {
					if third := (hi - lo) / 3; away(lo+third) < away(hi-third) {
						hi -= third
					} else {
						lo += third
					}
				}
				want = min(want, away(lo), away(0), away(1))
			}
			got := must(n.join(budget.NewLedger(newRun(t)), place))
			s := n.main[got.segment]
			reached := apart(place, between(n.place(s.from), n.place(s.to), got.share))
			if !(max(math.Abs(got.km()-want), math.Abs(reached-want)) <= 1e-6) {
				t.Fatalf("trial %d: the stop is %v km away and says %v, not %v", trial, reached, got.km(), want)
			}
		}
	}
}
