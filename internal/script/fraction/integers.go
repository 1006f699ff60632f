package fraction

import (
	"math/big"
	"strings"
)

// Nothing interrupts an operation of math/big, and on numbers of megabytes one takes minutes. The functions here cut
// such operations into pieces of some milliseconds, and ask the meter for each. They never change their operands.

// longestPiece bounds the product of the lengths of a piece's two operands, in words.
const longestPiece = 1 << 26

func words(x *big.Int) float64 { return float64(len(x.Bits())) }

// payFor pays for a product or a division of numbers with so many words.
func (c *Calculator) payFor(m, n float64) bool { return c.spend(int(m + n + m*n/16)) }

// split returns high and low ≥ 0 with x = high × 2^at + low.
func split(x *big.Int, at uint) (high, low *big.Int) {
	high = new(big.Int).Rsh(x, at)
	low = new(big.Int).Lsh(high, at)
	return high, low.Sub(x, low)
}

// joined is the inverse of [split].
func joined(high, low *big.Int, at uint) *big.Int {
	x := new(big.Int).Lsh(high, at)
	return x.Add(x, low)
}

func (c *Calculator) product(x, y *big.Int) *big.Int {
	if words(x) < words(y) {
		x, y = y, x
	}
	if words(x)*words(y) > longestPiece && c.err == nil {
		half := uint(x.BitLen() / 2)
		high, low := split(x, half)
		return joined(c.product(high, y), c.product(low, y), half)
	}
	if !c.payFor(words(x), words(y)) {
		return x
	}
	return new(big.Int).Mul(x, y)
}

// divide rounds down, for a positive y.
func (c *Calculator) divide(x, y *big.Int) (quotient, remainder *big.Int) {
	length := max(words(x)-words(y), 0)
	if length > 2 && length*words(y) > longestPiece && c.err == nil {
		half := uint(x.BitLen()-y.BitLen()) / 2
		high, low := split(x, half)
		high, remainder = c.divide(high, y)
		low, remainder = c.divide(joined(remainder, low, half), y)
		return joined(high, low, half), remainder
	}
	if !c.payFor(length, words(y)) {
		return x, y
	}
	return new(big.Int).DivMod(x, y, new(big.Int))
}

func (c *Calculator) quotient(x, y *big.Int) *big.Int {
	if y.BitLen() == 1 {
		return x
	}
	quotient, _ := c.divide(x, y)
	return quotient
}

func (c *Calculator) power(x, exponent *big.Int) *big.Int {
	result := big.NewInt(1)
	for bit := exponent.BitLen() - 1; bit >= 0; bit-- {
		result = c.product(result, result)
		if exponent.Bit(bit) == 1 {
			result = c.product(result, x)
		}
	}
	return result
}

// gcd takes a positive y. It is Lehmer's algorithm until the numbers are short enough for one piece.
func (c *Calculator) gcd(x, y *big.Int) *big.Int {
	const short = 1 << 10
	if x = new(big.Int).Abs(x); x.Cmp(y) < 0 {
		x, y = y, x
	}
	for words(x) > short && y.Sign() != 0 && c.spend(8*len(x.Bits())) {
		if p, q, r, s := euclidSteps(x, y); q != 0 {
			x, y = combination(p, x, q, y), combination(r, x, s, y)
		} else {
			_, remainder := c.divide(x, y)
			x, y = y, remainder
		}
	}
	if !c.payFor(words(x), 16*words(y)) {
		return big.NewInt(1)
	}
	return new(big.Int).GCD(nil, nil, x, y)
}

// euclidSteps returns the matrix of those steps of Euclid's algorithm on x ≥ y that their leading bits determine
// (Knuth, The Art of Computer Programming, 4.5.2, Algorithm L).
func euclidSteps(x, y *big.Int) (p, q, r, s int64) {
	shift := uint(x.BitLen() - smallBits)
	u, v := new(big.Int).Rsh(x, shift).Int64(), new(big.Int).Rsh(y, shift).Int64()
	p, s = 1, 1
	for v+r != 0 && v+s != 0 {
		times := (u + p) / (v + r)
		if times != (u+q)/(v+s) {
			break
		}
		p, q, r, s = r, s, p-times*r, q-times*s
		u, v = v, u-times*v
	}
	return p, q, r, s
}

// combination returns a x + b y.
func combination(a int64, x *big.Int, b int64, y *big.Int) *big.Int {
	sum := new(big.Int).Mul(big.NewInt(a), x)
	return sum.Add(sum, new(big.Int).Mul(big.NewInt(b), y))
}

func (c *Calculator) decimal(x *big.Int) string {
	switch {
	case x.Sign() < 0:
		return "-" + c.decimal(new(big.Int).Neg(x))
	case !c.payFor(words(x), min(words(x), 1<<13)):
		return ""
	case words(x)*words(x) <= longestPiece:
		return x.String()
	}
	half := x.BitLen() / 20 * 3
	high, low := c.divide(x, c.power(big.NewInt(10), big.NewInt(int64(half))))
	tail := c.decimal(low)
	return c.decimal(high) + strings.Repeat("0", half-len(tail)) + tail
}
