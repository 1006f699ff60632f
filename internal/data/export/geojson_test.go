package export_test

import (
	"encoding/json"
	"math"
	"strings"
	"testing"
)

type geometry struct {
	Type        string
	Coordinates json.RawMessage
}

// geometries returns the site and optimal set, around a meridian, of a block whose optima are a box of degrees.
func geometries(t *testing.T, centre, box string) []geometry {
	t.Helper()
	script := "c = " + centre + "\nhalf = " + box + `
		g = geo([10, 12], [c - 1, c + 1])
		best = minimize 0 over x[2] subject to
			to_km(g, 11 - half[1], c - half[2]) <= x <= to_km(g, 11 + half[1], c + half[2]) end`
	_, path := exported(t, script, "site.geojson", ", geo = g")
	var file struct{ Features []struct{ Geometry geometry } }
	if err := json.Unmarshal([]byte(contents(t, path)), &file); err != nil {
		t.Fatal(err)
	}
	var all []geometry
	for _, f := range file.Features {
		all = append(all, f.Geometry)
	}
	return all
}

func decode[T any](t *testing.T, g geometry) (coordinates T) {
	t.Helper()
	if err := json.Unmarshal(g.Coordinates, &coordinates); err != nil {
		t.Fatal(err)
	}
	return coordinates
}

func TestGeometryTypes(t *testing.T) {
	for _, c := range []struct{ centre, box, want string }{
		{"5", "[0, 0]", "Point"},
		{"5", "[1, 0]", "LineString"},
		{"5", "[1, 2]", "Polygon"},
		{"180", "[1, 0]", "LineString"},
		{"179.5", "[0, 2]", "MultiLineString"},
		{"-179.5", "[1, 2]", "MultiPolygon"},
	} {
		all := geometries(t, c.centre, c.box)
		if got := all[len(all)-1].Type; got != c.want || all[0].Type != "Point" {
			t.Errorf("%v: got %s and %s", c, all[0].Type, got)
		}
	}
}

func TestPolygonIsCutAtTheAntimeridian(t *testing.T) {
	all := geometries(t, "179.5", "[1, 2]")
	if site := decode[[2]float64](t, all[0]); math.Hypot(site[0]-179.5, site[1]-11) > 1e-9 {
		t.Errorf("the site is %v, want longitude 179.5 and then latitude 11", site)
	}
	polygons := decode[[][][][2]float64](t, all[1])
	for k, want := range []float64{2 * 2.5, 2 * 1.5} {
		ring, area := polygons[k][0], 0.0
		for i, p := range ring[1:] {
			area += (ring[i][0]*p[1] - p[0]*ring[i][1]) / 2
			if math.Abs(p[0]) > 180 {
				t.Errorf("longitude %v", p[0])
			}
		}
		if math.Abs(area-want) > 1e-9 || ring[0] != ring[len(ring)-1] {
			t.Errorf("ring %v has the signed area %v, want a closed one of %v", ring, area, want)
		}
	}
}

func TestEachRegionOfOptimaIsAFeature(t *testing.T) {
	script := `g = geo([10, 12], [4, 6])
		best = minimize max(abs(x)) over x[2] subject to not inside(x, [-1 -1; 1 -1; 1 1; -1 1]) end`
	_, path := exported(t, script, "site.geojson", ", geo = g")
	if got := strings.Count(contents(t, path), "LineString"); got != 4 {
		t.Errorf("got %d segments, want the 4 sides of the square", got)
	}
}
