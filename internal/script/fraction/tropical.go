package fraction

import "github.com/tropic-lang/tropic/runtime/semifield"

// Adds reports whether ⊗ is the ordinary sum, so that the field's algebra commutes with scaling.
func Adds(field semifield.Semifield) bool {
	return field == semifield.MaxPlus || field == semifield.MinPlus
}

// Multiplies reports whether ⊗ is the ordinary product. If it is neither, the field's algebra only compares.
func Multiplies(field semifield.Semifield) bool {
	return field == semifield.MaxTimes || field == semifield.MinTimes
}

// The operations here are those of [semifield.Semifield], for a field that adds or multiplies.

// above reports whether x is greater than y in the semifield's order.
func (c *Calculator) above(x, y Number) bool {
	if c.Zero.num < c.Top.num {
		return c.Compare(x, y) > 0
	}
	return c.Compare(x, y) < 0
}

// Oplus returns x ⊕ y.
func (c *Calculator) Oplus(x, y Number) Number {
	if c.above(y, x) {
		return y
	}
	return x
}

// Otimes returns x ⊗ y.
func (c *Calculator) Otimes(x, y Number) Number {
	switch {
	case x == c.Zero || y == c.Zero:
		return c.Zero
	case Adds(c.field):
		return c.Add(x, y)
	}
	return c.Mul(x, y)
}

// Inverse returns the conjugate of x.
func (c *Calculator) Inverse(x Number) Number {
	switch {
	case x == c.Zero || x == c.Top:
		return c.Zero
	case Adds(c.field):
		return x.Neg()
	}
	return x.reciprocal()
}

// over returns x ⊗ y⁻¹.
func (c *Calculator) over(x, y Number) Number { return c.Otimes(x, c.Inverse(y)) }

// Raise returns the tropical power, which must be whole if the field multiplies.
func (c *Calculator) Raise(x, power Number) Number {
	switch {
	case power.Sign() == 0 || x == c.One:
		return c.One
	case x == c.Zero || x == c.Top && power.Sign() < 0:
		return c.Zero
	case Adds(c.field):
		return c.Mul(x, power)
	case Multiplies(c.field):
		return c.Pow(x, power)
	}
	return x
}

// PolyValue returns the polynomial with these coefficients, the constant first, at x.
func (c *Calculator) PolyValue(coefficients []Number, x Number) Number {
	sum := c.Zero
	for k := len(coefficients) - 1; k >= 0 && c.spend(16); k-- {
		sum = c.Oplus(c.Otimes(sum, x), coefficients[k])
	}
	return sum
}

// PolyProduct returns the coefficients of the product of two polynomials.
func (c *Calculator) PolyProduct(left, right []Number) []Number {
	if len(left) == 0 || len(right) == 0 {
		return nil
	}
	return c.Map(len(left)+len(right)-1, func(k int) Number {
		sum := c.Zero
		for i := max(0, k-len(right)+1); i <= min(k, len(left)-1) && c.spend(16); i++ {
			sum = c.Oplus(sum, c.Otimes(left[i], right[k-i]))
		}
		return sum
	})
}

// Roots returns the slopes of the Newton polygon in ascending order, for a field that adds.
func (c *Calculator) Roots(coefficients []Number) []Number {
	crossing := func(i, j int) Number { return c.Div(c.Sub(coefficients[i], coefficients[j]), Int(j-i)) }
	var hull []int
	for k, x := range coefficients {
		if x == c.Zero || !c.spend(64) {
			continue
		}
		for n := len(hull); n > 1 && !c.above(crossing(hull[n-1], k), crossing(hull[n-2], hull[n-1])); n-- {
			hull = hull[:n-1]
		}
		hull = append(hull, k)
	}
	if hull == nil {
		return nil
	}
	root, corner := c.Zero, 0
	roots := c.Map(hull[len(hull)-1], func(k int) Number {
		if k == hull[corner] {
			corner++
			root = crossing(k, hull[corner])
		}
		return root
	})
	c.Sort(roots)
	return roots
}
