package simplex

import (
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/budget"
	"github.com/tropic-lang/tropic/internal/convex"
)

// cancellation is the fraction of its operands below which a difference counts as 0.
const cancellation = 1e-11

// basis is as many independent rows as there are variables, with the inverse of their matrix.
type basis struct {
	tight []*Row
	// inverse[k] is column k of the inverse: the direction that moves row k by 1 and keeps the others tight.
	inverse  [][]float64
	locked   []bool
	tiebreak []float64
	updates  int
}

func (b *basis) clone() basis {
	c := basis{slices.Clone(b.tight), slices.Clone(b.inverse), slices.Clone(b.locked), slices.Clone(b.tiebreak), b.updates}
	for k, column := range c.inverse {
		c.inverse[k] = slices.Clone(column)
	}
	return c
}

// coordinate returns the weight of tight row k when coefs is written as a combination of the tight rows.
func (b *basis) coordinate(coefs convex.Linear, k int) float64 {
	if v := coefs.Dot(b.inverse[k]); math.Abs(v) > cancellation*coefs.Magnitude(b.inverse[k]) {
		return v
	}
	return 0
}

func (b *basis) express(row *Row) []float64 {
	alpha := make([]float64, len(b.inverse))
	for k := range alpha {
		alpha[k] = b.coordinate(row.Coefs, k)
	}
	return alpha
}

// exchange puts the row, whose coordinates are alpha, in place of tight row k.
func (b *basis) exchange(k int, row *Row, alpha []float64) {
	b.eliminate(k, alpha)
	b.tight[k] = row
	b.tiebreak[k] /= alpha[k]
	for other, a := range alpha {
		if other != k {
			b.tiebreak[other] -= a * b.tiebreak[k]
		}
	}
	b.updates++
}

func (b *basis) eliminate(k int, alpha []float64) {
	pivot := b.inverse[k]
	for i := range pivot {
		pivot[i] /= alpha[k]
	}
	for other, column := range b.inverse {
		if a := alpha[other]; a != 0 && other != k {
			for i, v := range pivot {
				rest := column[i] - a*v
				if math.Abs(rest) <= cancellation*math.Abs(column[i]) {
					rest = 0
				}
				column[i] = rest
			}
		}
	}
}

// invert computes the inverse afresh: the tight rows replace those of the identity one by one, each at its largest pivot.
func (b *basis) invert(meter budget.Meter) error {
	dim := len(b.tight)
	b.inverse, b.updates = make([][]float64, dim), 0
	for k := range b.inverse {
		b.inverse[k] = make([]float64, dim)
		b.inverse[k][k] = 1
	}
	for k, row := range b.tight {
		if err := meter.Work(dim * dim / 4); err != nil {
			return err
		}
		alpha, best := b.express(row), k
		for other := k + 1; other < dim; other++ {
			if math.Abs(alpha[other]) > math.Abs(alpha[best]) {
				best = other
			}
		}
		if alpha[best] == 0 {
			return ErrStalled
		}
		alpha[k], alpha[best] = alpha[best], alpha[k]
		b.inverse[k], b.inverse[best] = b.inverse[best], b.inverse[k]
		b.eliminate(k, alpha)
	}
	return nil
}
