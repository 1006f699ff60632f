package linear

import (
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/rounding"
	"github.com/tropic-lang/tropic/internal/solve/convex"
	"github.com/tropic-lang/tropic/internal/solve/model"
	"github.com/tropic-lang/tropic/internal/solve/optima"
	"github.com/tropic-lang/tropic/internal/solve/simplex"
)

// face is a linear program confined to its optima, over which other objectives find their extent.
type face struct {
	program *simplex.Program
	oracle  *oracle
	proof   []model.Cut
}

// Bytes implements [model.Detail].
func (f *face) Bytes() float64 {
	dim := float64(len(f.program.Point))
	return 8 * dim * dim
}

// Cuts implements [model.Proved].
func (f *face) Cuts() []model.Cut { return f.proof }

// Optima implements [model.Ranges]. It works on a copy, so that an interrupted search can be started again.
func (f *face) Optima(meter budget.Meter) (*optima.Set, error) {
	return (&face{program: f.program.Clone(meter), oracle: f.oracle.clone(meter)}).explore()
}

// farthest moves the program's point as far along dir as the optima go, and reports whether they end.
func (f *face) farthest(dir convex.Linear) (bounded bool, err error) {
	result, err := f.program.Minimize(dir.Times(-1), f.oracle.separate)
	if err == nil && result == model.Infeasible {
		err = model.ErrStalled
	}
	return result == model.Optimal, err
}

// span returns the range of coordinate i and its noise, and adds the points that reach its ends to ends.
func (f *face) span(i int, ends *[][]float64) (lower, upper, noise float64, err error) {
	limits := [2]optima.Estimate{{Value: math.Inf(-1)}, {Value: math.Inf(1)}}
	for side, sign := range []float64{-1, 1} {
		bounded, err := f.farthest(convex.Axis(i, sign))
		if err != nil {
			return 0, 0, 0, err
		}
		if bounded {
			limits[side] = optima.Estimate{Value: f.program.Point[i], Noise: f.program.Noise(i)}
			*ends = append(*ends, slices.Clone(f.program.Point[:f.oracle.dim]))
		}
	}
	lower, upper, noise = optima.Between(limits[0], limits[1])
	return lower, upper, noise, nil
}

// ranges fills in each coordinate's range, and returns optimal points that reach them.
func (f *face) ranges(o *optima.Set) (ends [][]float64, err error) {
	var loose []int
	for i := range o.Point {
		o.Point[i] = f.program.Point[i]
		if f.program.IsPinned(i) {
			o.Lower[i], o.Upper[i], o.Noise[i] = o.Point[i], o.Point[i], f.program.Noise(i)
		} else {
			loose = append(loose, i)
		}
	}
	for _, i := range loose {
		if o.Lower[i], o.Upper[i], o.Noise[i], err = f.span(i, &ends); err != nil {
			return nil, err
		}
	}
	return ends, nil
}

func (f *face) explore() (*optima.Set, error) {
	o := optima.New(f.oracle.dim)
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
	o.Settle()
	return o, err
}

// finiteEnds fixes each coordinate that is still unbounded as near 0 as it can be, and returns extremes of what is left.
func (f *face) finiteEnds(o *optima.Set) (ends [][]float64, err error) {
	for i := range o.Point {
		if !math.IsInf(o.Upper[i]-o.Lower[i], 0) {
			continue
		}
		lower, upper, noise, err := f.span(i, new([][]float64))
		if err != nil {
			return nil, err
		}
		if math.IsInf(upper-lower, 0) {
			pin := convex.Absolute(convex.Plane(convex.Axis(i, 1), -min(max(0, lower), upper)))
			pin.Cancelled = noise / rounding.Allowance
			f.oracle.sources = append(f.oracle.sources, source{Expr: pin, level: -1})
		}
	}
	return f.ranges(optima.New(len(o.Point)))
}
