package builtin

import (
	"math"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/script/symbolic"
	"github.com/tropic-lang/tropic/internal/script/value"
	"github.com/tropic-lang/tropic/internal/solve/geom/region"
)

func regionFuncs() Group {
	return Group{Title: "Regions", Funcs: []*Func{
		{
			Name: "inside", Params: []string{"x", "R"}, Run: inside, Symbolic: insideOfUnknowns,
			Help: "Whether the point x is in R, " +
				"which is a region or a matrix of a polygon's corners, in either direction. " +
				"The boundary counts as inside. A matrix of points gives a list, with a boolean for each row. " +
				"In a block, inside(x, R) and not inside(x, R) are constraints, and both allow the boundary.",
			Example: "L = [0 0; 4 0; 4 1; 1 1; 1 4; 0 4]\ninside([2, 2], L)\ninside([0.5 3; 4 1; 5 0], L)",
		},
	}}
}

// Region reads a region, or a matrix of a polygon's corners.
func (c *Call) Region(i int) (*region.Region, error) {
	switch obj := c.Args[i].Obj.(type) {
	case *value.Region:
		return obj.Region, nil
	case *value.Array:
		if obj.Size() == 0 {
			return nil, fault.New("the polygon is empty: it has no corners").
				Try("give a row [x, y] for each of at least 3 corners")
		}
		if obj.Rank == value.Matrix && obj.Cols == 2 {
			return c.RecentRegions().Of(c, obj)
		}
	}
	return nil, c.Mistyped(i, "a region or a matrix of corners").
		Try("give a row [x, y] for each corner, or read a map file with read_region")
}

// InDegrees reports whether argument i is a region whose corners are [lat, lon].
func (c *Call) InDegrees(i int) bool {
	r, isRegion := c.Args[i].Obj.(*value.Region)
	return isRegion && r.InDegrees()
}

func inside(c *Call) (value.Value, error) {
	shape, points, ok := value.Numbers(c.Args[0])
	isOne := shape == value.VectorShape(2)
	if !ok || !isOne && shape != value.MatrixShape(shape.Rows, 2) {
		return value.Value{}, c.Mistyped(0, "a point of two coordinates, or a matrix with a row for each point,")
	}
	r, err := c.Region(1)
	if err != nil {
		return value.Value{}, err
	}
	if err := c.Reserve(value.Bytes * float64(len(points)/2)); err != nil {
		return value.Value{}, err
	}
	contains, ledger := containsFlat, budget.NewLedger(c)
	if c.InDegrees(1) {
		contains = containsPlace
	}
	answers := make([]value.Value, len(points)/2)
	for i := range answers {
		is, err := contains(ledger, r, [2]float64(points[2*i:]))
		if err != nil {
			return value.Value{}, err
		}
		answers[i] = value.Boolean(is)
	}
	if err := ledger.Settle(); err != nil {
		return value.Value{}, err
	}
	if isOne {
		return answers[0], nil
	}
	return value.NewList(c, answers)
}

func insideOfUnknowns(c *Call) (value.Value, error) {
	r, err := c.Region(1)
	if err != nil {
		return value.Value{}, err
	}
	relation, err := symbolic.Inside(c.Args[0], r, c.InDegrees(1))
	if err == nil && c.InDegrees(1) {
		c.Warn("the region is in degrees, so the site is taken as [lat, lon]; " +
			"for a site in kilometres, lay the region on its grid with to_km(g, R)")
	}
	return value.Of(relation), err
}

func containsFlat(ledger *budget.Ledger, r *region.Region, p [2]float64) (bool, error) {
	is, work := r.Contains(p)
	return is, ledger.Spend(work)
}

// containsPlace tries each way to write the longitude, since a region may cross the antimeridian.
func containsPlace(ledger *budget.Ledger, r *region.Region, p [2]float64) (is bool, err error) {
	if math.Abs(p[0]) > 90 || math.Abs(p[1]) > 360 {
		return false, fault.New("the region is in degrees, but %s is not a place [lat, lon]",
			value.FormatNumbers(p[:])).
			Try("give the latitude first; for points on a grid g, lay the region on it with to_km(g, R)")
	}
	for _, turn := range [...]float64{0, 360, -360} {
		if is, err = containsFlat(ledger, r, [2]float64{p[0], p[1] + turn}); is || err != nil {
			break
		}
	}
	return is, err
}
