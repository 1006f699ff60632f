// Package kernel holds the inner loops of tropical linear algebra: the matrix
// product, the Floyd–Warshall closure and the vector operations under them.
// Beside them are the scans of the location solvers: [Screen], [Distances],
// [Extremes] and [Site.Moments].
//
// Every algebraic loop repeats one step: compute a ⊗ b, and keep it if it is strictly
// better than the running sum. The product of zero and the top element is NaN
// in floating point, NaN is never better, and so zero absorbs at no cost.
// Callers must keep NaN out of the operands.
//
// Each loop exists in plain Go, and in AVX2, AVX-512 and NEON assembly. The
// widest that the processor has is used. All give the same bits, except that a
// product with very few columns may turn −0 into +0, and that the moments are
// added in no fixed order.
package kernel

import "math"

// Op names a pair of operations ⊕ and ⊗. The assembly relies on the values.
type Op uint8

// The pairs.
const (
	MaxPlus Op = iota
	MinPlus
	MaxTimes
	MinTimes
	MaxMin
	MinMax
)

// Zero returns the neutral element of ⊕.
func (op Op) Zero() float64 {
	switch op {
	case MaxPlus, MaxMin:
		return math.Inf(-1)
	case MaxTimes:
		return 0
	default:
		return math.Inf(1)
	}
}

// One returns the neutral element of ⊗.
func (op Op) One() float64 {
	switch op {
	case MaxPlus, MinPlus:
		return 0
	case MaxTimes, MinTimes:
		return 1
	default:
		return op.Top()
	}
}

// Dual returns the pair with the opposite order. It has the same ⊗, unless that is min or max.
func (op Op) Dual() Op { return op ^ 1 }

// Top returns the greatest element in the order that ⊕ defines.
func (op Op) Top() float64 { return op.Dual().Zero() }

// Above reports whether a is greater than b in the order that ⊕ defines.
func (op Op) Above(a, b float64) bool {
	if op&1 == 0 {
		return a > b
	}
	return a < b
}

// View is a rectangle of a row-major matrix: row i starts at Data[i*Stride].
type View struct {
	Rows, Cols, Stride int
	Data               []float64
}

// Dense returns the view of a whole matrix.
func Dense(rows, cols int, data []float64) View {
	return View{Rows: rows, Cols: cols, Stride: cols, Data: data}
}

func (v *View) row(i int) []float64 {
	return v.Data[i*v.Stride:][:v.Cols]
}

// part returns the rectangle of the given size whose first entry is (i, j).
func (v *View) part(i, j, rows, cols int) View {
	if rows == 0 || cols == 0 {
		return View{Rows: rows, Cols: cols}
	}
	return View{Rows: rows, Cols: cols, Stride: v.Stride, Data: v.Data[i*v.Stride+j:]}
}

// copyOf copies v into buf and returns the view of the copy.
func copyOf(v View, buf []float64) View {
	dst := Dense(v.Rows, v.Cols, buf)
	for i := range v.Rows {
		copy(dst.row(i), v.row(i))
	}
	return dst
}

func (v *View) fill(x float64) {
	if v.Rows == 0 {
		return
	}
	first := v.row(0)
	for j := range first {
		first[j] = x
	}
	for i := 1; i < v.Rows; i++ {
		copy(v.row(i), first)
	}
}

// tileRows is the height of the piece of a product that stays in registers.
const tileRows = 6

// A unit is the set of inner loops for one instruction set.
type unit struct {
	name string
	// width is the number of columns in a tile.
	width int
	// narrower is the next best unit that the processor has. The plain one has none.
	narrower *unit
	// tile does C ⊕= A ⊗ B for a tileRows×width C, whose rows start at the
	// multiples of cStride. A is laid out likewise, and B is dense.
	tile func(op Op, c []float64, cStride int, a []float64, aStride int, b []float64)
	// axpy does y ⊕= a ⊗ x.
	axpy func(op Op, y []float64, a float64, x []float64)
	// dot returns xᵀ ⊗ y, with zeros of either sign as +0.
	dot func(op Op, x, y []float64) float64
	// firstGain returns the least j for which a + x[j] > y[j], or len(x).
	firstGain func(y []float64, a float64, x []float64) int
	// firstBelow returns the least j for which x[j] < least or is NaN, or len(x).
	firstBelow func(least float64, x []float64) int

	// The scans are those behind the exported functions of the same names.
	bounds    func(s *Screen, out *Bounds, lo int, weights, addends []float64)
	distances func(metric Metric, x, y float64, pairs, weights, addends, out []float64)
	extremes  func(values []float64) (least, greatest float64)
	moments   func(s Site, pairs, weights []float64) Moments
}

// fastest is the unit that the exported functions use.
var fastest = widestUnit()

// FirstInvalid returns the index of the first entry of x that is NaN, or
// negative under a times Op, or len(x) if there is none.
func FirstInvalid(op Op, x []float64) int {
	if op == MaxTimes || op == MinTimes {
		return fastest.firstBelow(0, x)
	}
	return fastest.firstBelow(math.Inf(-1), x)
}

// FirstGain returns the least j for which a + x[j] > y[j], or len(x) if there
// is none. It lets a search for heaviest paths skip the entries that do not
// improve.
func FirstGain(y []float64, a float64, x []float64) int {
	return fastest.firstGain(y, a, x)
}
