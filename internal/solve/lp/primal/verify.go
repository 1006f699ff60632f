package primal

import (
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/rounding"
	"github.com/tropic-lang/tropic/internal/solve/verify"
)

// rounds of iterative refinement with error-free residuals leave only the rounding of the result.
const rounds = 2

// excess returns by how much a row is above its level at z, where its constant counts so many times.
// A level brings the size of the numbers behind it, but is no summand that rounding could swallow.
func (p *Program) excess(r *row, z, sizes []float64, constants float64) (b verify.Balance) {
	b.AddProduct(r.Const, constants)
	b.Size = max(b.Size, r.Size*constants)
	for _, c := range r.Dir[:len(r.Dir)-len(r.inner)] {
		b.AddProduct(c.Value, z[c.Var])
	}
	for _, c := range r.inner {
		b.Sum.AddProduct(c.Value, z[c.Var])
		b.Size += math.Abs(c.Value) * (sizes[c.Var] - math.Abs(z[c.Var]))
	}
	if r.Level != NoLevel {
		b.Add(-z[r.Level])
		b.Size += sizes[r.Level] - math.Abs(z[r.Level])
	}
	return b
}

// raise sets the levels of z from their keys.
func (p *Program) raise(z, sizes []float64, constants float64) {
	for i, v := range z[:p.dim] {
		sizes[i] = math.Abs(v)
	}
	for _, l := range p.levels {
		z[l.variable], sizes[l.variable] = 0, 0
		b := p.excess(&p.rows[p.tight[l.variable]], z, sizes, constants)
		z[l.variable], sizes[l.variable] = b.Value(), b.Size
	}
}

// refinePoint refines z until the working rows are tight, but for the one in the slot free.
// It writes a bound on each unknown's rounding to noise, and makes exactly 0 those that are nothing else.
func (p *Program) refinePoint(z, sizes, noise []float64, constants float64, free int) {
	residuals := make([]verify.Balance, p.dim)
	measure := func() {
		p.raise(z, sizes, constants)
		for k := range residuals {
			if k != free {
				residuals[k] = p.excess(&p.rows[p.tight[k]], z, sizes, constants)
			}
		}
	}
	// last is the greatest change in the latest round, which the inverse's own rounding spreads to every unknown.
	last := 0.0
	for range rounds {
		measure()
		last = 0
		for k, column := range p.inverse {
			if residual := residuals[k].Value(); residual != 0 {
				subtract(z[:p.dim], residual, column)
				last = max(last, math.Abs(residual)*math.Sqrt(p.lengths[k]))
			}
		}
	}
	for i := range noise {
		noise[i] = negligible * last
	}
	for k, column := range p.inverse {
		doubt := rounding.Allowance*residuals[k].Size + math.Abs(residuals[k].Value())
		for i, v := range column {
			noise[i] += math.Abs(v) * doubt
		}
	}
	for i := range noise {
		z[i] = rounding.OrZero(z[i], noise[i])
	}
	p.raise(z, sizes, constants)
}

// locate solves for the vertex of the basis, and measures the slacks there.
func (p *Program) locate() {
	p.refinePoint(p.point, p.sizes, p.noise, 1, -1)
	for r := p.dim; r < len(p.rows); r++ {
		slack, size := p.roughSlack(r, p.point, p.sizes, 1)
		if r < p.firstConstraint {
			slack = max(slack, 0)
		}
		p.slack[r] = rounding.OrZero(slack, 4*rounding.Allowance*size)
	}
	for _, r := range p.tight {
		p.slack[r] = 0
	}
	p.resetPerturbation()
}

// roughSlack is the negative of [Program.excess] in plain arithmetic, with its size.
func (p *Program) roughSlack(r int, z, sizes []float64, constants float64) (slack, size float64) {
	row := &p.rows[r]
	slack, size = -constants*row.Const, constants*row.Size
	for _, c := range row.Dir {
		slack -= c.Value * z[c.Var]
		size += math.Abs(c.Value) * sizes[c.Var]
	}
	if row.Level != NoLevel {
		return slack + z[row.Level], size + sizes[row.Level]
	}
	return slack, size
}

