package expr

import "math"

// SiteDistance reads a batch as weighted flat distances from one site in the plane to fixed points.
// Entry j is Addend(j) + Weight(j)·d, where d is the distance to Point(j); or with Opposed, Addend(j) - Weight(j)·d.
type SiteDistance struct {
	Metric Metric
	// Site holds the two unknowns that are the site's coordinates.
	Site    [2]int
	Opposed bool

	// distance is the batch itself, or the argument of its Opposite.
	batch, distance *Expr
}

// AsSiteDistance returns e as a [SiteDistance], if it is one.
func (e *Expr) AsSiteDistance() (SiteDistance, bool) {
	d := SiteDistance{Opposed: e.Kind == Opposite, batch: e, distance: e}
	if d.Opposed {
		d.distance = e.Args[0]
	}
	d.Metric = d.distance.Kind
	if d.Metric < Chebyshev || d.Metric == GreatCircle || len(d.distance.Args) != 2 {
		return SiteDistance{}, false
	}
	for i, gap := range d.distance.Args {
		if !gap.isPlainGap() || len(gap.Dir) != 1 || math.Abs(gap.Dir[0].Value) != 1 {
			return SiteDistance{}, false
		}
		d.Site[i] = gap.Dir[0].Var
	}
	return d, true
}

func (e *Expr) isPlainGap() bool { return e.Kind == Abs && e.Scale.Is(1) && e.Shift.Is(0) }

// Point returns the point of entry j.
func (d SiteDistance) Point(j int) (point [2]float64) {
	for i, gap := range d.distance.Args {
		point[i] = 0 - gap.Dir[0].Value*gap.Offset.At(j) // unlike a negation, this is never -0
	}
	return point
}

// Points returns the points a row each. That is the caller's own matrix where the batch views one, so it is only for
// reading.
func (d SiteDistance) Points() []float64 {
	points, dirs, isView := d.distance.Pairs()
	if isView && dirs[0][0].Value == 1 && dirs[1][0].Value == 1 && d.distance.Len == d.batch.Len {
		return points
	}
	points = make([]float64, 0, 2*d.batch.Len)
	for j := range d.batch.Len {
		point := d.Point(j)
		points = append(points, point[:]...)
	}
	return points
}

// Weight returns the weight of entry j, which is not negative.
func (d SiteDistance) Weight(j int) float64 {
	if d.Opposed {
		return d.batch.Scale.At(j) * d.distance.Scale.At(j)
	}
	return d.batch.Scale.At(j)
}

// Addend returns the value of entry j when the site is at its point.
func (d SiteDistance) Addend(j int) float64 {
	if d.Opposed {
		return d.batch.Shift.At(j) - d.batch.Scale.At(j)*d.distance.Shift.At(j)
	}
	return d.batch.Shift.At(j)
}
