package expr

import (
	"math"
	"slices"
	"sync"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/kernel"
	"github.com/tropic-lang/tropic/internal/base/rounding"
)

// BlockSize is how many entries are worked on at a time: few enough to stay in the processor's first cache.
const BlockSize = 512

// Evaluator computes expressions at a point. Once the meter has refused, results are meaningless and Err is set.
type Evaluator struct {
	// X is the point.
	X []float64
	// Far makes X a direction: finite constants count as 0, which gives the slope far out along it.
	Far bool
	Err error
	// HidSlope is set once a tangent has added a slope to one so much larger that little or nothing is left of it.
	HidSlope bool

	ledger  budget.Ledger
	buffers [][]float64

	gradient []rounding.Sum
	touched  []int
	constant rounding.Sum
	least    float64
}

// NewEvaluator returns an evaluator for points with dim coordinates.
func NewEvaluator(meter budget.Meter, dim int) *Evaluator {
	return &Evaluator{X: make([]float64, dim), ledger: budget.Ledger{Meter: meter}}
}

// evaluators spares the check of each answer its working memory.
// Without it, BenchmarkSmallBlockFromGo takes about 12% longer.
var evaluators = sync.Pool{New: func() any { return new(Evaluator) }}

// BorrowEvaluator is [NewEvaluator] for a caller that ends with [Evaluator.Return].
func BorrowEvaluator(meter budget.Meter, dim int) *Evaluator {
	ev := evaluators.Get().(*Evaluator)
	ev.ledger.Meter = meter
	ev.X = append(ev.X, make([]float64, dim)...)
	return ev
}

// Return gives up a borrowed evaluator. Neither it nor its X may be used again.
func (ev *Evaluator) Return() {
	*ev = Evaluator{X: ev.X[:0], buffers: ev.buffers, gradient: ev.gradient[:0], touched: ev.touched[:0]}
	evaluators.Put(ev)
}

func (ev *Evaluator) borrow(n int) []float64 {
	last := len(ev.buffers) - 1
	if last < 0 {
		return make([]float64, n)
	}
	buf := ev.buffers[last]
	ev.buffers = ev.buffers[:last]
	return slices.Grow(buf[:0], n)[:n]
}

func (ev *Evaluator) release(buf []float64) { ev.buffers = append(ev.buffers, buf) }

func (ev *Evaluator) pay(ops int) bool {
	if ev.Err == nil {
		ev.Err = ev.ledger.Spend(ops + 8)
	}
	return ev.Err == nil
}

// At returns entry j of e.
func (ev *Evaluator) At(e *Expr, j int) float64 {
	out := ev.borrow(1)
	defer ev.release(out)
	ev.Fill(e, j, out)
	return out[0]
}

// Scan calls visit with the values of e, a block at a time, and the number of each block's first entry.
func (ev *Evaluator) Scan(e *Expr, visit func(lo int, values []float64)) { ev.scan(e, ev.Fill, visit) }

func (ev *Evaluator) scan(e *Expr, fill func(e *Expr, lo int, out []float64), visit func(lo int, values []float64)) {
	size := BlockSize
	if e.Uses(Sited) {
		// Each block reads the sites off all the coordinates.
		size = max(size, len(ev.X)/16)
	}
	buf := ev.borrow(min(e.Len, size))
	defer ev.release(buf)
	for lo := 0; lo < e.Len && ev.Err == nil; lo += size {
		out := buf[:min(size, e.Len-lo)]
		fill(e, lo, out)
		visit(lo, out)
	}
}

// ScanAbove calls visit with each entry of e that is above the level, until it returns false.
func (ev *Evaluator) ScanAbove(e *Expr, level float64, visit func(j int) bool) {
	goOn := true
	visitBlock := func(lo int, values []float64) {
		for j := 0; j < len(values) && goOn; j++ {
			goOn = values[j] <= level || visit(lo+j)
		}
	}
	if !isWorthSharing(e) {
		ev.ScanBlocksAbove(e, level, visitBlock)
		return
	}
	buf := ev.borrow(BlockSize)
	defer ev.release(buf)
	for _, lo := range ev.blocksAbove(e, level) {
		values := buf[:min(BlockSize, e.Len-lo)]
		ev.Fill(e, lo, values)
		if ev.Err == nil {
			visitBlock(lo, values)
		}
	}
}

// ScanBlocksAbove is [Evaluator.Scan] for the blocks with an entry above the level. Other entries may be given as -inf.
func (ev *Evaluator) ScanBlocksAbove(e *Expr, level float64, visit func(lo int, values []float64)) {
	fill := ev.Fill
	if e.Kind == GreatCircle {
		fill = func(e *Expr, lo int, out []float64) { ev.fillGreatCirclesAbove(e, lo, out, level) }
	}
	ev.scan(e, fill, func(lo int, values []float64) {
		if kernel.Greatest(values) > level {
			visit(lo, values)
		}
	})
}