// holds reports whether z surely satisfies every row.
func (p *Program) holds(z, sizes []float64, constants float64) bool {
	for r := p.dim; r < len(p.rows); r++ {
		if level := p.rows[r].Level; level != NoLevel && p.tight[level] == r {
			continue
		}
		if slack, size := p.roughSlack(r, z, sizes, constants); slack > negligible*size {
			continue
		}
		if b := p.excess(&p.rows[r], z, sizes, constants); b.NotPositive() != verify.Sure {
			return false
		}
	}
	return true
}

// isEndless reports whether the point is surely feasible, and the cost surely falls for ever on the edge
// that releases row k.
func (p *Program) isEndless(k int) bool {
	p.locate()
	p.ray = slices.Clone(p.edge)
	sizes := make([]float64, len(p.ray))
	p.refinePoint(p.ray, sizes, make([]float64, p.dim), 0, k)
	var slope verify.Balance
	for v, coef := range p.cost {
		slope.AddProduct(coef, p.ray[v])
		slope.Size += math.Abs(coef) * sizes[v]
	}
	return slope.Negative() == verify.Sure && p.holds(p.ray, sizes, 0) && p.holds(p.point, p.sizes, 1)
}

// combination returns the function plus the weighted tight rows.
func (p *Program) combination(function, weights []float64) verify.Combination {
	sum := make(verify.Combination, len(function))
	for slot, weight := range weights {
		if function[slot] != 0 {
			sum[slot].AddProduct(function[slot], 1)
		}
		if weight != 0 {
			r := &p.rows[p.tight[slot]]
			sum.Add(weight, r.Dir)
			if r.Level != NoLevel {
				sum[r.Level].AddProduct(weight, -1)
			}
		}
	}
	return sum
}

// refine corrects the weights that [Program.express] gave, and makes exactly 0 those that are only rounding.
func (p *Program) refine(function, weights []float64) {
	residuals, changes := make([]float64, len(weights)), make([]float64, len(weights))
	for range rounds {
		for v, sum := range p.combination(function, weights) {
			residuals[v] = sum.Value()
		}
		p.express(residuals, changes)
		subtract(weights, -1, changes)
		if largest(changes) <= cancellation*largest(weights) {
			break
		}
	}
	floor := cancellation / 16 * p.heaviest(weights, function)
	for slot, weight := range weights {
		// A row without unknowns has no reach, and its weight still counts for its level.
		if reach := p.reachOf(p.tight[slot]); reach > 0 && math.Abs(weight)*reach <= floor {
			weights[slot] = 0
		}
	}
}

// balances reports whether the weighted tight rows surely cancel the function.
// Only a locked row may have a negative weight.
func (p *Program) balances(function, weights []float64) bool {
	for slot, weight := range weights {
		r := p.tight[slot]
		if isArtificial := r < p.dim; weight != 0 && (isArtificial || (weight < 0 && !p.locked[r])) {
			return false
		}
	}
	return p.combination(function, weights).Cancels() == verify.Sure
}

// Minimum returns the last minimum and a bound on its rounding.
func (p *Program) Minimum() (minimum, noise float64) {
	// What the rounding of the point leaves in the tight rows is taken out again, at their prices.
	var sum rounding.Sum
	sum.Add(dot(p.cost, p.point))
	for slot, price := range p.prices {
		if price != 0 {
			r := &p.rows[p.tight[slot]]
			b := p.excess(r, p.point, p.sizes, 1)
			sum.AddProduct(price, b.Value())
			noise += rounding.Allowance * math.Abs(price) * (r.Size + r.Dir.Magnitude(p.point))
		}
	}
	return sum.Value(), noise
}
