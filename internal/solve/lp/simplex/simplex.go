// Package simplex solves linear programs with few variables and very many rows, by row generation.
//
// The problem is to minimise c·z subject to A·z <= b, with z free. The method is Lemke's dual simplex method on a basis
// of active rows, with a dense inverse, iterative refinement, and a lexicographic rule against cycling. gonum's
// lp.Simplex does not serve here: it returns no duals, which the prices need, and cannot resume after a row is added.
//
// Early relaxations are unbounded, so the leading variables have artificial bounds, which grow whenever they matter.
// Every test for zero is relative to the numbers that were added, so the variables' units do not matter.
package simplex

import (
	"cmp"
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/rounding"
	"github.com/tropic-lang/tropic/internal/solve/expr"
	"github.com/tropic-lang/tropic/internal/solve/model"
	"github.com/tropic-lang/tropic/internal/solve/verify"
)

// Row is the inequality Coefs·z <= RHS.
type Row struct {
	Coefs expr.Linear
	RHS   float64
	// Size is that of the numbers added to get RHS.
	Size float64
	// Tag is the caller's name for the row.
	Tag int

	// isArtificial marks an artificial bound, whose right-hand side is the program's radius.
	isArtificial bool
}

// Oracle is a separation oracle. It offers rows that the program's point violates, and says whether any was taken.
type Oracle func(*Program) (bool, error)

// Program is a linear program under way.
type Program struct {
	// Point is the current vertex, or a direction while Far is set.
	Point []float64
	// Ray is the last direction of endless descent.
	Ray []float64
	// Far is set while the program looks for a ray, with every right-hand side taken as 0.
	Far bool
	// Meter pays for the work.
	Meter budget.Meter

	// The first boxed variables have artificial bounds at ±radius.
	boxed  int
	radius float64
	cost   expr.Linear
	// pool holds the upper and the lower artificial bound of each boxed variable, and then the generated rows.
	pool []*Row
	basis
	// tolerated holds rows that the point violates only by rounding, and that are not in the pool.
	tolerated []*Row
	// infeasibleRow is the row that no pivot could satisfy.
	infeasibleRow *Row
}

// New returns a program whose first boxed variables start within radius of 0.
// Each further variable is an epigraph variable, with an initial row that bounds it from below, given the others.
func New(meter budget.Meter, boxed int, radius float64, initial []*Row) (*Program, error) {
	dim := boxed + len(initial)
	if err := meter.Reserve(24 * float64(dim) * float64(dim)); err != nil {
		return nil, err
	}
	p := &Program{Point: make([]float64, dim), Meter: meter, boxed: boxed, radius: radius}
	for i := range boxed {
		upper := &Row{Coefs: expr.Axis(i, 1), isArtificial: true}
		lower := &Row{Coefs: expr.Axis(i, -1), isArtificial: true}
		p.pool = append(p.pool, upper, lower)
		p.active = append(p.active, upper)
	}
	p.pool = append(p.pool, initial...)
	p.active = append(p.active, initial...)
	p.locked = make([]bool, dim)
	p.tiebreak = make([]float64, dim)
	return p, p.invert(meter)
}

// Clone returns a copy that can go on independently.
func (p *Program) Clone(meter budget.Meter) *Program {
	c := *p
	c.tolerated = nil
	c.Meter = meter
	c.Point = slices.Clone(p.Point)
	c.pool = slices.Clone(p.pool)
	c.basis = p.clone()
	return &c
}

// Minimize finds the least cost·z under all the rows that the oracle knows.
// It fails with [model.ErrStalled] if rounding leaves a minimum or a ray in doubt.
func (p *Program) Minimize(cost expr.Linear, oracle Oracle) (model.Status, error) {
	const growth = 16
	if err := p.setCost(cost); err != nil {
		return "", err
	}
	for mayBeUnbounded := true; p.radius < math.MaxFloat64/growth/growth; p.radius *= growth {
		feasible, err := p.optimize(oracle)
		switch {
		case err != nil:
			return "", err
		case !feasible && !usesArtificialBound(p.Conflict()):
			return model.Infeasible, nil
		case !feasible:
			continue
		case !usesArtificialBound(p.Duals()):
			return model.Optimal, model.StalledUnless(p.snapAndVerify() && p.isProved())
		}
		if mayBeUnbounded {
			mayBeUnbounded = false
			if found, err := p.findRay(oracle); found || err != nil {
				return model.Unbounded, err
			}
		}
	}
	return "", model.ErrStalled
}

