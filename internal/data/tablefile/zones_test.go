package tablefile

import (
	"context"
	"errors"
	"testing"
	"testing/fstest"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/data/geo"
)

func FuzzZones(f *testing.F) {
	f.Add(`{"type":"MultiPolygon",` +
		`"coordinates":[[[[0,0],[4,0],[4,4]],[[2,1],[3,1],[3,2]]],[[[1,1],[179,3],[-179,5]]]]}`)
	f.Add(`{"crs":"EPSG:32631","features":[{"properties":{"name":"a"},` +
		`"geometry":{"type":"Polygon","coordinates":[[[0,0],[9,0],[9,9]]]}}]}`)
	f.Add(`<kml><Placemark><Polygon><outerBoundaryIs><LinearRing>` +
		`<coordinates>0,0 8,0 0,4</coordinates></LinearRing></outerBoundaryIs></Polygon></Placemark></kml>`)
	f.Fuzz(func(t *testing.T, text string) {
		env := &listener{Meter: budget.Unlimited(context.Background())}
		zones, system, err := ReadZones(env, fstest.MapFS{"a": {Data: []byte(text)}}, "a", Options{})
		if err == nil {
			_, _, err = geo.RegionOf(env, zones, system, len(text)%2 == 0)
		}
		if mistake, ok := errors.AsType[*fault.Error](err); err != nil && (!ok || mistake.Hint == "") {
			t.Errorf("%q gives %v, with no hint", text, err)
		}
	})
}
