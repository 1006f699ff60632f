package builtin

import (
	"cmp"
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/base/kernel"
	"github.com/tropic-lang/tropic/internal/script/ops"
	"github.com/tropic-lang/tropic/internal/script/symbolic"
	"github.com/tropic-lang/tropic/internal/script/value"
	"github.com/tropic-lang/tropic/internal/solve/expr"
	"github.com/tropic-lang/tropic/lang/parser"
)

func distanceFuncs() Group {
	const shapes = " It is a number for a point P, and a vector with an entry for each row of a matrix P." +
		" Two matrices give a matrix, whose entry [i, j] is from row i of x to row j of P."
	chebyshev := metric{expr.Chebyshev, greatestGap}
	rectilinear := metric{expr.Rectilinear, totalGap}
	euclidean := metric{expr.Euclidean, straightLine}
	return Group{"Distances", []*Func{
		{
			Name: "chebyshev", Params: []string{"x", "P"},
			Run: chebyshev.ofNumbers, Symbolic: chebyshev.ofUnknowns, Chosen: chebyshev.ofChosen, Fresh: true,
			Help:    "The greatest difference in one coordinate (L∞)." + shapes,
			Example: "chebyshev([0, 0], [1 2; 3 -4])",
		},
		{
			Name: "rectilinear", Params: []string{"x", "P"},
			Run: rectilinear.ofNumbers, Symbolic: rectilinear.ofUnknowns, Chosen: rectilinear.ofChosen, Fresh: true,
			Help:    "The sum of the differences in each coordinate (L1)." + shapes,
			Example: "rectilinear([0, 0], [1 2; 3 -4])",
		},
		{
			Name: "manhattan", Params: []string{"x", "P"},
			Run: rectilinear.ofNumbers, Symbolic: rectilinear.ofUnknowns, Chosen: rectilinear.ofChosen, Fresh: true,
			Help:    "Another name for rectilinear.",
			Example: "manhattan([0, 0], [3, -4])",
		},
		{
			Name: "euclidean", Params: []string{"x", "P"},
			Run: euclidean.ofNumbers, Symbolic: euclidean.ofUnknowns, Chosen: euclidean.ofChosen, Fresh: true,
			Help:    "The straight-line distance (L2)." + shapes,
			Example: "euclidean([0, 0], [3, -4])",
		},
		{
			Name: "norm", Params: []string{"v"}, Run: normOfNumbers, Symbolic: normOfUnknowns, Fresh: true,
			Help:    "The straight-line length of a vector, so that norm(x - p) is euclidean(x, p).",
			Example: "norm([3, -4])",
		},
		{
			Name: "greatcircle", Params: []string{"x", "P"},
			Run: greatCircleOfNumbers, Symbolic: greatCircleOfUnknowns, Chosen: greatCircleOfChosen, Fresh: true,
			Help: "The kilometres between places [lat, lon] in degrees, over a sphere of radius 6371.0088 km." +
				shapes,
			Example: "round(greatcircle([0, 179], [0 -179; 90 0]), 1)",
		},
		nearestFunc,
	}}
}

// metric is a distance.
type metric struct {
	norm    expr.Metric
	between gauge
}

// distanceArgs are the arguments of a distance, which a script may give in either order.
type distanceArgs struct {
	// from is one point with dim coordinates, and to is another or a matrix of them. Both may be matrices.
	from, to value.Value
	dim      int
	// shape is that of the result.
	shape value.Shape
}

func (c *Call) distanceArgs() (distanceArgs, error) {
	var shapes [2]value.Shape
	for i := range shapes {
		var shaped bool
		if shapes[i], shaped = value.ShapeOf(c.Args[i]); !shaped {
			return distanceArgs{}, c.Mistyped(i, "coordinates").
				Try(`pass a point and a matrix of points: points(t, "x", "y") from a table, or g.points from geo`)
		}
	}
	d := distanceArgs{from: c.Args[0], to: c.Args[1]}
	point, set := shapes[0], shapes[1]
	if point.Rank == value.Matrix && set.Rank == value.Matrix {
		return c.matrixArgs(point, set)
	}
	// Of two points, the one to measure from is the one with unknowns.
	if point.Rank == value.Matrix || (set.Rank != value.Matrix && !symbolic.Is(d.from)) {
		d.from, d.to = d.to, d.from
		point, set = set, point
	}
	d.shape, d.dim = value.ScalarShape, set.Rows
	if set.Rank == value.Matrix {
		d.shape, d.dim = value.VectorShape(set.Rows), set.Cols
	}
	if point.Rows != d.dim || d.dim == 0 {
		return d, fault.New("%s cannot measure between a point with %s and %s",
			c.Func.Name, fault.Count(point.Rows, "coordinate"), set).
			Try("give each point a row, with a column for each coordinate (P' turns a matrix over), " +
				"and declare the unknown as x[n]")
	}
	return d, nil
}

