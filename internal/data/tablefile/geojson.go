package tablefile

import (
	"cmp"
	"errors"
	"strconv"
	"strings"

	"github.com/paulmach/orb"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/data/shape"
)

// systemOf returns the coordinate system that an object's crs names, or else the one around it.
func systemOf(object node, outer shape.System) shape.System {
	crs := object.Member("crs")
	if crs.Text == "" || crs.Text == "null" {
		return outer
	}
	properties := crs.Member("properties")
	name, code, href := properties.Member("name"), properties.Member("code"), properties.Member("href")
	return shape.SystemNamed(cmp.Or(name.Str(), code.Str(), href.Str(), crs.Str()))
}

// setFeature sets a GeoJSON feature's properties, id and position.
func (b *recordBuilder) setFeature(feature node) error {
	properties := feature.Member("properties")
	for key, item := range properties.Members() {
		if err := b.setSpread(propertyColumn(key), item); err != nil {
			return err
		}
	}
	if id := feature.Member("id"); id.Text != "" && properties.Member("id").Text == "" {
		if err := b.set("id", cellOf(id)); err != nil {
			return err
		}
	}
	geometry, system := feature.Member("geometry"), b.system
	if b.hasInnerSystems {
		system = systemOf(geometry, systemOf(feature, system))
	}
	if properties.Member("role").Str() == "optimal set" {
		// The centroid of a solution's optima would pass for one more site.
		return b.setPosition(shape.Shape{Kind: geometry.Member("type").Str()}, system, !b.hasXY)
	}
	return b.setGeometry(geometry, system)
}

func (b *recordBuilder) setGeometry(geometry node, system shape.System) error {
	s, err := b.geoJSONShape(geometry)
	if errors.Is(err, errPosition) {
		return b.errGeometry(err.Error())
	} else if err != nil {
		return err
	}
	return b.setPosition(s, system, !b.hasXY)
}

// surveyFeatures finds what must be known of all the records before the first is read.
func (b *recordBuilder) surveyFeatures(records node) error {
	b.hasInnerSystems = strings.Contains(records.Text, `"crs"`)
	if b.system.IsDegrees() && !b.hasInnerSystems {
		return nil
	}
	for record := range records.Values() {
		for key := range record.Member("properties").Members() {
			b.hasXY = b.hasXY || strings.EqualFold(key, "x") || strings.EqualFold(key, "y")
		}
		if err := b.ledger.Spend(2 * len(record.Text)); err != nil {
			return err
		}
	}
	return nil
}

var errPosition = errors.New("has a position that is not two numbers")

// geoJSONShape decodes a geometry's points and polygons. It fails with errPosition, or with the error of a limit.
func (r *reader) geoJSONShape(geometry node) (shape.Shape, error) {
	s := shape.Shape{Kind: geometry.Member("type").Str()}
	// A position has at least six characters, takes 16 bytes, and may be copied once as its ring
	// grows and once more later.
	working := 8 * len(geometry.Text)
	if err := r.ledger.Take(working); err != nil {
		return s, err
	}
	defer r.ledger.Release(working)
	if s.Kind != "GeometryCollection" {
		return s, addGeometry(r.ledger, &s, geometry)
	}
	for part := range geometry.Member("geometries").Items() {
		if err := addGeometry(r.ledger, &s, part); err != nil {
			return s, err
		}
	}
	return s, nil
}

func addGeometry(ledger *budget.Ledger, s *shape.Shape, geometry node) error {
	kind, coordinates := geometry.Member("type").Str(), geometry.Member("coordinates")
	kind, isMulti := strings.CutPrefix(kind, "Multi")
	if isMulti {
		coordinates = coordinates.Inside()
	}
	for part := range coordinates.Values() {
		switch kind {
		case "Point":
			if first := part.First().Text; first == "" || first == "null" {
				s.Kind = "" // this is how exports write a place that is not known
				continue
			}
			point, err := position(ledger, part)
			if err != nil {
				return err
			}
			s.Points = append(s.Points, point)
		case "Polygon":
			polygon, err := rings(ledger, part)
			if err != nil {
				return err
			}
			if len(polygon) > 0 {
				s.Polygons = append(s.Polygons, polygon)
			}
		}
	}
	return nil
}

func rings(ledger *budget.Ledger, coordinates node) (polygon orb.Polygon, err error) {
	for corners := range coordinates.Items() {
		var ring orb.Ring
		for corner := range corners.Items() {
			point, err := position(ledger, corner)
			if err != nil {
				return nil, err
			}
			ring = append(ring, point)
		}
		if len(ring) > 0 {
			polygon = append(polygon, ring)
		}
	}
	return polygon, nil
}

// position reads the first two numbers of an array. Some exports put them in quotes.
func position(ledger *budget.Ledger, coordinates node) (point orb.Point, err error) {
	k := 0
	for part := range coordinates.Items() {
		if point[k], err = strconv.ParseFloat(strings.TrimSpace(part.Str()), 64); err != nil {
			break
		}
		if k++; k == len(point) {
			return point, ledger.Spend(64 + 8*len(coordinates.Text))
		}
	}
	return point, errPosition
}
