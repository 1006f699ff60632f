package linear

import (
	"cmp"
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/rounding"
	"github.com/tropic-lang/tropic/internal/solve/expr"
)

// ladder gives the tangents of a long sum of weight·|dir·x + offset|, which depend only on which offsets are below -dir·x.
// Each tangent parts the summands there, as a step of quickselect does, and the next reads only those between two
// earlier partings. So all the tangents of a search together take a few passes.
type ladder struct {
	dir      expr.Linear
	summands []weightedOffset
	// rungs are the partings so far, in order. The first has no summand below it, and the last has all.
	rungs []rung
	// shift is the sum's constant, and size that of all the numbers in a tangent's.
	shift, size float64
}

type weightedOffset struct{ weight, offset float64 }

// rung says that the first count summands are those with an offset below at, and holds their sums of weight and of
// weight·offset.
type rung struct {
	at             float64
	count          int
	weight, moment rounding.Sum
}

// include adds the summands to the rung.
func (r *rung) include(summands []weightedOffset) {
	r.count += len(summands)
	// Adding four plainly loses little, and is much the quicker.
	for ; len(summands) >= 4; summands = summands[4:] {
		a, b, c, d := summands[0], summands[1], summands[2], summands[3]
		r.weight.Add(a.weight + b.weight + (c.weight + d.weight))
		r.moment.Add(a.weight*a.offset + b.weight*b.offset + (c.weight*c.offset + d.weight*d.offset))
	}
	for _, s := range summands {
		r.weight.Add(s.weight)
		r.moment.Add(s.weight * s.offset)
	}
}

// newLadder returns the ladder for the sum of the entries of an Abs, or nil if that is not finite.
func newLadder(e *expr.Expr) *ladder {
	l := &ladder{dir: e.Dir, summands: make([]weightedOffset, e.Len), shift: e.Shift.Total(e.Len)}
	for j := range l.summands {
		s := weightedOffset{e.Scale.At(j), e.Offset.At(j)}
		l.summands[j] = s
		l.size += math.Abs(s.weight*s.offset) + math.Abs(e.Shift.At(j)) + e.Cancelled
	}
	if !(l.size < math.Inf(1)) {
		return nil
	}
	l.rungs = []rung{{at: math.Inf(-1)}, {at: math.Inf(1)}}
	l.rungs[1].include(l.summands)
	return l
}

// rungAt returns the rung at a value, and the number of summands that it read.
func (l *ladder) rungAt(at float64) (r rung, read int) {
	i, isKnown := slices.BinarySearchFunc(l.rungs, at, func(r rung, at float64) int { return cmp.Compare(r.at, at) })
	if isKnown || math.IsNaN(at) {
		return l.rungs[i], 0
	}
	r = l.rungs[i-1]
	between, below := l.summands[r.count:l.rungs[i].count], 0
	for j, s := range between {
		// Swapping every time spares a branch that no processor could predict.
		between[j] = between[below]
		between[below] = s
		step := 0
		if s.offset < at {
			step = 1
		}
		below += step
	}
	r.at = at
	r.include(between[:below])
	if len(between) > 0 {
		l.rungs = slices.Insert(l.rungs, i, r)
	}
	return r, len(between)
}

// tangent returns the piece that holds at the evaluator's point.
func (l *ladder) tangent(meter budget.Meter, ev *expr.Evaluator) (expr.Tangent, error) {
	at := -l.dir.Exact(ev.X)
	if ev.Far {
		at = math.Copysign(math.Inf(1), at)
	}
	below, read := l.rungAt(at)
	all := &l.rungs[len(l.rungs)-1]
	slope := rounding.SumOrZero(all.weight.Value(), -2*below.weight.Value())
	constant := all.moment.Value() - 2*below.moment.Value() + l.shift
	return expr.Tangent{Dir: l.dir.Times(slope), Const: constant, Size: l.size}, meter.Work(4 * read)
}

// laddered is a sum with a ladder for each long batch of absolute values in it.
type laddered struct {
	ladders []*ladder
	rest    *expr.Expr
}

const summandBytes = 16

func deservesLadder(summand *expr.Expr) bool {
	const worthwhile = 64
	return summand.Kind == expr.Abs && summand.Len >= worthwhile
}

// withLadders returns nil for an expression that has no use for any.
func withLadders(ledger *budget.Ledger, e *expr.Expr) (*laddered, error) {
	if e.Len > 1 || !e.Kind.IsSum() {
		return nil, nil
	}
	var ladders []*ladder
	var rest []*expr.Expr
	for _, summand := range expr.Summands(e) {
		var l *ladder
		if deservesLadder(summand) {
			if err := ledger.Take(summandBytes * summand.Len); err != nil {
				return nil, err
			}
			l = newLadder(summand)
		}
		if l == nil {
			rest = append(rest, summand)
		} else {
			ladders = append(ladders, l)
		}
	}
	if ladders == nil {
		return nil, nil
	}
	return &laddered{ladders, expr.Total(rest)}, nil
}

// tangent leaves any error with the evaluator.
func (s *laddered) tangent(meter budget.Meter, ev *expr.Evaluator) expr.Tangent {
	sum := ev.Tangent(s.rest, 0)
	for _, l := range s.ladders {
		piece, err := l.tangent(meter, ev)
		sum = expr.Tangent{Dir: expr.Combine(1, sum.Dir, 1, piece.Dir), Const: sum.Const + piece.Const, Size: sum.Size + piece.Size}
		ev.Err = cmp.Or(ev.Err, err)
	}
	return sum
}
