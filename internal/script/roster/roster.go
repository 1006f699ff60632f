// Package roster lists the points that a model measures distances to, and numbers them as a script counts them.
// The summary, plots and files all take a point's label from here, so they cannot disagree.
package roster

import (
	"cmp"
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/solve/expr"
	"github.com/tropic-lang/tropic/internal/solve/model"
)

// Site is the coordinates of the model that make up one place. Points are found, and shown, in its first two.
type Site []int

// Roster is the points of a model.
type Roster struct {
	// Groups has the objective's and then the constraints', each in the order written.
	Groups []*Group

	meter budget.Meter
	model *model.Model
	sites []Site
	// err is the meter's first refusal. Once it is set, the loops over points do nothing.
	err error
}

// Group is a batch of points to which the objective or a constraint measures from one site. It only views the model.
type Group struct {
	expr.PlanarDistance
	Constraint bool
	// Site is a position among the sites that [Find] was given.
	Site int
	// Original is the earliest group with the same points in the same order, which may be this one.
	Original *Group
	// First is the number of the group's first point, counted from 0, or -1 if its points have none.
	First int

	// further holds the coordinates beyond the first two that the distance uses.
	further []coordinate
	// unsure says that one of those could not be told from another distance's, so the points match no others.
	unsure bool
}

// coordinate is one more coordinate of a group's points: the second of this distance.
type coordinate struct {
	axis int
	expr.PlanarDistance
}

// Point is one member of a group.
type Point struct {
	*Group
	J int
}

// At returns the point's first two coordinates.
func (p Point) At() [2]float64 { return p.Point(p.J) }

// Exists is false for the point of an absent term, which has no place.
func (p Point) Exists() bool {
	at := p.At()
	return !math.IsNaN(at[0]*0 + at[1]*0)
}

// Number is the point's position among the labels, or -1.
func (p Point) Number() int {
	if p.First < 0 {
		return -1
	}
	return p.First + p.J
}

// Find returns the points that the model measures to from the sites. They have no numbers yet.
func Find(meter budget.Meter, m *model.Model, sites []Site) (*Roster, error) {
	r := &Roster{meter: meter, model: m, sites: sites}
	for _, constraint := range []bool{false, true} {
		first := len(r.Groups)
		for site := range sites {
			r.gather(site, constraint)
		}
		slices.SortStableFunc(r.Groups[first:], asWritten)
	}
	r.linkRepeats()
	return r, r.err
}

func asWritten(g, h *Group) int {
	return cmp.Or(cmp.Compare(g.Parts[1], h.Parts[1]), cmp.Compare(g.Position, h.Position))
}

func (r *Roster) check(err error) bool {
	r.err = cmp.Or(r.err, err)
	return r.err == nil
}

// distances returns those of the constraints, or of the objective, in two coordinates.
func (r *Roster) distances(constraint bool, i, k int) (found []expr.PlanarDistance) {
	m := r.model
	if !r.check(cmp.Or(r.meter.Reserve(m.Bytes()), r.meter.Work(m.Dim+len(m.Terms)+len(m.Constraints)))) {
		return nil
	}
	if !constraint {
		return expr.Distances(m.Terms, i, k)
	}
	for part := range m.Constraints {
		// Two constraints, each on one coordinate, make a box and not a distance.
		for _, distance := range expr.Distances(m.Constraints[part:part+1], i, k) {
			distance.Parts = [2]int{part, part}
			found = append(found, distance)
		}
	}
	return found
}

// batch is where a distance begins in the model, and how many points it has.
type batch struct{ part, len int }

func batchOf(d expr.PlanarDistance) batch { return batch{d.Parts[0], d.Len} }

// gather adds the groups of one site.
func (r *Roster) gather(site int, constraint bool) {
	axes, second := r.sites[site], -1
	if len(axes) > 1 {
		second = axes[1]
	}
	groups := map[batch][]*Group{}
	for _, d := range r.distances(constraint, axes[0], second) {
		g := &Group{PlanarDistance: d, Constraint: constraint, Site: site, First: -1}
		r.Groups, groups[batchOf(d)] = append(r.Groups, g), append(groups[batchOf(d)], g)
	}
	for axis := 2; axis < len(axes) && len(groups) > 0; axis++ {
		extend(groups, axis, r.distances(constraint, axes[0], axes[axis]))
	}
}

