package data_test

import (
	"fmt"
	"strings"
	"testing"
)

func features(geometries ...string) string {
	for i, geometry := range geometries {
		geometries[i] = fmt.Sprintf(`{"type": "Feature", "properties": {"NAME": "%c"}, "geometry": %s}`,
			'A'+i, geometry)
	}
	return `{"type": "FeatureCollection", "features": [` + strings.Join(geometries, ",\n") + "]}"
}

func polygon(rings string) string { return `{"type": "Polygon", "coordinates": [` + rings + "]}" }

func box(west, south, east, north float64) string {
	return fmt.Sprintf("[[%[1]v,%[2]v],[%[3]v,%[2]v],[%[3]v,%[4]v],[%[1]v,%[4]v],[%[1]v,%[2]v]]",
		west, south, east, north)
}

func TestReadRegion(t *testing.T) {
	const read, sides = "R = read_region(f); ", "R = read_region(f); len(R.rings); rows(R.rings[1])"
	lake := polygon(box(4, 52, 5, 53) + "," + box(4.25, 52.25, 4.5, 52.5))
	fiji := features(polygon(box(179, -17, 180, -16)), polygon(box(-180, -17, -179, -16)))
	utm := `{"crs": {"properties": {"name": "EPSG:32631"}}, ` +
		features(polygon(box(6e5, 58e5, 62e4, 581e4)), polygon(box(605e3, 581e4, 61e4, 582e4)))[1:]
	check(t, "a.geojson", []script{
		{lake, read + "inside([52.1 4.1; 52.3 4.3; 52.25 4.3; 4.1 52.1], R); R.names",
			`[true,false,true,false] ["feature 1"]`},
		{lake, read + "g = geo([52.1, 52.3, 53, 53.01], [4.1, 4.3, 4.7, 4.7]); inside(g.points, to_km(g, R))",
			"[true,false,true,false]"},
		{polygon(box(1, 2, 3, 4)), read + "print(R); R",
			"<region in degrees: 1 zone, 4 sides, from [2, 1] to [4, 3]>\n" +
				`{"names":["feature 1"],"degrees":true,"rings":[[[2,1],[4,1],[4,3],[2,3]]]}`},
		{features(lake, `{"type": "Point", "coordinates": [1, 2]}`, polygon(box(5, 52, 6, 53))),
			read + "R.names; len(R.rings)", `["A","C"] 2`},
		{features(polygon("[[0,0],[3,0],[3,1]]"), polygon("[[0,0],[1,0.333333],[2,0.666667],[3,1],[0,1]]")),
			sides, "1 4"},
		{utm, sides, "1 8"},
		{fiji, read + "len(R.rings); inside([-16.5 -179.5; -16.5 179.5; -16.5 0], R)", "1 [true,true,false]"},
		{fiji, read + "g = geo(-16.5, -179.9); inside([0 0; -100 0; 200 0], to_km(g, R))", "[true,true,false]"},
		{polygon(box(-180, -90, 180, -60)), read + "inside([-100 0; 100 0], to_km(geo(-70, 179.9), R))", "[true,true]"},
		{features(lake, `{"type": "LineString", "coordinates": [[1, 2], [3, 4]]}`), read,
			"warning: feature 2 … LineString"},
		{`{"crs": "EPSG:4267", ` + lake[1:], read, "warning: EPSG:4267"},
		{features(polygon("[[0,0],[2,2],[2,0],[0,2]]")), read,
			`error: a.geojson: the polygon "A" crosses itself: side 1 crosses side 3`},
		{features(lake, polygon("")), read, "warning: feature 2 … empty"},
		{features(), read, "error: no polygons"},
		{polygon(box(4e5, 3e5, 5e5, 4e5)), read, "error: not a longitude … metres"},
		{polygon(`[[0,0],[1,"x"],[2,2]]`), read, "error: not two numbers"},
		{`[{"x": 1}]`, read, "error: not GeoJSON"},
		{lake, read + "inside([120, 3], R)", "error: in degrees … to_km"},
		{lake, read + "g = geo(52, 4); to_km(g, to_km(g, R))", "error: already"},
		{"", "to_km(geo(52, 4), 52)", "error: needs the argument lon"},
	})
	ring := func(side, corners string) string {
		return fmt.Sprintf("<%s><LinearRing><coordinates>%s</coordinates></LinearRing></%[1]s>", side, corners)
	}
	kml := "<kml><Placemark><name>Mere</name><Polygon>" + ring("outerBoundaryIs", "0,0,0 8,0,0 0,4,0 0,0,0") +
		ring("innerBoundaryIs", "1,1 2,1 1,2") + "</Polygon></Placemark></kml>"
	check(t, "a.kml", []script{
		{kml, read + "R.names; inside([0.5 6; 1.2 1.2; 6 0.5], R)", `["Mere"] [true,false,false]`},
		{strings.Replace(kml, "Mere", "\xcc\xee\xf0\xe5", 1),
			`read_region(f, encoding = "windows-1251").names`, `["Море"]`},
		{"", read, "error: is empty"},
		{"<gpx></gpx>", read, "error: not GeoJSON or KML"},
		{"x,y\n1,2\n", read, "error: not GeoJSON or KML"},
	})
}

func TestInsideCorners(t *testing.T) {
	check(t, "unused", []script{
		{"", "inside([0.1 + 0.2, 0.7], [0 0; 1 0; 0 1]); inside([0.3, 0.700001], [0 0; 1 0; 0 1])", "true false"},
		{"", "R = [0 0; 1 0; 0 1]; R[2, 1] = 2; inside([3, 0], R); R[2, 1] = 4; inside([3, 0], R)", "false true"},
		{"", "inside([[inf, 0]], [0 0; 1 0; 0 1]); inside(fill(0, 0, 2), [0 0; 1 0; 0 1])", "[false] []"},
		{"", "C = [0 0; 2 2; 1 0]; R = [0 0; 1 0; 0 1]; C[inside(C, R)]; find(inside(C, R))", "[[0,0],[1,0]] [1,3]"},
		{"", "inside([0, 0], [])", "error: empty"},
		{"", "inside([0, 0], [0 1 0; 0 0 1])", "error: a row [x, y] for each corner"},
		{"", "inside([0, 0, 0], [0 0; 1 0; 0 1])", "error: two coordinates"},
	})
}
