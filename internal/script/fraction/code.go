package fraction

import (
	"math"
	"slices"
)

// A Code puts whole float64 numbers in the place of fractions, so that a float64 algorithm can work on them without
// rounding. It keeps their order, 0 and the infinities.
type Code struct {
	// Arrays holds the stand-ins for each array that the code was made for.
	Arrays [][]float64
	// denominator is what the fractions were multiplied by, unless they were ranked.
	denominator int64
	// ranked lists the fractions in ascending order, with 0 at the position origin.
	ranked []Number
	origin int
}

// largestStandIn is the size up to which package semifield takes whole numbers to be free of rounding.
const largestStandIn = 1 << 50

// Scale returns the code that multiplies by the common denominator, which keeps sums too. It is nil if a sum of so
// many terms could be rounded.
func (c *Calculator) Scale(terms float64, arrays ...[]Number) *Code {
	common := int64(1)
	// Denominators repeat, so those that are known to divide it are kept by their last bits.
	var divisors [64]int64
	for _, entries := range arrays {
		for _, x := range entries {
			if x.large != nil {
				return nil
			}
			known := &divisors[x.den&63]
			if x.den == *known || x.den == 0 {
				continue
			}
			*known = x.den
			factor := x.den / gcd(common, x.den)
			if factor > largestStandIn/common {
				return nil
			}
			common *= factor
		}
	}
	code, largest := &Code{denominator: common}, largestStandIn/max(terms, 1)
	for _, entries := range arrays {
		if !c.take(8*float64(len(entries))) || !c.spend(len(entries)) {
			return nil
		}
		standIns := make([]float64, len(entries))
		for i, x := range entries {
			standIns[i] = float64(x.num) * (float64(common) / float64(x.den))
			if math.Abs(standIns[i]) > largest && x.IsFinite() {
				return nil
			}
		}
		code.Arrays = append(code.Arrays, standIns)
	}
	return code
}

// Rank returns a code for an algorithm that only compares. There is one for any fractions.
func (c *Calculator) Rank(arrays ...[]Number) *Code {
	if code := c.Scale(1, arrays...); code != nil {
		return code
	}
	code := &Code{ranked: []Number{Int(0)}}
	for _, entries := range arrays {
		if !c.take(float64(len(entries)) * float64(2*Size+8)) {
			return nil
		}
		code.ranked = append(code.ranked, entries...)
	}
	c.Sort(code.ranked)
	rank := func(x Number) int {
		i, _ := slices.BinarySearchFunc(code.ranked, x, c.Compare)
		return i
	}
	code.origin = rank(Int(0))
	for _, entries := range arrays {
		standIns := make([]float64, len(entries))
		for i, x := range entries {
			standIns[i] = float64(rank(x) - code.origin)
			if !x.IsFinite() {
				standIns[i] = x.Float()
			}
			if !c.spend(256) {
				return nil
			}
		}
		code.Arrays = append(code.Arrays, standIns)
	}
	return code
}

// Sort puts the entries in ascending order.
func (c *Calculator) Sort(entries []Number) {
	slices.SortFunc(entries, func(x, y Number) int {
		if !c.spend(8) {
			return 0
		}
		return c.Compare(x, y)
	})
}

// Unscaled returns the code in which each number stands for itself.
func Unscaled() *Code { return &Code{denominator: 1} }

// Decode returns the fractions that an algorithm's results stand for. Each result is the float64 nearest to a whole
// number over a divisor of at most longest, such as the length of a cycle. It fails if rounding leaves any doubt.
func (c *Calculator) Decode(code *Code, results []float64, longest float64) (entries []Number, ok bool) {
	if code.ranked == nil && longest <= 1 {
		return c.unscale(results, code.denominator)
	}
	ok = true
	entries = c.Map(len(results), func(i int) Number {
		switch x := results[i]; {
		case math.IsInf(x, 0):
			return Of(x)
		case code.ranked != nil:
			return code.ranked[code.origin+int(x)]
		}
		mean := c.unround(results[i], longest)
		ok = ok && !mean.IsUndefined()
		return c.Div(mean, Number{num: code.denominator, den: 1})
	})
	return entries, ok
}

// unscale divides whole numbers by a denominator. The factor that they share with it depends only on their remainder,
// and is looked up by that: finding it for each entry makes a product at n = 500 take over twice as long.
func (c *Calculator) unscale(results []float64, denominator int64) (entries []Number, ok bool) {
	var factors []float32
	if denominator <= int64(min(len(results), 1<<20)) {
		factors = make([]float32, denominator)
	}
	if !c.take(float64((Size+4)*len(results))) || !c.spend(4*len(results)) {
		return nil, false
	}
	entries = make([]Number, len(results))
	den := float64(denominator)
	for i, x := range results {
		switch size := math.Abs(x); {
		case math.IsInf(x, 0):
			entries[i] = Of(x)
		case size > largestStandIn || !IsWhole(x):
			return nil, false
		case factors == nil:
			entries[i] = reduced(int64(x), denominator)
		default:
			factor := &factors[int64(size)-int64(size/den)*denominator]
			if *factor == 0 {
				*factor = float32(gcd(int64(x), denominator))
			}
			entries[i].num, entries[i].den = int64(x/float64(*factor)), int64(den/float64(*factor))
		}
	}
	return entries, true
}

// unround returns the only fraction with a denominator up to longest that is within rounding of x, or else an
// undefined number. Such a fraction is a convergent of x's continued fraction.
func (c *Calculator) unround(x, longest float64) Number {
	doubt := max(math.Abs(x), 1) * 0x1p-51
	whole, part := math.Modf(math.Abs(x))
	p, q, earlierP, earlierQ := 0.0, 1.0, 1.0, 0.0
	for q <= longest && 2*doubt*q*longest < 1 {
		miss := math.FMA(part, q, -p)
		if math.Abs(miss) <= doubt*q {
			return c.Mul(Of(math.Copysign(1, x)), c.Add(Of(whole), reduced(int64(p), int64(q))))
		}
		term := max(1, math.Floor(-math.FMA(part, earlierQ, -earlierP)/miss))
		p, q, earlierP, earlierQ = term*p+earlierP, term*q+earlierQ, p, q
	}
	return Number{}
}
