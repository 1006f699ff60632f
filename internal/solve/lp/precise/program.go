package precise

import (
	"maps"
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/solve/model"
)

// Row is the inequality Coefs·z <= Bound.
type Row struct {
	Coefs Linear
	Bound Number
	// Noise bounds the rounding that the data left in Bound.
	Noise float64
	// Tag is the caller's name for the constraint, which several rows may share.
	Tag [2]int

	// reach is not 0 for a wall of the box, which stands at Bound + reach times the box's growth.
	reach Number
}

func (r *Row) isWall() bool { return r.reach.Sign() != 0 }

// Oracle offers the program rows that its point breaks, and says whether any was taken.
type Oracle func(*Program) (bool, error)

// Program is a linear program under way. Its method is that of package simplex without the guards against rounding.
type Program struct {
	// Point is the current vertex, or a direction while Far is set. Ray is the last direction of endless descent.
	Point, Ray []Number
	Far        bool

	ledger budget.Ledger
	boxed  int
	growth Number
	cost   Linear
	pool   []*Row
	basis
	// loosened holds what was added to the bounds under a tag, to forgive conflicts within the data's rounding.
	loosened map[[2]int]Number
	conflict []Dual
}

// Dual is a row with its positive multiplier.
type Dual struct {
	Row   *Row
	Value Number
}

// New returns a program whose first variables start in a small box around centre, which is finite.
// Each further variable needs a floor: a row that bounds it from below, given the variables that other floors bound.
func New(meter budget.Meter, centre []float64, floors []*Row) (*Program, error) {
	dim := len(centre) + len(floors)
	p := &Program{ledger: budget.Ledger{Meter: meter}, boxed: len(centre), growth: Exactly(0x1p-24), loosened: map[[2]int]Number{}}
	if err := p.ledger.Take(8 * dim * dim); err != nil {
		return nil, err
	}
	p.basis = identity(dim)
	for i, c := range centre {
		reach := Exactly(math.Abs(c))
		if c == 0 {
			reach = Exactly(1)
		}
		for _, sign := range []float64{1, -1} {
			p.pool = append(p.pool, &Row{Coefs: Linear{{i, Exactly(sign)}}, Bound: Exactly(sign * c), reach: reach})
		}
		p.tight[i] = p.pool[2*i]
	}
	for _, floor := range floors {
		alpha, k := p.express(floor.Coefs), 0
		for k < dim && (p.tight[k] != nil || alpha[k].Sign() == 0) {
			k++
		}
		if k == dim {
			return nil, model.ErrStalled
		}
		if err := p.exchange(&p.ledger, k, floor, alpha); err != nil {
			return nil, err
		}
	}
	p.pool = append(p.pool, floors...)
	return p, nil
}

// Clone returns a copy that can go on independently.
func (p *Program) Clone(meter budget.Meter) *Program {
	c := *p
	c.ledger.Meter, c.pool, c.basis, c.loosened = meter, slices.Clone(p.pool), p.clone(), maps.Clone(p.loosened)
	return &c
}

// Bytes is roughly the memory that the program holds.
func (p *Program) Bytes() float64 { return p.ledger.Held() }

// Minimize finds the least cost·z under all the rows that the oracle knows.
func (p *Program) Minimize(cost Linear, oracle Oracle) (model.Status, error) {
	if err := p.aim(cost); err != nil {
		return "", err
	}
	leansOnBox := func(duals []Dual) bool {
		return slices.ContainsFunc(duals, func(d Dual) bool { return d.Row.isWall() })
	}
	// So many steps span the range of float64 from end to end.
	const mostSteps, step = 180, 0x1p12
	mayBeUnbounded := true
	for range mostSteps {
		feasible, err := p.optimize(oracle)
		switch {
		case err != nil:
			return "", err
		case !feasible && !leansOnBox(p.conflict):
			return model.Infeasible, nil
		case feasible && !leansOnBox(p.Duals()):
			return model.Optimal, nil
		case feasible && mayBeUnbounded && p.growth.Float() >= 1:
			point := p.Point
			p.Far, mayBeUnbounded = true, false
			_, err := p.optimize(oracle)
			p.Far, p.Ray, p.Point = false, p.Point, point
			if err != nil || leansOnBox(p.Duals()) {
				return model.Unbounded, err
			}
		}
		p.growth = p.growth.Times(Exactly(step))
	}
	return "", model.ErrOverflow
}

