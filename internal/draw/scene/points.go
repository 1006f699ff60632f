package scene

import (
	"cmp"
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/draw/figure"
	"github.com/tropic-lang/tropic/internal/script/points"
	"github.com/tropic-lang/tropic/internal/script/symbolic"
	"github.com/tropic-lang/tropic/internal/script/value"
)

// point is a point of the model as it is drawn.
type point struct {
	points.Point
	at     figure.Point
	weight float64
}

func (s *scene) drawn(p points.Point) point {
	return point{p, s.unwrapped(p.At()), p.Distance.Scale.At(p.J)}
}

// visit calls f with the points of a group that have a place.
func (s *scene) visit(g *points.Group, f func(point)) {
	s.check(s.points.Visit(g, func(p points.Point) { f(s.drawn(p)) }))
}

// findPoints gathers the points, and makes the contents hold them.
func (s *scene) findPoints() {
	sites := make([]points.Site, len(s.sites))
	for i, f := range s.sites {
		sites[i] = s.axesOf(f.Plane)
	}
	set, err := points.Find(s.meter, s.best.Model, sites)
	if !s.check(err) {
		return
	}
	s.points = set
	for _, g := range set.Groups {
		if g.Original == g {
			s.visit(g, func(p point) { s.contents.add(p.at) })
		}
	}
}

// axesOf returns a plane's coordinates, and then the rest of the unknown that it lies in. Those tell apart points that
// the picture shows at one place.
func (s *scene) axesOf(p Plane) points.Site {
	axes := slices.Clone(p.coordinates())
	for _, u := range s.best.Problem.Unknowns {
		end := u.First + u.Shape.Size()
		if u.Shape.Rank != value.Vector || min(p[0], p[1]) < u.First || max(p[0], p[1]) >= end {
			continue
		}
		for i := u.First; i < end; i++ {
			if i != p[0] && i != p[1] {
				axes = append(axes, i)
			}
		}
	}
	return axes
}

// number numbers the points, and returns the labels that go with those numbers: the given ones, or
// else the block's, or nil.
func (s *scene) number(given *symbolic.Labels) *symbolic.Labels {
	if s.err != nil {
		return nil
	}
	if given == nil {
		if _, labelled, err := s.best.Problem.Number(s.meter, s.points); !s.check(err) || !labelled {
			return nil
		}
		return s.best.Problem.Labels
	}
	numbering, err := s.points.Fit(given.Len(), points.WithConstraints, s.points.Natural(), points.ByPoint)
	if err != nil {
		s.check(err)
	}
	s.points.Number(numbering)
	return given
}

// decisive returns the points of the terms and constraints that bind or conflict.
func (s *scene) decisive() (found []point) {
	refs := s.best.Decisive()
	subjects, err := s.points.Subjects(refs)
	s.check(err)
	for _, ref := range refs {
		if p, ok := subjects[ref]; ok {
			found = append(found, s.drawn(p))
		}
	}
	return found
}

// Beyond mostPoints, the points are thinned to an even sample and the heaviest in each cell of a grid.
// The sample shows where they are dense, and the grid keeps the outliers.
const mostPoints, sampled, gridSide = 2000, 1000, 32

// goldenStep is 2^64 over the golden ratio. Its multiples spread evenly, and fall in step with no pattern in the data.
const goldenStep = 0x9e3779b97f4a7c15

// census is the points of the objective, or those that only constraints have.
type census struct {
	shown              []point
	total              int
	lightest, heaviest float64
}

func (s *scene) census(constraint bool) census {
	c := census{lightest: math.Inf(1)}
	isOther := func(g *points.Group) bool { return g.Original != g || g.Constraint != constraint }
	groups := slices.DeleteFunc(slices.Clone(s.points.Groups), isOther)
	count := 0
	for _, g := range groups {
		count += g.Len
	}
	var cells [gridSide * gridSide]point
	cell := func(p point, axis int) int {
		return min(max(int(gridSide*(p.at[axis]-s.view.lo[axis])/s.view.span(axis)), 0), gridSide-1)
	}
	phase := uint64(0)
	for _, g := range groups {
		s.visit(g, func(p point) {
			c.total++
			c.lightest, c.heaviest = min(c.lightest, p.weight), max(c.heaviest, p.weight)
			phase += goldenStep
			if count <= mostPoints || phase/sampled < math.MaxUint64/uint64(count) {
				c.shown = append(c.shown, p)
			} else if held := &cells[gridSide*cell(p, 1)+cell(p, 0)]; held.Group == nil || p.weight > held.weight {
				*held = p
			}
		})
	}
	c.shown = append(c.shown, slices.DeleteFunc(cells[:], func(p point) bool { return p.Group == nil })...)
	// Small symbols are drawn over large ones, and the heavy points are the first to be labelled.
	slices.SortStableFunc(c.shown, func(a, b point) int { return cmp.Compare(b.weight, a.weight) })
	return c
}
