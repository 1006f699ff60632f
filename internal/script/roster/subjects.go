package roster

import "github.com/tropic-lang/tropic/internal/solve/model"

// Subjects returns the point that each entry of the model is about, where it is about just one. The roster has been numbered.
//
// A cap is about the objective's point at its centre. If several are there, only the cap's place in a batch of the
// same points can tell which; failing that, its centre is a point of its own.
func (r *Roster) Subjects(refs []model.Ref) (map[model.Ref]Point, error) {
	subjects, byPart := map[model.Ref]Point{}, r.byPart()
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
	for _, g := range r.Groups {
		if len(caps) > 0 && !g.Constraint && g.IsListed() {
			r.check(r.Visit(g, func(p Point) {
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
	return subjects, r.err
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
func (r *Roster) Numbers(n Numbering, refs []model.Ref) (map[model.Ref]int, error) {
	r.Number(n)
	subjects, err := r.Subjects(refs)
	numbers, before := map[model.Ref]int{}, r.termsBefore()
	for _, ref := range refs {
		if p, found := subjects[ref]; n == ByTerm && !ref.Constraint {
			numbers[ref] = before[ref.Part] + ref.Entry
		} else if found && p.Number() >= 0 {
			numbers[ref] = p.Number()
		}
	}
	return numbers, err
}