// optimize pivots until the point satisfies the pool and the oracle, or a row cannot be satisfied.
func (p *Program) optimize(oracle Oracle) (feasible bool, err error) {
	for range 100_000 + 1000*len(p.tight) {
		p.locate()
		row, err := p.mostBroken()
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
		if k := p.leaving(p.multipliers(), alpha); k >= 0 {
			if err := p.exchange(&p.ledger, k, row, alpha); err != nil {
				return false, err
			}
		} else if !p.forgive(row, alpha) {
			return false, nil
		}
	}
	return false, model.ErrStalled
}

func (p *Program) bound(row *Row) Number {
	switch {
	case p.Far:
		return row.reach
	case row.isWall():
		return row.Bound.Plus(row.reach.Times(p.growth))
	}
	return row.Bound.Plus(p.loosened[row.Tag])
}

func (p *Program) excess(row *Row) Number { return row.Coefs.Dot(p.Point).Minus(p.bound(row)) }

func (p *Program) locate() {
	p.Point = make([]Number, len(p.tight))
	for k, column := range p.inverse {
		bound := p.bound(p.tight[k])
		for i, v := range column {
			p.Point[i] = p.Point[i].Plus(bound.Times(v))
		}
	}
}

// mostBroken returns the row that the point breaks most for the size of its coefficients, or nil.
func (p *Program) mostBroken() (worst *Row, err error) {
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

// forgive records the conflict that a row which cannot enter shows. If the rounding in the data explains it, it loosens
// the least certain member instead, and reports so.
func (p *Program) forgive(row *Row, alpha []Number) bool {
	p.conflict = []Dual{{row, Exactly(1)}}
	for k, a := range alpha {
		if a.Sign() < 0 {
			p.conflict = append(p.conflict, Dual{p.tight[k], a.Neg()})
		}
	}
	noise, vaguest := 0.0, p.conflict[0]
	room := func(d Dual) float64 { return d.Value.Float() * max(d.Row.Noise-p.loosened[d.Row.Tag].Float(), 0) }
	for _, member := range p.conflict {
		if noise += room(member); room(member) > room(vaguest) {
			vaguest = member
		}
	}
	margin := p.excess(row)
	if p.Far || noise == 0 || margin.Float() > noise {
		return false
	}
	p.loosened[vaguest.Row.Tag] = p.loosened[vaguest.Row.Tag].Plus(margin.Over(vaguest.Value))
	return true
}

func (p *Program) multipliers() []Number {
	duals := p.express(p.cost)
	for k, v := range duals {
		duals[k] = v.Neg()
	}
	return duals
}

// aim sets the cost and makes every multiplier non-negative, by trading rows for walls of the box.
func (p *Program) aim(cost Linear) error {
	p.cost = cost
	for {
		duals, k := p.multipliers(), 0
		for k < len(duals) && (p.locked[k] || duals[k].Sign() >= 0) {
			k++
		}
		if k == len(p.tight) {
			p.resetTiebreak()
			return nil
		}
		// Walls go last, since turning one around changes no other multiplier.
		for other, dual := range duals {
			if p.tight[k].isWall() && !p.tight[other].isWall() && !p.locked[other] && dual.Sign() < 0 {
				k = other
			}
		}
		i := slices.IndexFunc(p.inverse[k][:p.boxed], func(v Number) bool { return v.Sign() != 0 })
		if i < 0 {
			return model.ErrStalled
		}
		wall := p.pool[2*i]
		if p.inverse[k][i].Sign() > 0 {
			wall = p.pool[2*i+1]
		}
		if err := p.exchange(&p.ledger, k, wall, p.express(wall.Coefs)); err != nil {
			return err
		}
	}
}

// Duals returns the rows that prove the last minimum.
func (p *Program) Duals() (duals []Dual) {
	for k, v := range p.multipliers() {
		if v.Sign() > 0 {
			duals = append(duals, Dual{p.tight[k], v})
		}
	}
	return duals
}

// Conflict returns rows that cannot hold together, after the status [model.Infeasible].
func (p *Program) Conflict() []Dual { return p.conflict }

// KeepOptimal confines all later work to the optima of the last cost.
func (p *Program) KeepOptimal() {
	for k, v := range p.multipliers() {
		p.locked[k] = p.locked[k] || v.Sign() > 0
	}
}

// IsPinned reports whether the rows kept by [Program.KeepOptimal] alone fix variable i.
func (p *Program) IsPinned(i int) bool {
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
		if p.tight[k].Noise != 0 {
			noise += math.Abs(column[i].Float()) * p.tight[k].Noise
		}
	}
	return noise
}

// Offer adds the row if the point breaks it, and says whether it did.
func (p *Program) Offer(row *Row) (bool, error) {
	if p.excess(row).Sign() <= 0 {
		return false, nil
	}
	p.pool = append(p.pool, row)
	return true, p.ledger.Take(NumberBytes * (2 + len(row.Coefs)))
}
