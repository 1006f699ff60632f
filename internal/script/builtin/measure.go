package builtin

import (
	"math"

	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/script/value"
	"github.com/tropic-lang/tropic/internal/solve/expr"
)

// This file measures distances between plain numbers. A gauge gives NaN where both points have the same infinity.

// gauge is the distance between two points with equally many coordinates.
type gauge func(p, q []float64) float64

func greatestGap(p, q []float64) (distance float64) {
	for i := range p {
		distance = max(distance, math.Abs(p[i]-q[i]))
	}
	return distance
}

func totalGap(p, q []float64) (distance float64) {
	for i := range p {
		distance += math.Abs(p[i] - q[i])
	}
	return distance
}

func straightLine(p, q []float64) (distance float64) {
	for i := range p {
		gap := p[i] - q[i]
		if math.IsNaN(gap) {
			return gap
		}
		distance = math.Hypot(distance, gap)
	}
	return distance
}

func overSphere(p, q []float64) float64 { return expr.GreatCircleKm(p[0], p[1], q[0], q[1]) }

// measure returns the distance from each point of d.from to each of d.to.
func (c *Call) measure(d distanceArgs, between gauge) (value.Value, error) {
	for i := range 2 {
		if _, err := c.Dense(i); err != nil {
			return value.Value{}, err
		}
	}
	from, to := value.MustDense(d.from).Entries(), value.MustDense(d.to).Entries()
	out, err := value.NewArray(c, d.shape)
	if err != nil {
		return value.Value{}, err
	}
	i, j, unmetered := 0, 0, 0
	for k := range out.Data {
		out.Data[k] = between(from[i:i+d.dim], to[j:j+d.dim])
		if math.IsNaN(out.Data[k]) {
			return value.Value{}, fault.New("the distance between two infinite coordinates is not a number").
				Try("leave that point out")
		}
		if j += d.dim; j == len(to) {
			i, j = i+d.dim, 0
		}
		if unmetered += d.dim; unmetered >= value.Chunk {
			if err := c.Work(unmetered); err != nil {
				return value.Value{}, err
			}
			unmetered = 0
		}
	}
	return value.Shaping(d.shape, out.Data), c.Work(unmetered)
}

func greatCircleOfChosen(c *Call) (value.Value, error) {
	return c.fromChosen(expr.GreatCircle, (*Call).placeArgs)
}

func greatCircleOfNumbers(c *Call) (value.Value, error) {
	d, err := c.placeArgs()
	if err != nil {
		return value.Value{}, err
	}
	return c.measure(d, overSphere)
}

// placeArgs is [Call.distanceArgs] for places on the Earth. It checks the degrees of each argument that
// has no unknowns.
func (c *Call) placeArgs() (distanceArgs, error) {
	d, err := c.distanceArgs()
	if err == nil && d.dim != 2 {
		err = fault.New("%s needs places with 2 coordinates, not %d", c.Func.Name, d.dim).
			Try("write a place as [lat, lon] in degrees, and several as the rows of a matrix, such as g.latlon")
	}
	for i := 0; i < 2 && err == nil; i++ {
		err = c.checkDegrees(i)
	}
	return d, err
}

func (c *Call) checkDegrees(arg int) error {
	shape, degrees, _ := value.Numbers(c.Args[arg])
	name := func(j int) string {
		if shape.Rank == value.Matrix {
			return "point " + value.FormatNumber(float64(j+1))
		}
		return value.FormatNumbers(degrees)
	}
	return value.InChunks(c, len(degrees)/2, func(lo, hi int) error {
		for j := lo; j < hi; j++ {
			switch lat, lon := degrees[2*j], degrees[2*j+1]; {
			case math.Abs(lat) > 90:
				return fault.New("the latitude %s of %s is beyond ±90: are the coordinates swapped?",
					value.FormatNumber(lat), name(j)).
					Try("write each place as [lat, lon] in degrees; from a grid take g.latlon, not g.points")
			case math.Abs(lon) > 360:
				return fault.New("the longitude %s of %s is beyond ±360", value.FormatNumber(lon), name(j)).
					Try("give degrees east, and negative ones for west; from a grid take g.latlon, not g.points")
			}
		}
		return nil
	})
}

func normOfNumbers(c *Call) (value.Value, error) {
	v, err := c.Dense(0)
	if err != nil {
		return value.Value{}, err
	}
	// Other languages disagree about the norm of a matrix.
	if shape := v.Shape(); shape.Rows > 1 && shape.Cols > 1 {
		return value.Value{}, c.Mistyped(0, "a vector").Try("for the distance to each row of P, write euclidean(x, P)")
	}
	entries, length := v.Entries(), 0.0
	err = value.InChunks(c, len(entries), func(lo, hi int) error {
		for _, entry := range entries[lo:hi] {
			length = math.Hypot(length, entry)
		}
		return nil
	})
	return value.Number(length), err
}