func usesArtificialBound(duals []Dual) bool {
	return slices.ContainsFunc(duals, func(d Dual) bool { return d.Row.isArtificial })
}

// findRay reports whether the cost falls for ever along some direction.
func (p *Program) findRay(oracle Oracle) (bool, error) {
	isFeasible := p.snapAndVerify()
	point := slices.Clone(p.Point)
	p.Far = true
	defer func() {
		p.Far = false
		p.Ray, p.Point = p.Point, point
	}()
	if feasible, err := p.optimize(oracle); !feasible {
		// Staying at 0 is always feasible here, so only rounding can say otherwise.
		return false, cmp.Or(err, model.ErrStalled)
	}
	if !usesArtificialBound(p.Duals()) {
		return false, nil
	}
	isRay := p.snapAndVerify()
	slope := verify.At(expr.Tangent{Dir: p.cost}, p.Point)
	return true, model.StalledUnless(isFeasible && isRay && slope.Negative() == verify.Sure)
}

// Dual is an active row with its positive multiplier.
type Dual struct {
	Row   *Row
	Value float64
}

// Duals returns the rows that prove the last minimum.
func (p *Program) Duals() []Dual {
	var duals []Dual
	for k, v := range p.duals() {
		if v > 0 {
			duals = append(duals, Dual{p.active[k], v})
		}
	}
	return duals
}

// Minimum returns the last minimum and a bound on its rounding.
// A point on an artificial bound is needlessly large, so there the duals give it more exactly.
func (p *Program) Minimum() (minimum, noise float64) {
	if !slices.ContainsFunc(p.active, func(r *Row) bool { return r.isArtificial }) {
		for _, c := range p.cost {
			noise += math.Abs(c.Value) * p.Noise(c.Var)
		}
		return p.cost.Dot(p.Point), noise
	}
	for _, dual := range p.Duals() {
		minimum -= dual.Value * dual.Row.RHS
		noise += 8 * rounding.Epsilon * dual.Value * dual.Row.Size
	}
	return minimum, noise
}

// Conflict returns rows that cannot hold together, after the status [model.Infeasible].
func (p *Program) Conflict() []Dual {
	rows := []Dual{{p.infeasibleRow, 1}}
	for k, alpha := range p.express(p.infeasibleRow.Coefs) {
		if alpha < 0 {
			rows = append(rows, Dual{p.active[k], -alpha})
		}
	}
	return rows
}

// RestrictToOptima confines all later work to the optima of the last cost.
// By complementary slackness those are the feasible points where the rows that prove the minimum stay active.
func (p *Program) RestrictToOptima() {
	for k, v := range p.duals() {
		p.locked[k] = p.locked[k] || v > 0
	}
}

// IsFixed reports whether the rows kept by [Program.RestrictToOptima] alone fix variable i.
func (p *Program) IsFixed(i int) bool {
	for k, alpha := range p.express(expr.Axis(i, 1)) {
		if !p.locked[k] && alpha != 0 {
			return false
		}
	}
	return true
}

// Noise bounds the rounding error in variable i of the point.
func (p *Program) Noise(i int) float64 {
	noise := 0.0
	for k, column := range p.inverse {
		if column[i] != 0 {
			residual, tolerance := p.excess(p.active[k])
			noise += math.Abs(column[i]) * (tolerance + math.Abs(residual))
		}
	}
	return noise
}

// maxTolerated bounds the memory where very many rows tie. The final check of the answer sees them all.
const maxTolerated = 1024

// Offer adds the row if the point violates it by more than rounding, and says whether it did.
func (p *Program) Offer(row *Row) bool {
	isViolated := p.violates(row)
	if isViolated {
		p.pool = append(p.pool, row)
	} else if len(p.tolerated) < maxTolerated {
		p.tolerated = append(p.tolerated, row)
	}
	return isViolated
}
