package geo

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/script/value"
)

func haversine(lat1, lon1, lat2, lon2 float64) float64 {
	const radians = math.Pi / 180
	h := math.Pow(math.Sin((lat2-lat1)*radians/2), 2) +
		math.Cos(lat1*radians)*math.Cos(lat2*radians)*math.Pow(math.Sin((lon2-lon1)*radians/2), 2)
	return 2 * 6371.0088 * math.Asin(math.Sqrt(h))
}

func TestGridKeepsDistancesAndInverts(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for trial := range 500 {
		south, west := 140*random.Float64()-70, 360*random.Float64()-180
		if trial%4 == 0 {
			west = 179.5
		}
		lat, lon := make([]float64, 6), make([]float64, 6)
		for i := range lat {
			lat[i], lon[i] = south+random.Float64(), Wrap(west+random.Float64())
		}
		g, err := Places{Lat: lat, Lon: lon}.Grid(budget.Unlimited(t.Context()))
		if err != nil {
			t.Fatal(err)
		}
		_, km, _ := value.Numbers(g.points)
		for i := 1; i < len(lat); i++ {
			flat, round := math.Hypot(km[2*i]-km[0], km[2*i+1]-km[1]), haversine(lat[0], lon[0], lat[i], lon[i])
			if math.Abs(flat/round-1) > g.Distortion+1e-4 {
				t.Fatalf("%v %v: %v km on the grid and %v on the globe, with distortion %v",
					lat, lon, flat, round, g.Distortion)
			}
			backLat, backLon, err := g.Locate(km[2*i], km[2*i+1])
			if err != nil || haversine(lat[i], lon[i], backLat, backLon) > 1e-9 {
				t.Fatalf("%v, %v came back as %v, %v (%v)", lat[i], lon[i], backLat, backLon, err)
			}
		}
	}
}

func TestCentreIsOnTheShortestArc(t *testing.T) {
	middles := map[float64][]float64{5: {0, 10, 2}, -175: {170, -160}, -5: {350, 0}, 135: {10, 100, -100, 180}}
	for want, lon := range middles {
		g, err := Places{Lat: make([]float64, len(lon)), Lon: lon}.Grid(budget.Unlimited(t.Context()))
		if err != nil || g.Lon != want {
			t.Errorf("%v: centred on %v (%v), want %v", lon, g.Lon, err, want)
		}
	}
}
