package shape

import (
	"math"
	"math/cmplx"

	"github.com/paulmach/orb"
	"github.com/wroge/wgs84"
)

const degree = math.Pi / 180

// inverseTransverseMercator inverts the projection, at true scale about the meridian 0, by Krüger's series (1912) to
// the third order in the third flattening n. The series takes the point to the projection of a sphere, which inverts
// exactly, and a second one takes the sphere's conformal latitude to the ellipsoid's. The inverse in package wgs84 is
// metres off at the edge of a zone.
func inverseTransverseMercator(ellipsoid wgs84.Spheroid, originLat float64) orb.Projection {
	n := 1 / (2*ellipsoid.Fi() - 1)
	rectifyingRadius := ellipsoid.A() / (1 + n) * (1 + n*n/4 + n*n*n*n/64)
	// Helmert's series gives the meridian's arc from the equator to the origin.
	origin := addSines(originLat*degree, [3]float64{-3*n/2 + 9*n*n*n/16, 15 * n * n / 16, -35 * n * n * n / 48})
	betas := [3]float64{n/2 - 2*n*n/3 + 37*n*n*n/96, n*n/48 + n*n*n/15, 17 * n * n * n / 480}
	deltas := [3]float64{2*n - 2*n*n/3 - 2*n*n*n, 7*n*n/3 - 8*n*n*n/5, 56 * n * n * n / 15}
	return func(p orb.Point) orb.Point {
		onEllipsoid := complex(origin+p[1]/rectifyingRadius, p[0]/rectifyingRadius)
		onSphere := onEllipsoid
		for j, beta := range betas {
			onSphere -= complex(beta, 0) * cmplx.Sin(complex(float64(2*j+2), 0)*onEllipsoid)
		}
		xi, eta := real(onSphere), imag(onSphere)
		conformal := math.Asin(math.Sin(xi) / math.Cosh(eta))
		return orb.Point{math.Atan2(math.Sinh(eta), math.Cos(xi)) / degree, addSines(conformal, deltas) / degree}
	}
}

// addSines returns x + c₁ sin 2x + c₂ sin 4x + c₃ sin 6x.
func addSines(x float64, coefficients [3]float64) float64 {
	sum := x
	for j, c := range coefficients {
		sum += c * math.Sin(float64(2*j+2)*x)
	}
	return sum
}
