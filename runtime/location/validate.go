package location

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
)

// validate returns the points in one slice, a row after another.
func (p Problem) validate() ([]float64, error) {
	if int(p.Metric) >= len(metrics) {
		return nil, fmt.Errorf("unknown metric %d", p.Metric)
	}
	if p.Objective > Minisum {
		return nil, fmt.Errorf("unknown objective %d", p.Objective)
	}
	if len(p.Points) == 0 || len(p.Points[0]) == 0 {
		return nil, errors.New("there are no points")
	}
	m, n := len(p.Points), len(p.Points[0])
	points := make([]float64, 0, m*n)
	for j, point := range p.Points {
		if len(point) != n || slices.ContainsFunc(point, isNotFinite) {
			return nil, fmt.Errorf("the point Points[%d] is %v, but must be %d finite numbers", j, point, n)
		}
		if p.Metric == GreatCircle && (n != 2 || math.Abs(point[0]) > 90 || math.Abs(point[1]) > 360) {
			return nil, fmt.Errorf("the point Points[%d] is %v, but must be a latitude and then a longitude in degrees", j, point)
		}
		points = append(points, point...)
	}
	for k, half := range p.HalfSpaces {
		if len(half.Normal) != n || slices.ContainsFunc(half.Normal, isNotFinite) || math.IsNaN(half.Bound) {
			return nil, fmt.Errorf("HalfSpaces[%d] is %v, but needs a normal of %d finite numbers and a bound", k, half, n)
		}
	}
	return points, cmp.Or(
		checkEach("Weights", p.Weights, m, "finite and not negative", func(w float64) bool { return w < 0 || isNotFinite(w) }),
		checkEach("Addends", p.Addends, m, "finite", isNotFinite),
		checkEach("Caps", p.Caps, m, "a number", math.IsNaN),
		checkEach("Lower", p.Lower, n, "a number", math.IsNaN),
		checkEach("Upper", p.Upper, n, "a number", math.IsNaN),
	)
}

func checkEach(field string, values []float64, length int, requirement string, isBad func(float64) bool) error {
	if values != nil && len(values) != length {
		return fmt.Errorf("%s has %d entries, but must have %d or be nil", field, len(values), length)
	}
	if i := slices.IndexFunc(values, isBad); i >= 0 {
		return fmt.Errorf("%s[%d] is %v, but must be %s", field, i, values[i], requirement)
	}
	return nil
}

func isNotFinite(v float64) bool { return math.IsNaN(v - v) }
