package points

import (
	"slices"

	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/solve/expr"
	"github.com/tropic-lang/tropic/internal/solve/model"
)

// Numbering is a way to count the points.
type Numbering uint8

// The numberings.
const (
	// ByPoint counts the objective's points in the order written. Points that are used again count once.
	ByPoint Numbering = iota
	// ByTerm counts the objective's terms.
	// One with weight 0 may have lost its point, but keeps its place in this count.
	ByTerm
	// WithConstraints is ByPoint, followed by the points that only constraints have.
	WithConstraints
)

// Count is how many labels a numbering takes.
func (s *Set) Count(n Numbering) int {
	if n == ByTerm {
		return expr.Count(s.model.Terms)
	}
	count := 0
	for _, g := range s.Groups {
		if g.Original == g && (!g.Constraint || n == WithConstraints) {
			count += g.Len
		}
	}
	return count
}

// Natural returns the numbering to use when there are no labels to go by.
func (s *Set) Natural() Numbering {
	if s.Count(ByPoint) == 0 {
		return WithConstraints
	}
	if len(s.sites) > 1 || s.isServed {
		return ByPoint
	}
	byPart := s.byPart()
	for _, g := range s.Groups {
		if !g.Constraint && (g.Original != g || !standsForTerms(g, byPart)) {
			return ByPoint
		}
	}
	return ByTerm
}

// Fit returns the first of the numberings that takes the given count of labels, or else says what was expected.
// Points that several sites serve are only ever counted by point.
func (s *Set) Fit(labels int, numberings ...Numbering) (Numbering, *fault.Error) {
	if s.isServed {
		return ByPoint, s.fitServed(labels)
	}
	for _, n := range numberings {
		if s.Count(n) == labels {
			return n, nil
		}
	}
	natural := s.Natural()
	if s.Count(natural) == 0 && slices.Contains(numberings, ByTerm) {
		return 0, fault.New("%s for %s", given(labels), fault.Count(s.Count(ByTerm), "term")).
			Try("give one label for each term of the max")
	}
	if !slices.Contains(numberings, natural) {
		natural = ByPoint
	}
	points := s.Count(natural)
	err := fault.New("%s for %s", given(labels), fault.Count(points, "point"))
	switch {
	case points == 0:
		return 0, err.Try("leave labels out: the problem measures no distances to points in these coordinates")
	case labels > points && natural == ByPoint:
		return 0, err.Try("give one label for each point, in the objective's order; " +
			"a point whose weight is 0 always counts if the weights are a vector, as in sum(w * rectilinear(x, P))")
	}
	return 0, err.Try("give one label for each point, in the objective's order")
}

func given(labels int) string {
	if labels == 1 {
		return "there is 1 label"
	}
	return "there are " + fault.Count(labels, "label")
}

// Number sets each group's First.
func (s *Set) Number(n Numbering) {
	if n == ByTerm {
		s.numberByTerm()
		return
	}
	var originals []*Group
	var batches []*expr.Expr
	for _, g := range s.Groups {
		g.First = -1
		if g.Original == g && (!g.Constraint || n == WithConstraints) {
			originals, batches = append(originals, g), append(batches, g.batch())
		}
	}
	for i, numbers := range numberEntries(batches) {
		originals[i].First, originals[i].step = numbers.first, numbers.step
	}
	for _, g := range s.Groups {
		if !g.Constraint || n == WithConstraints {
			g.First, g.step = g.Original.First, g.Original.step
		}
	}
}

// batch returns an expression with an entry for each of the group's points.
func (g *Group) batch() *expr.Expr {
	if g.Nearest != nil {
		return expr.Fixed(expr.Constant(0), g.Len)
	}
	return g.Distance.Expr
}

// Numbered returns the point with a number, once the set has been numbered by point.
func (s *Set) Numbered(number int) Point {
	for _, g := range s.Groups {
		if after := number - g.First; g.First >= 0 && after >= 0 && after%g.step == 0 && after/g.step < g.Len {
			return Point{g, after / g.step}
		}
	}
	return Point{}
}

func (s *Set) numberByTerm() {
	terms, byPart := numberEntries(s.model.Terms), s.byPart()
	for _, g := range s.Groups {
		g.First = -1
		if !g.Constraint && standsForTerms(g, byPart) {
			numbers := terms[g.Distance.Parts[0]]
			g.First, g.step = numbers.first, numbers.step
		}
	}
}

// progression is the numbers first, first + step and so on.
type progression struct{ first, step int }

// numberEntries counts the entries of the batches in the order written, in which those of one round take turns.
func numberEntries(batches []*expr.Expr) []progression {
	numbers := make([]progression, 0, len(batches))
	for next := 0; len(batches) > 0; {
		first, turns := batches[0], 1
		takesTurns := func(e *expr.Expr) bool { return e.Round != 0 && e.Round == first.Round && e.Len == first.Len }
		for turns < len(batches) && takesTurns(batches[turns]) {
			turns++
		}
		for turn := range turns {
			numbers = append(numbers, progression{next + turn, turns})
		}
		next += turns * first.Len
		batches = batches[turns:]
	}
	return numbers
}

// partIndex lists the groups that have a gap in each expression of the model.
type partIndex map[model.Ref][]*Group

func (s *Set) byPart() partIndex {
	index := partIndex{}
	for _, g := range s.Groups {
		for _, part := range g.parts() {
			index[part] = append(index[part], g)
		}
	}
	return index
}

// subject returns the group whose point j is what entry j of an expression is about, or nil.
// An entry with distances to several points, such as their sum, singles out none, unless all entries share the others.
func (index partIndex) subject(ref model.Ref) (subject *Group) {
	groups := index[model.Ref{Constraint: ref.Constraint, Part: ref.Part}]
	for _, g := range groups {
		switch {
		case !g.Distance.Entrywise:
		case subject == nil, subject.isOnePlace() && !g.isOnePlace():
			subject = g
		case g.isOnePlace() && !subject.isOnePlace():
		case subject.Original != g.Original:
			return nil
		}
	}
	isShared := func(g *Group) bool { return !g.Distance.Entrywise }
	if subject != nil && subject.Len == 1 && slices.ContainsFunc(groups, isShared) {
		return nil
	}
	return subject
}

// isOnePlace reports whether every entry of a batch measures to the same point, as a comprehension does to a depot.
func (g *Group) isOnePlace() bool {
	varies := func(gap *expr.Expr) bool { return !gap.Offset.IsConstant() }
	return !slices.ContainsFunc(g.Distance.Args, varies) &&
		!slices.ContainsFunc(g.further, func(c coordinate) bool { return varies(c.Args[1]) })
}

// standsForTerms reports whether each point of an objective's group is what one whole term is about.
func standsForTerms(g *Group, index partIndex) bool {
	parts := g.parts()
	if !g.Distance.Entrywise || len(parts) > 1 {
		return false
	}
	subject := index.subject(parts[0])
	return subject != nil && subject.Original == g.Original
}

// IsListed reports whether the group's points are their own, and not an earlier group's under the same numbers.
func (g *Group) IsListed() bool {
	return g.Original == g || g.First >= 0 && g.First != g.Original.First
}

// Listed returns the point itself, or the earlier one that it repeats.
func (p Point) Listed() Point {
	if !p.IsListed() {
		p.Group = p.Original
	}
	return p
}
