package precise

import (
	"cmp"
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/budget"
)

// basis is as many independent rows as there are variables, with the inverse of their matrix.
type basis struct {
	active []*Row
	// inverse[k] is the direction that moves row k by 1 and keeps the others active.
	inverse [][]Number
	// locked marks the rows that may not leave the basis.
	locked []bool
	// tiebreak holds the duals of a second, generic cost, so that degenerate vertices cannot make the method cycle.
	tiebreak []Number
}

func identity(dim int) basis {
	b := basis{make([]*Row, dim), make([][]Number, dim), make([]bool, dim), make([]Number, dim)}
	for k := range b.inverse {
		b.inverse[k] = make([]Number, dim)
		b.inverse[k][k] = Exactly(1)
	}
	return b
}

func (b *basis) clone() basis {
	c := basis{
		active:   slices.Clone(b.active),
		inverse:  slices.Clone(b.inverse),
		locked:   slices.Clone(b.locked),
		tiebreak: slices.Clone(b.tiebreak),
	}
	for k, column := range c.inverse {
		c.inverse[k] = slices.Clone(column)
	}
	return c
}

func (b *basis) resetTiebreak() {
	for k := range b.tiebreak {
		b.tiebreak[k] = Exactly(math.Sqrt(2 + math.Pi*float64(k)))
	}
}

// express writes coefs as a combination of the active rows.
func (b *basis) express(coefs Linear) []Number {
	alpha := make([]Number, len(b.inverse))
	for k, column := range b.inverse {
		alpha[k] = coefs.Dot(column)
	}
	return alpha
}

// leaving is the ratio test. It returns the row that gives way to one with the coordinates alpha, or -1.
func (b *basis) leaving(duals, alpha []Number) int {
	best := -1
	compare := func(costs []Number, k int) int {
		return costs[k].Times(alpha[best]).Compare(costs[best].Times(alpha[k]))
	}
	for k, a := range alpha {
		if a.Sign() <= 0 || b.locked[k] {
			continue
		}
		if best < 0 {
			best = k
		} else if order := compare(duals, k); order < 0 || (order == 0 && compare(b.tiebreak, k) < 0) {
			best = k
		}
	}
	return best
}

// exchange puts the row, whose coordinates are alpha, in place of active row k.
func (b *basis) exchange(ledger *budget.Ledger, k int, row *Row, alpha []Number) error {
	pivot := b.inverse[k]
	var moved []int
	for i, v := range pivot {
		if v.Sign() != 0 {
			pivot[i] = v.Over(alpha[k])
			moved = append(moved, i)
		}
	}
	b.active[k] = row
	b.tiebreak[k] = b.tiebreak[k].Over(alpha[k])
	for other, column := range b.inverse {
		if other == k || alpha[other].Sign() == 0 {
			continue
		}
		factor := alpha[other].Neg()
		filled := 0
		for _, i := range moved {
			before := column[i]
			column[i] = before.Plus(factor.Times(pivot[i]))
			filled += column[i].count() - before.count()
		}
		b.tiebreak[other] = b.tiebreak[other].Plus(factor.Times(b.tiebreak[k]))
		if filled < 0 {
			ledger.Release(-filled * NumberBytes)
		}
		if err := cmp.Or(ledger.Take(max(filled, 0)*NumberBytes), ledger.Spend(4*Ops*len(moved))); err != nil {
			return err
		}
	}
	return ledger.Spend(len(pivot) * len(pivot))
}

// count is 1 for a number that holds memory, and otherwise 0.
func (a Number) count() int {
	if a.f == nil {
		return 0
	}
	return 1
}
