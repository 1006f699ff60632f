package simplex

import (
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/rounding"
	"github.com/tropic-lang/tropic/internal/solve/expr"
	"github.com/tropic-lang/tropic/internal/solve/verify"
)

// snapAndVerify makes exactly 0 each variable that is only rounding, and reports whether the point then surely
// satisfies every row that the program has seen. The pivots tolerate more than this does.
func (p *Program) snapAndVerify() bool {
	for i, noise := range p.noises() {
		p.Point[i] = rounding.OrZero(p.Point[i], noise)
	}
	mayViolate := func(row *Row) bool {
		if excess, tolerance := p.excess(row); row.isArtificial || excess < -tolerance {
			return false
		}
		rhs, size := p.rhs(row)
		exact := verify.At(expr.Tangent{Dir: row.Coefs, Const: -rhs, Size: size}, p.Point)
		return exact.NotPositive() != verify.Sure
	}
	return !slices.ContainsFunc(p.pool, mayViolate) && !slices.ContainsFunc(p.tolerated, mayViolate)
}

// noises is [Program.Noise] for every variable.
func (p *Program) noises() []float64 {
	noises := make([]float64, len(p.Point))
	for k, column := range p.inverse {
		residual, tolerance := p.excess(p.active[k])
		for i, v := range column {
			noises[i] += math.Abs(v) * (tolerance + math.Abs(residual))
		}
	}
	return noises
}

// isProved reports whether the duals surely balance the cost.
func (p *Program) isProved() bool {
	slopes := make(verify.Combination, len(p.Point))
	slopes.Add(1, p.cost)
	for k, v := range p.duals() {
		if v > 0 || p.locked[k] {
			slopes.Add(v, p.active[k].Coefs)
		}
	}
	return slopes.Cancels() == verify.Sure
}
