// Package precise solves linear programs in 1536-bit arithmetic, for the models that float64 leaves in doubt.
//
// The problem and the method are those of package simplex: Lemke's dual simplex method with row generation and
// artificial bounds. The precision leaves room for any practical range of coefficients, so nothing here needs a
// tolerance for its own rounding. What remains is the rounding in the data (see [Read]), and a conflict that it can
// explain is removed by perturbing a right-hand side.
//
// The two packages share no driver because they part at every step. That one refines, reinverts and verifies. This one
// does none of those, but starts around a known point and charges for each number that fills in the inverse.
package precise

import (
	"maps"
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/solve/model"
)

// Row is the inequality Coefs·z <= RHS.
type Row struct {
	Coefs Linear
	RHS   Number
	// Noise bounds the rounding that the data left in RHS.
	Noise float64
	// Tag is the caller's name for the constraint, which several rows may share.
	Tag [2]int

	// width is 0 except in an artificial bound, which stands at RHS + width times the program's growth.
	width Number
}

func (r *Row) isArtificial() bool { return r.width.Sign() != 0 }

// Oracle is a separation oracle. It offers rows that the program's point violates, and says whether any was taken.
type Oracle func(*Program) (bool, error)

// Program is a linear program under way.
type Program struct {
	// Point is the current vertex, or a direction while Far is set. Ray is the last direction of endless descent.
	Point, Ray []Number
	Far        bool

	ledger budget.Ledger
	// The first boxed variables have artificial bounds, whose distance from the centre is in proportion to growth.
	boxed  int
	growth Number
	cost   Linear
	// pool holds the upper and the lower artificial bound of each boxed variable, and then the generated rows.
	pool []*Row
	basis
	// perturbations holds what was added to the right-hand sides under each tag.
	perturbations map[[2]int]Number
	conflict      []Dual
}

// Dual is a row with its positive multiplier.
type Dual struct {
	Row   *Row
	Value Number
}

// New returns a program whose first variables start in a small box around centre, which is finite.
// Each further variable is an epigraph variable, with an initial row that bounds it from below, given the others.
func New(meter budget.Meter, centre []float64, initial []*Row) (*Program, error) {
	dim := len(centre) + len(initial)
	p := &Program{
		ledger:        budget.Ledger{Meter: meter},
		boxed:         len(centre),
		growth:        Exactly(0x1p-24),
		perturbations: map[[2]int]Number{},
	}
	if err := p.ledger.Take(8 * dim * dim); err != nil {
		return nil, err
	}
	p.basis = identity(dim)
	for i, c := range centre {
		width := Exactly(math.Abs(c))
		if c == 0 {
			width = Exactly(1)
		}
		for _, sign := range []float64{1, -1} {
			p.pool = append(p.pool, &Row{Coefs: Linear{{i, Exactly(sign)}}, RHS: Exactly(sign * c), width: width})
		}
		p.active[i] = p.pool[2*i]
	}
	for _, row := range initial {
		alpha := p.express(row.Coefs)
		k := 0
		for k < dim && (p.active[k] != nil || alpha[k].Sign() == 0) {
			k++
		}
		if k == dim {
			return nil, model.ErrStalled
		}
		if err := p.exchange(&p.ledger, k, row, alpha); err != nil {
			return nil, err
		}
	}
	p.pool = append(p.pool, initial...)
	return p, nil
}

// Clone returns a copy that can go on independently.
func (p *Program) Clone(meter budget.Meter) *Program {
	c := *p
	c.ledger.Meter = meter
	c.pool = slices.Clone(p.pool)
	c.basis = p.clone()
	c.perturbations = maps.Clone(p.perturbations)
	return &c
}

// Bytes is roughly the memory that the program holds.
func (p *Program) Bytes() float64 { return p.ledger.Held() }

// Minimize finds the least cost·z under all the rows that the oracle knows.
func (p *Program) Minimize(cost Linear, oracle Oracle) (model.Status, error) {
	if err := p.setCost(cost); err != nil {
		return "", err
	}
	// So many steps span the range of float64 from end to end.
	const stepLimit, step = 180, 0x1p12
	mayBeUnbounded := true
	for range stepLimit {
		feasible, err := p.optimize(oracle)
		switch {
		case err != nil:
			return "", err
		case !feasible && !usesArtificialBound(p.conflict):
			return model.Infeasible, nil
		case feasible && !usesArtificialBound(p.Duals()):
			return model.Optimal, nil
		case feasible && mayBeUnbounded && p.growth.Float() >= 1:
			point := p.Point
			mayBeUnbounded = false
			p.Far = true
			_, err := p.optimize(oracle)
			p.Far = false
			p.Ray, p.Point = p.Point, point
			if err != nil || usesArtificialBound(p.Duals()) {
				return model.Unbounded, err
			}
		}
		p.growth = p.growth.Times(Exactly(step))
	}
	return "", model.ErrOverflow
}

func usesArtificialBound(duals []Dual) bool {
	return slices.ContainsFunc(duals, func(d Dual) bool { return d.Row.isArtificial() })
}

// optimize pivots until the point satisfies the pool and the oracle, or a row cannot be satisfied.
func (p *Program) optimize(oracle Oracle) (feasible bool, err error) {
	for range 100_000 + 1000*len(p.active) {
		p.computeVertex()
		row, err := p.mostViolated()
		if err != nil {
			return false, err
		}
		if row == nil {
			if added, err := oracle(p); err != nil || !added {
				return true, err
			}
			continue
		}
		alpha := p.express(row.Coefs)
		if k := p.leaving(p.duals(), alpha); k >= 0 {
			if err := p.exchange(&p.ledger, k, row, alpha); err != nil {
				return false, err
			}
		} else if !p.perturb(row, alpha) {
			return false, nil
		}
	}
	return false, model.ErrStalled
}

