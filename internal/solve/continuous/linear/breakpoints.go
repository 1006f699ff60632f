package linear

import (
	"cmp"
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/rounding"
	"github.com/tropic-lang/tropic/internal/solve/expr"
)

// breakpointIndex gives the tangents of a long sum of weight·|dir·x + offset|, which depend only on which offsets are
// below -dir·x. Each tangent partitions the summands there, as a step of quickselect does, and the next reads only
// those between two earlier partitions. So all the tangents of a search together take a few passes.
type breakpointIndex struct {
	dir      expr.Linear
	summands []weightedOffset
	// partitions are those so far, in order. The first has no summand below it, and the last has all.
	partitions []partition
	// shift is the sum's constant, and size that of all the numbers in a tangent's.
	shift, size float64
}

type weightedOffset struct{ weight, offset float64 }

// partition says that the first count summands are those with an offset below at.
// It holds their sums of weight and of weight·offset.
type partition struct {
	at             float64
	count          int
	weight, moment rounding.Sum
}

// include adds the summands to the partition.
func (p *partition) include(summands []weightedOffset) {
	p.count += len(summands)
	// Adding four plainly loses little, and is much the quicker.
	for ; len(summands) >= 4; summands = summands[4:] {
		a, b, c, d := summands[0], summands[1], summands[2], summands[3]
		p.weight.Add(a.weight + b.weight + (c.weight + d.weight))
		p.moment.Add(a.weight*a.offset + b.weight*b.offset + (c.weight*c.offset + d.weight*d.offset))
	}
	for _, s := range summands {
		p.weight.Add(s.weight)
		p.moment.Add(s.weight * s.offset)
	}
}

// newBreakpointIndex returns the index for the sum of the entries of an Abs, or nil if that is not finite.
func newBreakpointIndex(e *expr.Expr) *breakpointIndex {
	b := &breakpointIndex{dir: e.Dir, summands: make([]weightedOffset, e.Len), shift: e.Shift.Total(e.Len)}
	for j := range b.summands {
		s := weightedOffset{e.Scale.At(j), e.Offset.At(j)}
		b.summands[j] = s
		b.size += math.Abs(s.weight*s.offset) + math.Abs(e.Shift.At(j)) + e.Cancelled
	}
	if !(b.size < math.Inf(1)) {
		return nil
	}
	b.partitions = []partition{{at: math.Inf(-1)}, {at: math.Inf(1)}}
	b.partitions[1].include(b.summands)
	return b
}

// partitionAt returns the partition at a value, and the number of summands that it read.
func (b *breakpointIndex) partitionAt(at float64) (p partition, read int) {
	compare := func(p partition, at float64) int { return cmp.Compare(p.at, at) }
	i, isKnown := slices.BinarySearchFunc(b.partitions, at, compare)
	if isKnown || math.IsNaN(at) {
		return b.partitions[i], 0
	}
	p = b.partitions[i-1]
	between := b.summands[p.count:b.partitions[i].count]
	below := 0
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
	p.at = at
	p.include(between[:below])
	if len(between) > 0 {
		b.partitions = slices.Insert(b.partitions, i, p)
	}
	return p, len(between)
}

// tangent returns the piece that holds at the evaluator's point.
func (b *breakpointIndex) tangent(meter budget.Meter, ev *expr.Evaluator) (expr.Tangent, error) {
	at := -b.dir.Exact(ev.X)
	if ev.Far {
		at = math.Copysign(math.Inf(1), at)
	}
	below, read := b.partitionAt(at)
	all := &b.partitions[len(b.partitions)-1]
	slope := rounding.SumOrZero(all.weight.Value(), -2*below.weight.Value())
	constant := all.moment.Value() - 2*below.moment.Value() + b.shift
	return expr.Tangent{Dir: b.dir.Times(slope), Const: constant, Size: b.size}, meter.Work(4 * read)
}

// indexedSum is a sum with an index for each long batch of absolute values in it.
type indexedSum struct {
	indexes []*breakpointIndex
	rest    *expr.Expr
}

const summandBytes = 16

func isWorthIndexing(summand *expr.Expr) bool {
	const worthwhile = 64
	return summand.Kind == expr.Abs && summand.Len >= worthwhile
}

// newIndexedSum returns nil for an expression that has no use for an index.
func newIndexedSum(ledger *budget.Ledger, e *expr.Expr) (*indexedSum, error) {
	if e.Len > 1 || !e.Kind.IsSum() {
		return nil, nil
	}
	var indexes []*breakpointIndex
	var rest []*expr.Expr
	for _, summand := range expr.Summands(e) {
		var b *breakpointIndex
		if isWorthIndexing(summand) {
			if err := ledger.Take(summandBytes * summand.Len); err != nil {
				return nil, err
			}
			b = newBreakpointIndex(summand)
		}
		if b == nil {
			rest = append(rest, summand)
		} else {
			indexes = append(indexes, b)
		}
	}
	if indexes == nil {
		return nil, nil
	}
	return &indexedSum{indexes, expr.Total(rest)}, nil
}

// tangent leaves any error with the evaluator.
func (s *indexedSum) tangent(meter budget.Meter, ev *expr.Evaluator) expr.Tangent {
	sum := ev.Tangent(s.rest, 0)
	for _, b := range s.indexes {
		piece, err := b.tangent(meter, ev)
		sum.Dir = expr.Combine(1, sum.Dir, 1, piece.Dir)
		sum.Const += piece.Const
		sum.Size += piece.Size
		ev.Err = cmp.Or(ev.Err, err)
	}
	return sum
}