// Greatest returns the greatest entry of the parts and where it is.
func (ev *Evaluator) Greatest(parts []*Expr) (value float64, part, entry int) {
	value = math.Inf(-1)
	for i, e := range parts {
		ev.Scan(e, func(lo int, values []float64) {
			if greatest := kernel.Greatest(values); greatest > value {
				value, part, entry = greatest, i, lo+slices.Index(values, greatest)
			}
		})
	}
	return value, part, entry
}

// ArgMax returns the position of the first greatest value.
func ArgMax(values []float64) int {
	return max(slices.Index(values, kernel.Greatest(values)), 0)
}

// Fill writes the entries of e from lo on to out.
func (ev *Evaluator) Fill(e *Expr, lo int, out []float64) {
	if !ev.pay(len(out) + len(e.Dir)) {
		return
	}
	if e.Len == 1 && len(out) > 1 {
		Constant(ev.At(e, 0)).Block(0, out)
		return
	}
	if len(out) > 4 && ev.fillPlanar(e, lo, out) {
		return
	}
	switch e.Kind {
	case Affine:
		Constant(e.Dir.Exact(ev.X)).Block(0, out)
	case Sited:
		ev.fillSited(e, lo, out)
	case Abs:
		at := e.Dir.Exact(ev.X)
		for j, offset := range ev.offset(e).Block(lo, out) {
			out[j] = math.Abs(at + offset)
		}
	case Max, Chebyshev:
		if e.Reduces {
			out[0], _, _ = ev.Greatest(e.Args)
		} else {
			ev.fold(e.Args, lo, out, keepGreater)
		}
	case Sum, Rectilinear:
		if e.Reduces {
			out[0] = ev.total(e.Args)
		} else {
			ev.fold(e.Args, lo, out, addUp)
		}
	case Opposite:
		ev.Fill(e.Args[0], lo, out)
		for j, v := range out {
			out[j] = -v
		}
	case Min:
		for j := range out {
			_, _, out[j] = ev.LeastOperand(e, lo+j)
		}
	case Zone:
		out[0], _ = ev.depth(e)
	case Square:
		ev.Fill(e.Args[0], lo, out)
		for j, v := range out {
			out[j] = v * v
		}
	case Euclidean:
		ev.fold(e.Args, lo, out, addInSquares)
	case GreatCircle:
		for j := range out {
			out[j] = ev.greatCircle(e, lo+j)
		}
	}
	if !e.Scale.Is(1) || !e.Shift.Is(0) {
		ev.scaleAndShift(e, lo, out)
	}
}

func (ev *Evaluator) offset(e *Expr) Column {
	if ev.Far {
		return Constant(0)
	}
	return e.Offset
}

func (ev *Evaluator) total(parts []*Expr) float64 {
	var sum rounding.Sum
	for _, e := range parts {
		ev.Scan(e, func(_ int, values []float64) {
			for ; len(values) > 4; values = values[4:] {
				sum.Add(values[0] + values[1] + (values[2] + values[3]))
			}
			for _, v := range values {
				sum.Add(v)
			}
		})
	}
	return sum.Value()
}

// fold writes the first argument's entries to out, and merges those of the others into them.
func (ev *Evaluator) fold(args []*Expr, lo int, out []float64, merge func(out, next []float64)) {
	ev.Fill(args[0], lo, out)
	next := ev.borrow(len(out))
	defer ev.release(next)
	for _, arg := range args[1:] {
		ev.Fill(arg, lo, next)
		merge(out, next)
	}
}

func keepGreater(out, next []float64) {
	for j, v := range next {
		out[j] = max(out[j], v)
	}
}

func addInSquares(out, next []float64) {
	for j, v := range next {
		// Hypot is slow, and needed only where the squares would leave the range of float64.
		if squares := out[j]*out[j] + v*v; squares > 1e-290 && squares < 1e290 {
			out[j] = math.Sqrt(squares)
		} else {
			out[j] = math.Hypot(out[j], v)
		}
	}
}

func addUp(out, next []float64) {
	for j, v := range next {
		out[j] = absorb(out[j] + v)
	}
}

func (ev *Evaluator) scaleAndShift(e *Expr, lo int, out []float64) {
	buf := ev.borrow(2 * len(out))
	defer ev.release(buf)
	scales, shifts := e.Scale.Block(lo, buf[:len(out)]), e.Shift.Block(lo, buf[len(out):])
	for j, v := range out {
		shift := shifts[j]
		if ev.Far && !math.IsInf(shift, 0) {
			shift = 0
		}
		if out[j] = scales[j]*v + shift; math.IsNaN(out[j]) {
			out[j] = absorb(product(scales[j], v) + shift)
		}
	}
}
