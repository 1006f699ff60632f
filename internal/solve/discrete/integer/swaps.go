package integer

import (
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/rounding"
	"github.com/tropic-lang/tropic/internal/solve/discrete/mip"
	"github.com/tropic-lang/tropic/internal/solve/expr"
	"github.com/tropic-lang/tropic/internal/solve/lp/sparse"
)

// swapper improves a choice by opening, closing and swapping candidates. Each pass evaluates all moves at once, as in
// the fast interchange of Resende and Werneck (2007). It keeps to the rows that have only candidates in them.
type swapper struct {
	ledger *budget.Ledger
	first  int
	// fixed holds each candidate's own cost, and clients those of the objective with their weights in it.
	fixed   []float64
	clients []client
	rows    []sparse.Row
	// rowsOf holds each candidate's coefficients, by rows.
	rowsOf []expr.Linear
}

// newSwapper returns nil unless the objective is costs of candidates and of clients that pass none.
func newSwapper(p *mip.Problem, b *benders) *swapper {
	n := b.choice.Candidates
	s := &swapper{ledger: b.ledger, first: b.choice.First, fixed: make([]float64, n), rowsOf: make([]expr.Linear, n)}
	groups := map[int][]*client{}
	for _, g := range b.groups {
		groups[g.variable] = g.clients
	}
	for _, c := range p.Cost {
		if b.choice.Has(c.Var) {
			s.fixed[c.Var-s.first] = c.Value
			continue
		}
		if groups[c.Var] == nil || groups[c.Var][0].passed > 0 {
			return nil
		}
		for _, own := range groups[c.Var] {
			s.clients = append(s.clients, client{arcs: own.arcs, worst: own.worst, weight: c.Value * own.weight})
		}
	}
	for _, row := range p.Rows {
		if !slices.ContainsFunc(row.Coefs, func(c expr.Coef) bool { return !b.choice.Has(c.Var) }) {
			for _, c := range row.Coefs {
				s.rowsOf[c.Var-s.first] = append(s.rowsOf[c.Var-s.first], expr.Coef{Var: len(s.rows), Value: c.Value})
			}
			s.rows = append(s.rows, row)
		}
	}
	return s
}

// move opens one candidate and closes another. Either may be none.
type move struct {
	opened, closed int
	// saving is in the cost, and relief in the rows' violation.
	saving, relief float64
}

const none = -1

// improve changes the choice in x: first to meet the rows, and then for as long as a move saves anything.
func (s *swapper) improve(x []float64, isFixed []bool) error {
	y, isFixed := x[s.first:][:len(s.fixed)], isFixed[s.first:]
	activities := make([]float64, len(s.rows))
	for i, row := range s.rows {
		activities[i] = row.Coefs.Dot(x)
	}
	// Rounding could let two moves undo each other for ever.
	for range 100 + 10*len(y) {
		violation := 0.0
		for i := range s.rows {
			violation += s.violation(i, activities[i])
		}
		best, steps := s.bestMove(y, isFixed, activities, violation > 0)
		if err := s.ledger.Spend(steps + len(s.rows)); err != nil || (best.opened == none && best.closed == none) {
			return err
		}
		s.apply(activities, best, 1)
		if best.opened != none {
			y[best.opened] = 1
		}
		if best.closed != none {
			y[best.closed] = 0
		}
	}
	return nil
}

func (s *swapper) violation(i int, activity float64) float64 {
	excess := max(s.rows[i].Lower-activity, activity-s.rows[i].Upper)
	if excess > 1e-12*(math.Abs(activity)+s.rows[i].Size) {
		return excess
	}
	return 0
}

// apply adds a multiple of a move to the rows' activities, and returns how much less they are violated.
func (s *swapper) apply(activities []float64, m move, multiple float64) (relief float64) {
	for _, i := range [2]int{m.opened, m.closed} {
		for n := 0; i != none && n < len(s.rowsOf[i]); n++ {
			c := s.rowsOf[i][n]
			relief += s.violation(c.Var, activities[c.Var])
			activities[c.Var] += multiple * c.Value
			relief -= s.violation(c.Var, activities[c.Var])
		}
		multiple = -multiple
	}
	return relief
}

// service is a client with the positions of its two cheapest open arcs, or their number where it has none.
type service struct {
	*client
	first, second int
}

func (c *client) costAt(position int) float64 {
	if position < len(c.arcs) {
		return c.arcs[position].cost
	}
	return c.worst
}

// bestMove returns the move that saves most among those that the rows allow. While they are violated, it is instead the
// one that relieves them most, among those that only open or only close.
func (s *swapper) bestMove(y []float64, isFixed []bool, activities []float64, isViolated bool) (best move, steps int) {
	// gains holds what opening each candidate saves, and served the clients of each open one.
	gains, served := make([]float64, len(y)), make([][]service, len(y))
	size := 0.0
	nextOpen := func(arcs []arc, from int) int {
		for from < len(arcs) && y[arcs[from].candidate] == 0 {
			from++
		}
		return from
	}
	for k := range s.clients {
		c := &s.clients[k]
		first := nextOpen(c.arcs, 0)
		now := c.costAt(first)
		for _, a := range c.arcs[:first] {
			gains[a.candidate] += c.weight * (now - a.cost)
		}
		if first < len(c.arcs) {
			owner, second := c.arcs[first].candidate, nextOpen(c.arcs, first+1)
			served[owner] = append(served[owner], service{c, first, second})
			steps += 4 * second
		}
		size += c.weight * now
		steps += 8 + 2*first
	}
	for i, cost := range s.fixed {
		gains[i] -= cost
		size += math.Abs(cost) * y[i]
	}

	best = move{opened: none, closed: none, saving: rounding.Accuracy / 100 * size}
	if isViolated {
		best.saving = math.Inf(1)
	}
	consider := func(opened, closed int, saving float64) {
		if (saving <= best.saving && !isViolated) || (opened != none && (y[opened] == 1 || isFixed[opened])) {
			return
		}
		m := move{opened: opened, closed: closed, saving: saving}
		m.relief = s.apply(activities, m, 1)
		s.apply(activities, m, -1)
		steps += 8 * len(s.rowsOf[max(opened, closed)])
		if m.relief > best.relief || (m.relief == best.relief && saving > best.saving) {
			best = m
		}
	}
	savings := make([]float64, len(y))
	for i := range y {
		if y[i] == 0 {
			consider(i, none, gains[i])
			continue
		}
		if isFixed[i] {
			continue
		}
		// Closing a site sends its clients to their second ones, unless the candidate that opens is cheaper.
		copy(savings, gains)
		loss := -s.fixed[i]
		for _, c := range served[i] {
			now, fallback := c.costAt(c.first), c.costAt(c.second)
			loss += c.weight * (fallback - now)
			for _, a := range c.arcs[:c.second] {
				savings[a.candidate] += c.weight * (fallback - max(a.cost, now))
			}
		}
		consider(none, i, -loss)
		for k, saving := range savings {
			if saving-loss > best.saving && !isViolated {
				consider(k, i, saving-loss)
			}
		}
		steps += 2 * len(y)
	}
	return best, steps
}
