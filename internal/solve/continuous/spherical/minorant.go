package spherical

import "math"

// affine is the function height + slope·δ, where δ is the way from a cell's centre in radians north and east.
type affine struct {
	height float64
	slope  [2]float64
}

func (m affine) plus(weight float64, other affine) affine {
	m.height += weight * other.height
	m.slope[0] += weight * other.slope[0]
	m.slope[1] += weight * other.slope[1]
	return m
}

func (m affine) dot(other affine) float64 {
	return m.slope[0]*other.slope[0] + m.slope[1]*other.slope[1]
}

// least returns the least value within the radius.
func (m affine) least(radius float64) float64 { return m.height - radius*math.Sqrt(m.dot(m)) }

// angleMinorant returns an affine function that is nowhere above the angle to the point,
// within the radius of the place.
// The angle's curvature is its cotangent, so beyond a quarter turn the tangent must be lowered.
func angleMinorant(c *tangentPlane, radius float64, point vector) affine {
	angle, direction := c.towards(point)
	m := affine{angle, [2]float64{-direction[0], -direction[1]}}
	if far := angle + radius; far > math.Pi/2 {
		sag := -radius * radius / 2 / math.Tan(far)
		if far >= math.Pi || sag > radius {
			return affine{height: angle - radius}
		}
		m.height -= sag
	}
	return m
}

// minorant returns an affine function that is nowhere above the function, within the radius of the place.
func (f *function) minorant(c *tangentPlane, radius float64) affine {
	m := affine{height: f.constant}
	for _, s := range f.angles {
		m = m.plus(s.weight, angleMinorant(c, radius, s.point))
	}
	for _, members := range f.maxima {
		best, _ := greatestMember(members, c)
		m = m.plus(1, best.minorant(c, radius))
	}
	return m
}

// flattestMean returns the mean of two affine functions that is the flattest.
func flattestMean(a, b affine) affine {
	difference := b.plus(-1, a)
	if length := difference.dot(difference); length > 0 {
		return a.plus(min(max(-a.dot(difference)/length, 0), 1), difference)
	}
	return a
}

// flattestLagrangian returns the flattest sum of a term's minorant and a multiple of a constraint's.
func flattestLagrangian(term, constraint affine) affine {
	if length := constraint.dot(constraint); length > 0 {
		return term.plus(max(-term.dot(constraint)/length, 0), constraint)
	}
	return term
}
