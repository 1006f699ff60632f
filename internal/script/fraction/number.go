// Package fraction is exact arithmetic on fractions of any size and the two infinities, within a run's limits.
//
// Tropical algebra on them is mostly done by the float64 algorithms, on whole numbers that a [Code] puts in their
// place. The plain algorithms here serve where there is no such code.
package fraction

import (
	"cmp"
	"math"
	"math/big"
	"math/bits"
	"unsafe"
)

// Number is a fraction in lowest terms, or ±1/0 for an infinity. The zero value, 0/0, is undefined, like NaN.
// A Number does not change.
type Number struct {
	num, den int64
	// large holds the parts if one has more than smallBits. Then num is the sign, and den is 1.
	large *parts
}

type parts struct{ num, den *big.Int }

// smallBits leaves room in an int64 for the sum of two numbers.
const smallBits = 62

// Size is the memory that a [Number] takes in an array.
const Size = int(unsafe.Sizeof(Number{}))

// Int returns n, which has at most 62 bits.
func Int(n int) Number { return Number{num: int64(n), den: 1} }

// IsWhole reports whether x is whole or infinite, and so stands for an exact number.
func IsWhole(x float64) bool { return x == math.Trunc(x) }

// Of returns the very value of x.
func Of(x float64) Number {
	switch {
	case math.IsNaN(x):
		return Number{}
	case math.IsInf(x, 0):
		return Number{num: int64(math.Copysign(1, x))}
	case IsWhole(x) && math.Abs(x) < 1<<smallBits:
		return Number{num: int64(x), den: 1}
	}
	r := new(big.Rat).SetFloat64(x)
	return ofParts(r.Num(), r.Denom())
}

// ParseWhole reads a literal that is a whole number in the range of float64, without rounding it.
func ParseWhole(literal string) (Number, bool) {
	const longest = 400
	if len(literal) > longest {
		return Number{}, false
	}
	r, ok := new(big.Rat).SetString(literal)
	if !ok || !r.IsInt() {
		return Number{}, false
	}
	return ofParts(r.Num(), r.Denom()), true
}

// ofParts keeps a numerator and a positive denominator that have no common factor.
func ofParts(num, den *big.Int) Number {
	if num.BitLen() <= smallBits && den.BitLen() <= smallBits {
		return Number{num: num.Int64(), den: den.Int64()}
	}
	return Number{int64(num.Sign()), 1, &parts{num, den}}
}

// reduced returns num/den for a positive den.
func reduced(num, den int64) Number {
	g := gcd(num, den)
	return Number{num: num / g, den: den / g}
}

// gcd takes a positive y. After one step of Euclid's algorithm it is Stein's.
func gcd(x, y int64) int64 {
	u, v := magnitude(x%y), uint64(y)
	if u == 0 {
		return y
	}
	twos := bits.TrailingZeros64(u | v)
	for u >>= bits.TrailingZeros64(u); v != 0; {
		v >>= bits.TrailingZeros64(v)
		u, v = min(u, v), max(u, v)-min(u, v)
	}
	return int64(u << twos)
}

func magnitude(x int64) uint64 { return uint64(max(x, -x)) }

// parts returns the numerator and the denominator, which are only for reading.
func (x Number) parts() (num, den *big.Int) {
	if x.large != nil {
		return x.large.num, x.large.den
	}
	return big.NewInt(x.num), big.NewInt(x.den)
}

// Numerator returns the numerator, which is only for reading.
func (x Number) Numerator() *big.Int {
	num, _ := x.parts()
	return num
}

// bitLen is the length of the longer part.
func (x Number) bitLen() int {
	if x.large != nil {
		return max(x.large.num.BitLen(), x.large.den.BitLen())
	}
	return bits.Len64(magnitude(x.num) | uint64(x.den))
}

// Bytes is the memory that x holds beyond [Size].
func (x Number) Bytes() int {
	if x.large == nil {
		return 0
	}
	const headers = 112
	return headers + (cap(x.large.num.Bits())+cap(x.large.den.Bits()))*bits.UintSize/8
}

