package builtin

import (
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/script/ops"
	"github.com/tropic-lang/tropic/internal/script/symbolic"
	"github.com/tropic-lang/tropic/internal/script/value"
	"github.com/tropic-lang/tropic/internal/solve/convex"
	"github.com/tropic-lang/tropic/lang/parser"
)

func distanceFuncs() Group {
	const shapes = " It is a number for a point P, and a vector with an entry for each row of a matrix P."
	rectilinear := metric{norm: convex.Rectilinear, grow: func(d, gap float64) float64 { return d + gap }}.distance
	return Group{"Distances", []*Func{
		{
			Name: "chebyshev", Params: []string{"x", "P"}, Run: metric{norm: convex.Chebyshev, grow: math.Max}.distance,
			Help:    "The greatest difference in one coordinate (L∞)." + shapes,
			Example: "chebyshev([0, 0], [1 2; 3 -4])",
		},
		{
			Name: "rectilinear", Params: []string{"x", "P"}, Run: rectilinear,
			Help:    "The sum of the differences in each coordinate (L1)." + shapes,
			Example: "rectilinear([0, 0], [1 2; 3 -4])",
		},
		{
			Name: "manhattan", Params: []string{"x", "P"}, Run: rectilinear,
			Help:    "Another name for rectilinear.",
			Example: "manhattan([0, 0], [3, -4])",
		},
		{
			Name: "euclidean", Params: []string{"x", "P"}, Run: metric{curved: true, grow: math.Hypot}.distance,
			Help:    "The straight-line distance (L2), which minimize does not take." + shapes,
			Example: "euclidean([0, 0], [3, -4])",
		},
	}}
}

// metric is a distance: on unknowns a kind of expression, and on numbers how it grows with each coordinate's gap.
type metric struct {
	norm   convex.Metric
	curved bool
	grow   func(distance, gap float64) float64
}

func (m metric) distance(c *Call) (value.Value, error) {
	var shapes [2]value.Shape
	for i := range shapes {
		var shaped bool
		if shapes[i], shaped = value.ShapeOf(c.Args[i]); !shaped {
			return value.Value{}, c.Mistyped(i, "coordinates").Try(`pass a point and a matrix of points: points(t, "x", "y") from a table, or g.points from geo`)
		}
	}
	x, points, point, set := c.Args[0], c.Args[1], shapes[0], shapes[1]
	if point.Rank == value.Matrix || (set.Rank != value.Matrix && !symbolic.Is(x)) {
		x, points, point, set = points, x, set, point
	}
	shape, dim := value.ScalarShape, set.Rows
	if set.Rank == value.Matrix {
		shape, dim = value.VectorShape(set.Rows), set.Cols
	}
	switch {
	case point.Rank == value.Matrix:
		return value.Value{}, c.Func.misuse("%s measures from one point, but both arguments are matrices", c.Func.Name)
	case point.Rows != dim || dim == 0:
		return value.Value{}, fault.New("%s cannot measure between a point with %s and %s", c.Func.Name, fault.Count(point.Rows, "coordinate"), set).
			Try("give each point a row, with a column for each coordinate (P' turns a matrix over), and declare the unknown as x[n]")
	case m.curved && (symbolic.Is(x) || symbolic.Is(points)):
		return value.Value{}, fault.New("euclidean distance from an unknown is not piecewise linear").
			Try("use rectilinear or chebyshev; the greater of chebyshev and rectilinear / sqrt(2) is within 8%% of it in the plane")
	case symbolic.Is(points):
		return m.betweenUnknowns(c, x, points, shape)
	}
	_, data, _ := value.Numbers(points)
	if !symbolic.Is(x) {
		return m.betweenNumbers(c, x, data, shape)
	}
	if err := value.InChunks(c, len(data), func(lo, hi int) error {
		if i := firstInfinite(data[lo:hi]); i >= 0 {
			return fault.New("point %d has an infinite coordinate", (lo+i)/dim+1).Try("leave that point out")
		}
		return nil
	}); err != nil {
		return value.Value{}, err
	}
	return symbolic.Distance(c, m.norm, x, data, shape)
}

// firstInfinite returns the position of an infinite entry, or -1. A finite sum rules one out sooner than a search.
func firstInfinite(v []float64) int {
	var a, b, c, d float64
	rest := v
	for ; len(rest) >= 4; rest = rest[4:] {
		a, b, c, d = a+rest[0], b+rest[1], c+rest[2], d+rest[3]
	}
	from := len(v) - len(rest)
	if math.IsNaN(0 * (a + b + c + d)) {
		from = 0
	}
	if i := slices.IndexFunc(v[from:], func(x float64) bool { return math.IsInf(x, 0) }); i >= 0 {
		return from + i
	}
	return -1
}

func (m metric) betweenNumbers(c *Call, x value.Value, points []float64, shape value.Shape) (value.Value, error) {
	_, from, _ := value.Numbers(x)
	out, err := value.NewArray(c, shape)
	if err != nil {
		return value.Value{}, err
	}
	j, i := 0, 0
	err = value.InChunks(c, len(points), func(lo, hi int) error {
		for _, v := range points[lo:hi] {
			gap := math.Abs(from[i] - v)
			if math.IsNaN(gap) {
				return fault.New("the distance between two infinite coordinates is not a number").Try("leave that point out")
			}
			if out.Data[j], i = m.grow(out.Data[j], gap), i+1; i == len(from) {
				j, i = j+1, 0
			}
		}
		return nil
	})
	return value.Shaping(shape, out.Data), err
}

// betweenUnknowns measures to points that themselves depend on unknowns, as the distance of their difference from 0.
func (m metric) betweenUnknowns(c *Call, x, points value.Value, shape value.Shape) (value.Value, error) {
	if shape.Rank == value.Scalar {
		gap, err := ops.Binaries[parser.Sub](c.ops(), x, points)
		if err != nil {
			return value.Value{}, err
		}
		size, _ := value.ShapeOf(gap)
		return symbolic.Distance(c, m.norm, gap, make([]float64, size.Rows), shape)
	}
	var distances ops.Collector
	for j := range shape.Rows {
		d, err := ops.Index(c.ops(), points, value.Int(j+1))
		if err == nil {
			d, err = m.betweenUnknowns(c, x, d, value.ScalarShape)
		}
		if err == nil {
			err = distances.Append(c.ops(), d)
		}
		if err != nil {
			return value.Value{}, err
		}
	}
	return distances.Finish(c.ops())
}
