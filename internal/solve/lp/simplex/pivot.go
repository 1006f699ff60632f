package simplex

import (
	"cmp"
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/rounding"
	"github.com/tropic-lang/tropic/internal/solve/expr"
	"github.com/tropic-lang/tropic/internal/solve/model"
)

// optimize pivots until the point satisfies the pool and the oracle, or a row cannot be satisfied.
func (p *Program) optimize(oracle Oracle) (feasible bool, err error) {
	dim := len(p.Point)
	for range 100_000 + 1000*dim {
		if err := p.Meter.Work(dim * (dim + len(p.pool))); err != nil {
			return false, err
		}
		if p.updates > 20+dim {
			if err := p.invert(p.Meter); err != nil {
				return false, err
			}
		}
		p.computeVertex()
		row := p.mostViolated()
		if row == nil {
			p.prune()
			if added, err := oracle(p); err != nil {
				return false, err
			} else if added {
				continue
			}
		} else if alpha := p.express(row.Coefs); p.enter(row, alpha) {
			continue
		}
		// A verdict is only drawn from a fresh inverse.
		if p.updates > dim/2 {
			if err := p.invert(p.Meter); err != nil {
				return false, err
			}
			p.computeVertex()
			if row != nil || p.mostViolated() != nil {
				continue
			}
		}
		p.infeasibleRow = row
		return row == nil, nil
	}
	return false, model.ErrStalled
}

// rhs returns the right-hand side that the row has at present, and its size.
func (p *Program) rhs(row *Row) (rhs, size float64) {
	switch {
	case row.isArtificial && p.Far:
		return 1, 1
	case row.isArtificial:
		return p.radius, p.radius
	case p.Far:
		return 0, 0
	}
	return row.RHS, row.Size
}

// computeVertex solves for the vertex of the basis. The second round corrects the rounding of the first.
func (p *Program) computeVertex() {
	clear(p.Point)
	p.tolerated = p.tolerated[:0]
	residuals := make([]float64, len(p.active))
	for range 2 {
		for k, row := range p.active {
			residuals[k], _ = p.excess(row)
		}
		for k, column := range p.inverse {
			if r := residuals[k]; r != 0 {
				for i, v := range column {
					p.Point[i] -= r * v
				}
			}
		}
	}
}

// excess returns by how much the point violates the row, and the rounding in that figure.
func (p *Program) excess(row *Row) (excess, tolerance float64) {
	rhs, size := p.rhs(row)
	excess = -rhs
	for _, c := range row.Coefs {
		term := c.Value * p.Point[c.Var]
		excess += term
		size += math.Abs(term)
	}
	return excess, rounding.Allowance * size
}

// violates reports whether the point violates the row.
// It allows also for the rounding in the active rows, which the point inherits.
func (p *Program) violates(row *Row) bool {
	excess, tolerance := p.excess(row)
	if excess <= tolerance {
		return false
	}
	for k, column := range p.inverse {
		if reach := row.Coefs.Magnitude(column); reach != 0 {
			residual, inherited := p.excess(p.active[k])
			tolerance += math.Abs(row.Coefs.Dot(column))*inherited + reach*math.Abs(residual)
		}
	}
	return excess > tolerance
}

func (p *Program) mostViolated() *Row {
	var worst *Row
	worstDepth := 0.0
	for _, row := range p.pool {
		if excess, tolerance := p.excess(row); excess > tolerance {
			if depth := excess / row.Coefs.Norm(); depth > worstDepth && p.violates(row) {
				worst, worstDepth = row, depth
			}
		}
	}
	return worst
}

// prune forgets the older rows of a large pool. The oracle offers them again if they matter.
func (p *Program) prune() {
	keep := 1000 + 20*len(p.Point)
	artificial := 2 * p.boxed
	if len(p.pool) > artificial+2*keep {
		p.pool = slices.Delete(p.pool, artificial, len(p.pool)-keep)
	}
}

// duals returns the active rows' multipliers.
func (p *Program) duals() []float64 { return p.express(p.cost.Times(-1)) }

// enter brings the row into the basis, unless no row can leave.
// Ties go by a second, generic cost, so that degenerate vertices cannot make the method cycle.
func (p *Program) enter(row *Row, alpha []float64) bool {
	const tie = 1e-11
	duals := p.duals()
	leaving := -1
	least, leastSecond := math.Inf(1), math.Inf(1)
	for k, a := range alpha {
		if a <= 0 || p.locked[k] {
			continue
		}
		ratio, second := max(duals[k], 0)/a, p.tiebreak[k]/a
		if ratio < least*(1-tie) || (ratio <= least*(1+tie) && second < leastSecond) {
			leaving, least, leastSecond = k, ratio, second
		}
	}
	if leaving >= 0 {
		p.exchange(leaving, row, alpha)
	}
	return leaving >= 0
}

// setCost sets the cost and makes the basis dual feasible, by exchanging rows for artificial bounds.
func (p *Program) setCost(cost expr.Linear) error {
	p.cost = cost
	duals := p.duals()
	for k := 0; k < len(p.active); k++ {
		if p.locked[k] || p.active[k].isArtificial || duals[k] >= 0 {
			continue
		}
		i := 0
		for candidate, v := range p.inverse[k][:p.boxed] {
			if math.Abs(v) > math.Abs(p.inverse[k][i]) {
				i = candidate
			}
		}
		alpha := p.express(p.pool[2*i].Coefs)
		if err := p.Meter.Work(len(alpha) * len(alpha)); err != nil || alpha[k] == 0 {
			return cmp.Or(err, model.ErrStalled)
		}
		p.exchange(k, p.pool[2*i], alpha)
		duals = p.duals()
		k = -1 // Any dual may have changed, so start again.
	}
	for k, row := range p.active {
		if row.isArtificial && duals[k] < 0 {
			p.flipBound(k)
		}
		_, irregular := math.Modf(math.Sqrt(2 + math.Pi*float64(k)))
		p.tiebreak[k] = (1 + irregular) / row.Coefs.Norm()
	}
	return nil
}

// flipBound replaces the artificial bound at position k by the opposite one.
func (p *Program) flipBound(k int) {
	pair := p.pool[2*p.active[k].Coefs[0].Var:][:2]
	p.active[k] = pair[1-slices.Index(pair, p.active[k])]
	for i := range p.inverse[k] {
		p.inverse[k][i] = -p.inverse[k][i]
	}
}
