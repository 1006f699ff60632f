package closedform

import (
	"context"
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/solve/optima"
)

// Optima describes the set of all optimal points.
type Optima struct {
	// Point is a finite, central member.
	Point []float64
	// Lower and Upper are each coordinate's range.
	Lower, Upper []float64
	Unique       bool
	// Vertices are the corners of a bounded set in the plane, counter-clockwise from the least; otherwise nil.
	Vertices [][2]float64
	// Noise bounds the rounding in each coordinate.
	Noise []float64
}

// Optima returns the optimal set.
func (s *Solution) Optima(ctx context.Context) (*Optima, error) {
	if math.IsInf(s.Value, 0) {
		return nil, errNoOptimum
	}
	paid, err := s.paidBy(ctx, 0)
	if err != nil {
		return nil, err
	}
	set, err := paid.optimalSet()
	return (*Optima)(set), err
}

// box holds the least and the greatest optimal y, which are B* ⊗ u at the two ends of the bounds on u.
type box struct{ least, greatest, noise []float64 }

// closure extends the paths, which cannot meet a positive cycle at the final level.
func (s *Solution) closure(paths []reach, backwards bool) ([]reach, error) {
	_, err := s.extend(paths, backwards)
	return paths, err
}

func (s *Solution) extremes() (box, error) {
	below, err := s.closure(s.fromGround(false), false)
	if err != nil {
		return box{}, err
	}
	above, err := s.closure(s.fromGround(true), true)
	n := s.ground
	all := make([]float64, 3*n)
	b := box{all[:n], all[n : 2*n], all[2*n:]}
	for i := range n {
		least := optima.Estimate{Value: below[i].length, Noise: below[i].noise}
		greatest := optima.Estimate{Value: -above[i].length, Noise: above[i].noise}
		b.least[i], b.greatest[i], b.noise[i] = optima.Between(least, greatest)
	}
	return b, err
}

// centre returns the midpoint of a low and a high optimum. Where an end is infinite, or so far off that the differences
// between coordinates would be lost in rounding there, the optimal value nearest 0 stands in.
func (s *Solution) centre(b box) ([]float64, error) {
	far := s.horizon()
	low, high := s.emptyPaths(), s.emptyPaths()
	for i := range low {
		nearest := min(max(0, b.least[i]), b.greatest[i])
		low[i].length, high[i].length = b.least[i], -b.greatest[i]
		if nearest-b.least[i] >= far {
			low[i].length = nearest
		}
		if b.greatest[i]-nearest >= far {
			high[i].length = -nearest
		}
	}
	if _, err := s.closure(low, false); err != nil {
		return nil, err
	}
	_, err := s.closure(high, true)
	y := make([]float64, len(low))
	for i := range y {
		y[i] = low[i].length/2 - high[i].length/2
	}
	return y, err
}

// horizon is the distance beyond which a coordinate would swamp the differences that tie it to others.
func (s *Solution) horizon() float64 {
	const reach = 1e7
	size := 0.0
	for i := range s.edges {
		if e := &s.edges[i]; s.isLink(e) {
			size = max(size, e.size)
		}
	}
	if s.rotated {
		for _, step := range s.Cycle {
			size = max(size, s.edges[step.Piece].size)
		}
	}
	if size == 0 {
		return math.Inf(1)
	}
	return reach * size
}

func (s *Solution) optimalSet() (*optima.Set, error) {
	b, err := s.extremes()
	if err != nil {
		return nil, err
	}
	y, err := s.centre(b)
	if err != nil {
		return nil, err
	}
	var plane hexagon
	if s.ground == 2 {
		plane = s.hexagon(b)
	}
	o := optima.New(s.ground)
	cutNoise := []float64{plane.noise, plane.noise}
	for i := range o.Point {
		o.Point[i], o.Noise[i] = s.toX(y, i), s.noiseInX(b.noise, i)
		if s.rotated {
			p, q := s.inverse(i, 0), s.inverse(i, 1)
			o.Noise[i] += s.noiseInX(cutNoise, i)
			o.Lower[i], o.Upper[i] = -plane.support(-p, -q), plane.support(p, q)
		} else {
			from, to := s.toX(b.least, i), s.toX(b.greatest, i)
			o.Lower[i], o.Upper[i] = min(from, to), max(from, to)
		}
	}
	if s.ground == 2 && o.Bounded() && !slices.Equal(b.least, b.greatest) {
		points := plane.corners()
		for k, p := range points {
			points[k] = optima.Vertex{s.toX(p[:], 0), s.toX(p[:], 1)}
		}
		noise := optima.Vertex{o.Noise[0] + s.noiseInX(cutNoise, 0), o.Noise[1] + s.noiseInX(cutNoise, 1)}
		o.Vertices = optima.Corners(points, noise)
	}
	o.Settle()
	return o, nil
}
