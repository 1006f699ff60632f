package mip

import (
	"cmp"
	"hash/maphash"
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/rounding"
	"github.com/tropic-lang/tropic/internal/solve/lp/sparse"
)

// relaxation is a problem's linear program. That holds only the rows that have mattered lately; the others wait in a
// pool until a point violates them.
type relaxation struct {
	*sparse.Program
	problem *Problem
	ledger  *budget.Ledger
	held    int

	// active holds the program's rows in its order.
	active, waiting []*pooled
	known           map[uint64]bool
	seed            maphash.Seed
}

// pooled is a row with its history.
type pooled struct {
	sparse.Row
	role role
	// length is that of its coefficients as a vector, and hash tells it from other rows.
	length float64
	hash   uint64
	// age counts the solves since it last held the point, or while it waits the searches of the pool since then.
	age int
}

// role says how long a row is kept.
type role uint8

const (
	// core rows are always in the program.
	core role = iota
	// lazy rows stay in the pool.
	lazy
	// cut rows follow from the others, or can be generated again, so they are forgotten when they are old.
	cut
)

func newRelaxation(ledger *budget.Ledger, p *Problem) (*relaxation, error) {
	r := &relaxation{problem: p, ledger: ledger, known: map[uint64]bool{}, seed: maphash.MakeSeed()}
	// Where links between two variables outnumber all other rows, few of them ever hold the point.
	isLink := func(row sparse.Row) bool {
		_, hasSwitch := p.switchOf(&row)
		return len(row.Coefs) == 2 && row.Lower != row.Upper && hasSwitch
	}
	links := 0
	for _, row := range p.Rows {
		if isLink(row) {
			links++
		}
	}
	for _, row := range p.Rows {
		if 2*links > len(p.Rows) && isLink(row) {
			r.waiting = append(r.waiting, r.newRow(row, lazy))
		} else {
			r.active = append(r.active, &pooled{Row: row, role: core})
		}
	}
	return r, r.rebuild()
}

func (r *relaxation) newRow(row sparse.Row, role role) *pooled {
	p := &pooled{Row: row, role: role, length: cmp.Or(lengthOf(row.Coefs), 1)}
	for _, c := range row.Coefs {
		p.hash += maphash.Comparable(r.seed, c)
	}
	p.hash += maphash.Comparable(r.seed, [2]float64{row.Lower, row.Upper})
	return p
}

// rebuild makes the program anew from the active rows.
func (r *relaxation) rebuild() error {
	stated := r.problem.Problem
	stated.Rows = rowsIn(r.active)
	pivots := 0
	if r.Program != nil {
		pivots = r.Pivots
		r.Release()
	}
	program, err := sparse.New(r.ledger, &stated)
	if program != nil {
		r.Program, program.Pivots = program, pivots
	}
	return err
}

func rowsIn(pool []*pooled) []sparse.Row {
	rows := make([]sparse.Row, len(pool))
	for i, p := range pool {
		rows[i] = p.Row
	}
	return rows
}

func (r *relaxation) release() {
	if r.Program != nil {
		r.Release()
	}
	r.ledger.Release(r.held)
}

// pool lets rows wait, apart from those that it has already.
func (r *relaxation) pool(rows []sparse.Row, role role) error {
	for _, row := range rows {
		p := r.newRow(row, role)
		if r.known[p.hash] {
			continue
		}
		r.known[p.hash], r.waiting = true, append(r.waiting, p)
		r.held += rowBytes(row)
		if err := r.ledger.Take(rowBytes(row)); err != nil {
			return err
		}
	}
	return nil
}

// excess returns how far x is outside a row's bounds, and the size of the numbers behind that.
func excess(row *sparse.Row, x []float64) (excess, size float64) {
	sum := 0.0
	for _, c := range row.Coefs {
		product := c.Value * x[c.Var]
		sum += product
		size += math.Abs(product)
	}
	return max(sum-row.Upper, row.Lower-sum), size + row.Size
}

// The shares of a row's size by which a point must violate it to be worth a solve, and to be infeasible.
const noticeable, beyondRounding = 1e-7, 8 * rounding.Allowance

// activate moves into the program the waiting rows that x violates by more than a share of their size, the deepest
// first, and returns their number. Cuts that have waited long are forgotten.
func (r *relaxation) activate(x []float64, share float64) (int, error) {
	const oldest = 100
	type violated struct {
		*pooled
		depth float64
	}
	var found []violated
	steps, waiting := 0, r.waiting[:0]
	for _, p := range r.waiting {
		by, size := excess(&p.Row, x)
		steps += 4 + len(p.Coefs)
		p.age++
		switch {
		case by > share*size:
			found = append(found, violated{p, by / p.length})
		case p.role == cut && p.age > oldest:
			delete(r.known, p.hash)
			r.held -= rowBytes(p.Row)
			r.ledger.Release(rowBytes(p.Row))
		default:
			waiting = append(waiting, p)
		}
	}
	slices.SortStableFunc(found, func(a, b violated) int { return cmp.Compare(b.depth, a.depth) })
	first, most := len(r.active), 200+len(r.active)
	for k, v := range found {
		v.age = 0
		if k < most {
			r.active = append(r.active, v.pooled)
		} else {
			waiting = append(waiting, v.pooled)
		}
	}
	r.waiting = waiting
	if len(found) == 0 {
		return 0, r.ledger.Spend(steps)
	}
	return len(r.active) - first, cmp.Or(r.AddRows(rowsIn(r.active[first:])), r.ledger.Spend(steps))
}

// activateAll moves the waiting rows into the program, and returns their number.
func (r *relaxation) activateAll() (int, error) {
	rows := rowsIn(r.waiting)
	r.active, r.waiting = append(r.active, r.waiting...), nil
	return len(rows), r.AddRows(rows)
}

// noteSlackRows ages the rows that do not hold the point.
func (r *relaxation) noteSlackRows() {
	for i, p := range r.active {
		p.age++
		if !r.IsBasic(len(r.problem.Lower) + i) {
			p.age = 0
		}
	}
}

// retire moves rows that have been slack for longer than the age back to the pool, once there are enough of them.
func (r *relaxation) retire(age int) {
	isOld, count := make([]bool, len(r.active)), 0
	for i, p := range r.active {
		if isOld[i] = p.role != core && p.age > age && r.IsBasic(len(r.problem.Lower)+i); isOld[i] {
			count++
		}
	}
	if 10*count <= len(r.active) {
		return
	}
	r.DropRows(isOld)
	active := r.active[:0]
	for i, p := range r.active {
		if isOld[i] {
			p.age, r.waiting = 0, append(r.waiting, p)
		} else {
			active = append(active, p)
		}
	}
	r.active = active
}
