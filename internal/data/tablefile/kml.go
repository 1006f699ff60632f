package tablefile

import (
	"archive/zip"
	"errors"
	"io"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/paulmach/orb"

	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/data/shape"
	"github.com/tropic-lang/tropic/internal/data/table"
)

// kmlTable makes a row of each placemark.
func (f *xmlFile) kmlTable() (*table.Table, error) {
	b := f.newRecordBuilder(f.lines())
	if err := f.eachTree([]string{"Placemark"}, b.addPlacemark); err != nil {
		return nil, err
	}
	if b.count == 0 {
		return nil, fault.New("%s has no placemarks", f.name).
			Try("if it only links to a map on the web, export the map's own data as KML")
	}
	return b.finish()
}

func (b *recordBuilder) addPlacemark(placemark *element, line int) error {
	b.begin(line)
	var fields [][2]string
	for _, child := range placemark.children {
		if slices.Contains([]string{"name", "description", "address"}, child.Name.Local) {
			fields = append(fields, [2]string{child.Name.Local, child.text})
		}
	}
	for data := range placemark.all("Data") {
		fields = append(fields, [2]string{attribute(data.StartElement, "name"), data.textOf("value")})
	}
	for data := range placemark.all("SimpleData") {
		fields = append(fields, [2]string{attribute(data.StartElement, "name"), data.text})
	}
	for _, field := range fields {
		if err := b.setField(field[0], field[1]); err != nil {
			return err
		}
	}
	s, err := b.kmlShape(placemark)
	if errors.Is(err, errPosition) {
		return b.errGeometry(err.Error())
	}
	if err == nil {
		err = b.setPosition(s, shape.System{}, false)
	}
	if err != nil {
		return err
	}
	return b.AddRow(line, b.cells)
}

// kmlShape decodes a placemark's points and polygons. It fails with errPosition, or with the error of a limit.
func (r *reader) kmlShape(placemark *element) (s shape.Shape, err error) {
	kinds := []string{"Point", "Polygon", "LineString", "LinearRing", "MultiGeometry", "Track", "MultiTrack", "Model"}
	for _, child := range placemark.children {
		if slices.Contains(kinds, child.Name.Local) {
			s.Kind = child.Name.Local
		}
	}
	for point := range placemark.all("Point") {
		positions, err := r.kmlPositions(point)
		if err != nil {
			return s, err
		}
		s.Points = append(s.Points, positions...)
	}
	for outline := range placemark.all("Polygon") {
		polygon, err := r.kmlPolygon(outline)
		if err != nil {
			return s, err
		}
		if len(polygon) > 0 {
			s.Polygons = append(s.Polygons, polygon)
		}
	}
	return s, nil
}

func (r *reader) kmlPolygon(outline *element) (polygon orb.Polygon, err error) {
	for _, side := range []string{"outerBoundaryIs", "innerBoundaryIs"} {
		for boundary := range outline.all(side) {
			for corners := range boundary.all("LinearRing") {
				ring, err := r.kmlPositions(corners)
				if err != nil {
					return nil, err
				}
				if len(ring) > 0 {
					polygon = append(polygon, ring)
				}
			}
		}
	}
	return polygon, nil
}

// spacedComma is what KML forbids, and people type, inside a position.
var spacedComma = regexp.MustCompile(`\s+,\s*|,\s+`)

// kmlPositions reads the coordinates inside an element: lon,lat or lon,lat,height, with spaces between positions.
func (r *reader) kmlPositions(e *element) (positions []orb.Point, err error) {
	for tuple := range strings.FieldsSeq(spacedComma.ReplaceAllString(e.textOf("coordinates"), ",")) {
		parts := strings.SplitN(tuple, ",", 4)
		if len(parts) < 2 || len(parts) > 3 {
			return nil, errPosition
		}
		point, err := parsePosition(parts[0], parts[1])
		if err == nil {
			err = r.ledger.Spend(256)
		}
		if err != nil {
			return nil, err
		}
		positions = append(positions, point)
	}
	return positions, nil
}

func parsePosition(lon, lat string) (orb.Point, error) {
	x, errX := strconv.ParseFloat(strings.TrimSpace(lon), 64)
	y, errY := strconv.ParseFloat(strings.TrimSpace(lat), 64)
	if errX != nil || errY != nil {
		return orb.Point{}, errPosition
	}
	return orb.Point{x, y}, nil
}

// unzipKML returns the KML inside a KMZ file, or nil if the archive is not one.
func (r *reader) unzipKML(archive *zip.Reader) ([]byte, error) {
	i := slices.IndexFunc(archive.File, func(f *zip.File) bool { return strings.EqualFold(path.Ext(f.Name), ".kml") })
	if i < 0 || (r.extension() != ".kmz" && archive.File[i].Name != "doc.kml") {
		return nil, nil
	}
	file := archive.File[i]
	if file.UncompressedSize64 > MaxSize {
		return nil, r.errTooLarge()
	}
	if err := r.ledger.Take(int(file.UncompressedSize64)); err != nil {
		return nil, err
	}
	contents, err := file.Open() // it reads from memory, so there is nothing to close
	if err != nil {
		return nil, r.errUnreadable(err)
	}
	raw, source := make([]byte, file.UncompressedSize64), &meteredReader{Reader: contents, ledger: r.ledger}
	if _, err = io.ReadFull(source, raw); err == nil {
		_, err = io.Copy(io.Discard, source) // the checksum is compared at the end
	}
	if source.refusal != nil {
		return nil, source.refusal
	} else if err != nil {
		return nil, r.errUnreadable(err)
	}
	return raw, nil
}
