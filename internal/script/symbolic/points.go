package symbolic

import (
	"fmt"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/script/roster"
	"github.com/tropic-lang/tropic/internal/script/value"
	"github.com/tropic-lang/tropic/internal/solve/expr"
)

// Site is a place that the block chooses.
type Site struct {
	// Name is what the script calls it: x, X[2], or "a, b" for separate numbers.
	Name string
	Axes roster.Site
}

// vectorSites returns a site for each vector unknown, and for each row of a matrix.
func (p *Problem) vectorSites() (sites []Site) {
	for _, u := range p.Unknowns {
		switch {
		case u.Shape.Rank == value.Matrix:
			for row := range u.Shape.Rows {
				sites = append(sites, Site{fmt.Sprintf("%s[%d]", u.Name, row+1), consecutive(u.First+row*u.Shape.Cols, u.Shape.Cols)})
			}
		case u.Shape.Rows > 1:
			sites = append(sites, Site{u.Name, consecutive(u.First, u.Shape.Rows)})
		}
	}
	return sites
}

func consecutive(first, n int) []int {
	axes := make([]int, n)
	for i := range axes {
		axes[i] = first + i
	}
	return axes
}

// MapSites returns the sites that can lie on a map, which are those with two coordinates.
func (p *Problem) MapSites() []Site {
	switch {
	case p.Logarithmic, p.Choice != nil:
		return nil
	case p.Dim == 2 && len(p.Unknowns) == 2:
		return []Site{{p.Unknowns[0].Name + ", " + p.Unknowns[1].Name, consecutive(0, 2)}}
	}
	return slices.DeleteFunc(p.vectorSites(), func(s Site) bool { return len(s.Axes) != 2 })
}

// AxesOf returns the coordinates of each site.
func AxesOf(sites []Site) []roster.Site {
	axes := make([]roster.Site, len(sites))
	for i, site := range sites {
		axes[i] = site.Axes
	}
	return axes
}

// layouts returns the ways in which the unknowns may make up sites, the likeliest first.
// Separate numbers may be the coordinates of one site, or each a site on a line.
func (p *Problem) layouts(meter budget.Meter) ([][]roster.Site, error) {
	var joint roster.Site
	var apart []roster.Site
	parts := slices.Concat(p.Terms, p.Constraints)
	for _, u := range p.Unknowns {
		if u.Shape.Size() != 1 {
			continue
		}
		if err := meter.Work(len(parts)); err != nil {
			return nil, err
		}
		// A radius among the unknowns is no coordinate.
		if p.Dim == 2 || expr.Distances(parts, u.First, -1) != nil {
			joint, apart = append(joint, u.First), append(apart, roster.Site{u.First})
		}
	}
	layouts := [][]roster.Site{AxesOf(p.vectorSites())}
	if len(joint) > 1 {
		layouts = append(layouts, []roster.Site{joint})
	}
	return append(layouts, apart), nil
}

// LabelledPoints returns the problem's points, and the numbering that its labels follow. The block gave labels.
func (p *Problem) LabelledPoints(meter budget.Meter) (*roster.Roster, roster.Numbering, error) {
	layouts, err := p.layouts(meter)
	if err != nil {
		return nil, 0, err
	}
	var misfit error
	for i, sites := range layouts {
		points, err := roster.Find(meter, &p.Model, sites)
		if err != nil {
			return nil, 0, err
		}
		if len(points.Groups) == 0 && (misfit != nil || i+1 < len(layouts)) {
			continue
		}
		numbering, fitErr := points.Fit(p.Labels.Len(), p.numberings(points)...)
		if fitErr == nil {
			return points, numbering, nil
		}
		if misfit == nil {
			misfit = fitErr
		}
	}
	return nil, 0, misfit
}

// numberings returns those that a block's labels may follow. They name the points of constraints only if the objective has none.
func (p *Problem) numberings(points *roster.Roster) []roster.Numbering {
	numberings := []roster.Numbering{roster.ByPoint}
	if points.Count(roster.ByPoint) == 0 {
		numberings[0] = roster.WithConstraints
	}
	terms := expr.Count(p.Terms)
	isOneList := !slices.ContainsFunc(p.terms, func(c caption) bool { return c.count != terms })
	if p.IsGreatestOf && isOneList {
		numberings = append(numberings, roster.ByTerm)
	}
	return numberings
}

// Number numbers the points of some of the problem's sites or coordinates, as a plot or a map has them.
// labelled says that the block's labels go with these numbers, which they do if the same points have been found.
func (p *Problem) Number(meter budget.Meter, points *roster.Roster) (numbering roster.Numbering, labelled bool, err error) {
	if p.Labels != nil {
		if _, numbering, err = p.LabelledPoints(meter); err != nil {
			return 0, false, err
		}
		labelled = points.Count(numbering) == p.Labels.Len()
	}
	if !labelled {
		numbering = points.Natural()
	}
	points.Number(numbering)
	return numbering, labelled, nil
}
