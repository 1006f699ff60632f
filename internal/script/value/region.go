package value

import (
	"fmt"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/solve/geom/region"
)

// Region is a part of the plane, or of the map. It does not change.
type Region struct {
	*region.Region
	degrees bool
}

// FlatRegion returns a region in the plane.
func FlatRegion(r *region.Region) *Region { return &Region{r, false} }

// RegionInDegrees returns a region whose corners are [lat, lon]. Across the antimeridian, longitudes go on past 180.
func RegionInDegrees(r *region.Region) *Region { return &Region{r, true} }

// InDegrees reports whether the region's corners are [lat, lon].
func (r *Region) InDegrees() bool { return r.degrees }

// Type implements [Object].
func (*Region) Type() string { return "region" }

// Measure implements [Holder].
func (r *Region) Measure(func(Value)) float64 { return r.Bytes() + headerBytes }

// FieldNames implements [Fielder].
func (*Region) FieldNames() []string { return []string{"names", "degrees", "rings"} }

// Field implements [Fielder].
func (r *Region) Field(meter budget.Meter, name string) (Value, error) {
	var items []Value
	switch name {
	case "degrees":
		return Boolean(r.degrees), nil
	case "names":
		for _, zone := range r.Names {
			items = append(items, Text(zone))
		}
	case "rings":
		// The rings and their matrices together are smaller than the region.
		if err := meter.Reserve(r.Bytes()); err != nil {
			return Value{}, err
		}
		for _, ring := range r.Rings() {
			corners := make([]float64, 0, 2*len(ring))
			for _, corner := range ring {
				corners = append(corners, corner[:]...)
			}
			items = append(items, Shaping(MatrixShape(len(ring), 2), corners))
		}
	default:
		return Value{}, NoField(r.Type(), name, r.FieldNames())
	}
	return NewList(meter, items)
}

// Export implements [Exporter].
func (r *Region) Export(meter budget.Meter) (_ Value, err error) {
	fields := make([]Value, len(r.FieldNames()))
	for i, name := range r.FieldNames() {
		if fields[i], err = r.Field(meter, name); err != nil {
			return Value{}, err
		}
	}
	return NewRecord(meter, r.FieldNames(), fields...)
}

func (r *Region) String() string {
	unit := ""
	if r.degrees {
		unit = " in degrees"
	}
	return fmt.Sprintf("<region%s: %s, %s, from %s to %s>", unit,
		fault.Count(len(r.Names), "zone"), fault.Count(len(r.Sides), "side"),
		FormatNumbers(r.Min[:]), FormatNumbers(r.Max[:]))
}

// RecentRegions remembers the regions of the last few matrices of corners, so that a loop builds each once.
// The zero value is empty.
type RecentRegions struct {
	corners [8]*Array
	regions [8]*region.Region
	next    int
}

// Of returns the region inside a matrix with two columns, which it shares.
func (recent *RecentRegions) Of(meter budget.Meter, corners *Array) (*region.Region, error) {
	if i := slices.Index(recent.corners[:], corners); i >= 0 {
		return recent.regions[i], nil
	}
	if err := meter.Reserve(corners.Measure(nil)); err != nil {
		return nil, err
	}
	ring := make([][2]float64, corners.Rows)
	for i := range ring {
		ring[i] = [2]float64(corners.Data[2*i:])
	}
	r, err := region.New(meter, []region.Zone{{Polygons: []region.Polygon{{ring}}}}, region.Precision{})
	if err != nil {
		return nil, err
	}
	share(corners)
	recent.corners[recent.next], recent.regions[recent.next] = corners, r
	recent.next = (recent.next + 1) % len(recent.corners)
	return r, nil
}
