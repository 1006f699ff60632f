package facility

import (
	"math"

	"github.com/tropic-lang/tropic/internal/solve/expr"
	"github.com/tropic-lang/tropic/internal/solve/model"
)

// Table gives the distance from any site to each of Count points: from a matrix, or else from coordinates.
type Table struct {
	Count int
	// Matrix has a row for each candidate. +inf means that the candidate cannot serve the point.
	Matrix []float64

	Metric expr.Metric
	// Points and Candidates hold Dim finite coordinates after another. Free sites have no Candidates, and Dim is 2.
	Dim                int
	Points, Candidates []float64
	// Choice holds the candidates' coordinates in the model, if the table is part of one.
	Choice *model.Choice
}

// Site is a candidate, or a free place in the plane.
type Site struct {
	Candidate int
	At        [2]float64
}

// IsFree reports whether the sites may lie anywhere.
func (t *Table) IsFree() bool { return t.Matrix == nil && t.Candidates == nil }

// Point returns the coordinates of point j.
func (t *Table) Point(j int) []float64 { return t.Points[j*t.Dim : (j+1)*t.Dim] }

// Candidate returns the coordinates of candidate i.
func (t *Table) Candidate(i int) []float64 { return t.Candidates[i*t.Dim : (i+1)*t.Dim] }

// FromCandidate returns the distance from candidate i to point j.
func (t *Table) FromCandidate(i, j int) float64 {
	if t.Matrix != nil {
		return t.Matrix[i*t.Count+j]
	}
	return Between(t.Metric, t.Candidate(i), t.Point(j))
}

// FromCandidates writes the distances from some candidates to point j.
func (t *Table) FromCandidates(candidates []int32, j int, out []float64) {
	if t.Matrix != nil || t.Dim != 2 || t.Metric != expr.Euclidean {
		for k, i := range candidates {
			out[k] = t.FromCandidate(int(i), j)
		}
		return
	}
	x, y := t.Points[2*j], t.Points[2*j+1]
	for k, i := range candidates {
		dx, dy := t.Candidates[2*i]-x, t.Candidates[2*i+1]-y
		out[k] = float64(dx*dx) + float64(dy*dy)
	}
	for k, square := range out {
		out[k] = math.Sqrt(square)
		if !isInRange(square) {
			out[k] = t.FromCandidate(int(candidates[k]), j)
		}
	}
}

// isInRange reports whether a sum of squares has neither overflowed nor vanished.
// Its root is then as good as Hypot, and quicker.
func isInRange(square float64) bool { return square > 1e-290 && square < 1e290 }

// From returns the distance from a site to point j.
func (t *Table) From(site Site, j int) float64 {
	if t.IsFree() {
		return Between(t.Metric, site.At[:], t.Point(j))
	}
	return t.FromCandidate(site.Candidate, j)
}

// Approach lowers each of distances, which are those of the points from lo on, to the site's if that is less.
// Where it does, it sets the point's owner to the given number.
func (t *Table) Approach(site Site, number int32, lo int, distances []float64, owners []int32) {
	if t.Matrix != nil || t.Dim != 2 || t.Metric == expr.GreatCircle {
		for k, least := range distances {
			if d := t.From(site, lo+k); d < least {
				distances[k], owners[k] = d, number
			}
		}
		return
	}
	at, points := site.At, t.Points[2*lo:]
	if !t.IsFree() {
		at = [2]float64(t.Candidate(site.Candidate))
	}
	for k, least := range distances {
		dx, dy := at[0]-points[2*k], at[1]-points[2*k+1]
		// No flat distance is less than the gap in one coordinate.
		if math.Abs(dx) >= least || math.Abs(dy) >= least {
			continue
		}
		if d := Length(t.Metric, dx, dy); d < least {
			distances[k], owners[k] = d, number
		}
	}
}

// Length returns a flat metric's length of a step in the plane.
func Length(metric expr.Metric, dx, dy float64) float64 {
	if metric == expr.Euclidean {
		if square := float64(dx*dx) + float64(dy*dy); isInRange(square) {
			return math.Sqrt(square)
		}
		return math.Hypot(dx, dy)
	}
	if metric == expr.Chebyshev {
		return max(math.Abs(dx), math.Abs(dy))
	}
	return math.Abs(dx) + math.Abs(dy)
}

// Between returns the distance between two points.
func Between(metric expr.Metric, p, q []float64) float64 {
	switch {
	case metric == expr.GreatCircle:
		return expr.GreatCircleKm(p[0], p[1], q[0], q[1])
	case len(p) == 2:
		return Length(metric, p[0]-q[0], p[1]-q[1])
	}
	distance := 0.0
	for i := range p {
		distance = Length(metric, distance, p[i]-q[i])
	}
	return distance
}
