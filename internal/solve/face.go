package solve

import (
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/solve/convex"
	"github.com/tropic-lang/tropic/internal/solve/simplex"
)

// face is a linear program confined to its optima, over which other objectives find their extent.
type face struct {
	program *simplex.Program
	oracle  *oracle
	proof   []Cut
}

func (f *face) clone(meter budget.Meter) *face {
	return &face{program: f.program.Clone(meter), oracle: f.oracle.clone(meter)}
}

// farthest moves the program's point as far along dir as the optima go, and reports whether they end.
func (f *face) farthest(dir convex.Linear) (bounded bool, err error) {
	result, err := f.program.Minimize(convex.Combine(-1, dir, 0, nil), f.oracle.separate)
	if err == nil && result == simplex.Infeasible {
		err = simplex.ErrStalled
	}
	return result == simplex.Optimal, err
}

// span returns the range of coordinate i and its noise, and adds the points that reach its ends to ends.
func (f *face) span(i int, ends *[][]float64) (lower, upper, noise float64, err error) {
	limits := [2]estimate{{value: math.Inf(-1)}, {value: math.Inf(1)}}
	for side, sign := range []float64{-1, 1} {
		bounded, err := f.farthest(convex.Linear{{Var: i, Value: sign}})
		if err != nil {
			return 0, 0, 0, err
		}
		if bounded {
			limits[side] = estimate{f.program.Point[i], f.program.Noise(i)}
			*ends = append(*ends, slices.Clone(f.program.Point[:f.oracle.dim]))
		}
	}
	lower, upper, noise = between(limits[0], limits[1])
	return lower, upper, noise, nil
}

// ranges fills in each coordinate's range, and returns optimal points that reach them.
func (f *face) ranges(o *Optima) (ends [][]float64, err error) {
	var loose []int
	for i := range o.Point {
		o.Point[i] = f.program.Point[i]
		if f.program.IsPinned(i) {
			o.Lower[i], o.Upper[i], o.noise[i] = o.Point[i], o.Point[i], f.program.Noise(i)
		} else {
			loose = append(loose, i)
		}
	}
	for _, i := range loose {
		if o.Lower[i], o.Upper[i], o.noise[i], err = f.span(i, &ends); err != nil {
			return nil, err
		}
	}
	return ends, nil
}

func (f *face) optima() (*Optima, error) {
	o := newOptima(f.oracle.dim)
	ends, err := f.ranges(o)
	switch {
	case err != nil:
		return nil, err
	case !o.Bounded():
		ends, err = f.finiteEnds(o)
	case len(o.Point) == 2 && ends != nil:
		o.Vertices, err = f.outline(0, 1)
		ends = nil
		for _, v := range o.Vertices {
			ends = append(ends, v[:])
		}
	}
	for i := range o.Point {
		if len(ends) > 0 && o.Lower[i] != o.Upper[i] {
			o.Point[i] = 0
			for _, end := range ends {
				o.Point[i] += end[i]
			}
			o.Point[i] /= float64(len(ends))
		} else if len(ends) > 0 {
			o.Point[i] = o.Lower[i]
		}
	}
	o.settle()
	return o, err
}

// finiteEnds fixes each coordinate that is still unbounded as near 0 as it can be, and returns extremes of what is left.
func (f *face) finiteEnds(o *Optima) (ends [][]float64, err error) {
	for i := range o.Point {
		if !math.IsInf(o.Upper[i]-o.Lower[i], 0) {
			continue
		}
		lower, upper, noise, err := f.span(i, new([][]float64))
		if err != nil {
			return nil, err
		}
		if math.IsInf(upper-lower, 0) {
			pin := convex.Absolute(convex.Plane(convex.Linear{{Var: i, Value: 1}}, -min(max(0, lower), upper)))
			pin.Cancelled = noise / rounding
			f.oracle.sources = append(f.oracle.sources, source{Expr: pin, level: -1})
		}
	}
	return f.ranges(newOptima(len(o.Point)))
}

// outline returns the corners of the bounded optimal set as seen in coordinates i and k.
// Between two known boundary points, it looks outwards for a farther one.
func (f *face) outline(i, k int) ([]Vertex, error) {
	var noise Vertex
	toward := func(dx, dy float64) (Vertex, error) {
		_, err := f.farthest(convex.Combine(dx, convex.Linear{{Var: i, Value: 1}}, dy, convex.Linear{{Var: k, Value: 1}}))
		noise = Vertex{max(noise[0], f.program.Noise(i)), max(noise[1], f.program.Noise(k))}
		return Vertex{f.program.Point[i], f.program.Point[k]}, err
	}
	var ring []Vertex
	for _, dir := range []Vertex{{1, 0}, {0, 1}, {-1, 0}, {0, -1}} {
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
		if turn(p, v, q) > 4*(height*noise[0]+width*noise[1]) && !slices.Contains(ring, v) {
			ring = slices.Insert(ring, at+1, v)
			at--
		}
	}
	return corners(ring, noise), nil
}

// Window is a rectangle in the coordinates I and K.
type Window struct {
	I, K     int
	Min, Max Vertex
}

// Region returns the corners of the part of the window where the constraints can hold, or nil if there is none.
func Region(meter budget.Meter, dim int, constraints []*convex.Expr, w Window) ([]Vertex, error) {
	return Shadow(meter, feasibility(dim, constraints), w)
}

// Shadow returns the corners of the model's optimal set as seen in a window that holds at least one optimum.
func Shadow(meter budget.Meter, model *Model, w Window) ([]Vertex, error) {
	framed := *model
	framed.Constraints = slices.Clip(model.Constraints)
	for axis, i := range []int{w.I, w.K} {
		framed.Constraints = append(framed.Constraints,
			convex.Plane(convex.Linear{{Var: i, Value: -1}}, w.Min[axis]), convex.Plane(convex.Linear{{Var: i, Value: 1}}, -w.Max[axis]))
	}
	solution, err := solveLinear(meter, &framed)
	if err != nil || solution.Status != Optimal {
		return nil, err
	}
	return solution.face.outline(w.I, w.K)
}
