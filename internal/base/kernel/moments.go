package kernel

import "math"

// Site is a place in the plane at (X + DX, Y + DY). Its two parts are kept apart, so that a small move is not lost in
// the rounding of large coordinates. Distances below Least, which is positive, are divided by as if they were Least.
type Site struct{ X, Y, DX, DY, Least float64 }

// Moments are sums over weighted points, where d is the distance and u the unit vector from a point to the site.
type Moments struct {
	// Sum is Σ w·d, and (X, Y) is its gradient Σ w·u.
	Sum, X, Y float64
	// Pull is Σ w/d, and XX and XY are Σ w/d·u₁u₁ and Σ w/d·u₁u₂. They make up the Hessian.
	Pull, XX, XY float64
	// Strongest is the greatest w/d.
	Strongest float64
}

// Add includes the sums over other points.
func (m *Moments) Add(o Moments) {
	*m = Moments{
		m.Sum + o.Sum, m.X + o.X, m.Y + o.Y, m.Pull + o.Pull, m.XX + o.XX, m.XY + o.XY,
		max(m.Strongest, o.Strongest),
	}
}

// Moments returns the sums over the points pairs[2j], pairs[2j+1]. The order of the additions is not fixed.
func (s *Site) Moments(pairs, weights []float64) Moments {
	return fastest.moments(*s, pairs, weights)
}

func plainMoments(s Site, pairs, weights []float64) (m Moments) {
	for j, w := range weights {
		dx, dy := s.X-pairs[2*j]+s.DX, s.Y-pairs[2*j+1]+s.DY
		d := math.Sqrt(dx*dx + dy*dy)
		inverse := 1 / max(d, s.Least)
		ux, uy, pull := dx*inverse, dy*inverse, w*inverse
		m.Add(Moments{w * d, w * ux, w * uy, pull, pull * ux * ux, pull * ux * uy, pull})
	}
	return m
}
