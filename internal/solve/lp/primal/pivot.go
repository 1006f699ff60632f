package primal

import (
	"cmp"
	"math"
	"slices"
)

// negligible is the fraction of its greatest possible size below which a price or a rate may be the inverse's rounding.
const negligible = 1e-11

// leaving returns the working row whose release lowers the cost most steeply, or -1 once the refined prices show none.
func (p *Program) leaving() int {
	p.express(p.cost, p.prices)
	if k := p.steepest(negligible * p.heaviest(p.prices[:p.dim], p.cost)); k >= 0 {
		return k
	}
	p.refine(p.cost, p.prices)
	return p.steepest(0)
}

// heaviest returns the size of the largest summand, when the function is balanced by the weighted tight rows.
func (p *Program) heaviest(weights, function []float64) float64 {
	size := 0.0
	for v, coef := range function {
		if coef != 0 {
			size = max(size, math.Abs(coef)*p.reach[v])
		}
	}
	for slot, weight := range weights {
		size = max(size, math.Abs(weight)*p.reachOf(p.tight[slot]))
	}
	return size
}

// reachOf returns the most that a row's slack changes when no unknown moves by more than 1.
func (p *Program) reachOf(r int) float64 {
	if level := p.rows[r].Level; level != NoLevel {
		return p.rows[r].reach + p.reach[level]
	}
	return p.rows[r].reach
}

// steepest ignores prices up to the tolerance.
// A key that should leave first trades places with a working row of its level.
func (p *Program) steepest(tolerance float64) int {
	// gain is the square of the cost's slope on releasing a slot's row, if that were working row k.
	gain := func(slot, k int) float64 {
		r, price := p.tight[slot], p.prices[slot]
		isArtificial := r < p.dim
		if p.locked[r] || (price > 0 && !isArtificial) || math.Abs(price)*p.reachOf(r) <= tolerance {
			return 0
		}
		return price * price / p.lengths[k]
	}
	for {
		best, most, isKey := -1, 0.0, false
		for k := range p.dim {
			if g := gain(k, k); g > most {
				best, most, isKey = k, g, false
			}
			if level := p.rows[p.tight[k]].Level; level != NoLevel && gain(k, k) == 0 {
				if g := gain(level, k); g > most {
					best, most, isKey = k, g, true
				}
			}
		}
		if !isKey {
			return best
		}
		p.trade(best)
	}
}

// breakpoint is where a row meets its level along the edge: after step, and an infinitesimal perturbation.
type breakpoint struct {
	step, perturbation float64
	row                int
	// rate is how fast the row closes in.
	rate float64
}

func (a breakpoint) isBefore(b breakpoint) bool {
	return a.step < b.step || (a.step == b.step && a.perturbation < b.perturbation)
}

func inOrder(a, b breakpoint) int {
	return cmp.Or(cmp.Compare(a.step, b.step), cmp.Compare(a.perturbation, b.perturbation))
}

var noBreakpoint = breakpoint{step: math.Inf(1), row: -1}

// pivot releases working row k and moves along that edge as far as pays. It reports false if there is no end to it.
func (p *Program) pivot(k int) bool {
	sign := math.Copysign(1, p.prices[k])
	tolerance := p.follow(k, sign)
	stop, passed := p.search(k, tolerance)
	if stop.row < 0 {
		return false
	}
	p.advance(stop, passed)
	p.slack[stop.row], p.perturbation[stop.row] = 0, 0
	alpha := p.coordinatesOf(stop.row)
	floor := cancellation / 16 * p.reachOf(stop.row)
	for other, a := range alpha {
		if other != k && a*a < floor*floor*p.lengths[other] {
			// Dropping what is only rounding keeps a sparse inverse sparse.
			alpha[other] = 0
		}
	}
	p.eliminate(k, alpha)
	p.tight[k] = stop.row
	if stop.step > 0 {
		p.resetPerturbation()
	}
	return true
}

// follow sets the edge that changes working row k by sign, and the rate at which each row rises towards its level
// on it. It returns the rate that may be rounding in a row of reach 1.
func (p *Program) follow(k int, sign float64) (tolerance float64) {
	edge, rates, rows := p.edge, p.rates, p.rows
	for i, v := range p.inverse[k] {
		edge[i] = sign * v
	}
	for _, l := range p.levels {
		for r := l.first; r < l.end; r++ {
			rates[r] = rows[r].rise(edge)
		}
		rise := rates[p.tight[l.variable]]
		edge[l.variable] = rise
		for r := l.first; r < l.end; r++ {
			rates[r] -= rise
		}
	}
	for r := p.firstConstraint; r < len(rows); r++ {
		rates[r] = rows[r].rise(edge)
	}
	for other, r := range p.tight[:p.dim] {
		if other != k {
			rates[r] = 0
		}
	}
	return negligible * largest(edge[:p.dim])
}

