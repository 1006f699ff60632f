package linear

import (
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/solve/convex"
	"github.com/tropic-lang/tropic/internal/solve/model"
	"github.com/tropic-lang/tropic/internal/solve/optima"
)

// outline returns the corners of the bounded optimal set as seen in coordinates i and k.
// Between two known boundary points, it looks outwards for a farther one.
func (f *face) outline(i, k int) ([]optima.Vertex, error) {
	var noise optima.Vertex
	toward := func(dx, dy float64) (optima.Vertex, error) {
		_, err := f.farthest(convex.Combine(dx, convex.Axis(i, 1), dy, convex.Axis(k, 1)))
		noise = optima.Vertex{max(noise[0], f.program.Noise(i)), max(noise[1], f.program.Noise(k))}
		return optima.Vertex{f.program.Point[i], f.program.Point[k]}, err
	}
	var ring []optima.Vertex
	for _, dir := range []optima.Vertex{{1, 0}, {0, 1}, {-1, 0}, {0, -1}} {
		v, err := toward(dir[0], dir[1])
		if err != nil {
			return nil, err
		}
		ring = append(ring, v)
	}
	for at := 0; at < len(ring); at++ {
		p, q := ring[at], ring[(at+1)%len(ring)]
		width, height := math.Abs(q[0]-p[0]), math.Abs(q[1]-p[1])
		if width <= 4*noise[0] && height <= 4*noise[1] {
			continue
		}
		v, err := toward(q[1]-p[1], p[0]-q[0])
		if err != nil {
			return nil, err
		}
		if optima.Turn(p, v, q) > 4*(height*noise[0]+width*noise[1]) && !slices.Contains(ring, v) {
			ring = slices.Insert(ring, at+1, v)
			at--
		}
	}
	return optima.Corners(ring, noise), nil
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
			convex.Plane(convex.Axis(i, -1), w.Min[axis]), convex.Plane(convex.Axis(i, 1), -w.Max[axis]))
	}
	answer, err := solver{&clipped}.Solve(meter)
	if err != nil || answer.Status != model.Optimal {
		return nil, err
	}
	return answer.Detail.(*face).outline(w.I, w.K)
}
