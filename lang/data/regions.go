package data

import (
	"errors"

	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/base/progress"
	"github.com/tropic-lang/tropic/internal/data/geo"
	"github.com/tropic-lang/tropic/internal/data/tablefile"
	"github.com/tropic-lang/tropic/internal/script/builtin"
	"github.com/tropic-lang/tropic/internal/script/value"
)

func readRegionFunc(granted access) *builtin.Func {
	return &builtin.Func{
		Name: "read_region", Params: []string{"path", "encoding?", "repair?"}, Run: granted.readRegion, Effects: true,
		Help: "The region that the polygons of a GeoJSON, KML or WKT file or a shapefile cover, less their holes, " +
			"in degrees as [lat, lon]. A border between two polygons is inside it. to_km(g, R) lays it on a grid. " +
			"Its field names has the features' names, and rings has a matrix of corners for each ring of its " +
			"boundary. encoding is as for read. Flat parts are dropped, and loops and stray holes under 1% of " +
			"their zone are mended. A larger fault is an error, unless repair = true lets the even-odd rule decide.",
		Example: `write("lake.json", {type: "Polygon", coordinates: [[4.4 52.1; 4.6 52.1; 4.5 52.2]]})` +
			"\nlake = read_region(\"lake.json\")\nlake\ninside([52.15, 4.5], lake)",
	}
}

func (a access) readRegion(c *builtin.Call) (value.Value, error) {
	path, options, err := readArgs(c)
	if err != nil {
		return value.Value{}, err
	}
	repair, err := c.Flag(2)
	if err != nil {
		return value.Value{}, err
	}
	zones, system, err := tablefile.ReadZones(c, a.files, path, options)
	if err != nil {
		return value.Value{}, err
	}
	job := progress.Start(c, "joining the polygons of "+path)
	defer job.Hide()
	r, warning, err := geo.RegionOf(job, zones, system, repair)
	if mistake, ok := errors.AsType[*fault.Error](err); ok && mistake.Cause == nil {
		mistake.Message = path + ": " + mistake.Message
	}
	if err != nil {
		return value.Value{}, err
	}
	if warning != "" {
		job.Warn(path + ": " + warning)
	}
	return value.Of(value.RegionInDegrees(r)), nil
}

// regionToKm is to_km with two arguments.
func regionToKm(c *builtin.Call, g *geo.Grid) (value.Value, error) {
	r, isRegion := c.Args[1].Obj.(*value.Region)
	switch {
	case !isRegion:
		return value.Value{}, fault.New("to_km needs the argument lon, unless it is given a region").
			Try("call it as to_km(g, lat, lon) or to_km(g, R); " +
				"for a matrix of [lat, lon] rows, write to_km(g, P[:, 1], P[:, 2])")
	case c.Has(2):
		return value.Value{}, fault.New("to_km takes nothing after a region").Try("call it as to_km(g, R)")
	case !r.InDegrees():
		return value.Value{}, fault.New("the region is on a grid already").
			Try("give to_km the region as read_region returned it")
	}
	flat, err := g.ProjectRegion(c, r.Region)
	if err != nil {
		return value.Value{}, err
	}
	return value.Of(value.FlatRegion(flat)), nil
}
