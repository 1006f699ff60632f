package fraction

import (
	"cmp"
	"math"
	"math/big"
	"math/bits"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/runtime/semifield"
)

// Calculator does one job's arithmetic, and pays the meter for it. Once the meter has refused, results mean nothing
// and loops end early, so the job must ask [Calculator.Err] before it uses them.
type Calculator struct {
	ledger budget.Ledger
	err    error
	field  semifield.Semifield
	// The semifield's constants.
	Zero, One, Top Number
}

// NewCalculator returns a calculator whose tropical operations are those of the field.
func NewCalculator(meter budget.Meter, field semifield.Semifield) *Calculator {
	return &Calculator{
		ledger: budget.Ledger{Meter: meter}, field: field,
		Zero: Of(field.Zero()), One: Of(field.One()), Top: Of(field.Top()),
	}
}

// Err returns the meter's refusal, if there was one.
func (c *Calculator) Err() error {
	if c.err == nil {
		c.err = c.ledger.Settle()
	}
	return c.err
}

// spend pays for work, and reports whether the job may go on.
func (c *Calculator) spend(ops int) bool {
	if c.err == nil {
		c.err = c.ledger.Spend(ops)
	}
	return c.err == nil
}

// take pays for memory that the job holds to its end, and reports whether it may go on.
func (c *Calculator) take(bytes float64) bool {
	if c.err == nil {
		c.err = c.ledger.Take(int(min(bytes, math.MaxInt/2)))
	}
	return c.err == nil
}

// hasRoom reports whether one operation with a result of so many bits fits beside what the job holds.
func (c *Calculator) hasRoom(resultBits float64) bool {
	const copies, leastWork = 8, 256
	bytes := math.Floor(min(copies*resultBits/8, math.MaxInt/2))
	defer c.ledger.Release(int(bytes))
	return c.take(bytes) && c.spend(leastWork)
}

// Map returns f(0), …, f(n-1), or nil once the meter has refused.
func (c *Calculator) Map(n int, f func(i int) Number) []Number {
	if !c.take(float64(n) * float64(Size)) {
		return nil
	}
	out := make([]Number, n)
	for i := range out {
		c.set(&out[i], f(i))
		if !c.spend(4) {
			return nil
		}
	}
	return out
}

// set stores a number that the job holds.
func (c *Calculator) set(place *Number, x Number) {
	if x.large != nil {
		c.ledger.Release(place.Bytes())
		c.take(float64(x.Bytes()))
	}
	*place = x
}

// Fold combines the entries from the left.
func (c *Calculator) Fold(total Number, entries []Number, combine Operation) Number {
	for i := 0; i < len(entries) && c.spend(8); i++ {
		total = combine(c, total, entries[i])
	}
	return total
}

// All reports whether holds is true of 0, …, n-1.
func (c *Calculator) All(n int, holds func(i int) bool) bool {
	for i := range n {
		if !c.spend(4) || !holds(i) {
			return false
		}
	}
	return true
}

// An Operation is a method of [Calculator] on two numbers.
type Operation func(c *Calculator, x, y Number) Number

// fitsWord reports whether the product of any part of x and any of y is small, with a bit to spare.
func fitsWord(x, y Number) bool { return x.bitLen()+y.bitLen() < smallBits }

// Add returns x + y. Like [Calculator.Mul], it looks for common factors in the smallest numbers that can have them
// (Knuth, The Art of Computer Programming, 4.5.1).
func (c *Calculator) Add(x, y Number) Number {
	switch {
	case !x.IsFinite() || !y.IsFinite():
		return Of(x.Rough() + y.Rough())
	case fitsWord(x, y):
		return reduced(x.num*y.den+y.num*x.den, x.den*y.den)
	case !c.hasRoom(float64(x.bitLen() + y.bitLen())):
		return x
	}
	p, q := x.parts()
	r, s := y.parts()
	common := c.gcd(q, s)
	q = c.quotient(q, common)
	sum := new(big.Int).Add(c.product(p, c.quotient(s, common)), c.product(r, q))
	common = c.gcd(sum, common)
	return c.result(c.quotient(sum, common), c.product(q, c.quotient(s, common)))
}

// result is [ofParts] for parts that mean nothing if the meter has refused.
func (c *Calculator) result(num, den *big.Int) Number {
	if c.err != nil {
		return Int(1)
	}
	return ofParts(num, den)
}

