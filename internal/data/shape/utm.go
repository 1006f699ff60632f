package shape

import (
	"math"
	"math/cmplx"

	"github.com/paulmach/orb"
)

// The WGS 84 ellipsoid, and the constants of UTM. Lengths are in metres.
const (
	equatorialRadius = 6378137
	flattening       = 1 / 298.257223563
	centralScale     = 0.9996
	falseEasting     = 500_000
	falseNorthing    = 10_000_000 // south of the equator
)

type utmZone struct {
	number int
	south  bool
}

func (z utmZone) centralMeridian() float64 { return float64(6*z.number - 183) }

// toDegrees inverts the transverse Mercator projection by Krüger's series (1912) to the third order in the third
// flattening n. The series takes the point to the projection of a sphere, which inverts exactly, and a second one
// takes the sphere's conformal latitude to the ellipsoid's.
func (z utmZone) toDegrees(p orb.Point) orb.Point {
	const (
		n                = flattening / (2 - flattening)
		rectifyingRadius = equatorialRadius / (1 + n) * (1 + n*n/4 + n*n*n*n/64)
		degree           = math.Pi / 180
	)
	east, north := p[0]-falseEasting, p[1]
	if z.south {
		north -= falseNorthing
	}
	onEllipsoid := complex(north, east) / (centralScale * rectifyingRadius)
	onSphere := onEllipsoid
	for j, beta := range [...]complex128{n/2 - 2*n*n/3 + 37*n*n*n/96, n*n/48 + n*n*n/15, 17 * n * n * n / 480} {
		onSphere -= beta * cmplx.Sin(complex(float64(2*j+2), 0)*onEllipsoid)
	}
	xi, eta := real(onSphere), imag(onSphere)
	conformal := math.Asin(math.Sin(xi) / math.Cosh(eta))
	lat := conformal
	for j, delta := range [...]float64{2*n - 2*n*n/3 - 2*n*n*n, 7*n*n/3 - 8*n*n*n/5, 56 * n * n * n / 15} {
		lat += delta * math.Sin(float64(2*j+2)*conformal)
	}
	lon := z.centralMeridian() + math.Atan2(math.Sinh(eta), math.Cos(xi))/degree
	return orb.Point{math.Remainder(lon, 360), lat / degree}
}
