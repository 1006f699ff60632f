package spherical

import (
	"math"

	"github.com/tropic-lang/tropic/internal/solve/expr"
)

const (
	radian = math.Pi / 180
	earth  = expr.EarthRadiusKm
)

// vector is a place as a unit vector, or a direction.
type vector [3]float64

func (v vector) dot(w vector) float64 { return v[0]*w[0] + v[1]*w[1] + v[2]*w[2] }

func (v vector) plus(factor float64, w vector) vector {
	return vector{v[0] + factor*w[0], v[1] + factor*w[1], v[2] + factor*w[2]}
}

// place is a latitude and a longitude in degrees.
type place [2]float64

func (p place) vector() vector {
	sinLat, cosLat := math.Sincos(p[0] * radian)
	sinLon, cosLon := math.Sincos(p[1] * radian)
	return vector{cosLat * cosLon, cosLat * sinLon, sinLat}
}

func (v vector) place() place {
	return place{math.Atan2(v[2], math.Hypot(v[0], v[1])) / radian, math.Atan2(v[1], v[0]) / radian}
}

// tangentPlane is a place with the unit vectors up, north and east there.
type tangentPlane struct {
	place
	up, north, east vector
}

func tangentPlaneAt(p place) tangentPlane {
	sinLat, cosLat := math.Sincos(p[0] * radian)
	sinLon, cosLon := math.Sincos(p[1] * radian)
	return tangentPlane{p, p.vector(), vector{-sinLat * cosLon, -sinLat * sinLon, cosLat}, vector{-sinLon, cosLon, 0}}
}

// towards returns the angle to a point, and the unit direction north and east in which it lies.
func (c *tangentPlane) towards(point vector) (angle float64, direction [2]float64) {
	north, east := c.north.dot(point), c.east.dot(point)
	sine := math.Sqrt(north*north + east*east)
	if sine > 0 {
		direction = [2]float64{north / sine, east / sine}
	}
	return math.Atan2(sine, c.up.dot(point)), direction
}

// travel returns the place that lies so many km north and east along a great circle.
func (c *tangentPlane) travel(north, east float64) place {
	km := math.Hypot(north, east)
	if km == 0 {
		return c.place
	}
	sin, cos := math.Sincos(km / earth)
	return vector{}.plus(cos, c.up).plus(sin*north/km, c.north).plus(sin*east/km, c.east).place()
}
