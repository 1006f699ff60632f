package semifield

import "math"

// A wide is a finite number with twice the precision of float64, held as the
// unevaluated sum hi + lo. Potentials are wide so that a cycle of tiny weights
// is still seen behind a huge edge.
type wide struct{ hi, lo float64 }

// wideSlack bounds, with room to spare, the relative error of a long sum of wides.
const wideSlack = 0x1p-80

// twoSum returns a + b with no rounding error (Knuth).
func twoSum(a, b float64) wide {
	hi := a + b
	bPart := hi - a
	return wide{hi, (a - (hi - bPart)) + (b - bPart)}
}

func (x wide) plus(y float64) wide {
	sum := twoSum(x.hi, y)
	return twoSum(sum.hi, sum.lo+x.lo)
}

func (x wide) minus(y wide) wide {
	difference := twoSum(x.hi, -y.hi)
	return twoSum(difference.hi, difference.lo+(x.lo-y.lo))
}

func (x wide) over(n float64) wide {
	q := x.hi / n
	return twoSum(q, (math.FMA(-q, n, x.hi)+x.lo)/n)
}

// exceeds reports whether x > y. It also takes an infinite hi.
func (x wide) exceeds(y wide) bool {
	return x.hi > y.hi || x.hi == y.hi && x.lo > y.lo
}
