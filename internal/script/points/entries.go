package points

import "github.com/tropic-lang/tropic/internal/solve/model"

// Subjects returns the point that each entry of the model is about, where it is about just one.
// The set has been numbered.
//
// A cap is about the objective's point at its centre. If several are there, only the cap's place in a batch of the
// same points can tell which; failing that, its centre is a point of its own.
func (s *Set) Subjects(refs []model.Ref) (map[model.Ref]Point, error) {
	subjects := map[model.Ref]Point{}
	if s.isServed {
		for _, ref := range refs {
			if p := s.nearestSubject(ref); p.Group != nil {
				subjects[ref] = p
			}
		}
		return subjects, nil
	}
	byPart := s.byPart()
	caps := map[place][]*centre{}
	for _, ref := range refs {
		p := Point{byPart.subject(ref), ref.Entry}
		switch {
		case p.Group == nil || !p.Exists():
		case ref.Constraint:
			caps[p.place()] = append(caps[p.place()], &centre{ref: ref, own: p})
		default:
			subjects[ref] = p.Listed()
		}
	}
	for _, g := range s.Groups {
		if len(caps) > 0 && !g.Constraint && g.IsListed() {
			s.check(s.Visit(g, func(p Point) {
				for _, c := range caps[p.place()] {
					c.consider(p)
				}
			}))
		}
	}
	for _, here := range caps {
		for _, c := range here {
			subjects[c.ref] = c.subject()
		}
	}
	return subjects, s.err
}

// centre is the search for the objective's point that a cap is around.
type centre struct {
	ref model.Ref
	own Point
	// coincident are the objective's points at the same place, and aligned those that also match it by position.
	coincident, aligned candidates
}

type candidates struct {
	count int
	last  Point
}

func (c *centre) consider(p Point) {
	if !p.coincides(c.own) {
		return
	}
	c.coincident = candidates{c.coincident.count + 1, p}
	if p.Len > 1 && p.Original == c.own.Original && p.J == c.own.J {
		c.aligned = candidates{c.aligned.count + 1, p}
	}
}

func (c *centre) subject() Point {
	switch {
	case c.aligned.count == 1:
		return c.aligned.last
	case c.coincident.count == 1:
		return c.coincident.last
	case c.coincident.count == 0:
		return c.own.Listed()
	}
	return c.own
}

// Numbers returns the position among the labels of each entry that has one.
func (s *Set) Numbers(n Numbering, refs []model.Ref) (map[model.Ref]int, error) {
	s.Number(n)
	subjects, err := s.Subjects(refs)
	numbers, terms := map[model.Ref]int{}, numberEntries(s.model.Terms)
	for _, ref := range refs {
		p, found := subjects[ref]
		if n == ByTerm && !ref.Constraint {
			numbers[ref] = terms[ref.Part].first + ref.Entry*terms[ref.Part].step
		} else if found && p.Number() >= 0 {
			numbers[ref] = p.Number()
		}
	}
	return numbers, err
}
