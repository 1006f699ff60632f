// Package primal solves linear programs with many unknowns, whose rows can all be listed.
//
// The variables are the unknowns, and then levels, which are epigraph variables. A level is the greatest of its rows,
// which may hold earlier levels with positive coefficients. Any other row is a constraint. The method is the primal
// simplex method with steepest edges. One tight row of each level, its key, stands in for that level, as in Dantzig and
// Van Slyke's generalised upper bounds. So the inverse is only as wide as the unknowns, however many levels there are.
// A step passes every breakpoint of the cost that it pays to pass, as in Barrodale and Roberts's method for least
// absolute deviations.
//
// The pivots use plain tolerances. Their result is refined and then tested with error-free sums, and a doubtful one is
// refused.
package primal

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/solve/expr"
	"github.com/tropic-lang/tropic/internal/solve/model"
)

// Row says that an affine function is at most the variable Level, or at most 0 if that is [NoLevel].
type Row struct {
	expr.Tangent
	Level int
}

// NoLevel is the level of a constraint.
const NoLevel = -1

// Program is a linear program under way.
type Program struct {
	layout
	basis
	meter budget.Meter

	// point holds every variable, and sizes the size of the numbers behind each.
	// Only locate brings the levels up to date.
	point, sizes []float64
	// noise bounds the rounding in each unknown, and ray is the last direction of endless descent.
	noise, ray []float64
	// slack is how far each row is below its level. It is negative only for a broken constraint.
	slack []float64
	// perturbation is an infinitesimal that is added to each slack, so that degenerate vertices cannot make the
	// method cycle. initialPerturbation holds their first values.
	perturbation, initialPerturbation []float64
	// locked marks the rows that must stay tight.
	locked []bool

	// cost is what the pivots lower at present, and prices holds the multiplier of each tight row for it.
	cost, prices []float64
	// culprit is the one broken constraint that is being mended, or -1 while all are.
	culprit int

	// The rest is room to work in.
	edge, rates, weights, spare []float64
	breakpoints                 []breakpoint
}

// New returns a program in dim unknowns and so many variables in all.
// A level's last row comes before any row that uses it.
func New(meter budget.Meter, dim, variables int, rows []Row) (*Program, error) {
	p := &Program{meter: meter}
	if err := meter.Reserve(bytesFor(dim, variables, rows)); err != nil {
		return nil, err
	}
	if !p.arrange(dim, variables, rows) {
		return nil, model.ErrStalled
	}
	p.point, p.locked = make([]float64, variables), make([]bool, len(p.rows))
	p.tight = make([]int, variables)
	for i := range dim {
		p.tight[i], p.point[i] = i, -p.rows[i].Const
	}
	for _, l := range p.levels {
		best := l.first
		for r := l.first + 1; r < l.end; r++ {
			if p.rows[r].at(p.point) > p.rows[best].at(p.point) {
				best = r
			}
		}
		p.tight[l.variable], p.point[l.variable] = best, p.rows[best].at(p.point)
	}
	p.makeRoom()
	return p, p.refresh()
}

func bytesFor(dim, variables int, rows []Row) float64 {
	bytes := 8*float64(dim)*float64(dim) + 160*float64(variables)
	for _, r := range rows {
		bytes += 280 + 44*float64(len(r.Dir))
	}
	return bytes
}

// makeRoom gives the program working arrays of its own.
func (p *Program) makeRoom() {
	for _, v := range []*[]float64{&p.sizes, &p.cost, &p.prices, &p.edge, &p.weights, &p.spare} {
		*v = make([]float64, len(p.point))
	}
	for _, v := range []*[]float64{&p.slack, &p.perturbation, &p.initialPerturbation, &p.rates} {
		*v = make([]float64, len(p.rows))
	}
	random := rand.New(rand.NewPCG(1, 2))
	for r := range p.initialPerturbation {
		p.initialPerturbation[r] = (1 + random.Float64()) * p.reachOf(r)
	}
	p.noise, p.breakpoints = make([]float64, p.dim), nil
}

// Clone returns a copy that can go on independently.
func (p *Program) Clone(meter budget.Meter) *Program {
	c := *p
	c.meter, c.basis, c.rows = meter, p.clone(), slices.Clip(p.rows)
	c.point, c.locked = slices.Clone(p.point), slices.Clone(p.locked)
	c.makeRoom()
	c.locate()
	return &c
}

// Bytes is roughly the memory that the program holds.
func (p *Program) Bytes() float64 { return p.bytes }

// Require adds the constraint dir·x <= 0 on the unknowns.
func (p *Program) Require(dir expr.Linear) {
	p.rows = append(p.rows, p.scaled(Row{expr.Tangent{Dir: dir}, NoLevel}, -1))
	p.locked = append(p.locked, false)
	p.makeRoom()
	p.locate()
}

