package tablefile

import (
	"fmt"
	"math"

	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/data/shape"
	"github.com/tropic-lang/tropic/internal/data/table"
)

// featureCount is what the features of a map file turned out to be.
type featureCount struct {
	// placed and unplaced count those whose geometry does, and does not, give a position.
	placed, unplaced int
	firstUnplaced    string
	// unknownSystem is the name of a coordinate system that could not be converted.
	unknownSystem string
}

// propertyColumn keeps a feature's own lon and lat apart from those of its geometry.
func propertyColumn(name string) string {
	if name == "lon" || name == "lat" {
		return "properties_" + name
	}
	return name
}

// setPosition sets lon and lat from a feature's shape. In another system than degrees, x and y are its own numbers,
// if ownXY allows it.
func (b *recordBuilder) setPosition(s shape.Shape, system shape.System, ownXY bool) error {
	names := []string{"lon", "lat", "x", "y"}
	if system.IsDegrees() || !ownXY {
		names = names[:2]
	}
	var cells [4]table.Cell
	if own, ok := s.Position(system); ok {
		degrees := system.Degrees(own)
		if sum := degrees[0] + degrees[1]; math.IsNaN(sum) || math.IsInf(sum, 0) {
			return b.errGeometry("lies off the map")
		}
		cells = [4]table.Cell{numberCell(degrees[0]), numberCell(degrees[1]), numberCell(own[0]), numberCell(own[1])}
		b.placed++
	} else if s.Kind != "" {
		if b.unplaced++; b.unplaced == 1 {
			b.firstUnplaced = fmt.Sprintf("feature %d of %s is a %s", b.count, b.name, table.Quote(s.Kind))
		}
	}
	if system.Unknown {
		b.unknownSystem = system.Name
	}
	for i, name := range names {
		if err := b.set(name, cells[i]); err != nil {
			return err
		}
	}
	return nil
}

func (b *recordBuilder) errGeometry(problem string) error {
	return fault.New("%s: the geometry %s", b.source.Place(b.place), problem).
		Try("mend its coordinates, or export the file again")
}

// finish returns the table, and reports the features that have no true position.
func (b *recordBuilder) finish() (*table.Table, error) {
	switch {
	case b.unplaced > 0 && b.placed == 0:
		return nil, fault.New("%s, and no feature is a Point or a Polygon", b.firstUnplaced).
			Try("export points, such as the shapes' centroids, from the GIS")
	case b.unplaced > 0:
		b.warn(fmt.Sprintf("%s, which is not one place; lon and lat are blank for %s",
			b.firstUnplaced, fault.Count(b.unplaced, "such feature")))
	}
	if b.unknownSystem != "" {
		b.warn(fmt.Sprintf("%s has the crs %.100q, which was not converted, "+
			"so lon and lat are the file's own numbers; export it in WGS 84 (EPSG:4326)",
			b.name, b.unknownSystem))
	}
	if b.placed > 0 {
		b.MarkAsMap()
	}
	return b.Finish(b.Rules, b.warn)
}
