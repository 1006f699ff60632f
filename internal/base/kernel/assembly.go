//go:build amd64 || arm64

package kernel

import "math"

// assembly holds the loops of one instruction set. They check no bounds, and need at least one full register.
type assembly struct {
	name string
	// lanes is the number of entries in a register, and width the number of columns in a tile.
	lanes, width int

	// The loops of algebra take any length from lanes up, or for dot from twice that.
	tile       func(op Op, c *float64, cStride int, a *float64, aStride int, b *float64, bLen int)
	axpy       func(op Op, y *float64, a float64, x *float64, n int)
	dot        func(op Op, zero float64, x, y *float64, n int) float64
	firstGain  func(y *float64, a float64, x *float64, n int) int
	firstBelow func(least float64, x *float64, n int) int

	// The scans take a multiple of lanes, or for extremes of four times that.
	bounds    func(s *Screen, out *Bounds, pairs, weights, addends *float64, n int, none float64, yBits uint64)
	distances func(metric Metric, x, y float64, pairs, weights, addends, out *float64, n int)
	extremes  func(values *float64, n int, inf float64) (least, greatest float64)
	moments   func(s Site, pairs, weights *float64, n int) Moments
}

// unit wraps the loops in bounds checks, and leaves to the plain loops whatever does not fill the registers.
func (asm *assembly) unit(narrower *unit) *unit {
	return &unit{
		name: asm.name, width: asm.width, narrower: narrower,
		tile: asm.checkedTile, axpy: asm.checkedAxpy, dot: asm.checkedDot,
		firstGain: asm.checkedFirstGain, firstBelow: asm.checkedFirstBelow,
		bounds: asm.checkedBounds, distances: asm.checkedDistances,
		extremes: asm.checkedExtremes, moments: asm.checkedMoments,
	}
}

// roundDown returns the greatest multiple of a power of two that is at most n.
func roundDown(n, power int) int { return n &^ (power - 1) }

func (asm *assembly) checkedTile(op Op, c []float64, cStride int, a []float64, aStride int, b []float64) {
	depth := int(uint32(len(b)) / uint32(asm.width))
	_ = c[(tileRows-1)*cStride+asm.width-1]
	_ = a[(tileRows-1)*aStride+depth-1]
	asm.tile(op, &c[0], cStride, &a[0], aStride, &b[0], len(b))
}

func (asm *assembly) checkedAxpy(op Op, y []float64, a float64, x []float64) {
	if len(x) < asm.lanes {
		plainAxpy(op, y, a, x)
		return
	}
	asm.axpy(op, &y[:len(x)][0], a, &x[0], len(x))
}

func (asm *assembly) checkedDot(op Op, x, y []float64) float64 {
	if len(x) < 2*asm.lanes {
		return plainDot(op, x, y)
	}
	return asm.dot(op, op.Zero(), &x[0], &y[:len(x)][0], len(x)) + 0
}

func (asm *assembly) checkedFirstGain(y []float64, a float64, x []float64) int {
	if len(x) < asm.lanes {
		return plainFirstGain(y, a, x)
	}
	return asm.firstGain(&y[:len(x)][0], a, &x[0], len(x))
}

func (asm *assembly) checkedFirstBelow(least float64, x []float64) int {
	if len(x) < asm.lanes {
		return plainFirstBelow(least, x)
	}
	return asm.firstBelow(least, &x[0], len(x))
}

func (asm *assembly) checkedBounds(s *Screen, out *Bounds, lo int, weights, addends []float64) {
	pairs := s.pairsFrom(lo)
	n := roundDown(min(len(weights), len(pairs)/2), asm.lanes)
	if n == 0 {
		plainBounds(s, out, lo, weights, addends)
		return
	}
	// Unless it is read, the second of each pair is not the screen's and may be infinite, so it is masked.
	var yBits uint64
	if s.readsSecond() {
		yBits = math.MaxUint64
	}
	asm.bounds(s, out, &pairs[0], &weights[0], &addends[:n][0], n, math.Inf(-1), yBits)
	s.raise(out, lo+n, weights[n:], addends[n:])
}

func (asm *assembly) checkedDistances(metric Metric, x, y float64, pairs, weights, addends, out []float64) {
	n := roundDown(len(out), asm.lanes)
	if n > 0 {
		asm.distances(metric, x, y, &pairs[:2*n][0], &weights[:n][0], &addends[:n][0], &out[0], n)
	}
	plainDistances(metric, x, y, pairs[2*n:], weights[n:], addends[n:], out[n:])
}

func (asm *assembly) checkedExtremes(values []float64) (least, greatest float64) {
	n := roundDown(len(values), 4*asm.lanes)
	least, greatest = plainExtremes(values[n:])
	if n == 0 {
		return least, greatest
	}
	lo, hi := asm.extremes(&values[0], n, math.Inf(1))
	return min(least, lo) + 0, max(greatest, hi) + 0
}

func (asm *assembly) checkedMoments(s Site, pairs, weights []float64) Moments {
	n := roundDown(len(weights), asm.lanes)
	m := plainMoments(s, pairs[2*n:], weights[n:])
	if n > 0 {
		m.Add(asm.moments(s, &pairs[:2*n][0], &weights[0], n))
	}
	return m
}