// overtaking returns where a row of the level first overtakes the given one.
func (p *Program) overtaking(l level, leader int, tolerance float64) breakpoint {
	first := noBreakpoint
	tolerance *= p.reach[l.variable]
	for r := l.first; r < l.end; r++ {
		if rate := p.rates[r] - p.rates[leader]; rate > tolerance {
			slack, perturbation := p.slack[r]-p.slack[leader], p.perturbation[r]-p.perturbation[leader]
			if at := (breakpoint{slack / rate, perturbation / rate, r, rate}); at.isBefore(first) {
				first = at
			}
		}
	}
	return first
}

// weighLevels finds what a unit of each outer level adds to the cost, on the edge that releases working row k.
// That is infinite while another working row is tied to the level's key, which then cannot change in passing.
func (p *Program) weighLevels(k int) {
	copy(p.weights, p.prices)
	for slot, r := range p.tight[:p.dim] {
		switch level := p.rows[r].Level; {
		case level == NoLevel:
		case slot == k:
			p.weights[level] += p.prices[k]
		default:
			p.weights[level] = math.Inf(1)
		}
	}
}

// listBreakpoints gathers the breakpoints on the edge that only change the cost's slope.
// It returns the first of any other kind.
func (p *Program) listBreakpoints(k int, tolerance float64) (blocking breakpoint) {
	p.weighLevels(k)
	blocking, p.breakpoints = noBreakpoint, p.breakpoints[:0]
	for _, l := range p.levels {
		key := p.tight[l.variable]
		switch at := p.overtaking(l, key, tolerance); {
		case !at.isBefore(blocking):
		case p.isOuter[l.variable] && !math.IsInf(p.weights[l.variable], 1) && !p.locked[key]:
			p.breakpoints = append(p.breakpoints, at)
		default:
			blocking = at
		}
	}
	for r := p.firstConstraint; r < len(p.rows); r++ {
		rate := p.rates[r]
		if math.Abs(rate) <= tolerance*p.rows[r].reach || (rate < 0) != (p.slack[r] < 0) {
			continue
		}
		at := breakpoint{p.slack[r] / rate, p.perturbation[r] / rate, r, math.Abs(rate)}
		if rate < 0 {
			p.breakpoints = append(p.breakpoints, at)
		} else if at.isBefore(blocking) {
			blocking = at
		}
	}
	return blocking
}

// search returns the breakpoint where the cost stops falling on the edge that releases row k, and the rows that take
// over a level before it. Past the last breakpoint it stops there, so that an endless edge is one without any.
func (p *Program) search(k int, tolerance float64) (stop breakpoint, passed []int) {
	blocking := p.listBreakpoints(k, tolerance)
	ahead := slices.DeleteFunc(p.breakpoints, func(at breakpoint) bool { return !at.isBefore(blocking) })
	slices.SortFunc(ahead, inOrder)
	slope := -math.Abs(p.prices[k])
	for flat := negligible * slope; len(ahead) > 0; {
		stop, ahead = ahead[0], ahead[1:]
		variable := p.rows[stop.row].Level
		if variable == NoLevel {
			slope += stop.rate * p.penalty(stop.row)
		} else {
			slope += stop.rate * p.weights[variable]
			if next := p.overtaking(p.levelOf(stop.row), stop.row, tolerance); next.isBefore(blocking) {
				place, _ := slices.BinarySearchFunc(ahead, next, inOrder)
				ahead = slices.Insert(ahead, place, next)
			}
		}
		if slope >= flat || (len(ahead) == 0 && blocking.row < 0) {
			return stop, passed
		}
		if variable != NoLevel {
			passed = append(passed, stop.row)
		}
	}
	return blocking, passed
}

// levelOf returns the level that row r belongs to.
func (p *Program) levelOf(r int) level {
	i, _ := slices.BinarySearchFunc(p.levels, r, func(l level, r int) int { return cmp.Compare(l.end-1, r) })
	return p.levels[i]
}

// advance moves the point along the edge to the breakpoint, and makes keys of the rows passed.
func (p *Program) advance(to breakpoint, passed []int) {
	for _, r := range passed {
		p.makeKey(r)
	}
	if to.step <= 0 {
		subtract(p.perturbation, to.perturbation, p.rates)
		return
	}
	subtract(p.point[:p.dim], -to.step, p.edge)
	for r := p.dim; r < len(p.rows); r++ {
		before := p.slack[r]
		after := before - to.step*p.rates[r]
		isBroken := before < 0 && r >= p.firstConstraint
		if rounding := cancellation * math.Abs(before); after <= rounding && (!isBroken || after >= -rounding) {
			after = 0
		}
		p.slack[r] = after
	}
}

// makeKey measures a level's rows from row r, which overtakes its key on the edge.
func (p *Program) makeKey(r int) {
	l, slack, perturbation, rate := p.levelOf(r), p.slack[r], p.perturbation[r], p.rates[r]
	for other := l.first; other < l.end; other++ {
		p.slack[other] -= slack
		p.perturbation[other] -= perturbation
		p.rates[other] -= rate
	}
	p.tight[l.variable] = r
}

// resetPerturbation gives each row that is not tight a positive perturbation, with no pattern among them.
func (p *Program) resetPerturbation() {
	copy(p.perturbation, p.initialPerturbation)
	for _, r := range p.tight {
		p.perturbation[r] = 0
	}
}