// matrixArgs is [Call.distanceArgs] for two matrices.
func (c *Call) matrixArgs(from, to value.Shape) (distanceArgs, error) {
	d := distanceArgs{from: c.Args[0], to: c.Args[1], dim: from.Cols, shape: value.MatrixShape(from.Rows, to.Rows)}
	if from.Cols != to.Cols || d.dim == 0 {
		return d, fault.New("%s cannot measure between the rows of %s and of %s", c.Func.Name, from, to).
			Try("give each point a row, with a column for each coordinate (P' turns a matrix over)")
	}
	return d, nil
}

func normOfUnknowns(c *Call) (value.Value, error) {
	shape, _ := value.ShapeOf(c.Args[0])
	if shape.Rank == value.Matrix && min(shape.Rows, shape.Cols) > 1 {
		return value.Value{}, c.Mistyped(0, "a vector")
	}
	if shape.Size() == 0 {
		return value.Number(0), nil
	}
	return symbolic.Distance(c, expr.Euclidean, c.Args[0], make([]float64, shape.Size()), value.ScalarShape)
}

func greatCircleOfUnknowns(c *Call) (value.Value, error) {
	if _, err := c.placeArgs(); err != nil {
		return value.Value{}, err
	}
	return metric{norm: expr.GreatCircle}.ofUnknowns(c)
}

func (m metric) ofUnknowns(c *Call) (value.Value, error) {
	d, err := c.distanceArgs()
	if err != nil {
		return value.Value{}, err
	}
	if d.shape.Rank == value.Matrix {
		return c.rowByRow(d.shape, m)
	}
	_, data, isFixed := value.Numbers(d.to)
	if !isFixed {
		return m.betweenUnknowns(c, d)
	}
	if err := cmp.Or(c.Work(len(data)), m.checkPoints(data, d.dim)); err != nil {
		return value.Value{}, err
	}
	return symbolic.Distance(c, m.norm, d.from, data, d.shape)
}

func (m metric) checkPoints(data []float64, dim int) error {
	switch i := firstHuge(data, m.norm == expr.Euclidean); {
	case i < 0:
		return nil
	case math.IsInf(data[i], 0):
		return fault.New("point %d has an infinite coordinate", i/dim+1).Try("leave that point out")
	default:
		return fault.New("point %d is too far out to square its coordinates", i/dim+1).Try("choose larger units")
	}
}

// firstHuge returns the position of an entry that is infinite, or that is to be squared and is too large
// for that, or -1.
func firstHuge(v []float64, squared bool) int {
	const largestSquare = 1e300
	isHuge := func(x float64) bool { return math.IsInf(x, 0) || (squared && x*x > largestSquare) }
	// The extremes are found much faster than a position.
	if least, greatest := kernel.Extremes(v); !isHuge(least) && !isHuge(greatest) {
		return -1
	}
	return slices.IndexFunc(v, isHuge)
}

func (m metric) ofChosen(c *Call) (value.Value, error) {
	return c.fromChosen(m.norm, (*Call).distanceArgs)
}

func (m metric) ofNumbers(c *Call) (value.Value, error) {
	d, err := c.distanceArgs()
	if err != nil {
		return value.Value{}, err
	}
	return c.measure(d, m.between)
}

// betweenUnknowns measures to points that themselves depend on unknowns, as the distance of their difference from 0.
func (m metric) betweenUnknowns(c *Call, d distanceArgs) (value.Value, error) {
	distanceTo := func(point value.Value) (value.Value, error) {
		gap, err := ops.Binaries[parser.Sub](c.ops(), d.from, point)
		if err != nil {
			return value.Value{}, err
		}
		return symbolic.Distance(c, m.norm, gap, make([]float64, d.dim), value.ScalarShape)
	}
	if d.shape.Rank == value.Scalar {
		return distanceTo(d.to)
	}
	var distances ops.Collector
	for j := range d.shape.Rows {
		v, err := ops.Index(c.ops(), d.to, value.Int(j+1))
		if err == nil {
			v, err = distanceTo(v)
		}
		if err == nil {
			err = distances.Append(c.ops(), v)
		}
		if err != nil {
			return value.Value{}, err
		}
	}
	return distances.Finish(c.ops())
}
