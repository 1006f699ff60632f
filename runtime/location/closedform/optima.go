package closedform

import (
	"context"
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/optima"
	"github.com/tropic-lang/tropic/internal/base/rounding"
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
	// This is inlined, so that the result can be on the caller's stack.
	return s.describe(ctx, new(Optima))
}

func (s *Solution) describe(ctx context.Context, o *Optima) (*Optima, error) {
	if math.IsInf(s.Value, 0) {
		return nil, errNoOptimum
	}
	paid, err := s.paidBy(ctx, 0)
	if err != nil {
		return nil, err
	}
	set := optima.New(s.ground)
	if err := paid.findOptima(set); err != nil {
		return nil, err
	}
	*o = Optima{set.Point, set.Lower, set.Upper, set.Unique, set.Vertices, set.Noise}
	return o, nil
}

// fewAxes is the number of coordinates for which the working memory fits on the stack.
const fewAxes = 3

// box holds the least and the greatest optimal y, which are B* ⊗ u at the two ends of the bounds on u.
type box struct {
	least, greatest []float64
	// noise is that of each range, and farNoise the greater of its two ends'.
	noise, farNoise []float64
}

// closure extends the paths, which cannot meet a positive cycle at the final level.
func (s *Solution) closure(paths []reach, backwards bool) ([]reach, error) {
	_, err := s.extend(paths, backwards)
	return paths, err
}

// limits returns the longest paths from the ground. A path that lost only by its rounding adds to the winner's noise.
func (s *Solution) limits(room []reach, backwards bool) ([]reach, error) {
	paths, err := s.closure(s.fromGround(room, backwards), backwards)
	for i := range s.edges {
		e := &s.edges[i]
		from, to := e.ends(backwards)
		rival := e.length + e.noise
		if from != s.ground {
			rival += paths[from].length + paths[from].noise
		}
		if to != s.ground && rival-paths[to].length > paths[to].noise {
			paths[to].noise = rival - paths[to].length
		}
	}
	return paths, err
}

func (s *Solution) extremes(room []float64) (box, error) {
	below, err := s.limits(make([]reach, fewAxes), false)
	if err != nil {
		return box{}, err
	}
	above, err := s.limits(make([]reach, fewAxes), true)
	n := s.ground
	all := resized(room, 4*n)
	b := box{all[:n], all[n : 2*n], all[2*n : 3*n], all[3*n:]}
	for i := range n {
		least := optima.Estimate{Value: below[i].length, Noise: below[i].noise}
		greatest := optima.Estimate{Value: -above[i].length, Noise: above[i].noise}
		b.least[i], b.greatest[i], b.noise[i] = optima.Between(least, greatest)
		b.farNoise[i] = max(least.Noise, greatest.Noise)
	}
	return b, err
}

// centre returns the midpoint of a low and a high optimum. Where an end is infinite, or so far off that the differences
// between coordinates would be lost in rounding there, the optimal value nearest 0 stands in.
func (s *Solution) centre(room []float64, b box) (y, noise []float64, err error) {
	far := s.horizon()
	low, high := s.emptyPaths(make([]reach, fewAxes)), s.emptyPaths(make([]reach, fewAxes))
	for i := range low {
		nearest := min(max(0, b.least[i]), b.greatest[i])
		low[i].length, high[i].length = b.least[i], -b.greatest[i]
		low[i].noise, high[i].noise = b.noise[i], b.noise[i]
		if nearest-b.least[i] >= far {
			low[i].length, low[i].noise = nearest, min(b.noise[i], math.Abs(nearest))
		}
		if b.greatest[i]-nearest >= far {
			high[i].length, high[i].noise = -nearest, min(b.noise[i], math.Abs(nearest))
		}
	}
	if _, err := s.closure(low, false); err != nil {
		return nil, nil, err
	}
	_, err = s.closure(high, true)
	both := resized(room, 2*len(low))
	y, noise = both[:len(low)], both[len(low):]
	for i := range y {
		y[i], noise[i] = low[i].length/2-high[i].length/2, low[i].noise/2+high[i].noise/2
	}
	return y, noise, err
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

func (s *Solution) findOptima(o *optima.Set) error {
	b, err := s.extremes(make([]float64, 4*fewAxes))
	if err != nil {
		return err
	}
	y, noise, err := s.centre(make([]float64, 2*fewAxes), b)
	if err != nil {
		return err
	}
	var plane hexagon
	if s.ground == 2 {
		plane = s.hexagon(b)
	}
	for i := range o.Point {
		o.Point[i] = rounding.OrZero(s.toX(y, i), s.noiseInX(noise, i))
		if s.rotated {
			// Each end in x mixes the ends in y, so the far ones' noise counts too.
			p, q := s.inverse(i, 0), s.inverse(i, 1)
			noise := s.noiseInX(b.farNoise, i) + s.noiseInX([]float64{plane.noise, plane.noise}, i)
			lower := optima.Estimate{Value: -plane.support(-p, -q), Noise: noise}
			upper := optima.Estimate{Value: plane.support(p, q), Noise: noise}
			o.Lower[i], o.Upper[i], o.Noise[i] = optima.Between(lower, upper)
		} else {
			from, to := s.toX(b.least, i), s.toX(b.greatest, i)
			o.Lower[i], o.Upper[i], o.Noise[i] = min(from, to), max(from, to), s.noiseInX(b.noise, i)
		}
	}
	if s.ground == 2 && o.Bounded() && !slices.Equal(o.Lower, o.Upper) {
		o.Vertices = s.vertices(plane)
	}
	o.Snap()
	return nil
}
