package primal

import (
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/solve/expr"
	"github.com/tropic-lang/tropic/internal/solve/model"
)

// cancellation is the fraction of its operands below which a difference counts as 0.
const cancellation = 1e-13

// basis has a slot for each variable, with a tight row in it. A level's slot holds its key. With the keys put in for
// the levels, the rows in the first slots are functions of the unknowns alone, and these are the working rows.
type basis struct {
	tight []int
	// inverse[k] is the move of the unknowns that raises working row k by 1 and keeps the others tight.
	inverse [][]float64
	// lengths holds the square of each move's length.
	lengths []float64
	updates int
}

func (b *basis) clone() basis {
	c := basis{slices.Clone(b.tight), slices.Clone(b.inverse), slices.Clone(b.lengths), b.updates}
	for k, column := range c.inverse {
		c.inverse[k] = slices.Clone(column)
	}
	return c
}

// coordinates writes to alpha how fast each move raises the function, which it uses up.
func (p *Program) coordinates(function, alpha []float64) {
	for _, l := range slices.Backward(p.levels) {
		if weight := function[l.variable]; weight != 0 {
			addTo(function, weight, p.rows[p.tight[l.variable]].Dir)
		}
	}
	function = function[:p.dim]
	few := make(expr.Linear, 0, 64)
	for i, v := range function {
		if v != 0 && 2*len(few) <= p.dim {
			few = append(few, expr.Coef{Var: i, Value: v})
		}
	}
	for k, column := range p.inverse {
		if 2*len(few) <= p.dim {
			alpha[k] = few.Dot(column)
		} else {
			alpha[k] = dot(function, column)
		}
	}
}

// coordinatesOf is [Program.coordinates] for a row less its level.
func (p *Program) coordinatesOf(r int) []float64 {
	clear(p.spare)
	addTo(p.spare, 1, p.rows[r].Dir)
	if level := p.rows[r].Level; level != NoLevel {
		p.spare[level] = -1
	}
	alpha := make([]float64, p.dim)
	p.coordinates(p.spare, alpha)
	return alpha
}

// express writes to weights the multiples of the tight rows that cancel the function.
func (p *Program) express(function, weights []float64) {
	copy(p.spare, function)
	p.coordinates(p.spare, weights)
	copy(weights[p.dim:], function[p.dim:])
	for k := range p.dim {
		r := &p.rows[p.tight[k]]
		weights[k] = -weights[k]
		addTo(weights, weights[k], r.inner)
		if r.Level != NoLevel {
			weights[r.Level] -= weights[k]
		}
	}
	for _, l := range slices.Backward(p.levels) {
		if weight := weights[l.variable]; weight != 0 {
			addTo(weights, weight, p.rows[p.tight[l.variable]].inner)
		}
	}
}

// eliminate updates the inverse for a new working row k, whose coordinates are alpha.
func (b *basis) eliminate(k int, alpha []float64) {
	pivot := b.inverse[k]
	for i := range pivot {
		pivot[i] /= alpha[k]
	}
	b.lengths[k] = dot(pivot, pivot)
	for other, column := range b.inverse {
		if a := alpha[other]; other != k && a != 0 {
			b.lengths[other] = subtract(column, a, pivot)
		}
	}
	b.updates++
}

// trade swaps working row k with the key of its level. Only that row's move changes.
func (p *Program) trade(k int) {
	// rise is what each level gains when this one is raised by 1.
	variable, rise := p.rows[p.tight[k]].Level, p.spare
	clear(rise)
	rise[variable] = 1
	for _, l := range p.levels {
		if l.first > p.tight[k] {
			rise[l.variable] = p.rows[p.tight[l.variable]].inner.Dot(rise)
		}
	}
	move := p.inverse[k]
	for i := range move {
		move[i] = -move[i]
	}
	for other, column := range p.inverse {
		r := &p.rows[p.tight[other]]
		gain := r.inner.Dot(rise)
		if r.Level != NoLevel {
			gain -= rise[r.Level]
		}
		if other != k && gain != 0 {
			p.lengths[k] = subtract(move, -gain, column)
		}
	}
	p.tight[k], p.tight[variable] = p.tight[variable], p.tight[k]
	p.prices[k], p.prices[variable] = p.prices[variable], p.prices[k]
}

// refresh computes the inverse and the point anew. The working rows replace those of the identity one by one, each at
// its largest pivot.
func (p *Program) refresh() error {
	p.inverse, p.lengths = make([][]float64, p.dim), slices.Repeat([]float64{1}, p.dim)
	for k := range p.inverse {
		p.inverse[k] = make([]float64, p.dim)
		p.inverse[k][k] = 1
	}
	for k := range p.dim {
		if err := p.meter.Work(p.dim*p.dim/4 + len(p.point)); err != nil {
			return err
		}
		alpha, best := p.coordinatesOf(p.tight[k]), k
		for other := k + 1; other < p.dim; other++ {
			if math.Abs(alpha[other]) > math.Abs(alpha[best]) {
				best = other
			}
		}
		if alpha[best] == 0 {
			return model.ErrStalled
		}
		alpha[k], alpha[best] = alpha[best], alpha[k]
		p.inverse[k], p.inverse[best] = p.inverse[best], p.inverse[k]
		p.lengths[best] = p.lengths[k]
		p.eliminate(k, alpha)
	}
	p.updates = 0
	p.locate()
	return nil
}

// dot keeps four sums, so that no addition waits for the last.
func dot(a, b []float64) float64 {
	var s0, s1, s2, s3 float64
	for ; len(a) >= 4 && len(b) >= 4; a, b = a[4:], b[4:] {
		s0 += a[0] * b[0]
		s1 += a[1] * b[1]
		s2 += a[2] * b[2]
		s3 += a[3] * b[3]
	}
	for i, v := range a {
		s0 += v * b[i]
	}
	return s0 + s1 + (s2 + s3)
}

// subtract takes weight·b from a, and returns the square of the result's length.
func subtract(a []float64, weight float64, b []float64) float64 {
	var even, odd float64
	for ; len(a) >= 2 && len(b) >= 2; a, b = a[2:], b[2:] {
		u, v := a[0]-weight*b[0], a[1]-weight*b[1]
		a[0], a[1] = u, v
		even += u * u
		odd += v * v
	}
	if len(a) > 0 {
		a[0] -= weight * b[0]
		even += a[0] * a[0]
	}
	return even + odd
}
