package simplex

import (
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/rounding"
	"github.com/tropic-lang/tropic/internal/solve/expr"
	"github.com/tropic-lang/tropic/internal/solve/model"
)

// cancellation is the fraction of its operands below which a difference counts as 0.
const cancellation = 1e-13

// basis is as many independent rows as there are variables, with the inverse of their matrix.
type basis struct {
	active []*Row
	// inverse[k] is column k of the inverse: the direction that moves row k by 1 and keeps the others active.
	inverse [][]float64
	// locked marks the rows that may not leave the basis.
	locked []bool
	// tiebreak holds the duals of a second, generic cost, for the lexicographic rule.
	tiebreak []float64
	// updates counts the pivots since the inverse was computed afresh.
	updates int
}

func (b *basis) clone() basis {
	c := *b
	c.active = slices.Clone(b.active)
	c.locked = slices.Clone(b.locked)
	c.tiebreak = slices.Clone(b.tiebreak)
	c.inverse = slices.Clone(b.inverse)
	for k, column := range c.inverse {
		c.inverse[k] = slices.Clone(column)
	}
	return c
}

// estimate writes coefs as a combination of the active rows, as well as the inverse knows them.
func (b *basis) estimate(coefs expr.Linear) []float64 {
	alpha := make([]float64, len(b.inverse))
	for k, column := range b.inverse {
		alpha[k] = coefs.Dot(column)
	}
	return alpha
}

// express corrects the estimate against the rows themselves, and makes exactly 0 each weight that is only rounding.
// A pivot on such a weight would make the basis singular.
func (b *basis) express(coefs expr.Linear) []float64 {
	alpha := b.estimate(coefs)
	unconverged := b.correct(alpha, coefs)
	for round := 1; round < 4 && len(unconverged) > 0; round++ {
		unconverged = b.correct(alpha, coefs)
	}
	// A true weight has converged by now. These are shrinking towards 0 without getting there.
	for _, k := range unconverged {
		alpha[k] = 0
	}
	return alpha
}

// correct is one round of iterative refinement. It returns the positions whose weights changed much.
func (b *basis) correct(alpha []float64, coefs expr.Linear) (unconverged []int) {
	residuals, sizes := make([]float64, len(alpha)), make([]float64, len(alpha))
	add := func(weight float64, coefs expr.Linear) {
		for _, c := range coefs {
			residuals[c.Var] += weight * c.Value
			sizes[c.Var] += math.Abs(weight * c.Value)
		}
	}
	add(1, coefs)
	for k, a := range alpha {
		if a != 0 {
			add(-a, b.active[k].Coefs)
		}
	}
	var touched []int
	for i, size := range sizes {
		if size != 0 {
			touched = append(touched, i)
		}
	}
	for k, column := range b.inverse {
		rough := alpha[k]
		size := 0.0
		for _, i := range touched {
			alpha[k] += residuals[i] * column[i]
			size += sizes[i] * math.Abs(column[i])
		}
		if math.Abs(alpha[k]) <= cancellation*size {
			alpha[k] = 0
		}
		if math.Abs(alpha[k]-rough) > max(1e-9*math.Abs(rough), 16*rounding.Epsilon*size) {
			unconverged = append(unconverged, k)
		}
	}
	return unconverged
}

// exchange puts the row, whose coordinates are alpha, in place of active row k.
func (b *basis) exchange(k int, row *Row, alpha []float64) {
	b.eliminate(k, alpha)
	b.active[k] = row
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

// invert computes the inverse afresh.
// The active rows replace those of the identity one by one, each at its largest pivot.
func (b *basis) invert(meter budget.Meter) error {
	dim := len(b.active)
	b.inverse = make([][]float64, dim)
	b.updates = 0
	for k := range b.inverse {
		b.inverse[k] = make([]float64, dim)
		b.inverse[k][k] = 1
	}
	for k, row := range b.active {
		if err := meter.Work(dim * dim / 4); err != nil {
			return err
		}
		alpha := b.estimate(row.Coefs)
		best := k
		for other := k + 1; other < dim; other++ {
			if math.Abs(alpha[other]) > math.Abs(alpha[best]) {
				best = other
			}
		}
		if alpha[best] == 0 {
			return model.ErrStalled
		}
		alpha[k], alpha[best] = alpha[best], alpha[k]
		b.inverse[k], b.inverse[best] = b.inverse[best], b.inverse[k]
		b.eliminate(k, alpha)
	}
	return nil
}
