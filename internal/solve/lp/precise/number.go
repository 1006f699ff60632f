package precise

import (
	"math"
	"math/big"
	"strconv"

	"github.com/tropic-lang/tropic/internal/base/rounding"
)

// A difference in which all but the guard bits cancel is 0.
const precision, guardBits = 1536, 768

// NumberBytes is the memory that a [Number] other than 0 holds.
const NumberBytes = 8 + 48 + precision/8 + 32

// Ops is about as much work as one operation on numbers, in operations on float64.
const Ops = 200

// Number is a finite number that never changes. Its zero value is 0.
type Number struct{ f *big.Float }

func fresh() *big.Float { return new(big.Float).SetPrec(precision) }

// Exactly returns the finite v as it is stored.
func Exactly(v float64) Number {
	if v == 0 {
		return Number{}
	}
	return Number{big.NewFloat(v)}
}

// Read returns the number that the finite v was probably meant to be, and whether it is sure of that.
// A whole number, a decimal of up to 12 digits and a simple fraction are taken exactly, so that 0.1 + 0.2 is 0.3.
// Anything else is taken as stored, and carries rounding.
func Read(v float64) (n Number, isExact bool) {
	if v == math.Trunc(v) && math.Abs(v) <= 1<<53 {
		return Exactly(v), true
	}
	isNear := func(w float64) bool { return math.Abs(v-w) <= 1.5*rounding.Epsilon*math.Abs(v) }
	digits := strconv.FormatFloat(v, 'e', 11, 64)
	if short, err := strconv.ParseFloat(digits, 64); err == nil && isNear(short) {
		f, _ := fresh().SetString(digits)
		return Number{f}, true
	}
	// The convergents of the continued fraction are the best fractions of their size.
	const simple = 1e11
	p, q, lastP, lastQ := 1.0, 0.0, 0.0, 1.0
	for rest := math.Abs(v); ; rest = 1 / (rest - math.Floor(rest)) {
		p, q, lastP, lastQ = math.Floor(rest)*p+lastP, math.Floor(rest)*q+lastQ, p, q
		if !(max(p, 1)*q <= simple) {
			return Exactly(v), false
		}
		if signed := math.Copysign(p, v); isNear(signed / q) {
			return Exactly(signed).Over(Exactly(q)), true
		}
	}
}

// Sign is -1, 0 or 1.
func (a Number) Sign() int {
	if a.f == nil {
		return 0
	}
	return a.f.Sign()
}

// Float returns the nearest float64.
func (a Number) Float() float64 {
	if a.f == nil {
		return 0
	}
	v, _ := a.f.Float64()
	return v
}

// Neg returns -a.
func (a Number) Neg() Number {
	if a.f == nil {
		return a
	}
	return Number{new(big.Float).Neg(a.f)}
}

// Plus returns a + b.
func (a Number) Plus(b Number) Number {
	switch {
	case a.f == nil:
		return b
	case b.f == nil:
		return a
	}
	sum := fresh().Add(a.f, b.f)
	if sum.Sign() == 0 || sum.MantExp(nil) < a.f.MantExp(nil)-(precision-guardBits) {
		return Number{}
	}
	return Number{sum}
}

// Minus returns a - b.
func (a Number) Minus(b Number) Number { return a.Plus(b.Neg()) }

// Times returns a·b.
func (a Number) Times(b Number) Number {
	if a.f == nil || b.f == nil {
		return Number{}
	}
	return Number{fresh().Mul(a.f, b.f)}
}

// Over returns a/b, where b is not 0.
func (a Number) Over(b Number) Number {
	if a.f == nil {
		return a
	}
	return Number{fresh().Quo(a.f, b.f)}
}

// Compare is the sign of a - b.
func (a Number) Compare(b Number) int { return a.Minus(b).Sign() }

// Coef is the coefficient of the variable Var.
type Coef struct {
	Var   int
	Value Number
}

// Linear is a linear function, given by its coefficients that are not 0.
type Linear []Coef

// Dot returns the function's value at x.
func (l Linear) Dot(x []Number) (sum Number) {
	for _, c := range l {
		sum = sum.Plus(c.Value.Times(x[c.Var]))
	}
	return sum
}
