package scene

import (
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/draw/figure"
	"github.com/tropic-lang/tropic/internal/script/symbolic"
	"github.com/tropic-lang/tropic/internal/solve/discrete"
	"github.com/tropic-lang/tropic/internal/solve/expr"
)

// isOnGrid reports whether the picture's coordinates are kilometres east and north.
func (s *scene) isOnGrid() bool {
	if !s.best.OnGrid() {
		return false
	}
	mapped := s.best.Problem.MapSites()
	return !slices.ContainsFunc(s.sites, func(f site) bool {
		return !slices.ContainsFunc(mapped, func(m symbolic.Site) bool { return Plane(m.Axes) == f.Plane })
	})
}

// frameMap makes a map of a picture whose view is set, if it is on the Earth: its axes get degrees,
// and it gets a scale.
func (s *scene) frameMap(onGlobe bool) {
	across, up := &s.Axes[0], &s.Axes[1]
	switch {
	case onGlobe:
		across.Degrees, up.Degrees = &figure.Degrees{PerUnit: 1}, &figure.Degrees{PerUnit: 1, IsLatitude: true}
		s.widenView(narrowestMap)
		s.scaleGlobe()
	case s.isOnGrid():
		lat, lon := s.best.Problem.Grid.Degrees(0, 0)
		north, east := s.best.Problem.Grid.Degrees(1, 1)
		across.Degrees = &figure.Degrees{Origin: lon, PerUnit: east - lon}
		up.Degrees = &figure.Degrees{Origin: lat, PerUnit: north - lat, IsLatitude: true}
		s.widenView(narrowestMap / (north - lat))
		s.WidthKm = s.view.span(0)
	default:
		return
	}
	across.Name, up.Name = "longitude", "latitude"
}

// narrowestMap is in degrees, and is about a millimetre. The labels of a narrower map would leave no room for it.
const narrowestMap = 1e-8

// widenView enlarges the view about its centre, until it is at least so wide.
func (s *scene) widenView(least float64) {
	factor, centre := least/s.view.span(0), s.view.centre()
	if factor <= 1 {
		return
	}
	s.view.lo, s.view.hi = stretched(centre, s.view.lo, factor), stretched(centre, s.view.hi, factor)
	for axis := range s.Axes {
		s.Axes[axis].Min, s.Axes[axis].Max = s.view.lo[axis], s.view.hi[axis]
	}
}

// scaleGlobe widens a view in degrees until it has one scale in all directions, unless it is too large to have one.
func (s *scene) scaleGlobe() {
	const degree, tolerable = math.Pi / 180, 0.15
	centre := s.view.centre()
	shrink := math.Cos(centre[1] * degree)
	for _, lat := range []float64{s.view.lo[1], s.view.hi[1]} {
		if math.Abs(lat) >= 90 || math.Abs(math.Cos(lat*degree)/shrink-1) > tolerable {
			return
		}
	}
	span := max(s.view.span(0), s.view.span(1)/shrink/tallest)
	s.view.lo[0], s.view.hi[0] = centre[0]-span/2, centre[0]+span/2
	s.Axes[0].Min, s.Axes[0].Max = s.view.lo[0], s.view.hi[0]
	s.Stretch, s.WidthKm = 1/shrink, span*shrink*degree*expr.EarthRadiusKm
}

// locateSites gives the first new sites in degrees, in the legend, if they are on the Earth.
func (s *serviceScene) locateSites(service *discrete.Service) {
	located := 0
	for k, site := range service.Sites {
		if s.best.Locator() != nil && site.New >= 0 && site.At != nil && located < mostLocated {
			at := s.best.Whereabouts(symbolic.Site{Axes: []int{0, 1}}, site.At)
			s.add(figure.Layer{Role: figure.Remark, Name: s.best.SiteName(service, k) + " at " + at})
			located++
		}
	}
}
