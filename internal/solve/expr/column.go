package expr

import (
	"math"
	"unsafe"

	"github.com/tropic-lang/tropic/internal/base/kernel"
	"github.com/tropic-lang/tropic/internal/base/rounding"
)

// Column gives a number for each entry of an [Expr]: one constant, or a scaled view of data that it never changes.
type Column struct {
	// first and size stand for a slice. Four words is the most that the compiler keeps in registers.
	first        *float64
	size, stride int
	factor       float64
}

func (c Column) data() []float64 { return unsafe.Slice(c.first, c.size) }

// Constant returns the column whose every entry is c.
func Constant(c float64) Column { return Column{factor: c} }

// View returns the column of the n entries data[0], data[stride], data[2*stride] and so on.
func View(data []float64, stride, n int) Column {
	if n == 1 {
		return Constant(data[0])
	}
	return Column{unsafe.SliceData(data), len(data), stride, 1}
}

// Values returns the column of the given entries.
func Values(data []float64) Column { return View(data, 1, len(data)) }

// IsConstant reports whether one number stands for all entries.
func (c Column) IsConstant() bool { return c.first == nil }

// Is reports whether the column is the constant v.
func (c Column) Is(v float64) bool { return c.first == nil && c.factor == v }

// At returns entry j.
func (c Column) At(j int) float64 {
	if c.first == nil {
		return c.factor
	}
	return c.factor * c.data()[j*c.stride]
}

// Block returns len(buf) entries from lo on. The result is buf or the column's own data, so it is only for reading.
func (c Column) Block(lo int, buf []float64) []float64 {
	switch {
	case c.first == nil:
		filled := copy(buf, []float64{c.factor, c.factor, c.factor, c.factor})
		for filled < len(buf) {
			filled += copy(buf[filled:], buf[:filled])
		}
	case c.stride == 1 && c.factor == 1:
		return c.data()[lo : lo+len(buf)]
	default:
		data, at := c.data(), lo*c.stride
		for j := range buf {
			buf[j] = c.factor * data[at]
			at += c.stride
		}
	}
	return buf
}

// Slice returns the entries from lo up to hi.
func (c Column) Slice(lo, hi int) Column {
	if c.first == nil || hi-lo == 1 {
		return Constant(c.At(lo))
	}
	rest := c.data()[lo*c.stride:]
	c.first, c.size = unsafe.SliceData(rest), len(rest)
	return c
}

// Times returns the column multiplied by k, where 0 times an infinity is 0.
func (c Column) Times(k float64) Column {
	if c.factor = product(c.factor, k); c.factor == 0 {
		return Constant(0)
	}
	return c
}

// Range returns the least and the greatest of the first n entries.
func (c Column) Range(n int) (lo, hi float64) {
	if c.first == nil {
		return c.factor, c.factor
	}
	if c.stride == 1 {
		lo, hi = kernel.Extremes(c.data()[:n])
	} else {
		lo, hi = stridedExtremes(c.data()[:(n-1)*c.stride+1], c.stride)
	}
	lo, hi = c.factor*lo, c.factor*hi
	return min(lo, hi), max(lo, hi)
}

func stridedExtremes(data []float64, stride int) (lo, hi float64) {
	lo, hi = math.Inf(1), math.Inf(-1)
	for at := uint(0); at < uint(len(data)); at += uint(stride) {
		v := data[at]
		if v < lo {
			lo = v
		}
		if v > hi {
			hi = v
		}
	}
	return lo, hi
}

// Total returns the sum of the first n entries.
func (c Column) Total(n int) float64 {
	if c.first == nil {
		return c.factor * float64(n)
	}
	var total rounding.Sum
	data := c.data()
	for lo := 0; lo < n; lo += 4 {
		// Adding four plainly loses little, and is much faster.
		few := 0.0
		for j := lo; j < min(lo+4, n); j++ {
			few += data[j*c.stride]
		}
		total.Add(few)
	}
	return c.factor * total.Value()
}

// Map returns the column of f applied to the first n entries.
func (c Column) Map(n int, f func(float64) float64) Column {
	return combine(c, Constant(0), n, func(a, _ float64) float64 { return f(a) })
}

func (c Column) bytes(n int) float64 {
	if c.first == nil {
		return 0
	}
	return 8 * float64(n)
}

func combine(a, b Column, n int, f func(a, b float64) float64) Column {
	if a.first == nil && b.first == nil {
		return Constant(f(a.factor, b.factor))
	}
	out := make([]float64, n)
	for j := range out {
		out[j] = f(a.At(j), b.At(j))
	}
	return Values(out)
}

func multiplyColumns(a, b Column, n int) Column {
	switch {
	case a.first == nil:
		return b.Times(a.factor)
	case b.first == nil:
		return a.Times(b.factor)
	}
	return combine(a, b, n, product)
}

// addColumns also returns the size of the largest number that may have cancelled in a sum.
func addColumns(a, b Column, n int) (sum Column, cancelled float64) {
	switch {
	case a.Is(0):
		return b, 0
	case b.Is(0):
		return a, 0
	}
	sum = combine(a, b, n, func(a, b float64) float64 {
		if (a < 0) != (b < 0) && !math.IsInf(a-b, 0) {
			cancelled = max(cancelled, min(math.Abs(a), math.Abs(b)))
		}
		return absorb(a + b)
	})
	return sum, cancelled
}

// ratio returns k with a = k·b, if there is one.
func ratio(a, b Column, n int) (k float64, ok bool) {
	if a.first == nil || b.first == nil {
		return a.factor / b.factor, a.first == nil && b.first == nil && b.factor != 0
	}
	for j := range n {
		u, v := a.At(j), b.At(j)
		if k == 0 && v != 0 {
			k = u / v
		}
		if math.Abs(u-k*v) > rounding.Allowance*math.Abs(u) || (k == 0 && v != 0) {
			return 0, false
		}
	}
	return k, true
}

// product lets a zero weight cancel an infinite distance.
func product(a, b float64) float64 {
	if a == 0 || b == 0 {
		return 0
	}
	return a * b
}

// absorb turns the NaN of -inf + inf into -inf: an absent term stays absent.
func absorb(v float64) float64 {
	if math.IsNaN(v) {
		return math.Inf(-1)
	}
	return v
}

// Strided returns the n entries first, first + step, first + 2·step and so on.
func (c Column) Strided(first, step, n int) Column {
	c = c.Slice(first, first+n)
	c.stride *= step
	return c
}
