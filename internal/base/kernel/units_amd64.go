package kernel

import "golang.org/x/sys/cpu"

// supportedUnits lists the units that this processor can run, fastest first.
func supportedUnits() []*unit {
	var units []*unit
	if cpu.X86.HasAVX512F {
		units = append(units, assembly{8, tileAVX512, axpyAVX512, dotAVX512, firstGainAVX512, firstBelowAVX512}.unit("avx512"))
	}
	if cpu.X86.HasAVX2 {
		units = append(units, assembly{4, tileAVX2, axpyAVX2, dotAVX2, firstGainAVX2, firstBelowAVX2}.unit("avx2"))
	}
	return append(units, plain)
}

// assembly holds the loops of loops_amd64.h for one register width.
type assembly struct {
	lanes      int
	tile       func(op Op, c *float64, cStride int, a *float64, aStride int, b *float64, bLen int)
	axpy       func(op Op, y *float64, a float64, x *float64, n int)
	dot        func(op Op, zero float64, x, y *float64, n int) float64
	firstGain  func(y *float64, a float64, x *float64, n int) int
	firstBelow func(least float64, x *float64, n int) int
}

// unit wraps the loops in the bounds checks that they lack, and leaves to the
// plain loops the vectors that do not fill their registers.
func (asm assembly) unit(name string) *unit {
	width := 2 * asm.lanes
	return &unit{
		name:  name,
		width: width,
		tile: func(op Op, c []float64, cStride int, a []float64, aStride int, b []float64) {
			_ = c[(tileRows-1)*cStride+width-1]
			_ = a[(tileRows-1)*aStride+int(uint32(len(b))/uint32(width))-1]
			asm.tile(op, &c[0], cStride, &a[0], aStride, &b[0], len(b))
		},
		axpy: func(op Op, y []float64, a float64, x []float64) {
			if len(x) < asm.lanes {
				plainAxpy(op, y, a, x)
				return
			}
			asm.axpy(op, &y[:len(x)][0], a, &x[0], len(x))
		},
		dot: func(op Op, x, y []float64) float64 {
			if len(x) < width {
				return plainDot(op, x, y)
			}
			return asm.dot(op, op.Zero(), &x[0], &y[:len(x)][0], len(x)) + 0
		},
		firstGain: func(y []float64, a float64, x []float64) int {
			if len(x) < asm.lanes {
				return plainFirstGain(y, a, x)
			}
			return asm.firstGain(&y[:len(x)][0], a, &x[0], len(x))
		},
		firstBelow: func(least float64, x []float64) int {
			if len(x) < asm.lanes {
				return plainFirstBelow(least, x)
			}
			return asm.firstBelow(least, &x[0], len(x))
		},
	}
}

func tileAVX2(op Op, c *float64, cStride int, a *float64, aStride int, b *float64, bLen int)
func axpyAVX2(op Op, y *float64, a float64, x *float64, n int)
func dotAVX2(op Op, zero float64, x, y *float64, n int) float64
func firstGainAVX2(y *float64, a float64, x *float64, n int) int
func firstBelowAVX2(least float64, x *float64, n int) int

func tileAVX512(op Op, c *float64, cStride int, a *float64, aStride int, b *float64, bLen int)
func axpyAVX512(op Op, y *float64, a float64, x *float64, n int)
func dotAVX512(op Op, zero float64, x, y *float64, n int) float64
func firstGainAVX512(y *float64, a float64, x *float64, n int) int
func firstBelowAVX512(least float64, x *float64, n int) int
