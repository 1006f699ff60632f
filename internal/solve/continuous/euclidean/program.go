package euclidean

import (
	"cmp"
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/rounding"
	"github.com/tropic-lang/tropic/internal/solve/expr"
	"github.com/tropic-lang/tropic/internal/solve/model"
)

// negligible is the fraction of the whole below which a multiplier, an angle or a distance counts for nothing.
const negligible = 1e-7

// program is a model being solved. Its unknowns are y, with x = origin + units·y, so that far-off data lose no digits.
// Once err is set, what it holds is meaningless.
type program struct {
	ledger           budget.Ledger
	err              error
	origin, units, y []float64
	ev               *expr.Evaluator

	objective, penalty *greatest
	// lazy holds every max that has a working set, and nodes counts the work of one evaluation.
	lazy  []*greatest
	nodes int

	// length is a typical distance in the problem, and smoothing is the distance over which kinks are rounded off.
	length, smoothing float64
	progress          progress

	gradient []float64
	hessian  symmetric
	spare    [2][]float64
}

// progress is what the nodes report when their multipliers are updated.
type progress struct {
	// residual is the greatest distance by which the point misses a kink or a constraint that it should be on.
	residual float64
	// distances is a weighted sum of the distances that matter.
	distances, weights float64
}

func (p *progress) note(residual float64) { p.residual = max(p.residual, residual) }

func (p *progress) addDistance(weight, distance float64) {
	p.distances, p.weights = p.distances+weight*distance, p.weights+weight
}

func (p *progress) meanDistance() float64 { return p.distances / cmp.Or(p.weights, 1) }

func newProgram(meter budget.Meter, s solver) (*program, error) {
	m, origin := s.Model, s.start
	p := &program{ledger: budget.Ledger{Meter: meter}, origin: origin, units: s.units, ev: expr.NewEvaluator(meter, m.Dim), smoothing: math.SmallestNonzeroFloat32}
	if !p.take(16 * m.Dim * m.Dim) {
		return nil, p.err
	}
	vector := func() []float64 { return make([]float64, m.Dim) }
	p.y, p.gradient, p.spare, p.hessian = vector(), vector(), [2][]float64{vector(), vector()}, newSymmetric(m.Dim)
	copy(p.ev.X, origin)
	p.objective = p.greatestOfAll(gauge{scale: 1}, m.Terms, false)
	p.length = p.progress.meanDistance()
	p.penalty = p.greatestOfAll(gauge{scale: 1}, m.Constraints, true)
	if p.err = cmp.Or(p.err, p.ev.Err); p.err != nil {
		return nil, p.err
	}
	if violation := p.violation(); violation > negligible*min(p.reach(), largest(origin)) {
		p.length = max(p.length, violation)
	}
	p.length = max(p.length, s.length)
	p.length = cmp.Or(p.length, p.progress.meanDistance(), p.reach(), 1)
	p.smoothing = p.length
	return p, nil
}

func (p *program) take(bytes int) bool {
	if p.nodes++; p.err == nil {
		p.err = p.ledger.Take(bytes)
	}
	return p.err == nil
}

func (p *program) spend(ops int) bool {
	if p.err == nil {
		p.err = p.ledger.Spend(ops)
	}
	return p.err == nil
}

// slope is the scale of the objective's gradient.
func (p *program) slope() float64 { return cmp.Or(p.objective.effective, 1) }

// violation returns the greatest distance by which the point is outside a constraint of the working set.
func (p *program) violation() float64 {
	greatest := math.Inf(-1)
	for i := range p.penalty.members {
		m := &p.penalty.members[i]
		greatest = max(greatest, m.value(p)/p.penalty.slopeOf(m))
	}
	return greatest
}

// reach returns the greatest distance that any constant in the working sets stands for.
func (p *program) reach() (farthest float64) {
	for _, g := range p.lazy {
		for i := range g.members {
			if c := g.members[i].common(); c.slope > 0 {
				farthest = max(farthest, c.size/c.slope)
			}
		}
	}
	return farthest
}

// point returns x, without the digits that are only rounding.
func (p *program) point() []float64 {
	x := make([]float64, len(p.y))
	for i, y := range p.y {
		x[i] = rounding.Tidy(p.origin[i]+p.units[i]*y, p.units[i]*p.resolution())
	}
	return x
}

// resolution is the rounding in y.
func (p *program) resolution() float64 { return 4 * rounding.Allowance * (p.length + largest(p.y)) }

func largest(v []float64) float64 { return max(slices.Max(v), -slices.Min(v)) }

// run minimises. Each round solves the problem of the working sets, and then admits the entries that its answer breaks.
func (p *program) run() error {
	const far = 1e3
	leash, farthest := far*p.length, 1e6*max(p.length, p.reach())
	for {
		escaped := !p.converge(leash)
		switch grown := p.grow(); {
		case p.err != nil:
			return p.err
		case grown:
			p.smoothing = p.length / 100
			farthest = max(farthest, 1e6*p.reach())
		case largest(p.y) > farthest:
			return model.ErrNotAttained
		case escaped:
			leash *= far
		default:
			return nil
		}
	}
}

// converge is the method of multipliers. It gives up, and reports false, if the point goes beyond the leash.
func (p *program) converge(leash float64) bool {
	// The smoothing shrinks to usual times the length, and further only while that helps too little. Narrow smoothing
	// magnifies the rounding in the multipliers, so the last rounds are at the usual width again.
	const usual, narrowest, mostRounds, lastRounds = 1e-5, 1e-12, 60, 4
	shortest := p.length / 1e3
	before := math.Inf(1)
	for range mostRounds {
		if !p.descend(leash) {
			return false
		}
		residual := p.update()
		p.length = max(cmp.Or(p.progress.meanDistance(), p.length), shortest)
		if residual <= p.resolution()/8 {
			break
		}
		if p.smoothing > usual*p.length || residual > before/4 {
			p.smoothing = max(min(p.smoothing, p.length)/10, narrowest*(p.length+largest(p.y)))
		}
		before = residual
	}
	for range lastRounds {
		if largest(p.gradient) <= 1e-10*p.slope() && p.progress.residual <= p.resolution() {
			break
		}
		p.smoothing = usual * (p.length + largest(p.y))
		p.descend(leash)
		p.update()
	}
	return true
}

func (p *program) update() (residual float64) {
	p.progress = progress{}
	p.objective.update(p, 1)
	p.penalty.update(p, 1)
	return p.progress.residual
}

// grow admits the entries that exceed all members of their max, and reports whether there were any.
func (p *program) grow() (grown bool) {
	for i, y := range p.y {
		p.ev.X[i] = p.origin[i] + p.units[i]*y
	}
	for i := 0; i < len(p.lazy) && p.err == nil; i++ {
		g := p.lazy[i]
		if g.set.IsComplete() {
			continue
		}
		level := math.Inf(-1)
		if g.isPenalty {
			level = 0
		}
		for k := range g.members {
			m := &g.members[k]
			v := p.ev.At(g.set.Parts[m.Part], m.Index)
			if level = max(level, v); m.share > 0 {
				level = max(level, v+rounding.Allowance*m.common().size)
			}
		}
		entries := g.set.Above(p.ev, level)
		p.admit(g, entries)
		grown = grown || len(entries) > 0
	}
	p.err = cmp.Or(p.err, p.ev.Err)
	return grown
}