// Minimize finds the least cost, in which no level has a negative coefficient.
// It fails with [model.ErrStalled] if rounding leaves the result in doubt.
func (p *Program) Minimize(cost expr.Linear) (model.Status, error) {
	cost, p.culprit = p.inUnits(cost), -1
	for range 1000 + 20*len(p.rows) {
		if err := p.meter.Work(p.coefs + 2*p.dim*p.dim); err != nil {
			return "", err
		}
		if p.updates > 100+3*p.dim {
			if err := p.refresh(); err != nil {
				return "", err
			}
		}
		isFeasible := p.setCost(cost)
		slot := p.leaving()
		switch {
		case slot >= 0:
			if !p.pivot(slot) {
				return model.Unbounded, model.StalledUnless(isFeasible && p.isEndless(slot))
			}
		case isFeasible:
			p.locate()
			return model.Optimal, model.StalledUnless(p.holds(p.point, p.sizes, 1) && p.balances(p.cost, p.prices))
		case p.culprit >= 0:
			return model.Infeasible, model.StalledUnless(p.balances(p.cost, p.prices))
		default:
			// The broken constraints cannot all be mended. A conflict with only one of them is minimal.
			p.locate()
			p.culprit = slices.IndexFunc(p.slack, func(s float64) bool { return s < 0 })
		}
	}
	return "", model.ErrStalled
}

// setCost sets the given cost if no constraint is broken, which it reports, and otherwise the breaches.
func (p *Program) setCost(cost expr.Linear) (isFeasible bool) {
	if p.culprit >= 0 && p.slack[p.culprit] >= 0 {
		p.culprit = -1
	}
	clear(p.cost)
	isFeasible = true
	for r := p.firstConstraint; r < len(p.rows); r++ {
		if p.slack[r] < 0 {
			isFeasible = false
			addTo(p.cost, p.penalty(r), p.rows[r].Dir)
		}
	}
	if isFeasible {
		addTo(p.cost, 1, cost)
	}
	return isFeasible
}

// penalty is the weight of a broken constraint in the cost.
func (p *Program) penalty(r int) float64 {
	switch {
	case p.culprit == r:
		return 1
	case p.culprit >= 0 || p.rows[r].reach == 0:
		return 0
	}
	return 1 / p.rows[r].reach
}

// Unknown returns unknown i of the point, and a bound on its rounding.
func (p *Program) Unknown(i int) (value, noise float64) {
	return p.point[i] * p.units[i], p.noise[i] * p.units[i]
}

// Ray returns the direction in which the unknowns made the cost unbounded.
func (p *Program) Ray() []float64 {
	ray := make([]float64, p.dim)
	for i := range ray {
		ray[i] = p.ray[i] * p.units[i]
	}
	return ray
}

// Dual is the number of one of the rows given to [New], with its positive multiplier.
type Dual struct {
	Row   int
	Value float64
}

// Duals returns the rows that prove the last minimum or conflict.
func (p *Program) Duals() (duals []Dual) {
	if p.culprit >= 0 {
		duals = append(duals, Dual{p.rows[p.culprit].number, 1})
	}
	for slot, price := range p.prices {
		if price > 0 {
			duals = append(duals, Dual{p.rows[p.tight[slot]].number, price})
		}
	}
	return duals
}

// RestrictToOptima confines all later work to the optima of the last cost.
// By complementary slackness those are the feasible points where the rows that prove the minimum stay tight.
func (p *Program) RestrictToOptima() {
	for slot, price := range p.prices {
		if price > 0 {
			p.locked[p.tight[slot]] = true
		}
	}
}

// IsFixed reports whether the rows kept by [Program.RestrictToOptima] alone surely fix unknown i.
func (p *Program) IsFixed(i int) bool {
	if !slices.ContainsFunc(p.tight, func(r int) bool { return !p.locked[r] }) {
		return true
	}
	axis, weights := make([]float64, len(p.point)), make([]float64, len(p.point))
	axis[i] = 1
	p.express(axis, weights)
	p.refine(axis, weights)
	for slot, weight := range weights {
		if weight != 0 && !p.locked[p.tight[slot]] {
			return false
		}
	}
	return p.balances(axis, weights)
}

func addTo(sum []float64, weight float64, dir expr.Linear) {
	for _, c := range dir {
		sum[c.Var] += weight * c.Value
	}
}

func largest(v []float64) (size float64) {
	for _, x := range v {
		if x = math.Abs(x); x > size {
			size = x
		}
	}
	return size
}
