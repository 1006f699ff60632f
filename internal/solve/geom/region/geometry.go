package region

import (
	"math"

	"github.com/tropic-lang/tropic/internal/base/rounding"
)

type point = [2]float64

func minus(p, q point) point   { return point{p[0] - q[0], p[1] - q[1]} }
func dot(u, v point) float64   { return u[0]*v[0] + u[1]*v[1] }
func cross(u, v point) float64 { return float64(u[0]*v[1]) - float64(u[1]*v[0]) } // unfused, so that cross(u, u) is 0

func (s Side) direction() point { return minus(s.To, s.From) }

func (s Side) reversed() Side {
	s.From, s.To = s.To, s.From
	return s
}

// nearerEnd returns the end to measure p from, so that the size of a far end does not swamp the result.
func (s Side) nearerEnd(p point) point {
	if from, to := minus(p, s.From), minus(p, s.To); dot(to, to) < dot(from, from) {
		return s.To
	}
	return s.From
}

// turn is positive when p is on the left of the side's line, in proportion to its distance.
func (s Side) turn(p point) float64 { return cross(s.direction(), minus(p, s.nearerEnd(p))) }

// offset returns the vector to p from the nearest point of the side.
func (s Side) offset(p point) point {
	along, from, to := s.direction(), minus(p, s.From), minus(p, s.To)
	switch {
	case dot(from, along) <= 0:
		return from
	case dot(to, along) >= 0:
		return to
	}
	share := s.turn(p) / dot(along, along)
	return point{-share * along[1], share * along[0]}
}

// crossing returns the point where two sides pass through each other, if they do.
func (s Side) crossing(other Side) (point, bool) {
	apart := func(a, b float64) bool { return a < 0 && b > 0 || a > 0 && b < 0 }
	from, to := other.turn(s.From), other.turn(s.To)
	if !apart(from, to) || !apart(s.turn(other.From), s.turn(other.To)) {
		return point{}, false
	}
	if math.Abs(to) < math.Abs(from) {
		s = s.reversed()
		from, to = to, from
	}
	share, along := from/(from-to), s.direction()
	// A side that runs along an axis keeps its coordinate exactly.
	return other.box().clamp(point{s.From[0] + share*along[0], s.From[1] + share*along[1]}), true
}

// box is a rectangle with sides along the axes.
type box struct{ min, max point }

func (s Side) box() box { return box{s.From, s.From}.with(box{s.To, s.To}) }

func (b box) with(other box) box {
	return box{
		point{min(b.min[0], other.min[0]), min(b.min[1], other.min[1])},
		point{max(b.max[0], other.max[0]), max(b.max[1], other.max[1])},
	}
}

func (b box) widened(by point) box {
	return box{minus(b.min, by), point{b.max[0] + by[0], b.max[1] + by[1]}}
}

func (b box) meets(other *box) bool {
	return b.min[0] <= other.max[0] && other.min[0] <= b.max[0] && b.min[1] <= other.max[1] && other.min[1] <= b.max[1]
}

func (b box) clamp(p point) point {
	return point{min(max(p[0], b.min[0]), b.max[0]), min(max(p[1], b.min[1]), b.max[1])}
}

func (b box) squaredDistance(p point) float64 {
	offset := minus(p, b.clamp(p))
	return dot(offset, offset)
}

// relativeTolerance is how far a coordinate may be off, as a share of its size, after a few steps of arithmetic.
const relativeTolerance = 8 * rounding.Allowance

// tolerance is how far each coordinate may be off whatever its size. The axes may have different units.
type tolerance point

// at returns how far each coordinate of p may be off.
func (b tolerance) at(p point) point {
	return point{b[0] + relativeTolerance*math.Abs(p[0]), b[1] + relativeTolerance*math.Abs(p[1])}
}

// same reports whether two points cannot be told apart.
func (b tolerance) same(p, q point) bool {
	reach := b.at(p)
	return math.Abs(p[0]-q[0]) <= reach[0] && math.Abs(p[1]-q[1]) <= reach[1]
}

// touches reports whether p cannot be told from a point of the side.
func (b tolerance) touches(p point, s Side) bool {
	reach := b.at(p)
	if around := (box{p, p}).widened(reach); !s.box().meets(&around) {
		return false
	}
	along, away := s.direction(), minus(p, s.nearerEnd(p))
	reach[0] += rounding.Allowance * math.Abs(away[0])
	reach[1] += rounding.Allowance * math.Abs(away[1])
	return math.Abs(cross(along, away)) <= math.Abs(along[0])*reach[1]+math.Abs(along[1])*reach[0]
}
