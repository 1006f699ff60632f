package linear

import (
	"errors"
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/optima"
	"github.com/tropic-lang/tropic/internal/base/rounding"
	"github.com/tropic-lang/tropic/internal/solve/expr"
	"github.com/tropic-lang/tropic/internal/solve/model"
)

// outline returns the corners of the bounded optimal set as seen in coordinates i and k.
// Between two known boundary points, it looks outwards for a farther one.
func (f *face) outline(i, k int) ([]optima.Vertex, error) {
	toward := func(dx, dy float64) (optima.Corner, error) {
		_, err := f.farthest(expr.Combine(dx, expr.Axis(i, 1), dy, expr.Axis(k, 1)))
		x, y := f.unknown(i), f.unknown(k)
		if err == nil && !f.isExtended() && (x.IsBlurred() || y.IsBlurred()) {
			err = model.ErrStalled
		}
		return optima.Corner{At: optima.Vertex{x.OrZero(), y.OrZero()}, Noise: optima.Vertex{x.Noise, y.Noise}}, err
	}
	var ring []optima.Corner
	for _, dir := range []optima.Vertex{{1, 0}, {0, 1}, {-1, 0}, {0, -1}} {
		v, err := toward(dir[0], dir[1])
		if err != nil {
			return nil, err
		}
		ring = append(ring, v)
	}
	for at := 0; at < len(ring); at++ {
		p, q := ring[at], ring[(at+1)%len(ring)]
		if q.IsOn(p, p) {
			continue
		}
		v, err := toward(outwards(p, q))
		if err != nil {
			return nil, err
		}
		isKnown := slices.ContainsFunc(ring, func(c optima.Corner) bool { return c.At == v.At })
		if optima.Turn(p.At, v.At, q.At) > 0 && !v.IsOn(p, q) && !isKnown {
			ring = slices.Insert(ring, at+1, v)
			at--
		}
	}
	return optima.Corners(ring), nil
}

// outwards returns the normal of the edge from p to q. One that lies along an axis or a diagonal but for the corners'
// noise is made to do so exactly, since the engine could not tell which end of the edge so slight a tilt favours.
func outwards(p, q optima.Corner) (dx, dy float64) {
	dx, dy = q.At[1]-p.At[1], p.At[0]-q.At[0]
	noiseX, noiseY := p.Noise[1]+q.Noise[1], p.Noise[0]+q.Noise[0]
	switch tilt := math.Abs(math.Abs(dx) - math.Abs(dy)); {
	case math.Abs(dx) <= noiseX && math.Abs(dy) > noiseY:
		dx = 0
	case math.Abs(dy) <= noiseY && math.Abs(dx) > noiseX:
		dy = 0
	case tilt <= min(noiseX+noiseY, rounding.Accuracy*math.Abs(dx)):
		dy = math.Copysign(dx, dy)
	}
	return dx, dy
}

// Window is a rectangle in the coordinates I and K.
type Window struct {
	I, K     int
	Min, Max optima.Vertex
}

// Shadow returns the corners of the model's optimal set as seen in a window that holds at least one optimum.
func Shadow(meter budget.Meter, m *model.Model, w Window) ([]optima.Vertex, error) {
	clipped := *m
	clipped.Constraints = slices.Clip(m.Constraints)
	for axis, i := range []int{w.I, w.K} {
		clipped.Constraints = append(clipped.Constraints,
			expr.Plane(expr.Axis(i, -1), w.Min[axis]), expr.Plane(expr.Axis(i, 1), -w.Max[axis]))
	}
	corners, err := outlineBy(inFloat64(&clipped), meter, w)
	if errors.Is(err, model.ErrStalled) {
		return outlineBy(refiner(&clipped, nil), meter, w)
	}
	return corners, err
}

func outlineBy(s model.Solver, meter budget.Meter, w Window) ([]optima.Vertex, error) {
	answer, err := s.Solve(meter)
	if err != nil || answer.Status != model.Optimal {
		return nil, err
	}
	return answer.Detail.(*face).outline(w.I, w.K)
}
