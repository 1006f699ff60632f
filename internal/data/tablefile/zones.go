package tablefile

import (
	"cmp"
	"fmt"
	"io/fs"
	"strings"

	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/data/shape"
	"github.com/tropic-lang/tropic/internal/data/table"
)

// zoneReader gathers the features that have polygons.
type zoneReader struct {
	*reader
	zones  []shape.Zone
	system shape.System
	// count is the features so far. Of those, others are neither polygons nor points, and firstOther describes one.
	count, others int
	firstOther    string
	// isMap says that some record had a geometry.
	isMap bool
	// hasWayRound is as in [featureCount].
	hasWayRound bool
}

// ReadZones reads the polygons of a map file, of which there is at least one, and their coordinate system.
func ReadZones(env Env, fsys fs.FS, name string, options Options) ([]shape.Zone, shape.System, error) {
	z := &zoneReader{reader: newReader(env, name, options)}
	defer z.job.Hide()
	z.wanted = polygons
	l, err := z.openMap(fsys)
	if err == nil {
		err = l.each(z.add)
	}
	switch {
	case err != nil:
		return nil, z.system, err
	case z.count > 0 && !z.isMap:
		return nil, z.system, z.errNotMap()
	case len(z.zones) == 0 && z.others > 0:
		return nil, z.system, fault.New("%s has no polygons: %s", name, z.firstOther).
			Try("turn the lines into polygons in a GIS, and export those")
	case len(z.zones) == 0:
		return nil, z.system, fault.New("%s has no polygons, so the region is empty", name).
			Try("export the areas as Polygon or MultiPolygon features; read gives a file's points")
	case z.others > 0:
		z.warn(fmt.Sprintf("in %s, %s, which has no inside; the region leaves out %s",
			name, z.firstOther, fault.Count(z.others, "such feature")))
	}
	z.warnOfSystem(z.system, "its own numbers are taken as degrees")
	return z.zones, z.system, nil
}

func (r *reader) errNotMap() error {
	return fault.New("%s is not GeoJSON or KML, nor a shapefile or a table with geometries", r.name).
		Try("export the polygons as GeoJSON; for a table of corners, give inside the matrix points(t, \"x\", \"y\")")
}

func (z *zoneReader) add(rec *record) error {
	z.count++
	feature := fmt.Sprintf("feature %d", z.count)
	err := z.findShape(rec, func(s shape.Shape) bool { return len(s.Polygons) > 0 })
	z.isMap = z.isMap || rec.isFeature
	s, system := rec.shape, rec.system
	switch {
	case err != nil:
		return err
	case rec.flaw != "":
		return errGeometry(z.name+", "+feature, rec.flaw)
	case len(s.Polygons) == 0:
		// Points are a map's labels and pins, which nobody takes for areas.
		if len(s.Points) == 0 && !strings.HasSuffix(s.Kind, "Point") {
			z.others++
			article := " is a "
			if strings.HasSuffix(s.Kind, "Polygon") {
				article = " is an empty "
			}
			z.firstOther = cmp.Or(z.firstOther, feature+article+table.Quote(cmp.Or(s.Kind, "null")))
		}
		return nil
	case len(z.zones) > 0 && system.Name != z.system.Name && (!system.IsDegrees() || !z.system.IsDegrees()):
		return fault.New("%s, %s: the crs is not that of the polygons before", z.name, feature).
			Try("export the file in WGS 84 (EPSG:4326)")
	}
	zone := shape.Zone{Name: cmp.Or(strings.Clone(featureName(rec)), feature), Polygons: s.Polygons}
	z.zones = append(z.zones, zone)
	z.system = system
	z.hasWayRound = z.hasWayRound || z.warnOfWayRound(z.count, rec)
	return z.ledger.Take(256 + len(zone.Name) + s.Bytes())
}

// featureName returns the property called name, in any case, or else the first with name in its key, a title or an id.
func featureName(rec *record) string {
	var exact, partial, title, id string
	for _, f := range rec.fields {
		switch key, text := strings.ToLower(f.name), f.cell.Text; {
		case key == "name":
			exact = cmp.Or(exact, text)
		case strings.Contains(key, "name"):
			partial = cmp.Or(partial, text)
		case key == "title" || key == "label":
			title = cmp.Or(title, text)
		case key == "id":
			id = cmp.Or(id, text)
		}
	}
	return cmp.Or(exact, partial, title, id)
}
