package kernel

// widestUnit returns the fastest unit that this processor can run. Go requires NEON on arm64.
func widestUnit() *unit { return neon.unit(plain) }

var neon = &assembly{
	name: "neon", lanes: 2, width: 8,
	tile: tileNEON, axpy: axpyNEON, dot: dotNEON, firstGain: firstGainNEON, firstBelow: firstBelowNEON,
	bounds: boundsNEON, distances: distancesNEON, extremes: extremesNEON, moments: momentsNEON,
}

func tileNEON(op Op, c *float64, cStride int, a *float64, aStride int, b *float64, bLen int)
func axpyNEON(op Op, y *float64, a float64, x *float64, n int)
func dotNEON(op Op, zero float64, x, y *float64, n int) float64
func firstGainNEON(y *float64, a float64, x *float64, n int) int
func firstBelowNEON(least float64, x *float64, n int) int
func boundsNEON(s *Screen, out *Bounds, pairs, weights, addends *float64, n int, none float64, yBits uint64)
func distancesNEON(metric Metric, x, y float64, pairs, weights, addends, out *float64, n int)
func extremesNEON(values *float64, n int, inf float64) (least, greatest float64)
func momentsNEON(s Site, pairs, weights *float64, n int) Moments
