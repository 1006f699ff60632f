package kernel

import "golang.org/x/sys/cpu"

// widestUnit returns the fastest unit that this processor can run.
func widestUnit() *unit {
	u := plain
	if cpu.X86.HasAVX2 {
		u = avx2.unit(u)
	}
	switch {
	case !cpu.X86.HasAVX512F:
		return u
	case family() == zen5:
		return fusedAVX512().unit(u)
	default:
		return avx512.unit(u)
	}
}

// zen5 is the family of AMD's Zen 5. No other maker uses the number.
const zen5 = 0x1A

// family returns the processor's base family plus its extended family.
func family() uint32 {
	s := signature()
	return s>>8&0xF + s>>20&0xFF
}

// signature returns EAX of CPUID's leaf 1.
func signature() uint32

// fusedAVX512 has a tile that adds on the multipliers. Zen 5 adds and compares on one pair of pipes and multiplies on
// another, so this doubles its rate. Where comparisons share the multipliers' pipes, it would halve it.
func fusedAVX512() *assembly {
	fused := *avx512
	fused.name, fused.tile = "avx512fused", fusedTileAVX512
	return &fused
}

var avx2 = &assembly{
	name: "avx2", lanes: 4, width: 8,
	tile: tileAVX2, axpy: axpyAVX2, dot: dotAVX2, firstGain: firstGainAVX2, firstBelow: firstBelowAVX2,
	bounds: boundsAVX2, distances: distancesAVX2, extremes: extremesAVX2, moments: momentsAVX2,
}

func tileAVX2(op Op, c *float64, cStride int, a *float64, aStride int, b *float64, bLen int)
func axpyAVX2(op Op, y *float64, a float64, x *float64, n int)
func dotAVX2(op Op, zero float64, x, y *float64, n int) float64
func firstGainAVX2(y *float64, a float64, x *float64, n int) int
func firstBelowAVX2(least float64, x *float64, n int) int
func boundsAVX2(s *Screen, out *Bounds, pairs, weights, addends *float64, n int, none float64, yBits uint64)
func distancesAVX2(metric Metric, x, y float64, pairs, weights, addends, out *float64, n int)
func extremesAVX2(values *float64, n int, inf float64) (least, greatest float64)
func momentsAVX2(s Site, pairs, weights *float64, n int) Moments

var avx512 = &assembly{
	name: "avx512", lanes: 8, width: 32,
	tile: tileAVX512, axpy: axpyAVX512, dot: dotAVX512, firstGain: firstGainAVX512, firstBelow: firstBelowAVX512,
	bounds: boundsAVX512, distances: distancesAVX512, extremes: extremesAVX512, moments: momentsAVX512,
}

func tileAVX512(op Op, c *float64, cStride int, a *float64, aStride int, b *float64, bLen int)
func fusedTileAVX512(op Op, c *float64, cStride int, a *float64, aStride int, b *float64, bLen int)
func axpyAVX512(op Op, y *float64, a float64, x *float64, n int)
func dotAVX512(op Op, zero float64, x, y *float64, n int) float64
func firstGainAVX512(y *float64, a float64, x *float64, n int) int
func firstBelowAVX512(least float64, x *float64, n int) int
func boundsAVX512(s *Screen, out *Bounds, pairs, weights, addends *float64, n int, none float64, yBits uint64)
func distancesAVX512(metric Metric, x, y float64, pairs, weights, addends, out *float64, n int)
func extremesAVX512(values *float64, n int, inf float64) (least, greatest float64)
func momentsAVX512(s Site, pairs, weights *float64, n int) Moments
