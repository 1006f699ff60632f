package shape

import (
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"testing"

	"github.com/paulmach/orb"
)

// transverseMercator projects by the definition: northing + i easting is the meridian's arc, continued analytically in
// the isometric latitude. It integrates from the equator by Runge and Kutta's method, and uses no series.
func transverseMercator(lat, lon float64) (east, north float64) {
	const equatorialRadius, flattening = 6378137, 1 / 298.257223563
	const steps, e2 = 2000, flattening * (2 - flattening)
	e, phi := math.Sqrt(e2), lat*math.Pi/180
	h := complex(math.Atanh(math.Sin(phi))-e*math.Atanh(e*math.Sin(phi)), lon*math.Pi/180) / steps
	slopes := func(phi complex128) (dPhi, dArc complex128) {
		w := 1 - e2*cmplx.Sin(phi)*cmplx.Sin(phi)
		return cmplx.Cos(phi) * w / (1 - e2), equatorialRadius * cmplx.Cos(phi) / cmplx.Sqrt(w)
	}
	var at, arc complex128
	for range steps {
		p1, a1 := slopes(at)
		p2, a2 := slopes(at + h*p1/2)
		p3, a3 := slopes(at + h*p2/2)
		p4, a4 := slopes(at + h*p3)
		at, arc = at+h*(p1+2*p2+2*p3+p4)/6, arc+h*(a1+2*a2+2*a3+a4)/6
	}
	return 0.9996 * imag(arc), 0.9996 * real(arc)
}

func TestUTMInvertsTheExactProjection(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 200 {
		zone, lat, offset := 1+random.IntN(60), 164*random.Float64()-80, 14*random.Float64()-7
		east, north := transverseMercator(lat, offset)
		code := 32600 + zone
		if lat < 0 {
			code, north = code+100, north+1e7
		}
		got := SystemNamed(fmt.Sprint("EPSG:", code)).Degrees(orb.Point{east + 5e5, north})
		lon := -177 + 6*float64(zone-1) + offset
		if math.Abs(got.Lat()-lat) > 2e-8 || math.Abs(math.Remainder(got.Lon()-lon, 360)) > 2e-8 {
			t.Fatalf("zone %d: got %v, want %v, %v", zone, got, lon, lat)
		}
	}
}

func TestNamesOfSystems(t *testing.T) {
	for _, name := range []string{
		"32632", "epsg:25832", "urn:ogc:def:crs:EPSG:6.3:32632",
		"http://www.opengis.net/def/crs/EPSG/0/32632", "http://spatialreference.org/ref/epsg/32632/proj4/",
	} {
		if got := SystemNamed(name).Degrees(orb.Point{5e5, 0}); got != (orb.Point{9, 0}) {
			t.Errorf("%s: got %v", name, got)
		}
	}
	for name, unknown := range map[string]bool{
		"EPSG:4326": false, "OGC:CRS84": false, "EPSG:32661": true, "EPSG:43260": true, "local": true,
	} {
		if SystemNamed(name).Unknown != unknown {
			t.Errorf("%s: want unknown to be %v", name, unknown)
		}
	}
}
