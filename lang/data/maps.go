package data

import (
	"cmp"
	"fmt"

	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/data/geo"
	"github.com/tropic-lang/tropic/internal/script/builtin"
	"github.com/tropic-lang/tropic/internal/script/value"
)

func mapFuncs() builtin.Group {
	const grid = "t = read(\"sites.csv\")\ng = geo(t.lat, t.lon)\n"
	return builtin.Group{Title: "Maps", Funcs: []*builtin.Func{
		{
			Name: "geo", Params: []string{"lat", "lon"}, Run: layGrid,
			Help: "Lays a flat grid in kilometres over places given in degrees. Its field points has a row [east, north] for each, " +
				"distortion is the worst relative error of scale, and centre is the origin as [lat, lon]. It warns of distortion above 5%.",
			Example: grid + "round(g.points, 1)",
		},
		{
			Name: "to_km", Params: []string{"g", "lat", "lon"}, Run: toKm,
			Help:    "A place as the point [east, north] on the grid g. Vectors of latitudes and longitudes give a row each.",
			Example: grid + "round(to_km(g, 52.2, 4.4), 1)",
		},
		{
			Name: "to_latlon", Params: []string{"g", "p"}, Run: toLatLon,
			Help:    "The point p of the grid g as [lat, lon]. A matrix of points gives a row each.",
			Example: grid + "round(to_latlon(g, [10, 0]), 4)",
		},
	}}
}

func gridArg(c *builtin.Call, i int) (*geo.Grid, error) {
	return builtin.Arg[*geo.Grid](c, i, "the result of geo")
}

func degreesArg(c *builtin.Call, i int) ([]float64, error) {
	shape, degrees, ok := value.Numbers(c.Args[i])
	if ok && shape.Rank != value.Matrix {
		return degrees, nil
	}
	err := c.Mistyped(i, "a number or a vector of degrees")
	if _, isList := c.Args[i].Obj.(*value.List); isList {
		return nil, err.Try("a column with text in it is a list; write degrees as plain decimals, such as -122.42")
	}
	return nil, err
}

// placesArg reads latitudes from argument i and longitudes from the next.
func placesArg(c *builtin.Call, i int) (lat, lon []float64, err error) {
	lat, err = degreesArg(c, i)
	lon, lonErr := degreesArg(c, i+1)
	if err = cmp.Or(err, lonErr); err == nil && len(lat) != len(lon) {
		err = fault.New("%s has %s but %s", c.Func.Name, fault.Count(len(lat), "latitude"), fault.Count(len(lon), "longitude")).
			Try("take both from the same table")
	}
	return lat, lon, err
}

func layGrid(c *builtin.Call) (value.Value, error) {
	const tolerable = 0.05
	lat, lon, err := placesArg(c, 0)
	if err != nil {
		return value.Value{}, err
	}
	if len(lat) == 0 {
		return value.Value{}, fault.New("geo needs at least one point").Try("if the table came from where, check that some row passes the formula")
	}
	g, err := geo.New(c, lat, lon)
	if err != nil {
		return value.Value{}, err
	}
	if g.Distortion > tolerable {
		c.Warn(fmt.Sprintf("these points spread too far north and south for a flat grid: the distortion of east-west distances reaches %.0f%%", 100*g.Distortion))
	}
	return value.Of(g), nil
}

func toKm(c *builtin.Call) (value.Value, error) {
	g, err := gridArg(c, 0)
	lat, lon, placesErr := placesArg(c, 1)
	if err = cmp.Or(err, placesErr); err != nil {
		return value.Value{}, err
	}
	points, err := g.Project(c, lat, lon)
	if err == nil && c.Args[1].IsNumber() && c.Args[2].IsNumber() {
		return value.VectorOf(value.MustDense(points).Entries()), nil
	}
	return points, err
}

func toLatLon(c *builtin.Call) (value.Value, error) {
	g, err := gridArg(c, 0)
	if err != nil {
		return value.Value{}, err
	}
	shape, km, ok := value.Numbers(c.Args[1])
	if !ok || (shape != value.VectorShape(2) && shape != value.MatrixShape(shape.Rows, 2)) {
		return value.Value{}, c.Mistyped(1, "a point [east, north] or a matrix with two columns")
	}
	out, err := value.NewArray(c, shape)
	if err != nil {
		return value.Value{}, err
	}
	return value.Of(out), value.InChunks(c, shape.Size()/2, func(lo, hi int) (err error) {
		for i := 2 * lo; i < 2*hi && err == nil; i += 2 {
			out.Data[i], out.Data[i+1], err = g.Locate(km[i], km[i+1])
		}
		return err
	})
}
