package setcover

import (
	"cmp"
	"context"
	"slices"
)

// node asks for a cover of a matrix with at most limit columns, beside those taken on the way to it.
type node struct {
	*matrix
	limit int
	taken []int32
	dual  dualSolution
}

// brancher works through nodes depth first. It belongs to one goroutine.
type brancher struct {
	ctx   context.Context
	open  []*node
	steps int
	// cover is set once found is.
	cover []int32
	found bool
}

// run works until a cover is found, no node is open, or the steps are taken.
// If the context ends, its state means nothing.
func (b *brancher) run(steps int) {
	for len(b.open) > 0 && !b.found && b.steps < steps && b.ctx.Err() == nil {
		last := len(b.open) - 1
		n := b.open[last]
		b.open = b.open[:last]
		b.branch(n)
	}
}

// reduceAndBound reduces and bounds a submatrix. It returns nil if that decides it.
func (b *brancher) reduceAndBound(d *submatrix, limit int, taken []int32) *node {
	for {
		b.steps += 8 * d.from.entries
		if !d.reduce() {
			return nil
		}
		parts := d.parts()
		for ; len(parts) > 1 && parts[0].entries <= smallPart; parts = parts[1:] {
			d.taken = append(d.taken, b.leastCover(parts[0])...)
		}
		limit -= len(d.taken)
		taken = slices.Concat(taken, d.taken)
		switch {
		case limit < len(parts) || b.ctx.Err() != nil:
			return nil
		case len(parts) == 0:
			b.cover, b.found = taken, true
			return nil
		}
		n := &node{matrix: joined(parts), limit: limit, taken: taken}
		var steps int
		n.dual, steps = n.relax(limit*unit, relaxRounds)
		b.steps += steps
		if n.dual.bound > limit*unit {
			return nil
		}
		if n.countFixable()*8 <= len(n.cols) {
			return n
		}
		d = n.pruned()
	}
}

// smallPart is the most entries of a part that is solved on the spot, so that its choices do not multiply the others'.
const smallPart = 1500

// A node gets at most relaxRounds for its bound, and tries so many pairs before it branches.
const relaxRounds, triedPairs = 12, 4

// joined returns the parts as one matrix.
func joined(parts []*matrix) *matrix {
	if len(parts) == 1 {
		return parts[0]
	}
	m := &matrix{}
	for _, part := range parts {
		for _, col := range part.cols {
			for k := range col {
				col[k] += int32(len(m.duals))
			}
		}
		m.cols = append(m.cols, part.cols...)
		m.ids = append(m.ids, part.ids...)
		m.primals = append(m.primals, part.primals...)
		m.duals = append(m.duals, part.duals...)
	}
	m.transpose(len(m.duals))
	return m
}

// leastCover returns a smallest cover of a reduced matrix.
func (b *brancher) leastCover(m *matrix) []int32 {
	relaxed, steps := m.relax(0, 1)
	b.steps += steps
	for limit := max(1, (relaxed.bound+unit-1)/unit); b.ctx.Err() == nil; limit++ {
		inner := brancher{ctx: b.ctx}
		inner.push(inner.reduceAndBound(m.submatrix(), limit, nil))
		inner.run(Unlimited)
		b.steps += inner.steps
		if inner.found {
			return inner.cover
		}
	}
	return nil
}

func (b *brancher) push(nodes ...*node) {
	for _, n := range nodes {
		if n != nil {
			b.open = append(b.open, n)
		}
	}
}

// gap is how far the bound is from ruling the node out.
func (n *node) gap() int {
	if n == nil {
		return 0
	}
	return n.limit*unit - n.dual.bound
}

// countFixable counts the columns whose reduced cost rules them out.
func (n *node) countFixable() int {
	count := 0
	for _, reduced := range n.dual.reducedCosts {
		if int(reduced) > n.gap() {
			count++
		}
	}
	return count
}

// pruned returns a submatrix without the columns that the bound rules out.
func (n *node) pruned() *submatrix {
	d := n.submatrix()
	for j, reduced := range n.dual.reducedCosts {
		if int(reduced) > n.gap() {
			d.dropColumn(j)
		}
	}
	return d
}

// branch splits a node on whether one column covers both of two rows. It tries a few pairs, and keeps the one that
// raises the bounds most.
func (b *brancher) branch(n *node) {
	var best [2]*node
	bestScore := -1.0
	pairs := n.pairs(triedPairs)
	b.steps += 4 * n.entries
	for _, p := range pairs {
		together, apart := n.pruned(), n.pruned()
		for j := range together.rows.at(p.first).all {
			if together.rows.at(p.second).Has(j) {
				apart.dropColumn(j)
			} else {
				together.dropEntry(p.first, j)
			}
		}
		children := [2]*node{b.reduceAndBound(apart, n.limit, n.taken), b.reduceAndBound(together, n.limit, n.taken)}
		if children[0] == nil || children[1] == nil || b.found {
			best = children
			break
		}
		const least = unit / 200
		score := float64(max(n.gap()-children[0].gap(), least)) * float64(max(n.gap()-children[1].gap(), least))
		if score > bestScore {
			best, bestScore = children, score
		}
	}
	if best[0].gap() > best[1].gap() {
		best[0], best[1] = best[1], best[0]
	}
	b.push(best[:]...)
}

// pair is two rows that share a column. In a reduced matrix the first also has a column of its own.
type pair struct {
	first, second int
	score         int64
}

// pairs returns a few pairs of rows with high duals that the relaxation leaves most in doubt.
func (m *matrix) pairs(count int) []pair {
	var pairs []pair
	shared, touched := make([]int32, len(m.rows)), []int32{}
	for i, row := range m.rows {
		if m.duals[i] == 0 {
			continue
		}
		for _, j := range row {
			if m.primals[j] == 0 {
				continue
			}
			for _, k := range m.cols[j] {
				if shared[k] == 0 {
					touched = append(touched, k)
				}
				shared[k] += m.primals[j]
			}
		}
		best := pair{score: -1}
		for _, k := range touched {
			doubt := int64(min(shared[k], penalty-shared[k]))
			if score := doubt * int64(min(m.duals[i], m.duals[k])); int(k) > i && score > best.score {
				best = pair{i, int(k), score}
			}
			shared[k] = 0
		}
		touched = touched[:0]
		if best.score > 0 {
			pairs = append(pairs, best)
		}
	}
	if len(pairs) == 0 {
		col := slices.MaxFunc(m.cols, func(a, b []int32) int { return len(a) - len(b) })
		return []pair{{first: int(col[0]), second: int(col[1])}}
	}
	slices.SortStableFunc(pairs, func(a, b pair) int { return cmp.Compare(b.score, a.score) })
	return pairs[:min(count, len(pairs))]
}
