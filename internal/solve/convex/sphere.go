package convex

import "math"

// EarthRadiusKm is the Earth's mean radius.
const EarthRadiusKm = 6371.0088

// GreatCircleKm returns the distance over the sphere between two places in degrees, whose latitudes are within ±90.
//
// The squared sine of half the angle is the haversine formula, and its squared cosine is that formula for the second
// place's antipode. Neither sum cancels, so their atan2 is accurate for neighbours and for opposite places alike.
func GreatCircleKm(lat1, lon1, lat2, lon2 float64) float64 {
	apart := math.Abs(lon1 - lon2)
	if apart > 180 {
		apart = math.Abs(math.Remainder(apart, 360))
	}
	// As sines of the distance to the pole, these cosines are exactly 0 there.
	cosines := sinDegrees(90-math.Abs(lat1)) * sinDegrees(90-math.Abs(lat2))
	near := haversine(lat1-lat2) + cosines*haversine(apart)
	far := haversine(lat1+lat2) + cosines*haversine(180-apart)
	return 2 * EarthRadiusKm * math.Atan2(math.Sqrt(near), math.Sqrt(far))
}

func sinDegrees(angle float64) float64 { return math.Sin(angle * (math.Pi / 180)) }

func haversine(degrees float64) float64 {
	s := sinDegrees(degrees / 2)
	return s * s
}
