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

// estimate writes coefs as a combination of the tight rows, as well as the inverse knows them.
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
	unsettled := b.correct(alpha, coefs)
	for round := 1; round < 4 && len(unsettled) > 0; round++ {
		unsettled = b.correct(alpha, coefs)
	}
	// A true weight has converged by now. These are shrinking towards 0 without getting there.
	for _, k := range unsettled {
		alpha[k] = 0
	}
	return alpha
}

// correct is one round of iterative refinement. It returns the positions whose weights changed much.
func (b *basis) correct(alpha []float64, coefs expr.Linear) (unsettled []int) {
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
			add(-a, b.tight[k].Coefs)
		}
	}
	var touched []int
	for i, size := range sizes {
		if size != 0 {
			touched = append(touched, i)
		}
	}
	for k, column := range b.inverse {
		rough, size := alpha[k], 0.0
		for _, i := range touched {
			alpha[k] += residuals[i] * column[i]
			size += sizes[i] * math.Abs(column[i])
		}
		if math.Abs(alpha[k]) <= cancellation*size {
			alpha[k] = 0
		}
		if math.Abs(alpha[k]-rough) > max(1e-9*math.Abs(rough), 16*rounding.Epsilon*size) {
			unsettled = append(unsettled, k)
		}
	}
	return unsettled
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
		alpha, best := b.estimate(row.Coefs), k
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
