package shape

import (
	"encoding/json"
	"errors"
	"reflect"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/encoding/wkt"

	"github.com/tropic-lang/tropic/internal/base/budget"
)

func objectOf(geometry orb.Geometry) map[string]any {
	parts, isCollection := geometry.(orb.Collection)
	if !isCollection {
		return map[string]any{"type": geometry.GeoJSONType(), "coordinates": geometry}
	}
	var objects []any
	for _, part := range parts {
		objects = append(objects, objectOf(part))
	}
	return map[string]any{"type": collection, "geometries": objects}
}

func TestEveryKindInBothNotations(t *testing.T) {
	p, line := orb.Point{-1.5, 2e-9}, orb.LineString{{1, 2}, {3, 4}}
	polygon := orb.Polygon{{{0, 0}, {9, 0}, {0, 9}, {0, 0}}, {{1, 1}, {1, 2}, {2, 1}, {1, 1}}}
	for _, c := range []struct {
		geometry orb.Geometry
		want     Shape
	}{
		{p, Shape{Points: []orb.Point{p}}},
		{orb.MultiPoint(line), Shape{Points: line}},
		{line, Shape{Lines: orb.MultiLineString{line}}},
		{orb.MultiLineString{line, line}, Shape{Lines: orb.MultiLineString{line, line}}},
		{polygon, Shape{Polygons: orb.MultiPolygon{polygon}}},
		{orb.MultiPolygon{polygon, polygon[:1]}, Shape{Polygons: orb.MultiPolygon{polygon, polygon[:1]}}},
		{orb.Collection{p, orb.Collection{line, polygon}},
			Shape{Points: []orb.Point{p}, Lines: orb.MultiLineString{line}, Polygons: orb.MultiPolygon{polygon}}},
	} {
		c.want.Kind = c.geometry.GeoJSONType()
		asJSON, err := json.Marshal(objectOf(c.geometry))
		if err != nil {
			t.Fatal(err)
		}
		for _, text := range []string{wkt.MarshalString(c.geometry), string(asJSON)} {
			got, _, err := FromText(budget.NewLedger(budget.Unlimited(t.Context())), text)
			if err != nil || !IsText(text) || !reflect.DeepEqual(got, c.want) {
				t.Errorf("%s gives %v, %v", text, got, err)
			}
		}
	}
}

func FuzzText(f *testing.F) {
	f.Add("SRID=32631;GEOMETRYCOLLECTION Z (POINT (1 2 3), MULTIPOLYGON (((0 80, 120 80, -120 80)), EMPTY))")
	f.Add("ST_SetSRID(ST_MakePoint(1, 2), 4326)::geography")
	f.Add(`{"type": "GeometryCollection", "geometries": ` +
		`[{"type": "Polygon", "coordinates": [[[179, "2"], [-179, 3]]]}]}`)
	f.Add("{'type': 'Point', 'coordinates': (1, 2)}")
	f.Fuzz(func(t *testing.T, text string) {
		s, system, err := FromText(budget.NewLedger(budget.Unlimited(t.Context())), text)
		if _, isFlaw := errors.AsType[Flaw](err); err != nil && !isFlaw {
			t.Errorf("%q gives %v", text, err)
		}
		if _, ok := s.Position(system); ok && len(s.Points)+len(Joined(s.Polygons)) == 0 {
			t.Errorf("%q has a position, but no geometry", text)
		}
	})
}
