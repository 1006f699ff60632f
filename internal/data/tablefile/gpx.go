package tablefile

import (
	"fmt"

	"github.com/paulmach/orb"

	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/data/shape"
	"github.com/tropic-lang/tropic/internal/data/table"
)

// gpxTable makes a row of each waypoint, or if there are none, of each point of the routes and tracks.
func (f *xmlFile) gpxTable() (*table.Table, error) {
	waypoints, trail := f.newRecordBuilder(f.lines()), f.newRecordBuilder(f.lines())
	err := f.eachTree([]string{"wpt", "rtept", "trkpt"}, func(point *element, line int) error {
		if point.Name.Local == "wpt" {
			return waypoints.addGPXPoint(point, line)
		}
		return trail.addGPXPoint(point, line)
	})
	switch {
	case err != nil:
		return nil, err
	case waypoints.count == 0 && trail.count == 0:
		return nil, fault.New("%s has no waypoints, routes or tracks", f.name).Try("check that it is the right file")
	case waypoints.count == 0:
		return trail.finish()
	case trail.count > 0:
		f.warn(fmt.Sprintf("%s: the waypoints were read, and %s of routes and tracks left out",
			f.name, fault.Count(trail.count, "point")))
	}
	return waypoints.finish()
}

func (b *recordBuilder) addGPXPoint(point *element, line int) error {
	b.begin(line)
	if err := b.setLeaves(point); err != nil {
		return err
	}
	position, err := parsePosition(attribute(point.StartElement, "lon"), attribute(point.StartElement, "lat"))
	if err != nil {
		return b.errGeometry(err.Error())
	}
	if err := b.setPosition(shape.Shape{Points: []orb.Point{position}}, shape.System{}, false); err != nil {
		return err
	}
	return b.AddRow(line, b.cells)
}

// setLeaves gives a column to each element inside e that holds text.
func (b *recordBuilder) setLeaves(e *element) error {
	for _, child := range e.children {
		err := b.setLeaves(child)
		if err == nil && child.text != "" {
			err = b.setField(child.Name.Local, child.text)
		}
		if err != nil {
			return err
		}
	}
	return nil
}
