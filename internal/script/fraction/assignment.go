package fraction

import "slices"

// Matching returns the column of each row in a best assignment, or nil if each takes a zero. No entry may be the top
// element. This is the Hungarian method by shortest augmenting paths, with ⊗ in the place of a sum.
func (c *Calculator) Matching(a Matrix) []int {
	// Each entry is at most the product of the bounds of its row and its column, and equal to it if it is assigned.
	ones := func(n int) []Number { return c.Map(n, func(int) Number { return c.One }) }
	rowBound, colBound, closest := ones(a.Rows), ones(a.Cols+1), ones(a.Cols)
	start := a.Cols // a column of its own, for the row that is being added
	rowOf, before := slices.Repeat([]int{-1}, a.Cols+1), make([]int, a.Cols)
	for row := 0; row < a.Rows && c.err == nil; row++ {
		rowOf[start] = row
		reached := make([]bool, a.Cols+1)
		for j := range closest {
			closest[j] = c.Zero
		}
		col := start
		for rowOf[col] >= 0 {
			reached[col] = true
			i, step, next := rowOf[col], c.Zero, -1
			for j := 0; j < a.Cols && c.spend(64); j++ {
				if reached[j] {
					continue
				}
				if ratio := c.over(a.At(i, j), c.Otimes(rowBound[i], colBound[j])); c.above(ratio, closest[j]) {
					closest[j], before[j] = ratio, col
				}
				if c.above(closest[j], step) {
					step, next = closest[j], j
				}
			}
			if next < 0 {
				return nil
			}
			for j := range reached {
				if reached[j] {
					c.set(&rowBound[rowOf[j]], c.Otimes(rowBound[rowOf[j]], step))
					c.set(&colBound[j], c.over(colBound[j], step))
				} else {
					closest[j] = c.over(closest[j], step)
				}
			}
			col = next
		}
		for ; col != start; col = before[col] {
			rowOf[col] = rowOf[before[col]]
		}
	}
	columns := make([]int, a.Rows)
	for j, i := range rowOf[:a.Cols] {
		if i >= 0 {
			columns[i] = j
		}
	}
	return columns
}

// Permanent returns the weight of a best assignment in a square matrix without the top element.
func (c *Calculator) Permanent(a Matrix) Number {
	columns := c.Matching(a)
	if len(columns) < a.Rows {
		return c.Zero
	}
	return c.Fold(c.One, c.Map(a.Rows, func(i int) Number { return a.At(i, columns[i]) }), (*Calculator).Otimes)
}
