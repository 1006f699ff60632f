package sparse

import (
	"math"

	"github.com/tropic-lang/tropic/internal/base/rounding"
)

// A system is the basis's equations or their transpose.
type system struct {
	// residuals works out, without rounding error, what each equation lacks at z.
	residuals func(z []float64, sums []rounding.Sum)
	load      func(equation int32, value float64)
	solve     func(out *vector, floor float64)
}

// refine corrects z by iterative refinement, and returns the noise that rounding in the data leaves in each number.
// That is estimated from the effect of a few random changes to the equations, each as large as its rounding.
func (p *Program) refine(s system, z []float64) (noise []float64) {
	const rounds, samples, margin, leftByARound = 2, 3, 2, 1e-9
	sums := make([]rounding.Sum, len(z))
	last := 0.0
	for range rounds {
		clear(sums)
		s.residuals(z, sums)
		for k := range sums {
			s.load(int32(k), sums[k].Value())
		}
		s.solve(&p.solved, 0)
		last = 0
		for _, k := range p.solved.nonzeros {
			z[k] += p.solved.values[k]
			last = max(last, math.Abs(p.solved.values[k]))
		}
	}
	noise = make([]float64, len(z))
	for range samples {
		for k := range sums {
			change := 2*p.chance() - 1
			s.load(int32(k), math.Copysign(1+math.Abs(change), change)*rounding.Epsilon*sums[k].Size)
		}
		s.solve(&p.solved, 0)
		for k, v := range p.solved.values {
			noise[k] = max(noise[k], margin*math.Abs(v), leftByARound*last)
		}
	}
	return noise
}

// refinePoint corrects the basic variables of a point or a direction, and returns their noise by position.
func (p *Program) refinePoint(x []float64, isDirection bool) (noise []float64) {
	basics := make([]float64, len(p.basis))
	for position, v := range p.basis {
		basics[position] = x[v]
	}
	residuals := func(basics []float64, sums []rounding.Sum) {
		for v, value := range x {
			if position := p.position[v]; position != nonbasic {
				value = basics[position]
			}
			if value == 0 {
				continue
			}
			for _, a := range p.columns[v] {
				sums[a.index].AddProduct(a.value, -value)
			}
		}
		for i := 0; i < len(sums) && !isDirection; i++ {
			sums[i].Size = max(sums[i].Size, min(p.rowSizes[i], math.MaxFloat64))
		}
	}
	noise = p.refine(system{residuals, p.factor.addToRow, p.factor.forward}, basics)
	for position, v := range p.basis {
		x[v] = rounding.OrZero(basics[position], noise[position])
	}
	return noise
}

// refineDuals writes the reduced costs for a cost to duals. Those that are only rounding are exactly 0.
// A nonbasic row's variable has no cost, so its dual is the row's multiplier.
func (p *Program) refineDuals(cost, duals []float64) {
	residuals := func(y []float64, sums []rounding.Sum) {
		for position, v := range p.basis {
			sums[position].Add(cost[v])
			for _, a := range p.columns[v] {
				if y[a.index] != 0 {
					sums[position].AddProduct(a.value, -y[a.index])
				}
			}
		}
	}
	y := duals[p.n:]
	noise := p.refine(system{residuals, p.factor.addToPosition, p.factor.backward}, y)
	for i := range y {
		y[i] = rounding.OrZero(y[i], noise[i])
	}
	for v, column := range p.columns[:p.n] {
		var sum rounding.Sum
		inherited := 0.0
		sum.Add(cost[v])
		for _, a := range column {
			if y[a.index] != 0 {
				sum.AddProduct(a.value, -y[a.index])
				inherited += math.Abs(a.value) * noise[a.index]
			}
		}
		duals[v] = rounding.OrZero(sum.Value(), rounding.Allowance*sum.Size+inherited)
	}
	for _, v := range p.basis {
		duals[v] = 0
	}
}
