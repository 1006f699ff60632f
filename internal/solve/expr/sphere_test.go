package expr

import (
	"math"
	"math/rand/v2"
	"testing"
)

const degreeKm = EarthRadiusKm * math.Pi / 180

func TestGreatCircleKmAlongKnownArcs(t *testing.T) {
	const tiny = 1.0 / (1 << 40)
	for _, c := range []struct{ lat1, lon1, lat2, lon2, degrees float64 }{
		{52, 4, 52, 4, 0},
		{90, 10, 90, -77, 0},
		{10, 180, 10, -180, 0},
		{0, 179, 0, -179, 2},
		{0, 350, 0, -350, 20},
		{80, 0, 80, 180, 20},
		{45, 7, 45 + tiny, 7, tiny},
		{0, 7, 0, 7 + tiny, tiny},
		{30, 20, -30, -160, 180},
		{30, 20, -30 + 1e-7, -160, 180 - 1e-7},
	} {
		got, want := GreatCircleKm(c.lat1, c.lon1, c.lat2, c.lon2), c.degrees*degreeKm
		if math.Abs(got-want) > 1e-15*want {
			t.Errorf("%v: got %v km, want %v", c, got, want)
		}
	}
}

func TestGreatCircleKmAgreesWithUnitVectors(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	place := func() (lat, lon float64, u [3]float64) {
		lat, lon = 180*random.Float64()-90, 720*random.Float64()-360
		sinLat, cosLat := math.Sincos(lat * math.Pi / 180)
		sinLon, cosLon := math.Sincos(lon * math.Pi / 180)
		return lat, lon, [3]float64{cosLat * cosLon, cosLat * sinLon, sinLat}
	}
	for range 10000 {
		lat1, lon1, u := place()
		lat2, lon2, v := place()
		cross := math.Hypot(math.Hypot(u[1]*v[2]-u[2]*v[1], u[2]*v[0]-u[0]*v[2]), u[0]*v[1]-u[1]*v[0])
		want := EarthRadiusKm * math.Atan2(cross, u[0]*v[0]+u[1]*v[1]+u[2]*v[2])
		if got := GreatCircleKm(lat1, lon1, lat2, lon2); math.Abs(got-want) > 1e-10 {
			t.Fatalf("(%v, %v) to (%v, %v): got %v km, want %v", lat1, lon1, lat2, lon2, got, want)
		}
	}
}
