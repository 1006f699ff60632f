package export

import (
	"encoding/json"
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/data/geo"
	"github.com/tropic-lang/tropic/internal/script/solution"
	"github.com/tropic-lang/tropic/internal/script/value"
	"github.com/tropic-lang/tropic/internal/solve/optima"
)

// position is a longitude and a latitude, in the order of RFC 7946.
type position [2]float64

type geometry struct {
	Type        string `json:"type"`
	Coordinates any    `json:"coordinates"`
}

type properties struct {
	Role   string  `json:"role"`
	Name   string  `json:"name,omitempty"`
	Value  float64 `json:"value"`
	Unique bool    `json:"unique"`
}

type feature struct {
	Type       string     `json:"type"`
	Properties properties `json:"properties"`
	Geometry   geometry   `json:"geometry"`
}

// GeoJSON writes a solution whose unknowns are points on the grid: a Point for each, and for a single one with other
// optima, the segment or polygon of them all. It warns where that set is left out.
func GeoJSON(meter budget.Meter, s *solution.Solution, g *geo.Grid, warn func(string)) (string, error) {
	set, err := s.Optima(meter)
	if err != nil {
		return "", err
	}
	names, err := siteNames(s)
	if err == nil {
		err = meter.Reserve(1024 * float64(len(names)+len(set.Vertices)))
	}
	if err != nil {
		return "", err
	}
	var features []feature
	add := func(role, name string, shape geometry) {
		features = append(features, feature{"Feature", properties{role, name, s.Value, set.Unique}, shape})
	}
	for k, name := range names {
		lat, lon, err := g.Locate(set.Point[2*k], set.Point[2*k+1])
		if err != nil {
			return "", err
		}
		add("site", name, geometry{"Point", position{lon, lat}})
	}
	if set.HasRanges() && !set.Unique {
		if shape, ok := optimalSet(g, set.Vertices); ok {
			add("optimal set", names[0], shape)
		} else {
			warn("there are other optima, which the GeoJSON file leaves out: only a bounded set for a single site is drawn")
		}
	}
	text, err := json.MarshalIndent(struct {
		Type     string    `json:"type"`
		Features []feature `json:"features"`
	}{"FeatureCollection", features}, "", "  ")
	return string(text) + "\n", err
}

// siteNames names each pair of coordinates.
func siteNames(s *solution.Solution) ([]string, error) {
	unknowns := s.Problem.Unknowns
	var names []string
	for _, u := range unknowns {
		if u.Shape == value.VectorShape(2) {
			names = append(names, u.Name)
		}
	}
	if s.Model.Dim == 2 && len(unknowns) == 2 {
		names = []string{unknowns[0].Name + ", " + unknowns[1].Name}
	}
	if 2*len(names) != s.Model.Dim || s.Problem.Logarithmic {
		return nil, fault.New("GeoJSON needs unknowns that are points on the grid, with two coordinates each").Try("minimize over x[2], with distances to g.points; or write to .json")
	}
	return names, nil
}

// optimalSet returns the segment or polygon, cut where it crosses the antimeridian. The projection keeps the corners
// counter-clockwise, as RFC 7946 wants them.
func optimalSet(g *geo.Grid, vertices []optima.Vertex) (geometry, bool) {
	corners := make([]position, len(vertices))
	for i, v := range vertices {
		corners[i][1], corners[i][0] = g.Degrees(v[0], v[1])
	}
	corners = clip(clip(corners, 1, -90, 90), 0, g.Lon-180, g.Lon+180)
	kind, least := "Polygon", 3
	if len(vertices) == 2 {
		kind, least = "LineString", 2
	}
	var parts []any
	for _, turn := range []float64{-360, 0, 360} {
		part := clip(corners, 0, turn-180, turn+180)
		// What lies along the antimeridian itself is on both sides of it, and is kept once.
		if len(part) < least || (turn != 0 && !slices.ContainsFunc(part, func(p position) bool { return math.Abs(p[0]) > 180 })) {
			continue
		}
		for i := range part {
			part[i][0] -= turn
		}
		if kind == "Polygon" {
			parts = append(parts, [][]position{append(part, part[0])})
		} else {
			parts = append(parts, part)
		}
	}
	if len(parts) == 1 {
		return geometry{kind, parts[0]}, true
	}
	return geometry{"Multi" + kind, parts}, len(parts) > 0
}

// clip returns the part of a segment or a convex polygon whose given coordinate is from lo to hi (Sutherland–Hodgman).
func clip(corners []position, axis int, lo, hi float64) []position {
	return cut(cut(corners, axis, lo, -1), axis, hi, 1)
}

// cut drops what lies beyond the limit on the given side.
func cut(corners []position, axis int, limit, side float64) []position {
	var kept []position
	for i, p := range corners {
		q := corners[(i+1)%len(corners)]
		from, to := side*(p[axis]-limit), side*(q[axis]-limit)
		if from <= 0 {
			kept = append(kept, p)
		}
		if returning := len(corners) == 2 && i == 1; from*to < 0 && !returning {
			var crossing position
			crossing[axis], crossing[1-axis] = limit, p[1-axis]+(q[1-axis]-p[1-axis])*from/(from-to)
			kept = append(kept, crossing)
		}
	}
	return kept
}
