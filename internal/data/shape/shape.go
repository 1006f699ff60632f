// Package shape reads the geometry of a map's features, whatever the format, and turns its coordinates into degrees.
package shape

import (
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
)

// Shape is the points, lines and polygons of one feature. A position is [x, y], which in degrees is [lon, lat].
type Shape struct {
	// Kind is the file's own word for the geometry, such as LineString, or "" if there is none.
	Kind   string
	Points []orb.Point
	Lines  orb.MultiLineString
	// Polygons each have an outer ring and then any holes. No ring is empty, and a ring need not
	// repeat its first corner.
	Polygons orb.MultiPolygon
}

// Zone is a feature that has polygons.
type Zone struct {
	// Name is the feature's own, or else says which feature it is.
	Name     string
	Polygons orb.MultiPolygon
}

// Position returns the one place that stands for the shape: its only point, or else the centroid of its polygons.
// It is in the shape's own coordinates, which belong to the given system.
func (s Shape) Position(system System) (orb.Point, bool) {
	if len(s.Points) == 1 {
		return s.Points[0], true
	}
	if len(s.Polygons) == 0 {
		return orb.Point{}, false
	}
	if system.IsProjected() || system.Unknown {
		return centroid(s.Polygons), true
	}
	polygons, moved := together(capped(s.Polygons))
	middle := centroid(polygons)
	if moved {
		middle[0] = math.Remainder(middle[0], 360)
	}
	return middle, true
}

func centroid(polygons orb.MultiPolygon) orb.Point {
	if middle, area := planar.CentroidArea(polygons); area > 0 && !math.IsNaN(middle[0]+middle[1]) {
		return middle
	}
	return polygons.Bound().Center()
}

// paths returns the shape's lists of positions.
func (s Shape) paths() [][]orb.Point {
	paths := [][]orb.Point{s.Points}
	for _, line := range s.Lines {
		paths = append(paths, line)
	}
	for _, ring := range slices.Concat(s.Polygons...) {
		paths = append(paths, ring)
	}
	return paths
}

// Bytes is about the memory that the shape takes.
func (s Shape) Bytes() int {
	bytes := 0
	for _, path := range s.paths() {
		bytes += 64 + 16*cap(path)
	}
	return bytes
}

func (s Shape) transpose() {
	for _, path := range s.paths() {
		for i, p := range path {
			path[i] = orb.Point{p[1], p[0]}
		}
	}
}
