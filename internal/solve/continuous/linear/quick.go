package linear

import (
	"cmp"
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/optima"
	"github.com/tropic-lang/tropic/internal/base/rounding"
	"github.com/tropic-lang/tropic/internal/solve/expr"
	"github.com/tropic-lang/tropic/internal/solve/lp/simplex"
	"github.com/tropic-lang/tropic/internal/solve/model"
)

// quick is the [program] in float64.
type quick struct {
	lp      *simplex.Program
	ev      *expr.Evaluator
	dim     int
	sources []source
	// watched are entries of long sources that were broken once. Checking them first saves passes over all entries.
	watched []entryID
	// tags holds the entry behind each row.
	tags []entryID
	// sums holds the sources that have ladders, which take ladderBytes. Clones share them, and so must take turns.
	sums        map[int]*laddered
	ladderBytes float64
	meter       budget.Meter
}

func newQuick(meter budget.Meter, m *model.Model, term model.Ref, _ []float64) (program, error) {
	sources, variables := lift(expr.NewEvaluator(meter, m.Dim), m)
	q := &quick{ev: expr.NewEvaluator(meter, variables), dim: m.Dim, sources: sources, sums: map[int]*laddered{}, meter: meter}
	ledger := budget.NewLedger(meter)
	for i, s := range sources {
		if sum, err := withLadders(ledger, s.Expr); err != nil {
			return nil, err
		} else if sum != nil {
			q.sums[i] = sum
		}
	}
	q.ladderBytes = ledger.Held()
	var floors []*simplex.Row
	// radius is a guess at the optimum's distance from 0.
	radius := 0.0
	for _, at := range floorEntries(sources, term) {
		row := q.cut(at)
		floors, q.tags = append(floors, row), append(q.tags, at)
		if norm := q.slope(row).Norm(); norm > 0 {
			radius = max(radius, 4*row.Size/norm)
		}
	}
	// A power of two keeps whole-number data exact at the walls.
	radius = math.Ldexp(1, math.Ilogb(cmp.Or(radius, 0.5))+1)
	var err error
	q.lp, err = simplex.New(meter, m.Dim, radius, floors)
	return q, cmp.Or(q.ev.Err, err)
}

func (q *quick) clone(meter budget.Meter) program {
	c := *q
	c.lp, c.ev, c.meter = q.lp.Clone(meter), expr.NewEvaluator(meter, len(q.ev.X)), meter
	c.sources, c.watched, c.tags = slices.Clip(q.sources), slices.Clip(q.watched), slices.Clip(q.tags)
	return &c
}

func (q *quick) bytes() float64      { return 8*float64(len(q.ev.X)*len(q.ev.X)) + q.ladderBytes }
func (q *quick) keepOptimal()        { q.lp.KeepOptimal() }
func (q *quick) isPinned(i int) bool { return q.lp.IsPinned(i) }
func (q *quick) ray() []float64      { return q.lp.Ray[:q.dim] }

func (q *quick) keepAtZero(i int) {
	q.sources = append(q.sources, source{Expr: expr.Absolute(expr.Var(i)), level: -1})
}

func (q *quick) minimize(cost expr.Linear) (model.Status, error) {
	status, err := q.lp.Minimize(cost, q.separate)
	if err == nil && q.ev.HidSlope {
		// Far enough out, even the least slope decides.
		err = model.ErrStalled
	}
	return status, err
}

func (q *quick) point(dim int) []float64 { return slices.Clone(q.lp.Point[:dim]) }

func (q *quick) variable(i int) optima.Estimate {
	return optima.Estimate{Value: q.lp.Point[i], Noise: q.lp.Noise(i)}
}

func (q *quick) minimum() optima.Estimate {
	minimum, noise := q.lp.Minimum()
	return optima.Estimate{Value: minimum, Noise: noise}
}

func (q *quick) certificate(status model.Status) (rows []weightedRow) {
	duals := q.lp.Duals
	if status == model.Infeasible {
		duals = q.lp.Conflict
	}
	for _, dual := range duals() {
		at := q.tags[dual.Row.Tag]
		piece := expr.Tangent{Dir: q.slope(dual.Row), Const: -dual.Row.Bound, Size: dual.Row.Size}
		rows = append(rows, weightedRow{q.sources[at.source], at.entry, piece, dual.Value})
	}
	return rows
}

// slope returns the row's coefficients of x.
func (q *quick) slope(row *simplex.Row) expr.Linear {
	return slices.DeleteFunc(slices.Clone(row.Coefs), func(c expr.Coef) bool { return c.Var >= q.dim })
}

// cut returns the row for the piece of an entry that holds at the evaluator's point, with the next free tag.
func (q *quick) cut(at entryID) *simplex.Row {
	s := q.sources[at.source]
	var piece expr.Tangent
	if sum := q.sums[at.source]; sum != nil {
		piece = sum.tangent(q.meter, q.ev)
	} else {
		piece = q.ev.Tangent(s.Expr, at.entry)
	}
	if s.level >= 0 {
		piece.Dir = expr.Combine(1, piece.Dir, -1, expr.Axis(s.level, 1))
	}
	return &simplex.Row{Coefs: piece.Dir, Bound: -piece.Const, Size: piece.Size, Tag: len(q.tags)}
}

// offer gives the program the entry's cut, if the entry's value reaches its level.
func (q *quick) offer(p *simplex.Program, at entryID, value float64) bool {
	level := 0.0
	if i := q.sources[at.source].level; i >= 0 {
		level = p.Point[i]
	}
	// A tie is offered too, since the program must see whether rounding hides something in it.
	taken := value >= level-rounding.Allowance*math.Abs(level) && p.Offer(q.cut(at))
	if taken {
		q.tags = append(q.tags, at)
	}
	return taken
}

// separate is the [simplex.Oracle]. It reads the long sources only when nothing else is broken.
func (q *quick) separate(p *simplex.Program) (added bool, err error) {
	copy(q.ev.X, p.Point)
	q.ev.Far = p.Far
	for _, at := range q.watched {
		added = q.offer(p, at, q.ev.At(q.sources[at.source].Expr, at.entry)) || added
	}
	for _, long := range []bool{false, true} {
		for i, s := range q.sources {
			if long == (s.Len > expr.BlockSize) {
				added = q.sweep(p, i) || added
			}
		}
		if added {
			break
		}
	}
	return added, q.ev.Err
}

// sweep offers the most broken entry of each block of a source.
func (q *quick) sweep(p *simplex.Program, i int) (added bool) {
	if q.sums[i] != nil {
		// Its cut takes less time than its value would.
		return q.offer(p, entryID{i, 0}, math.Inf(1))
	}
	s := q.sources[i]
	q.ev.Scan(s.Expr, func(lo int, values []float64) {
		j := expr.ArgMax(values)
		taken := q.offer(p, entryID{i, lo + j}, values[j])
		if !taken && s.level < 0 && values[j] > 0 {
			// That was only the rounding of large numbers, which may hide a real breach among small ones.
			for j = 0; j < len(values); j++ {
				if taken = q.offer(p, entryID{i, lo + j}, values[j]); taken {
					break
				}
			}
		}
		if taken && s.Len > expr.BlockSize {
			q.watched = append(q.watched, entryID{i, lo + j})
		}
		added = added || taken
	})
	return added
}
