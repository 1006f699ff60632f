// Package simplex solves linear programs with few variables and very many rows, which an oracle supplies as needed.
//
// The problem is to minimise c·z subject to A·z <= b, with z free. The method is Lemke's dual simplex method on a basis
// of tight rows, with a dense inverse, iterative refinement, and a lexicographic rule against cycling. gonum's
// lp.Simplex does not serve here: it returns no duals, which the prices need, and cannot resume after a row is added.
//
// Early relaxations are unbounded, so the leading variables sit in an artificial box that grows whenever it matters.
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

// Row is the inequality Coefs·z <= Bound.
type Row struct {
	Coefs expr.Linear
	Bound float64
	// Size is that of the numbers added to get Bound.
	Size float64
	// Tag is the caller's name for the row.
	Tag int

	wall bool
}

// Oracle offers the program rows that its point breaks, and says whether any was taken.
type Oracle func(*Program) (bool, error)

// Program is a linear program under way.
type Program struct {
	// Point is the current vertex, or a direction while Far is set.
	Point []float64
	// Ray is the last direction of endless descent.
	Ray []float64
	// Far is set while the program looks for a ray, with every bound taken as 0.
	Far bool
	// Meter pays for the work.
	Meter budget.Meter

	boxed  int
	radius float64
	cost   expr.Linear
	pool   []*Row
	basis
	// forgiven holds rows that the point breaks only by rounding, and that are not in the pool.
	forgiven []*Row
	// blocker is the row that no pivot could satisfy.
	blocker *Row
}

// New returns a program whose first boxed variables start within radius of 0.
// Each further variable needs a floor: a row that bounds it from below, given the variables that other floors bound.
func New(meter budget.Meter, boxed int, radius float64, floors []*Row) (*Program, error) {
	dim := boxed + len(floors)
	if err := meter.Reserve(24 * float64(dim) * float64(dim)); err != nil {
		return nil, err
	}
	p := &Program{Point: make([]float64, dim), Meter: meter, boxed: boxed, radius: radius}
	for i := range boxed {
		p.pool = append(p.pool, &Row{Coefs: expr.Axis(i, 1), wall: true},
			&Row{Coefs: expr.Axis(i, -1), wall: true})
		p.tight = append(p.tight, p.pool[2*i])
	}
	p.pool, p.tight = append(p.pool, floors...), append(p.tight, floors...)
	p.locked, p.tiebreak = make([]bool, dim), make([]float64, dim)
	return p, p.invert(meter)
}

// Clone returns a copy that can go on independently.
func (p *Program) Clone(meter budget.Meter) *Program {
	c := *p
	c.forgiven = nil
	c.Meter, c.Point, c.pool, c.basis = meter, slices.Clone(p.Point), slices.Clone(p.pool), p.clone()
	return &c
}

// Minimize finds the least cost·z under all the rows that the oracle knows.
// It fails with [model.ErrStalled] if rounding leaves a minimum or a ray in doubt.
func (p *Program) Minimize(cost expr.Linear, oracle Oracle) (model.Status, error) {
	const growth = 16
	if err := p.aim(cost); err != nil {
		return "", err
	}
	for mayBeUnbounded := true; p.radius < math.MaxFloat64/growth/growth; p.radius *= growth {
		feasible, err := p.optimize(oracle)
		switch {
		case err != nil:
			return "", err
		case !feasible && !slices.ContainsFunc(p.Conflict(), isWall):
			return model.Infeasible, nil
		case !feasible:
			continue
		case !p.leansOnBox():
			return model.Optimal, model.StalledUnless(p.settle() && p.isProved())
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

func (p *Program) leansOnBox() bool {
	return slices.ContainsFunc(p.Duals(), isWall)
}

func isWall(d Dual) bool { return d.Row.wall }

// findRay reports whether the cost falls for ever along some direction.
func (p *Program) findRay(oracle Oracle) (bool, error) {
	isFeasible, point := p.settle(), slices.Clone(p.Point)
	p.Far = true
	defer func() { p.Far, p.Ray, p.Point = false, p.Point, point }()
	if feasible, err := p.optimize(oracle); !feasible {
		// Staying at 0 is always feasible here, so only rounding can say otherwise.
		return false, cmp.Or(err, model.ErrStalled)
	}
	if !p.leansOnBox() {
		return false, nil
	}
	isRay := p.settle()
	slope := verify.At(expr.Tangent{Dir: p.cost}, p.Point)
	return true, model.StalledUnless(isFeasible && isRay && slope.Negative() == verify.Sure)
}

// Dual is a tight row with its positive multiplier.
type Dual struct {
	Row   *Row
	Value float64
}

// Duals returns the rows that prove the last minimum.
func (p *Program) Duals() []Dual {
	var duals []Dual
	for k, v := range p.duals() {
		if v > 0 {
			duals = append(duals, Dual{p.tight[k], v})
		}
	}
	return duals
}

// Minimum returns the last minimum and a bound on its rounding.
// A point on the box is needlessly large, so there the multipliers give it more exactly.
func (p *Program) Minimum() (minimum, noise float64) {
	if !slices.ContainsFunc(p.tight, func(r *Row) bool { return r.wall }) {
		for _, c := range p.cost {
			noise += math.Abs(c.Value) * p.Noise(c.Var)
		}
		return p.cost.Dot(p.Point), noise
	}
	for _, dual := range p.Duals() {
		minimum, noise = minimum-dual.Value*dual.Row.Bound, noise+8*rounding.Epsilon*dual.Value*dual.Row.Size
	}
	return minimum, noise
}

// Conflict returns rows that cannot hold together, after the status [model.Infeasible].
func (p *Program) Conflict() []Dual {
	rows := []Dual{{p.blocker, 1}}
	for k, alpha := range p.express(p.blocker.Coefs) {
		if alpha < 0 {
			rows = append(rows, Dual{p.tight[k], -alpha})
		}
	}
	return rows
}

// KeepOptimal confines all later work to the optima of the last cost.
// By complementary slackness those are the feasible points where the rows that prove the minimum stay tight.
func (p *Program) KeepOptimal() {
	for k, v := range p.duals() {
		p.locked[k] = p.locked[k] || v > 0
	}
}

// IsPinned reports whether the rows kept by [Program.KeepOptimal] alone fix variable i.
func (p *Program) IsPinned(i int) bool {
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
			residual, tolerance := p.excess(p.tight[k])
			noise += math.Abs(column[i]) * (tolerance + math.Abs(residual))
		}
	}
	return noise
}

// mostForgiven bounds the memory where very many rows tie. The final check of the answer sees them all.
const mostForgiven = 1024

// Offer adds the row if the point breaks it by more than rounding, and says whether it did.
func (p *Program) Offer(row *Row) bool {
	broken := p.breaks(row)
	if broken {
		p.pool = append(p.pool, row)
	} else if len(p.forgiven) < mostForgiven {
		p.forgiven = append(p.forgiven, row)
	}
	return broken
}
