package export

import (
	"cmp"
	"encoding/json"
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/base/optima"
	"github.com/tropic-lang/tropic/internal/data/geo"
	"github.com/tropic-lang/tropic/internal/script/solution"
	"github.com/tropic-lang/tropic/internal/script/value"
	"github.com/tropic-lang/tropic/internal/solve/geom/clip"
	"github.com/tropic-lang/tropic/internal/solve/model"
)

const collectionStart, collectionEnd = "{\n  \"type\": \"FeatureCollection\",\n  \"features\": [", "\n  ]\n}\n"

// position is a longitude and a latitude, in the order of RFC 7946.
type position [2]float64

type geometry struct {
	Type        string `json:"type"`
	Coordinates any    `json:"coordinates"`
}

type siteProperties struct {
	Role   string  `json:"role"`
	Name   string  `json:"name,omitempty"`
	Value  float64 `json:"value"`
	Unique *bool   `json:"unique,omitempty"`
	// Only a search that stopped before its proof has these.
	Status model.Status `json:"status,omitempty"`
	Bound  *float64     `json:"bound,omitempty"`
}

type pointProperties struct {
	Role  string `json:"role"`
	Index int    `json:"index,omitempty"`
	Label any    `json:"label,omitempty"`
	// A point that no site serves has neither of these.
	Site     string   `json:"site,omitempty"`
	Distance *float64 `json:"distance,omitempty"`
}

type feature struct {
	Type       string   `json:"type"`
	Properties any      `json:"properties"`
	Geometry   geometry `json:"geometry"`
}

// GeoJSON writes a solution whose unknowns are places: a Point for each, and for a single one with other optima, the
// segments or polygons of them all. It warns where that set is left out.
// If the block has labels or geo, its points follow.
// given is a grid for a block that has none of its own, or nil.
func GeoJSON(meter budget.Meter, s *solution.Solution, given *geo.Grid, warn func(string)) (string, error) {
	w := &mapWriter{TextBuilder: value.TextBuilder{Meter: meter}, best: s, warn: warn}
	if err := w.chooseGrid(given); err != nil {
		return "", err
	}
	set, err := s.Optima(meter)
	if err != nil {
		return "", err
	}
	w.Write(collectionStart)
	w.sites(set)
	if w.Err == nil && (s.Problem.Labels != nil || s.Problem.Grid != nil) {
		w.points(set.Point)
	}
	w.Write(collectionEnd)
	return w.Finish()
}

// mapWriter writes the features of a solution.
type mapWriter struct {
	value.TextBuilder
	best *solution.Solution
	warn func(string)
	// grid is nil if the unknowns are in degrees.
	grid   *geo.Grid
	locate solution.Locator
	// separator goes before the next feature.
	separator string
}

func (w *mapWriter) chooseGrid(given *geo.Grid) error {
	own, _ := w.best.Problem.Grid.(*geo.Grid)
	switch {
	case w.best.InDegrees():
		w.locate = w.best.Locator()
	case own == nil && given == nil:
		return fault.New("GeoJSON is in degrees, so write needs the grid that the problem was stated on").
			Try("put with geo = g after the block's unknowns, or call write(path, best, geo = g), " +
				"where g = geo(lat, lon)")
	case own != nil && given != nil && (own.Lat != given.Lat || own.Lon != given.Lon):
		return fault.New("this grid is not the one that the block was stated on").
			Try("leave geo out here: the block's own is used")
	default:
		w.grid = cmp.Or(own, given)
		w.locate = w.grid.Locate
	}
	return nil
}

func (w *mapWriter) feature(properties any, shape geometry) {
	text, err := json.MarshalIndent(feature{"Feature", properties, shape}, "    ", "  ")
	if w.Check(err) {
		w.Write(w.separator, "\n    ", string(text))
		w.separator = ","
	}
}

func (w *mapWriter) place(properties any, at [2]float64) {
	if lat, lon, err := w.locate(at[0], at[1]); w.Check(err) {
		w.feature(properties, geometry{"Point", position{lon, lat}})
	}
}

func (w *mapWriter) sites(set *optima.Set) {
	sites := w.best.Places(set.Point)
	if len(sites) == 0 && !w.best.Problem.ServesPlaces() {
		w.Check(fault.New("GeoJSON needs unknowns that are points on the grid, with two coordinates each").
			Try("minimize over x[2], with distances to g.points; or write to .json"))
		return
	}
	properties := siteProperties{Role: "site", Value: w.best.Problem.Signed(w.best.Value)}
	if set.HasRanges() {
		properties.Unique = &set.Unique
	}
	if w.best.Status == model.Feasible {
		properties.Status = w.best.Status
		if !math.IsInf(w.best.Bound, 0) {
			properties.Bound = new(w.best.Problem.Signed(w.best.Bound))
		}
	}
	for _, site := range sites {
		properties.Name = site.Name
		w.place(properties, site.At)
	}
	if !set.HasRanges() || set.Unique {
		return
	}
	parts := set.Regions
	if parts == nil {
		parts = [][]optima.Vertex{set.Vertices}
	}
	properties.Role = "optimal set"
	for _, part := range parts {
		if !w.Check(w.Meter.Reserve(1024 * float64(len(part)))) {
			return
		}
		if len(part) == 1 {
			w.place(properties, part[0])
		} else if shape, ok := optimalSet(w.grid, part); ok {
			w.feature(properties, shape)
		} else {
			w.warn("there are other optima, which the GeoJSON file leaves out: " +
				"only a bounded set for a single site is drawn")
			return
		}
	}
}

func (w *mapWriter) points(x []float64) {
	points, err := servedPoints(w.Meter, w.best, x, w.warn)
	w.Check(err)
	for _, p := range points {
		// Encoding a feature takes far longer than its bytes show.
		if !w.Check(w.Meter.Work(1000)) {
			return
		}
		properties := pointProperties{Role: "point", Index: p.number + 1, Site: p.site}
		if !math.IsNaN(p.distance) {
			properties.Distance = &p.distance
		}
		if label, isText := p.label.Obj.(value.String); isText {
			properties.Label = string(label)
		} else if p.label.IsNumber() {
			properties.Label = p.label.Num
		}
		w.place(properties, p.at)
	}
}

// optimalSet returns the segment or polygon, cut where it crosses the antimeridian. The projection keeps the corners
// counter-clockwise, as RFC 7946 wants them.
func optimalSet(g *geo.Grid, vertices []optima.Vertex) (geometry, bool) {
	if g == nil {
		return geometry{}, false
	}
	corners := make([]position, len(vertices))
	for i, v := range vertices {
		corners[i][1], corners[i][0] = g.Degrees(v[0], v[1])
	}
	corners = clip.Strip(clip.Strip(corners, 1, -90, 90), 0, g.Lon-180, g.Lon+180)
	kind, least := "Polygon", 3
	if len(vertices) == 2 {
		kind, least = "LineString", 2
	}
	var parts []any
	for _, turn := range []float64{-360, 0, 360} {
		part := clip.Strip(corners, 0, turn-180, turn+180)
		// What lies along the antimeridian itself is on both sides of it, and is kept once.
		isBeyond := func(p position) bool { return math.Abs(p[0]) > 180 }
		if len(part) < least || (turn != 0 && !slices.ContainsFunc(part, isBeyond)) {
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
