package fraction

import "slices"

// The functions here follow the methods of package semifield, for a field that adds or multiplies. They take no
// root, and no top element.

// TwoSided returns the greatest x ≤ upper with A ⊗ x = B ⊗ x, by policy iteration.
func (c *Calculator) TwoSided(a, b Matrix, upper []Number) []Number {
	m, n := a.Rows, a.Cols
	// Unknown j is at most caps[j] ⊕ policy[j] ⊗ x, of which one part is zero.
	caps, policy := slices.Clone(upper), c.Build(n, n, func(int, int) Number { return c.Zero })
	x := Matrix{n, 1, upper}
	for c.err == nil {
		left, right, improved := c.Product(a, x), c.Product(b, x), false
		for j := 0; j < n && c.spend(64*(m+n)); j++ {
			lowest, side, factor := x.Data[j], []Number(nil), c.Zero
			for i := range m {
				lesser, row := left.Data[i], a.Row(i)
				if c.above(lesser, right.Data[i]) {
					lesser, row = right.Data[i], b.Row(i)
				}
				cost := c.Oplus(a.At(i, j), b.At(i, j))
				if bound := c.over(lesser, cost); cost != c.Zero && c.above(lowest, bound) {
					lowest, side, factor = bound, row, cost
				}
			}
			for k, gain := range side {
				c.set(&policy.Row(j)[k], c.over(gain, factor))
				caps[j], improved = c.Zero, true
			}
		}
		if !improved {
			return x.Data
		}
		c.drop(left)
		c.drop(right)
		x = c.leastSolution(policy, caps)
	}
	return nil
}

// leastSolution returns A* ⊗ b, where every cycle of A is below one.
func (c *Calculator) leastSolution(a Matrix, b []Number) Matrix {
	x := c.Map(len(b), func(i int) Number { return b[i] })
	for raised := true; raised; {
		raised = false
		for at := 0; at < len(a.Data) && c.spend(16); at++ {
			if i, y := at/a.Cols, c.Otimes(a.Data[at], x[at%a.Cols]); c.above(y, x[i]) {
				c.set(&x[i], y)
				raised = true
			}
		}
	}
	return Matrix{len(b), 1, x}
}

// CharPoly returns the coefficients of the permanent of A ⊕ x ⊗ I whose terms are somewhere the best.
func (c *Calculator) CharPoly(a Matrix) []Number {
	n := a.Rows
	coefficients := slices.Repeat([]Number{c.Zero}, n+1)
	coefficients[n] = c.One
	// record finds the best term where x to the power q is p, and returns its degree.
	record := func(p Number, q int) (degree int) {
		raised := c.Build(n, n, func(i, j int) Number {
			if i == j {
				return c.Oplus(c.Raise(a.At(i, j), Int(q)), p)
			}
			return c.Raise(a.At(i, j), Int(q))
		})
		defer c.drop(raised)
		coefficient := c.One
		for i, j := range c.Matching(raised) {
			if i == j && c.above(p, c.Raise(a.At(i, j), Int(q))) {
				degree++
			} else {
				coefficient = c.Otimes(coefficient, a.At(i, j))
			}
		}
		c.set(&coefficients[degree], coefficient)
		return degree
	}
	var complete func(low, high int)
	complete = func(low, high int) {
		if high-low < 2 || c.err != nil {
			return
		}
		if middle := record(c.over(coefficients[low], coefficients[high]), high-low); low < middle && middle < high {
			complete(low, middle)
			complete(middle, high)
		}
	}
	// Below the inverse of so high a power of every entry, a term of lower degree wins whatever its coefficient.
	spread := c.Fold(c.Oplus(Int(2), c.Inverse(Int(2))), a.Data, func(c *Calculator, spread, x Number) Number {
		return c.Oplus(spread, c.Oplus(x, c.Inverse(x)))
	})
	complete(record(c.Raise(spread, Int(-4*n)), 1), n)
	return coefficients
}
