package geo

import (
	"fmt"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/script/value"
)

// Type implements [value.Object].
func (*Grid) Type() string { return "grid" }

// Measure implements [value.Holder].
func (g *Grid) Measure(visit func(value.Value)) float64 {
	visit(g.points)
	visit(g.latlon)
	return 64
}

// FieldNames implements [value.Fielder].
func (*Grid) FieldNames() []string { return []string{"points", "distortion", "centre", "latlon"} }

// Field implements [value.Fielder].
func (g *Grid) Field(_ budget.Meter, name string) (value.Value, error) {
	switch name {
	case "points":
		return g.points, nil
	case "latlon":
		return g.latlon, nil
	case "distortion":
		return value.Number(g.Distortion), nil
	case "centre":
		return g.centre(), nil
	}
	return value.Value{}, value.NoField(g.Type(), name, g.FieldNames())
}

// LatLon returns a matrix with the row [lat, lon] for each place.
func (g *Grid) LatLon() value.Value { return g.latlon }

func (g *Grid) centre() value.Value { return value.VectorOf([]float64{g.Lat, g.Lon}) }

// Export implements [value.Exporter].
func (g *Grid) Export(meter budget.Meter) (value.Value, error) {
	return value.NewRecord(meter, g.FieldNames(), g.points, value.Number(g.Distortion), g.centre(), g.latlon)
}

func (g *Grid) String() string {
	shape, _ := value.ShapeOf(g.points)
	return fmt.Sprintf("<grid: %s around %s, distortion %.2f%%>",
		fault.Count(shape.Rows, "point"), value.FormatNumbers([]float64{g.Lat, g.Lon}), 100*g.Distortion)
}
