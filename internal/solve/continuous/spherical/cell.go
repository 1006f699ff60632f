package spherical

import "math"

// cell is a rectangle of latitudes and longitudes.
type cell struct {
	from, to place
	// bound is below the objective at every feasible place in the cell.
	bound float64
	// relevant holds the functions that may matter there.
	relevant []int32
}

func (c *cell) centre() place { return place{(c.from[0] + c.to[0]) / 2, (c.from[1] + c.to[1]) / 2} }

// Bound implements [search.Node].
func (c *cell) Bound() float64 { return c.bound }

// Precedes implements [search.Node]. Cells with the same bound come in no special order.
func (*cell) Precedes(*cell) bool { return false }

// Bytes implements [search.Node].
func (c *cell) Bytes() int { return 80 + 4*cap(c.relevant) }

// split halves the cell's sides, apart from one that is much the shorter on the ground.
func (c *cell) split() []*cell {
	widest := math.Cos(max(c.from[0], -c.to[0], 0) * radian)
	lengths := [2]float64{c.to[0] - c.from[0], (c.to[1] - c.from[1]) * widest}
	parts := []*cell{{c.from, c.to, c.bound, c.relevant}}
	for axis, length := range lengths {
		for _, part := range parts {
			if length > lengths[1-axis]/1.5 {
				other := *part
				part.to[axis], other.from[axis] = c.centre()[axis], c.centre()[axis]
				parts = append(parts, &other)
			}
		}
	}
	return parts
}

// radius returns the greatest angle from the centre to a place in the cell.
func (c *cell) radius(centre *tangentPlane) float64 {
	if c.to[1]-c.from[1] > 180 {
		return math.Pi
	}
	south, _ := centre.towards(c.from.vector())
	north, _ := centre.towards(c.to.vector())
	return max(south, north)
}