// Sub returns x − y.
func (c *Calculator) Sub(x, y Number) Number { return c.Add(x, y.Neg()) }

// Mul returns x × y.
func (c *Calculator) Mul(x, y Number) Number {
	switch {
	case !x.IsFinite() || !y.IsFinite():
		return Of(x.Rough() * y.Rough())
	case fitsWord(x, y):
		return reduced(x.num*y.num, x.den*y.den)
	case x == y:
		return c.Pow(x, Int(2))
	case !c.hasRoom(float64(x.bitLen() + y.bitLen())):
		return x
	}
	p, q := x.parts()
	r, s := y.parts()
	g, h := c.gcd(p, s), c.gcd(r, q)
	return c.result(c.product(c.quotient(p, g), c.quotient(r, h)), c.product(c.quotient(q, h), c.quotient(s, g)))
}

// Div returns x / y, which is undefined if y is 0.
func (c *Calculator) Div(x, y Number) Number { return c.Mul(x, y.reciprocal()) }

// Mod returns the remainder of x / y, with the sign of y.
func (c *Calculator) Mod(x, y Number) Number {
	switch {
	case !x.IsFinite():
		return Number{}
	case y.IsFinite():
		return c.Sub(x, c.Mul(y, c.Floor(c.Div(x, y))))
	case x.Sign()*y.Sign() < 0:
		return y
	}
	return x
}

// Pow returns x to a power for which [Number.IsInt] holds.
func (c *Calculator) Pow(x, power Number) Number {
	if power.Sign() < 0 {
		x, power = x.reciprocal(), power.Neg()
	}
	exponent, _ := power.parts()
	switch {
	case power.Sign() == 0:
		return Int(1)
	case x.bitLen() <= 1 && exponent.Bit(0) == 0: // 0, ±1 and the infinities
		return x.Abs()
	case x.bitLen() <= 1 || !c.hasRoom(float64(x.bitLen())*power.Float()):
		return x
	}
	num, den := x.parts()
	return c.result(c.power(num, exponent), c.power(den, exponent))
}

// Floor rounds down.
func (c *Calculator) Floor(x Number) Number {
	if !x.IsFinite() || x.IsInt() || !c.hasRoom(float64(x.bitLen())) {
		return x
	}
	return c.result(c.quotient(x.parts()), big.NewInt(1))
}

// Round rounds to a whole number, with halves away from zero.
func (c *Calculator) Round(x Number) Number {
	if x.Sign() < 0 {
		return c.Round(x.Neg()).Neg()
	}
	return c.Floor(c.Add(x, Number{num: 1, den: 2}))
}

// Compare returns -1, 0 or 1 as x is less than, equal to or greater than y.
func (c *Calculator) Compare(x, y Number) int {
	switch {
	case x.Sign() != y.Sign():
		return cmp.Compare(x.num, y.num)
	case x.large == nil && y.large == nil || !x.IsFinite() || !y.IsFinite():
		leftHigh, leftLow := bits.Mul64(magnitude(x.num), uint64(y.den))
		rightHigh, rightLow := bits.Mul64(magnitude(y.num), uint64(x.den))
		return x.Sign() * cmp.Or(cmp.Compare(leftHigh, rightHigh), cmp.Compare(leftLow, rightLow))
	case x == y || !c.hasRoom(float64(x.bitLen()+y.bitLen())):
		return 0
	}
	p, q := x.parts()
	r, s := y.parts()
	return c.product(p, s).Cmp(c.product(r, q))
}

// Equal reports whether x and y are the same number.
func (c *Calculator) Equal(x, y Number) bool {
	if x.large == nil || y.large == nil {
		return x == y
	}
	return c.spend(x.bitLen()/64) && x.large.num.Cmp(y.large.num) == 0 && x.large.den.Cmp(y.large.den) == 0
}

// Max returns the greater number.
func (c *Calculator) Max(x, y Number) Number {
	if c.Compare(y, x) > 0 {
		return y
	}
	return x
}

// Min returns the lesser number.
func (c *Calculator) Min(x, y Number) Number {
	if c.Compare(y, x) < 0 {
		return y
	}
	return x
}

// Digits returns the numerator and the denominator of a finite x in decimal.
func (c *Calculator) Digits(x Number) (num, den string) {
	if x.large != nil && !c.hasRoom(float64(x.bitLen())) {
		return "", ""
	}
	p, q := x.parts()
	return c.decimal(p), c.decimal(q)
}
