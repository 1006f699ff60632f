package expr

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

// KmPerDegree is the length of a degree of a great circle.
const KmPerDegree = EarthRadiusKm * math.Pi / 180

// Place returns the latitude and longitude of point j of a [GreatCircle].
func (e *Expr) Place(j int) (lat, lon float64) {
	return -e.Args[0].Offset.At(j), -e.Args[1].Offset.At(j)
}

// site returns the latitude and longitude that a [GreatCircle] measures from.
func (ev *Evaluator) site(e *Expr) (lat, lon float64) {
	return e.Args[0].Dir.Dot(ev.X), e.Args[1].Dir.Dot(ev.X)
}

func (ev *Evaluator) greatCircle(e *Expr, j int) float64 {
	lat, lon := ev.site(e)
	pointLat, pointLon := e.Place(j)
	return GreatCircleKm(lat, lon, pointLat, pointLon)
}

// addGreatCircle adds the derivatives of a distance by the site's latitude and longitude.
func (ev *Evaluator) addGreatCircle(e *Expr, j int, weight float64) {
	const radian = math.Pi / 180
	lat, lon := ev.site(e)
	pointLat, pointLon := e.Place(j)
	sin, cos := math.Sincos(lat * radian)
	pointSin, pointCos := math.Sincos(pointLat * radian)
	apartSin, apartCos := math.Sincos((pointLon - lon) * radian)
	north, east := math.Sincos(math.Pi/2 - math.Atan2(pointCos*apartSin, cos*pointSin-sin*pointCos*apartCos))
	byLat, byLon := -weight*KmPerDegree*north, -weight*KmPerDegree*east*cos
	ev.addGradient(e.Args[0].Dir, byLat)
	ev.addGradient(e.Args[1].Dir, byLon)
	ev.constant.Add(weight * GreatCircleKm(lat, lon, pointLat, pointLon))
	ev.constant.Add(-byLat*lat - byLon*lon)
	ev.constant.Size += math.Abs(weight) * EarthRadiusKm
}

// fillGreatCirclesAbove is [Evaluator.Fill], but gives -inf for entries that a bound without trigonometry shows to be
// below the level. The haversine formula with each sine replaced by its angle bounds the chord from above.
func (ev *Evaluator) fillGreatCirclesAbove(e *Expr, lo int, out []float64, level float64) {
	const radian = math.Pi / 180
	if !ev.pay(8 * len(out)) {
		return
	}
	n := len(out)
	buf := ev.borrow(4 * n)
	defer ev.release(buf)
	weights, addends := e.Scale.Block(lo, buf[:n]), e.Shift.Block(lo, buf[n:2*n])
	lats, lons := e.Args[0].Offset.Block(lo, buf[2*n:3*n]), e.Args[1].Offset.Block(lo, buf[3*n:])
	lat, lon := ev.site(e)
	cos, absent := sinDegrees(90-math.Abs(lat)), math.Inf(-1)
	for j, weight := range weights {
		north, east, square := (lat+lats[j])*radian, math.Abs(lon+lons[j]), lats[j]*lats[j]*(radian*radian)
		if east > 180 {
			east = 360 - east
		}
		pointCos := 1 + square*(square*(1.0/24)-0.5)
		chordSquared := north*north + cos*pointCos*east*east*(radian*radian)
		angle := (level - addends[j]) / (weight * EarthRadiusKm)
		if chord := angle - angle*angle*angle*(1.0/24); angle > 0 && angle < 3 && chordSquared*(1+1e-9) < chord*chord {
			out[j] = absent
		} else {
			out[j] = weight*GreatCircleKm(lat, lon, -lats[j], -lons[j]) + addends[j]
		}
	}
}
