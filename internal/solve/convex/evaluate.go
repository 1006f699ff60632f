package convex

import (
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/budget"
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

	meter   budget.Meter
	unpaid  int
	buffers [][]float64

	gradient []accumulator
	touched  []int
	constant accumulator
}

// NewEvaluator returns an evaluator for points with dim coordinates.
func NewEvaluator(meter budget.Meter, dim int) *Evaluator {
	return &Evaluator{X: make([]float64, dim), meter: meter, gradient: make([]accumulator, dim)}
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
	if ev.unpaid += ops + 8; ev.unpaid > 1<<14 && ev.Err == nil {
		ev.Err, ev.unpaid = ev.meter.Work(ev.unpaid), 0
	}
	return ev.Err == nil
}

// At returns entry j of e.
func (ev *Evaluator) At(e *Expr, j int) float64 {
	out := ev.borrow(1)
	defer ev.release(out)
	ev.fill(e, j, out)
	return out[0]
}

// Scan calls visit with the values of e, a block at a time, and the number of each block's first entry.
func (ev *Evaluator) Scan(e *Expr, visit func(lo int, values []float64)) {
	buf := ev.borrow(min(e.Len, BlockSize))
	defer ev.release(buf)
	for lo := 0; lo < e.Len && ev.Err == nil; lo += BlockSize {
		out := buf[:min(BlockSize, e.Len-lo)]
		ev.fill(e, lo, out)
		visit(lo, out)
	}
}

// Greatest returns the greatest entry of the parts and where it is.
func (ev *Evaluator) Greatest(parts []*Expr) (value float64, part, entry int) {
	value = math.Inf(-1)
	for i, e := range parts {
		ev.Scan(e, func(lo int, values []float64) {
			if j := ArgMax(values); values[j] > value {
				value, part, entry = values[j], i, lo+j
			}
		})
	}
	return value, part, entry
}

// ArgMax returns the position of the first greatest value.
func ArgMax(values []float64) int {
	at, greatest := 0, values[0]
	for j, v := range values {
		if v > greatest {
			at, greatest = j, v
		}
	}
	return at
}

// fill writes the entries of e from lo on to out.
func (ev *Evaluator) fill(e *Expr, lo int, out []float64) {
	if !ev.pay(len(out) + len(e.Dir)) {
		return
	}
	if e.Len == 1 && len(out) > 1 {
		Constant(ev.At(e, 0)).Block(0, out)
		return
	}
	switch {
	case e.Kind == Affine:
		Constant(e.Dir.Dot(ev.X)).Block(0, out)
	case e.Kind == Abs:
		at := e.Dir.Dot(ev.X)
		for j, offset := range ev.offset(e).Block(lo, out) {
			out[j] = math.Abs(at + offset)
		}
	case e.Reduces:
		out[0] = ev.reduce(e)
	default:
		ev.fillEntrywise(e, lo, out)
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

func (ev *Evaluator) reduce(e *Expr) float64 {
	if e.Kind == Max {
		greatest, _, _ := ev.Greatest(e.Args)
		return greatest
	}
	var sum accumulator
	for _, arg := range e.Args {
		ev.Scan(arg, func(_ int, values []float64) {
			for _, v := range values {
				sum.add(v)
			}
		})
	}
	return sum.value()
}

func (ev *Evaluator) fillEntrywise(e *Expr, lo int, out []float64) {
	ev.fill(e.Args[0], lo, out)
	next := ev.borrow(len(out))
	defer ev.release(next)
	for _, arg := range e.Args[1:] {
		ev.fill(arg, lo, next)
		if e.Kind == Max {
			for j, v := range next {
				out[j] = max(out[j], v)
			}
		} else {
			for j, v := range next {
				out[j] = absorb(out[j] + v)
			}
		}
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
