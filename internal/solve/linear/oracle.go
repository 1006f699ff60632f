package linear

import (
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/solve/convex"
	"github.com/tropic-lang/tropic/internal/solve/model"
	"github.com/tropic-lang/tropic/internal/solve/simplex"
)

// oracle finds the pieces of a model that a point breaks.
type oracle struct {
	ev      *convex.Evaluator
	dim     int
	sources []source
	// watched are entries of long sources that were broken once. Checking them first saves passes over all entries.
	watched []entryID
	// tags holds the entry behind each row.
	tags []entryID
}

// entryID names an entry of a source.
type entryID struct{ source, entry int }

func newOracle(meter budget.Meter, m *model.Model) *oracle {
	sources, variables := lift(convex.NewEvaluator(meter, m.Dim), m)
	return &oracle{ev: convex.NewEvaluator(meter, variables), dim: m.Dim, sources: sources}
}

func (o *oracle) clone(meter budget.Meter) *oracle {
	return &oracle{convex.NewEvaluator(meter, len(o.ev.X)), o.dim, slices.Clip(o.sources), slices.Clip(o.watched), slices.Clip(o.tags)}
}

func (o *oracle) origin(row *simplex.Row) (model.Ref, role) {
	at := o.tags[row.Tag]
	return o.sources[at.source].ref.Plus(at.entry), o.sources[at.source].role
}

// floors returns a first cut for each level, starting from a finite term, and a guess at the optimum's distance from 0.
func (o *oracle) floors(term model.Ref) (floors []*simplex.Row, radius float64) {
	for i, s := range o.sources {
		entry := term.Entry - s.ref.Entry
		switch {
		case s.role == summand:
			entry = 0
		case s.ref.Constraint || s.ref.Part != term.Part || entry < 0 || entry >= s.Len:
			continue
		}
		row := o.cut(entryID{i, entry})
		o.tags = append(o.tags, entryID{i, entry})
		floors = append(floors, row)
		if norm := o.slope(row).Norm(); norm > 0 {
			radius = max(radius, 4*row.Size/norm)
		}
	}
	if radius == 0 {
		return floors, 1
	}
	// A power of two keeps whole-number data exact at the walls.
	return floors, math.Ldexp(1, math.Ilogb(radius)+1)
}

// slope returns the row's coefficients of x.
func (o *oracle) slope(row *simplex.Row) convex.Linear {
	return slices.DeleteFunc(slices.Clone(row.Coefs), func(c convex.Coef) bool { return c.Var >= o.dim })
}

// cut returns the row for the piece of an entry that holds at the evaluator's point, with the next free tag.
func (o *oracle) cut(at entryID) *simplex.Row {
	s := o.sources[at.source]
	piece := o.ev.Tangent(s.Expr, at.entry)
	if s.level >= 0 {
		piece.Dir = convex.Combine(1, piece.Dir, -1, convex.Axis(s.level, 1))
	}
	return &simplex.Row{Coefs: piece.Dir, Bound: -piece.Const, Size: piece.Size, Tag: len(o.tags)}
}

// offer gives the program the entry's cut, if the entry's value is above its level.
func (o *oracle) offer(p *simplex.Program, at entryID, value float64) bool {
	if level := o.sources[at.source].level; level >= 0 {
		value -= p.Point[level]
	}
	taken := value > 0 && p.Offer(o.cut(at))
	if taken {
		o.tags = append(o.tags, at)
	}
	return taken
}

// separate is the [simplex.Oracle]. It reads the long sources only when nothing else is broken.
func (o *oracle) separate(p *simplex.Program) (added bool, err error) {
	copy(o.ev.X, p.Point)
	o.ev.Far = p.Far
	for _, at := range o.watched {
		added = o.offer(p, at, o.ev.At(o.sources[at.source].Expr, at.entry)) || added
	}
	for _, long := range []bool{false, true} {
		for i, s := range o.sources {
			if long == (s.Len > convex.BlockSize) {
				added = o.sweep(p, i) || added
			}
		}
		if added {
			break
		}
	}
	return added, o.ev.Err
}

// sweep offers the most broken entry of each block of a source.
func (o *oracle) sweep(p *simplex.Program, i int) (added bool) {
	s := o.sources[i]
	o.ev.Scan(s.Expr, func(lo int, values []float64) {
		j := convex.ArgMax(values)
		taken := o.offer(p, entryID{i, lo + j}, values[j])
		if !taken && s.level < 0 && values[j] > 0 {
			// That was only the rounding of large numbers, which may hide a real breach among small ones.
			for j = 0; j < len(values); j++ {
				if taken = o.offer(p, entryID{i, lo + j}, values[j]); taken {
					break
				}
			}
		}
		if taken && s.Len > convex.BlockSize {
			o.watched = append(o.watched, entryID{i, lo + j})
		}
		added = added || taken
	})
	return added
}
