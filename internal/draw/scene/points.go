package scene

import (
	"cmp"
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/draw/figure"
	"github.com/tropic-lang/tropic/internal/solve/convex"
	"github.com/tropic-lang/tropic/internal/solve/model"
)

// group is a batch of points from which the objective or a constraint measures distances. It only views the model.
type group struct {
	convex.PlanarDistance
	constraint bool
	site       int
	// original is an earlier group with the same points, or nil.
	original *group
	// first is the position of the group's first point among the labels, or -1.
	first int
}

// point is one member of a group.
type point struct {
	*group
	j      int
	at     figure.Point
	weight float64
}

func (g *group) point(j int) point {
	return point{g, j, g.Point(j), g.Scale.At(j)}
}

func (g *group) part() model.Ref { return model.Ref{Constraint: g.constraint, Part: g.Parts[0]} }

func (p point) exists() bool { return isFinite(p.at[0]) && isFinite(p.at[1]) }

// visit calls f with the points of a group that have a place.
func (s *scene) visit(g *group, f func(point)) {
	for lo := 0; lo < g.Len && s.check(s.meter.Work(16*min(g.Len, convex.BlockSize))); lo += convex.BlockSize {
		for j := lo; j < min(lo+convex.BlockSize, g.Len); j++ {
			if p := g.point(j); p.exists() {
				f(p)
			}
		}
	}
}

// findPoints gathers the groups, the objective's first, and makes the contents hold them.
func (s *scene) findPoints() {
	m := s.best.Model
	for i, f := range s.sites {
		if !s.check(s.meter.Reserve(m.Bytes())) {
			return
		}
		for _, distance := range convex.Distances(m.Terms, f.Plane[0], f.Plane[1]) {
			s.groups = append(s.groups, &group{PlanarDistance: distance, site: i, first: -1})
		}
	}
	for i, f := range s.sites {
		for part := range m.Constraints {
			// Two constraints, each on one coordinate, make a box and not a distance.
			for _, distance := range convex.Distances(m.Constraints[part:part+1], f.Plane[0], f.Plane[1]) {
				distance.Parts = [2]int{part, part}
				s.groups = append(s.groups, &group{PlanarDistance: distance, constraint: true, site: i, first: -1})
			}
		}
	}
	s.findRepeats()
	for _, g := range s.groups {
		if g.original == nil {
			s.visit(g, func(p point) { s.contents.add(p.at) })
		}
	}
}

// findRepeats links the groups that use the same points again, as caps and further sites do.
func (s *scene) findRepeats() {
	type signature struct {
		count       int
		first, last figure.Point
	}
	seen := map[signature]*group{}
	for _, g := range s.groups {
		key := signature{g.Len, g.point(0).at, g.point(g.Len - 1).at}
		earlier := seen[key]
		if earlier == nil {
			seen[key] = g
			continue
		}
		// Two single terms at one place are two customers.
		same := g.Len > 1 || g.constraint || g.site != earlier.site
		s.visit(g, func(p point) { same = same && p.at == earlier.point(p.j).at })
		if same {
			g.original = earlier
		}
	}
}

// number says which label belongs to each point: the objective's points in order, then any that only constraints have.
func (s *scene) number(names Labels) {
	inObjective, total, byEntry := 0, 0, len(s.sites) == 1
	for i, g := range s.groups {
		if g.original == nil {
			g.first, total = total, total+g.Len
		}
		if !g.constraint {
			inObjective = total
			byEntry = byEntry && g.Entrywise && g.original == nil && g.Parts[0] == g.Parts[1] && (i == 0 || s.groups[i-1].Parts != g.Parts)
		}
	}
	terms := s.best.Model.Terms
	switch {
	case names.At != nil && names.Count == total:
		return
	case byEntry && inObjective > 0 && (names.At == nil || names.Count == convex.Count(terms)):
		// A term with weight 0 may have lost its point, but it keeps its place in the count.
		part, before := 0, 0
		for _, g := range s.groups {
			if !g.constraint {
				before += convex.Count(terms[part:g.Parts[0]])
				part, g.first = g.Parts[0], before
			}
		}
	case names.At != nil && names.Count != inObjective:
		s.check(errLabelCount(names.Count, cmp.Or(inObjective, total)))
	}
	for _, g := range s.groups {
		if g.constraint && inObjective > 0 {
			g.first = -1
		}
	}
}

func errLabelCount(given, points int) error {
	err := fault.New("plot was given %s for %s", fault.Count(given, "label"), fault.Count(points, "point"))
	if points == 0 {
		return err.Try("leave labels out: the problem measures no distances in these coordinates")
	}
	return err.Try("give one label for each point, in the objective's order")
}

// decisive returns the points of the terms and constraints that bind or conflict.
func (s *scene) decisive() (points []point) {
	refs := slices.Clone(s.best.Conflict)
	for _, price := range s.best.Binding {
		refs = append(refs, price.Ref)
	}
	entries := map[model.Ref][]int{}
	for _, ref := range refs {
		part := model.Ref{Constraint: ref.Constraint, Part: ref.Part}
		entries[part] = append(entries[part], ref.Entry)
	}
	seen, groupsIn := map[point]bool{}, map[model.Ref]int{}
	for _, g := range s.groups {
		groupsIn[g.part()]++
	}
	for _, g := range s.groups {
		// A single term with several distances, such as their sum, binds as a whole and singles out no point.
		if !g.Entrywise || (g.Len == 1 && groupsIn[g.part()] > 1) {
			continue
		}
		for _, part := range g.Parts {
			for _, j := range entries[model.Ref{Constraint: g.constraint, Part: part}] {
				if p := cmp.Or(g.original, g).point(j); p.exists() && !seen[p] {
					points, seen[p] = append(points, p), true
				}
			}
		}
	}
	return points
}

// Beyond mostPoints, the points are thinned to an even sample and the heaviest in each cell of a grid.
// The sample shows where they are dense, and the grid keeps the outliers.
const mostPoints, sampled, gridSide = 2000, 1000, 32

// census is the points of the objective, or those that only constraints have.
type census struct {
	shown              []point
	total              int
	lightest, heaviest float64
}

func (s *scene) census(constraint bool) census {
	c := census{lightest: math.Inf(1)}
	groups := slices.DeleteFunc(slices.Clone(s.groups), func(g *group) bool { return g.original != nil || g.constraint != constraint })
	count := 0
	for _, g := range groups {
		count += g.Len
	}
	var cells [gridSide * gridSide]point
	cell := func(p point, axis int) int {
		return min(max(int(gridSide*(p.at[axis]-s.view.lo[axis])/s.view.span(axis)), 0), gridSide-1)
	}
	// Multiples of the golden ratio spread evenly, and fall in step with no pattern in the data.
	phase := uint64(0)
	for _, g := range groups {
		s.visit(g, func(p point) {
			c.total, c.lightest, c.heaviest = c.total+1, min(c.lightest, p.weight), max(c.heaviest, p.weight)
			if phase += 0x9e3779b97f4a7c15; count <= mostPoints || phase/sampled < math.MaxUint64/uint64(count) {
				c.shown = append(c.shown, p)
			} else if held := &cells[gridSide*cell(p, 1)+cell(p, 0)]; held.group == nil || p.weight > held.weight {
				*held = p
			}
		})
	}
	c.shown = append(c.shown, slices.DeleteFunc(cells[:], func(p point) bool { return p.group == nil })...)
	// Small symbols are drawn over large ones, and the heavy points are the first to be labelled.
	slices.SortStableFunc(c.shown, func(a, b point) int { return cmp.Compare(b.weight, a.weight) })
	return c
}
