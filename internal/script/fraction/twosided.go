package fraction

import "slices"

// TwoSided returns the greatest x ≤ upper with A ⊗ x = B ⊗ x, by the policy iteration of
// [semifield.Semifield.TwoSided]. No operand may hold the top element.
func (c *Calculator) TwoSided(a, b Matrix, upper []Number) []Number {
	m, n := a.Rows, a.Cols
	sides := Matrix{2 * m, n, slices.Concat(a.Data, b.Data)}
	c.take(float64(Size * len(sides.Data)))
	// An unknown's policy is the side that bounds it, or −1 for upper.
	policy := slices.Repeat([]int{-1}, n)
	cost := func(side, j int) Number { return c.Oplus(a.At(side%m, j), b.At(side%m, j)) }
	for {
		// Every cycle of a policy loses weight, so its values are reached from below in n rounds.
		x := c.Build(n, 1, func(int, int) Number { return c.Zero })
		var values Matrix
		for isSettled := false; !isSettled; {
			c.drop(values)
			values = c.Product(sides, x)
			next := c.Build(n, 1, func(j, _ int) Number {
				if side := policy[j]; side >= 0 {
					return c.over(values.Data[side], cost(side, j))
				}
				return upper[j]
			})
			c.drop(x)
			x, isSettled = next, c.err != nil || slices.EqualFunc(x.Data, next.Data, c.Equal)
		}
		improved := false
		for side := 0; side < 2*m && c.spend(64*n); side++ {
			for j := range n {
				if c.above(c.Otimes(cost(side, j), x.Data[j]), values.Data[side]) {
					x.Data[j], policy[j], improved = c.over(values.Data[side], cost(side, j)), side, true
				}
			}
		}
		if !improved || c.err != nil {
			return x.Data
		}
		c.drop(values)
	}
}
