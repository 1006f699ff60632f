package tablefile

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"slices"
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
}

// ReadZones reads the polygons of a GeoJSON, KML or KMZ file, of which there is at least one, and
// their coordinate system.
func ReadZones(env Env, fsys fs.FS, name string, options Options) ([]shape.Zone, shape.System, error) {
	z := &zoneReader{reader: newReader(env, name, options)}
	defer z.job.Hide()
	text, book, err := z.open(fsys)
	switch {
	case err != nil:
	case book == nil && strings.TrimSpace(text) == "":
		err = z.errEmpty()
	case book == nil && isXML(text):
		err = z.readKML(text)
	case book == nil && z.isJSON(text):
		err = z.readGeoJSON(text)
	default:
		err = z.errNotMap()
	}
	switch {
	case err != nil:
		return nil, z.system, err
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
	return z.zones, z.system, nil
}

func (z *zoneReader) errNotMap() error {
	return fault.New("%s is not GeoJSON or KML", z.name).
		Try("export the polygons as GeoJSON; for a table of corners, give inside the matrix points(t, \"x\", \"y\")")
}

// add takes a feature's shape, with the error from decoding it.
func (z *zoneReader) add(name string, s shape.Shape, system shape.System, err error) error {
	z.count++
	feature := fmt.Sprintf("feature %d", z.count)
	switch {
	case errors.Is(err, errPosition):
		return fault.New("%s, %s: the geometry %v", z.name, feature, err).
			Try("mend its coordinates, or export the file again")
	case err != nil:
		return err
	case len(s.Polygons) == 0 && strings.HasSuffix(s.Kind, "Polygon"):
		return fault.New("%s, %s: the polygon is empty", z.name, feature).Try("give it corners, or remove the feature")
	case len(s.Polygons) == 0:
		// Points are a map's labels and pins, which nobody takes for areas.
		if len(s.Points) == 0 && !strings.HasSuffix(s.Kind, "Point") {
			z.others++
			z.firstOther = cmp.Or(z.firstOther, feature+" is a "+table.Quote(cmp.Or(s.Kind, "null")))
		}
		return nil
	case len(z.zones) > 0 && system.Name != z.system.Name && (!system.IsDegrees() || !z.system.IsDegrees()):
		return fault.New("%s, %s: the crs is not that of the polygons before", z.name, feature).
			Try("export the file in WGS 84 (EPSG:4326)")
	}
	zone := shape.Zone{Name: cmp.Or(strings.Clone(name), feature), Polygons: s.Polygons}
	z.zones = append(z.zones, zone)
	z.system = system
	bytes := 256 + len(name)
	for _, ring := range slices.Concat(s.Polygons...) {
		bytes += 64 + 16*cap(ring)
	}
	return z.ledger.Take(bytes)
}

func (z *zoneReader) readKML(text string) error {
	f, err := z.openXML(text)
	if err != nil {
		return err
	}
	root, err := f.seek(func(string) bool { return true })
	if err != nil || !strings.EqualFold(root.Name.Local, "kml") {
		return cmp.Or(err, z.errNotMap())
	}
	return f.eachTree([]string{"Placemark"}, func(placemark *element, _ int) error {
		name := ""
		for _, child := range placemark.children {
			if child.Name.Local == "name" {
				name = child.text
			}
		}
		s, err := z.kmlShape(placemark)
		return z.add(name, s, shape.System{}, err)
	})
}

func (z *zoneReader) readGeoJSON(text string) error {
	top, several, err := z.document(text)
	if err != nil {
		return err
	}
	var system shape.System
	if !several {
		if top.Member("type").Str() == "Topology" {
			return z.errForeign("TopoJSON", fromGIS)
		}
		system = systemOf(top, system)
		if top.Member("type").Str() != "GeometryCollection" && top.Member("geometry").Text == "" {
			top = recordsOf(top)
		}
	}
	for feature := range top.Values() {
		geometry := feature.Member("geometry")
		if geometry.Text == "" {
			geometry = feature
		}
		s, err := z.geoJSONShape(geometry)
		if geometry == feature && s.Kind == "" {
			return z.errNotMap()
		}
		if err := z.add(featureName(feature), s, systemOf(geometry, systemOf(feature, system)), err); err != nil {
			return err
		}
	}
	return nil
}

// featureName returns the property called name, in any case, or else the first with name in its key, a title or an id.
func featureName(feature node) string {
	var exact, partial, title, id string
	for key, item := range feature.Member("properties").Members() {
		switch key, text := strings.ToLower(key), cellOf(item).Text; {
		case key == "name":
			exact = cmp.Or(exact, text)
		case strings.Contains(key, "name"):
			partial = cmp.Or(partial, text)
		case key == "title" || key == "label":
			title = cmp.Or(title, text)
		case key == "id":
			id = text
		}
	}
	return cmp.Or(exact, partial, title, id, cellOf(feature.Member("id")).Text)
}