// Sign returns -1, 0 or 1.
func (x Number) Sign() int { return cmp.Compare(x.num, 0) }

// IsFinite reports whether x is neither infinite nor undefined.
func (x Number) IsFinite() bool { return x.den != 0 }

// IsUndefined reports whether x is the result of an operation such as 1/0 or ∞ − ∞.
func (x Number) IsUndefined() bool { return x == Number{} }

// IsInt reports whether x is a finite whole number.
func (x Number) IsInt() bool { return x.den == 1 && (x.large == nil || x.large.den.BitLen() == 1) }

// Neg returns −x.
func (x Number) Neg() Number {
	x.num = -x.num
	if x.large != nil {
		x.large = &parts{new(big.Int).Neg(x.large.num), x.large.den}
	}
	return x
}

// Abs returns |x|.
func (x Number) Abs() Number {
	if x.num < 0 {
		return x.Neg()
	}
	return x
}

// reciprocal returns 1/x, which is undefined for 0.
func (x Number) reciprocal() Number {
	switch {
	case x.num == 0:
		return Number{}
	case x.num < 0:
		return x.Neg().reciprocal().Neg()
	case x.large != nil:
		return Number{1, 1, &parts{x.large.den, x.large.num}}
	}
	return Number{num: x.den, den: x.num}
}

// Float returns the nearest float64.
func (x Number) Float() float64 {
	if x.bitLen() <= 53 {
		return float64(x.num) / float64(x.den)
	}
	// Setting the denominator in place spares the search for a common factor.
	num, den := x.parts()
	r := new(big.Rat).SetInt(num)
	r.Denom().Set(den)
	nearest, _ := r.Float64()
	return nearest
}

// String writes x as a script does. It takes no meter, so it is for a short number.
func (x Number) String() string {
	num, den := x.parts()
	switch {
	case x.IsInt():
		return num.String()
	case x.IsFinite():
		return num.String() + "//" + den.String()
	}
	return [...]string{"-inf", "undefined", "inf"}[x.num+1]
}

// Rough is [Number.Float], but stays well inside the range of float64 if x is neither 0 nor infinite.
func (x Number) Rough() float64 {
	if x.large == nil {
		return x.Float()
	}
	return float64(x.num) * min(max(math.Abs(x.Float()), 1e-100), 1e100)
}

// Simplest returns the fraction with the least denominator within a relative 1e-15 of x. A whole x keeps its value.
func Simplest(x float64) Number {
	const precision = 1e15
	if whole := math.Round(x); whole == x || math.Abs(whole-x)*precision <= math.Abs(x) {
		return Of(whole)
	}
	if x < 0 {
		return Simplest(-x).Neg()
	}
	// The continued fractions of the interval's ends agree up to a term, where a whole number lies between them.
	num, den := Of(x).parts()
	lowNum, lowDen := new(big.Int).Mul(num, big.NewInt(precision-1)), new(big.Int).Mul(den, big.NewInt(precision))
	highNum, highDen := new(big.Int).Mul(num, big.NewInt(precision+1)), new(big.Int).Set(lowDen)
	p, q, earlierP, earlierQ := big.NewInt(1), big.NewInt(0), big.NewInt(0), big.NewInt(1)
	var term, scratch big.Int
	for isLast := false; !isLast; {
		term.QuoRem(lowNum, lowDen, lowNum)
		highNum.Sub(highNum, scratch.Mul(&term, highDen))
		if isLast = lowNum.Sign() == 0; !isLast && highNum.Cmp(highDen) >= 0 {
			isLast = true
			term.Add(&term, big.NewInt(1))
		}
		p, earlierP = earlierP.Add(earlierP, scratch.Mul(&term, p)), p
		q, earlierQ = earlierQ.Add(earlierQ, scratch.Mul(&term, q)), q
		lowNum, lowDen, highNum, highDen = highDen, highNum, lowDen, lowNum
	}
	return ofParts(p, q)
}