// rhs returns the right-hand side that the row has at present.
func (p *Program) rhs(row *Row) Number {
	switch {
	case p.Far:
		return row.width
	case row.isArtificial():
		return row.RHS.Plus(row.width.Times(p.growth))
	}
	return row.RHS.Plus(p.perturbations[row.Tag])
}

func (p *Program) excess(row *Row) Number { return row.Coefs.Dot(p.Point).Minus(p.rhs(row)) }

func (p *Program) computeVertex() {
	p.Point = make([]Number, len(p.active))
	for k, column := range p.inverse {
		rhs := p.rhs(p.active[k])
		for i, v := range column {
			p.Point[i] = p.Point[i].Plus(rhs.Times(v))
		}
	}
}

// mostViolated returns the row that the point violates most for the size of its coefficients, or nil.
func (p *Program) mostViolated() (worst *Row, err error) {
	deepest := 0.0
	for _, row := range p.pool {
		if err := p.ledger.Spend(2 * Ops * len(row.Coefs)); err != nil {
			return nil, err
		}
		if excess := p.excess(row); excess.Sign() > 0 {
			norm := 0.0
			for _, c := range row.Coefs {
				norm += math.Abs(c.Value.Float())
			}
			if depth := excess.Float() / norm; worst == nil || depth > deepest {
				worst, deepest = row, depth
			}
		}
	}
	return worst, nil
}

// perturb records the conflict that a row which cannot enter shows. If the rounding in the data explains it,
// it perturbs the least certain member instead, and reports so.
func (p *Program) perturb(row *Row, alpha []Number) bool {
	p.conflict = []Dual{{row, Exactly(1)}}
	for k, a := range alpha {
		if a.Sign() < 0 {
			p.conflict = append(p.conflict, Dual{p.active[k], a.Neg()})
		}
	}
	noise := 0.0
	noisiest := p.conflict[0]
	room := func(d Dual) float64 { return d.Value.Float() * max(d.Row.Noise-p.perturbations[d.Row.Tag].Float(), 0) }
	for _, member := range p.conflict {
		noise += room(member)
		if room(member) > room(noisiest) {
			noisiest = member
		}
	}
	margin := p.excess(row)
	if p.Far || noise == 0 || margin.Float() > noise {
		return false
	}
	p.perturbations[noisiest.Row.Tag] = p.perturbations[noisiest.Row.Tag].Plus(margin.Over(noisiest.Value))
	return true
}

func (p *Program) duals() []Number {
	duals := p.express(p.cost)
	for k, v := range duals {
		duals[k] = v.Neg()
	}
	return duals
}

// setCost sets the cost and makes the basis dual feasible, by exchanging rows for artificial bounds.
func (p *Program) setCost(cost Linear) error {
	p.cost = cost
	for {
		duals := p.duals()
		k := 0
		for k < len(duals) && (p.locked[k] || duals[k].Sign() >= 0) {
			k++
		}
		if k == len(p.active) {
			p.resetTiebreak()
			return nil
		}
		// Artificial bounds go last, since flipping one changes no other dual.
		for other, dual := range duals {
			if p.active[k].isArtificial() && !p.active[other].isArtificial() && !p.locked[other] && dual.Sign() < 0 {
				k = other
			}
		}
		i := slices.IndexFunc(p.inverse[k][:p.boxed], func(v Number) bool { return v.Sign() != 0 })
		if i < 0 {
			return model.ErrStalled
		}
		entering := p.pool[2*i]
		if p.inverse[k][i].Sign() > 0 {
			entering = p.pool[2*i+1]
		}
		if err := p.exchange(&p.ledger, k, entering, p.express(entering.Coefs)); err != nil {
			return err
		}
	}
}

// Duals returns the rows that prove the last minimum.
func (p *Program) Duals() (duals []Dual) {
	for k, v := range p.duals() {
		if v.Sign() > 0 {
			duals = append(duals, Dual{p.active[k], v})
		}
	}
	return duals
}

// Conflict returns rows that cannot hold together, after the status [model.Infeasible].
func (p *Program) Conflict() []Dual { return p.conflict }

// RestrictToOptima confines all later work to the optima of the last cost.
func (p *Program) RestrictToOptima() {
	for k, v := range p.duals() {
		p.locked[k] = p.locked[k] || v.Sign() > 0
	}
}

// IsFixed reports whether the rows kept by [Program.RestrictToOptima] alone fix variable i.
func (p *Program) IsFixed(i int) bool {
	for k, column := range p.inverse {
		if !p.locked[k] && column[i].Sign() != 0 {
			return false
		}
	}
	return true
}

// Noise bounds the error that the rounding in the data leaves in variable i of the point.
func (p *Program) Noise(i int) (noise float64) {
	for k, column := range p.inverse {
		if p.active[k].Noise != 0 {
			noise += math.Abs(column[i].Float()) * p.active[k].Noise
		}
	}
	return noise
}

// Offer adds the row if the point violates it, and says whether it did.
func (p *Program) Offer(row *Row) (bool, error) {
	if p.excess(row).Sign() <= 0 {
		return false, nil
	}
	p.pool = append(p.pool, row)
	return true, p.ledger.Take(NumberBytes * (2 + len(row.Coefs)))
}