// extend gives the groups another coordinate. The same distances come in the same order in every plane.
func extend(groups map[batch][]*Group, axis int, distances []expr.PlanarDistance) {
	found := map[batch][]expr.PlanarDistance{}
	for _, d := range distances {
		found[batchOf(d)] = append(found[batchOf(d)], d)
	}
	for key, same := range found {
		for k, g := range groups[key] {
			if len(same) == len(groups[key]) {
				g.further = append(g.further, coordinate{axis, same[k]})
			} else {
				g.unsure = true
			}
		}
	}
}

// parts returns the expressions of the model that hold the group's gaps, each as the name of its first entry.
func (g *Group) parts() []model.Ref {
	refs := []model.Ref{{Constraint: g.Constraint, Part: g.Parts[0]}, {Constraint: g.Constraint, Part: g.Parts[1]}}
	for _, c := range g.further {
		refs = append(refs, model.Ref{Constraint: g.Constraint, Part: c.Parts[1]})
	}
	slices.SortFunc(refs, model.Ref.Compare)
	return slices.Compact(refs)
}

// Visit calls f with each point of the group that has a place, and stops when the meter refuses.
func (r *Roster) Visit(g *Group, f func(Point)) error {
	for lo := 0; lo < g.Len; lo += expr.BlockSize {
		hi := min(lo+expr.BlockSize, g.Len)
		if !r.check(r.meter.Work((16 + len(g.further)) * (hi - lo))) {
			break
		}
		for j := lo; j < hi; j++ {
			if p := (Point{g, j}); p.Exists() {
				f(p)
			}
		}
	}
	return r.err
}

// linkRepeats finds the groups that use the same points again, as caps and further sites do.
func (r *Roster) linkRepeats() {
	type signature struct {
		count       int
		first, last place
	}
	seen := map[signature]*Group{}
	for _, g := range r.Groups {
		g.Original = g
		key := signature{g.Len, Point{g, 0}.place(), Point{g, g.Len - 1}.place()}
		earlier := seen[key]
		if earlier == nil {
			seen[key] = g
			continue
		}
		// Two single terms at one place are two customers.
		same := g.Len > 1 || g.Constraint || g.Site != earlier.Site
		if same && !g.viewsTheMatrixOf(earlier) {
			r.check(r.Visit(g, func(p Point) { same = same && p.coincides(Point{earlier, p.J}) }))
		}
		if same {
			g.Original = earlier
		}
	}
}

// viewsTheMatrixOf spares the usual cap, on the objective's own matrix in the plane, a pass over its points.
func (g *Group) viewsTheMatrixOf(other *Group) bool {
	own, ownDirs, isOwnViewed := g.Pairs()
	others, otherDirs, isOtherViewed := other.Pairs()
	isPlanar := g.further == nil && other.further == nil && !g.unsure && !other.unsure
	return isPlanar && isOwnViewed && isOtherViewed && &own[0] == &others[0] && slices.EqualFunc(ownDirs[:], otherDirs[:], slices.Equal)
}

// place is a point's first two coordinates, in a form that can be compared.
type place [2]uint64

func (p Point) place() place {
	at := p.At()
	return place{blunted(at[0]), blunted(at[1])}
}

// blunted rounds off the last 12 bits, in which a coordinate may differ once a weight has been divided out of it.
func blunted(v float64) uint64 {
	if v == 0 {
		return 0
	}
	return (math.Float64bits(v) + 1<<11) >> 12
}

// coincides reports whether two points are the same in every coordinate.
func (p Point) coincides(q Point) bool {
	return p.place() == q.place() && !p.unsure && !q.unsure && slices.EqualFunc(p.further, q.further, func(a, b coordinate) bool {
		return a.axis == b.axis && blunted(a.Point(p.J)[1]) == blunted(b.Point(q.J)[1])
	})
}
